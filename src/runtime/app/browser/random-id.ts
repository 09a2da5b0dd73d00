/** Fills each `x` with a hex digit. `crypto.randomUUID` is missing on plain HTTP. */
export function randomId(template: string = 'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'): string {
  const bytes = crypto.getRandomValues(new Uint8Array(36))
  return template.replace(/x/g, (_, index: number) => (bytes[index]! & 15).toString(16))
}

export function newTrace(): { traceId: string, spanId: string } {
  return { traceId: randomId('x'.repeat(32)), spanId: randomId('x'.repeat(16)) }
}
