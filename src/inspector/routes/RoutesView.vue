<script setup lang="ts">
import { computed } from 'vue'
import { read } from '../api'
import { formatCount, formatDuration, formatPercent } from '../format'
import EmptyState from '../parts/EmptyState.vue'
import ProblemNote from '../parts/ProblemNote.vue'
import RangeSelect from '../parts/RangeSelect.vue'
import StatTile from '../parts/StatTile.vue'
import { currentRange } from '../parts/time-range'
import { useLive } from '../use-live'
import RouteTable from './RouteTable.vue'

const { data, error } = useLive(currentRange, range => read('routes', range), 3000)
const routes = computed(() => data.value?.routes ?? [])
const slowest = computed(() => Math.max(...routes.value.map(route => route.p95)))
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
      <RouteTable
        :routes="routes"
        :slowest="slowest"
      />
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
