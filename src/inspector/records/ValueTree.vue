<script setup lang="ts">
import { reactive } from 'vue'
import { countOf } from '../format'

const OPEN_DEPTH = 3
const OPEN_SIZE = 20

const props = defineProps<{ value: object, depth: number }>()
const toggled = reactive(new Map<string, boolean>())

function isBranch(member: unknown): member is object {
  return typeof member === 'object' && member !== null && Object.keys(member).length > 0
}

function isOpen(key: string, member: object): boolean {
  return toggled.get(key) ?? (props.depth < OPEN_DEPTH && Object.keys(member).length <= OPEN_SIZE)
}
</script>

<template>
  <ul class="mono">
    <li
      v-for="[key, member] in Object.entries(value)"
      :key="key"
    >
      <template v-if="isBranch(member)">
        <button
          :aria-expanded="isOpen(key, member)"
          @click="toggled.set(key, !isOpen(key, member))"
        >
          <span class="chevron" />{{ key }} <span class="size soft">{{ countOf(Object.keys(member).length, Array.isArray(member) ? 'item' : 'field') }}</span>
        </button>
        <ValueTree
          v-if="isOpen(key, member)"
          :value="member"
          :depth="depth + 1"
        />
      </template>
      <div
        v-else
        class="leaf"
      >
        <span class="key soft">{{ key }}</span>
        <span
          class="value"
          :class="typeof member"
        >{{ typeof member === 'string' && member ? member : JSON.stringify(member) }}</span>
      </div>
    </li>
  </ul>
</template>

<style scoped>
ul { line-height: 1.75; }
li > ul { margin-left: 3px; padding-left: 8px; border-left: 1px solid var(--line); }
button { overflow-wrap: anywhere; }
.size { font-size: 11px; }
.leaf { display: flex; flex-wrap: wrap; column-gap: 10px; padding-left: 14px; }
.key, .value { min-width: 0; white-space: pre-wrap; overflow-wrap: anywhere; }
.value.number { color: var(--blue); }
.value.boolean, .value.object { color: var(--violet); }
</style>
