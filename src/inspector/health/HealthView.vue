<script setup lang="ts">
import { computed } from 'vue'
import { read } from '../api'
import { formatBytes, formatCount, formatMoment } from '../format'
import EmptyState from '../parts/EmptyState.vue'
import ProblemNote from '../parts/ProblemNote.vue'
import StatTile from '../parts/StatTile.vue'
import { useLive } from '../use-live'
import DrainTable from './DrainTable.vue'
import RejectionTable from './RejectionTable.vue'

const DRIVERS = { sqlite: 'SQLite', clickhouse: 'ClickHouse', memory: 'Memory' }

const { data: health, error } = useLive(() => null, () => read('health'), 2000)

const tiles = computed(() => {
  const { written, sampledOut, vetoed, failed, listenerFailures, consoleDropped } = health.value!.records
  const usual = { 'Written': written, 'Sampled out': sampledOut, 'Vetoed': vetoed }
  const faults = { 'Failed to write': failed, 'Listener failures': listenerFailures, 'Lost on stdout': consoleDropped }
  return Object.entries({ ...usual, ...faults }).map(([label, count]) => ({ label, value: formatCount(count), tone: label in faults && count ? 'bad' as const : undefined }))
})
</script>

<template>
  <div class="page">
    <header>
      <h1>Health</h1>
      <p class="soft">
        Of the instance that answered, since it started.
      </p>
    </header>
    <ProblemNote :message="error" />
    <template v-if="health">
      <dl class="tiles">
        <StatTile
          v-for="tile in tiles"
          :key="tile.label"
          v-bind="tile"
        />
      </dl>

      <h2>Drains</h2>
      <DrainTable
        v-if="health.drains.length"
        :drains="health.drains"
      />
      <EmptyState
        v-else
        title="No drain reports here"
        code="nitro.hooks.hook('logbook:drain', createOTLPDrain())"
      >
        Built-in drains and those made with <code>createDrainPipeline</code> do. Hook one in a Nitro plugin:
      </EmptyState>

      <h2>Rejected events</h2>
      <RejectionTable
        v-if="health.rejections.length"
        :rejections="health.rejections"
        :own-build="health.buildId"
      />
      <p
        v-else
        class="card note soft"
      >
        None. An event from a browser that is not in the catalog, or that fails its schema, is listed here.
      </p>

      <h2>Store</h2>
      <ProblemNote :message="health.storeError" />
      <ProblemNote
        is-mild
        :message="health.store?.notice"
      />
      <p
        v-if="health.store"
        class="card note toolbar"
      >
        <b>{{ DRIVERS[health.store.driver] }}</b>
        <code class="soft">{{ health.store.location }}</code>
        <span v-if="health.store.bytes !== undefined">{{ formatBytes(health.store.bytes) }}</span>
        <span>{{ health.store.oldestAt ? `Records since ${formatMoment(health.store.oldestAt)}` : 'No records yet' }}</span>
      </p>
      <p
        v-else-if="!health.storeError"
        class="card note soft"
      >
        None. Set <code>logbook.store</code> to keep records, and coverage across restarts.
      </p>
    </template>
  </div>
</template>

<style scoped>
.page > h2 + * { margin-top: 8px; }
.note { gap: 4px 20px; padding: 12px 14px; overflow-wrap: anywhere; }
.toolbar code { flex: 1 1 200px; }
b { font-weight: 600; }
</style>
