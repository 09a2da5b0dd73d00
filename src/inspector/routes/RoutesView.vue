<script setup lang="ts">
import { computed } from 'vue'
import type { RouteSummary } from '../../runtime/store/store'
import { read } from '../api'
import { formatCount, formatDuration, formatPercent } from '../format'
import { address, setParams } from '../navigation'
import EmptyState from '../parts/EmptyState.vue'
import ProblemNote from '../parts/ProblemNote.vue'
import RangeSelect from '../parts/RangeSelect.vue'
import StatTile from '../parts/StatTile.vue'
import { currentRange } from '../parts/time-range'
import ViewLink from '../parts/ViewLink.vue'
import { useLive } from '../use-live'

interface Column {
  key: string
  title: string
  value: (route: RouteSummary) => number
  format: (value: number) => string
  /** The class of a value above zero. */
  tone?: string
  isMinor?: boolean
}

const COLUMNS: Column[] = [
  { key: 'count', title: 'Requests', value: route => route.count, format: formatCount },
  { key: 'refused', title: '4xx', value: route => route.clientErrors / route.count, format: formatPercent, tone: 'warn', isMinor: true },
  { key: 'errors', title: 'Errors', value: route => route.errors / route.count, format: formatPercent, tone: 'bad' },
  { key: 'p50', title: 'p50', value: route => route.p50, format: formatDuration },
  { key: 'p95', title: 'p95', value: route => route.p95, format: formatDuration },
]

const { data, error } = useLive(currentRange, range => read('routes', range), 3000)
const sortedBy = computed(() => COLUMNS.find(column => column.key === address.value.params.sort) ?? COLUMNS[0]!)
const routes = computed(() => data.value?.routes.toSorted((a, b) => sortedBy.value.value(b) - sortedBy.value.value(a)) ?? [])
const slowest = computed(() => Math.max(...routes.value.map(route => route.p95), 1))
const total = (key: 'count' | 'errors'): number => routes.value.reduce((sum, route) => sum + route[key], 0)
</script>

<template>
  <div class="page">
    <header class="toolbar">
      <h1 class="grow">
        Routes
      </h1>
      <RangeSelect />
    </header>
    <ProblemNote :message="error" />
    <template v-if="routes.length">
      <dl class="tiles">
        <StatTile
          label="Requests"
          :value="formatCount(total('count'))"
        />
        <StatTile
          label="Error rate"
          :value="formatPercent(total('errors') / total('count'))"
          :tone="total('errors') ? 'bad' : undefined"
        />
        <StatTile
          class="wide-only"
          label="Routes"
          :value="formatCount(routes.length)"
        />
        <StatTile
          class="wide-only"
          label="Slowest p95"
          :value="formatDuration(slowest)"
        />
      </dl>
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
              v-for="route in routes"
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
                <div :style="{ width: `${route.p95 / slowest * 100}%` }">
                  <div :style="{ width: `${route.p50 / route.p95 * 100}%` }" />
                </div>
              </td>
            </tr>
          </tbody>
        </table>
      </div>
      <p class="soft">
        An error is a status of 500 or more. Figures are weighted by <code>sampleRate</code>, so they stand for all requests, not only the kept ones.
      </p>
    </template>
    <EmptyState
      v-else-if="data"
      title="No requests in this time range"
    >
      Open a page of your app or call one of its routes, or choose a longer range.
    </EmptyState>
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
@media (width < 720px) { th, td { padding-inline: 6px; font-size: 12px; } .method { display: block; } }
</style>
