<script setup lang="ts">
import { computed } from 'vue'
import type { RouteSummary } from '../../runtime/store/store'
import { address, setParams } from '../navigation'
import ViewLink from '../parts/ViewLink.vue'
import { COLUMNS } from './columns'

/** `slowest` is the p95 whose bar has the full width. */
const props = defineProps<{ routes: RouteSummary[], slowest: number }>()
const sortedBy = computed(() => COLUMNS.find(column => column.key === address.value.params.sort) ?? COLUMNS[0]!)
const sorted = computed(() => props.routes.toSorted((a, b) => sortedBy.value.value(b) - sortedBy.value.value(a)))
const widthOf = (part: number, whole: number): string => `${whole && part / whole * 100}%`
</script>

<template>
  <div class="card">
    <table>
      <thead>
        <tr>
          <th>Route</th>
          <th
            v-for="column in COLUMNS"
            :key="column.key"
            class="number"
            :class="{ 'wide-only': column.isMinor }"
            :aria-sort="column === sortedBy ? 'descending' : undefined"
          >
            <button @click="setParams({ sort: column.key }, { replace: true })">
              {{ column.title }}
            </button>
          </th>
          <td class="spread wide-only" />
        </tr>
      </thead>
      <tbody>
        <tr
          v-for="route in sorted"
          :key="`${route.method} ${route.route}`"
        >
          <th
            scope="row"
            class="mono"
          >
            <ViewLink
              view="events"
              :params="{ kind: 'request', method: route.method, route: route.route, since: address.params.since, until: address.params.until }"
            >
              <span class="method soft">{{ route.method }}</span> {{ route.route }}
            </ViewLink>
          </th>
          <td
            v-for="{ key, value, format, tone, isMinor } in COLUMNS"
            :key="key"
            class="number"
            :class="[value(route) ? tone : 'soft', { 'wide-only': isMinor }]"
          >
            {{ format(value(route)) }}
          </td>
          <td
            class="spread wide-only"
            aria-hidden="true"
          >
            <div :style="{ width: widthOf(route.p95, slowest) }">
              <div :style="{ width: widthOf(route.p50, route.p95) }" />
            </div>
          </td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
[aria-sort] { color: var(--ink); }
[aria-sort] button::before { content: '↓ ' / ''; }
tbody a { color: var(--ink); }
.method { display: inline-block; min-width: 5ch; }
.spread { width: 18%; vertical-align: middle; }
.spread div { min-width: 2px; height: 8px; border-radius: 3px; background: color-mix(in srgb, var(--accent) 28%, transparent); }
.spread div div { background: var(--accent); }
@media (width < 720px) { th, td { font-size: 11.5px; } tr > .number { padding-inline: 0 7px; } [aria-sort] button::before { content: none; } .method { display: block; } }
</style>
