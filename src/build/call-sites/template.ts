import type { SyntaxNode } from '../syntax-tree'

/** Both count from 1. */
export interface Position {
  line: number
  column: number
}

interface Text {
  content: string
  loc: { start: Position }
}

interface Attribute {
  name: string
  loc: { start: Position }
  value?: Text
  /** Only directives have the rest. */
  modifiers?: unknown[]
  arg?: Text
  exp?: Text
  forParseResult?: { value?: Text, key?: Text, index?: Text }
}

/** A node of Vue's template tree, as far as we read it. */
export interface TemplateNode {
  tag?: string
  props?: Attribute[]
  children?: TemplateNode[]
  content?: string | Text
}

type ParseCode = (code: string, start: Position) => SyntaxNode[]

function node(type: string, { line, column }: Position, members: object): SyntaxNode {
  return { type, start: 0, end: 0, loc: { start: { line, column: column - 1 } }, ...members }
}

function expressionOf({ content, loc: { start } }: Text, parseCode: ParseCode): SyntaxNode {
  return parseCode(`(${content}\n)`, { line: start.line, column: Math.max(1, start.column - 1) })[0]!.expression as SyntaxNode
}

function handlerOf(text: Text, parseCode: ParseCode): SyntaxNode {
  try {
    return expressionOf(text, parseCode)
  }
  catch {
    return node('BlockStatement', text.loc.start, { body: parseCode(text.content, text.loc.start) })
  }
}

function attributeToSyntax({ name, loc, value, modifiers, arg, exp }: Attribute, parseCode: ParseCode): SyntaxNode[] {
  const attribute = (label: string, content: SyntaxNode): SyntaxNode[] => [node('JSXAttribute', loc.start, { name: { name: label }, value: content })]
  if (!modifiers) return value ? attribute(name, node('StringLiteral', value.loc.start, { value: value.content })) : []
  // `:data-track` alone binds the variable of that name.
  if (!exp?.content.trim()) return name === 'bind' && arg ? attribute(arg.content, node('ThisExpression', loc.start, {})) : []
  if (name === 'for' || name === 'slot') return []
  if (name === 'on') return [handlerOf(exp, parseCode)]
  return attribute(name === 'bind' ? arg?.content ?? '' : `v-${name}`, expressionOf(exp, parseCode))
}

/** The names that `v-for` and `v-slot` declare, which hide those of the script. */
function parametersOf(attributes: Attribute[], parseCode: ParseCode): unknown[] {
  const patterns = attributes.flatMap(({ name, exp, forParseResult: loop }) => name === 'slot' ? [exp] : [loop?.value, loop?.key, loop?.index])
  return patterns.flatMap(pattern => pattern?.content.trim() ? expressionOf({ ...pattern, content: `(${pattern.content}) => 0` }, parseCode).params : [])
}

/** Recasts a Vue template as JSX-like nodes, so that one walk serves scripts and templates. */
export function templateToSyntax({ tag, props = [], children = [], content }: TemplateNode, parseCode: ParseCode): SyntaxNode[] {
  if (typeof content === 'object') return content.content.trim() ? [expressionOf(content, parseCode)] : []
  if (typeof content === 'string') return []
  return [node('JSXOpeningElement', { line: 1, column: 1 }, {
    name: { name: tag },
    params: parametersOf(props, parseCode),
    attributes: props.flatMap(attribute => attributeToSyntax(attribute, parseCode)),
    children: children.flatMap(child => templateToSyntax(child, parseCode)),
  })]
}
