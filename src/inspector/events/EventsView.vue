<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue'
import type { LogbookRecord } from '../../runtime/core/records/record'
import { read } from '../api'
import { address, setParams } from '../navigation'
import EmptyState from '../parts/EmptyState.vue'
import ProblemNote from '../parts/ProblemNote.vue'
import ViewLink from '../parts/ViewLink.vue'
import PageWithRecord from '../records/PageWithRecord.vue'
import { useLive } from '../use-live'
import { exportRecords } from './export-records'
import FilterBar from './FilterBar.vue'
import { currentFilters, FILTERS } from './filters'
import RecordList from './RecordList.vue'
import VolumeCard from './VolumeCard.vue'

const MAX_ROWS = 3000

const isLive = ref(true)
const isBusy = ref(false)
const trouble = ref<string>()
const selected = shallowRef<LogbookRecord>()
// The whole first page is read each time, because a browser's records arrive late and belong below the newest.
const { data: page, error } = useLive(currentFilters, filters => read('events', filters), 1000, () => isLive.value)
const isFiltered = computed(() => FILTERS.some(key => address.value.params[key]))
const isAllTime = computed(() => address.value.params.since === 'all')

async function whileBusy(work: () => Promise<string | undefined>): Promise<void> {
  isBusy.value = true
  trouble.value = await work().catch((failure: Error) => failure.message)
  isBusy.value = false
}

async function loadOlder(): Promise<undefined> {
  isLive.value = false
  const shown = page.value!
  const older = await read('events', { ...currentFilters(), cursor: shown.cursor })
  if (page.value === shown) page.value = { events: [...shown.events, ...older.events], cursor: older.cursor }
}
</script>

<template>
  <PageWithRecord v-model="selected">
    <h1 class="unseen">
      Events
    </h1>
    <FilterBar>
      <button
        class="button live"
        :aria-label="isLive ? 'Pause the live tail' : 'Resume the live tail'"
        @click="isLive = !isLive"
      >
        <i :class="isLive && !error ? 'good' : 'soft'" />{{ isLive ? 'Live' : 'Paused' }}
      </button>
      <button
        class="button"
        title="Save every matching record as JSONL"
        :disabled="isBusy || !page?.events.length"
        @click="whileBusy(() => exportRecords(currentFilters()))"
      >
        Export
      </button>
    </FilterBar>
    <ProblemNote :message="error ?? trouble" />
    <VolumeCard :is-live="isLive" />
    <RecordList
      v-if="page?.events.length"
      v-model="selected"
      :records="page.events"
    />
    <EmptyState
      v-else-if="page"
      :title="isFiltered ? 'No record matches' : isAllTime ? 'No records yet' : 'No records in this time range'"
    >
      {{ isFiltered ? 'Remove a filter, or look further back.' : 'Open a page of your app or call one of its routes. Requests, events, logs and errors appear here as they happen.' }}
      <template #actions>
        <ViewLink
          v-if="isFiltered"
          class="button"
          view="events"
        >
          Clear filters
        </ViewLink>
        <button
          v-if="!isAllTime"
          class="button"
          @click="setParams({ since: 'all', until: undefined })"
        >
          Search all time
        </button>
      </template>
    </EmptyState>
    <p
      v-if="page?.cursor"
      class="more soft"
    >
      <button
        v-if="page.events.length < MAX_ROWS"
        class="button"
        :disabled="isBusy"
        @click="whileBusy(loadOlder)"
      >
        Load older records
      </button>
      <template v-else>
        Drag across the chart to look further back, or export the records.
      </template>
    </p>
  </PageWithRecord>
</template>

<style scoped>
:deep(h1 + *) { margin-top: 0; }
.live { width: 84px; }
.live i { flex: none; width: 8px; height: 8px; border-radius: 50%; background: currentColor; }
.more { text-align: center; }
</style>
