<script setup lang="ts">
import type { AuditEntry } from '../../runtime/core/audit/audit'
import { asText } from '../format'

const SIDES = [{ side: 'before', tag: 'del', tone: 'bad' }, { side: 'after', tag: 'ins', tone: 'good' }] as const

defineProps<{ changes?: AuditEntry['changes'] }>()
</script>

<template>
  <table v-if="changes?.length">
    <thead>
      <tr><th>Field</th><th>Before</th><th>After</th></tr>
    </thead>
    <tbody class="mono">
      <tr
        v-for="(change, place) in changes"
        :key="place"
      >
        <td>{{ change.path || '(whole value)' }}</td>
        <td
          v-for="{ side, tag, tone } in SIDES"
          :key="side"
        >
          <component
            :is="tag"
            v-if="change[side] !== undefined"
            :class="tone"
          >
            {{ asText(change[side]) }}
          </component>
          <span
            v-else
            class="soft"
          >—</span>
        </td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
table { table-layout: fixed; }
thead { border-top: 1px solid var(--line); background: var(--page); }
th, td { padding-block: 6px; }
del, ins { padding: 1px 4px; border-radius: 4px; background: color-mix(in srgb, currentColor 10%, transparent); text-decoration: none; }
</style>
