<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { LogbookRecord } from '../../runtime/core/records/record'
import { read } from '../api'
import { countOf, formatDuration, formatMoment } from '../format'
import { address } from '../navigation'
import EmptyState from '../parts/EmptyState.vue'
import ProblemNote from '../parts/ProblemNote.vue'
import ViewLink from '../parts/ViewLink.vue'
import PageWithRecord from '../records/PageWithRecord.vue'
import { useLive } from '../use-live'
import { buildWaterfall } from './waterfall'
import WaterfallChart from './WaterfallChart.vue'

const ids = computed(() => ({ traceId: address.value.params.traceId, requestId: address.value.params.requestId }))
const { data: page, error } = useLive(() => ids.value, async ids => ids.traceId || ids.requestId ? read('events', { ...ids, limit: '1000' }) : { events: [], cursor: undefined }, 2000)
const waterfall = computed(() => page.value?.events.length ? buildWaterfall(page.value.events.toReversed()) : undefined)
const selected = shallowRef<LogbookRecord>()
</script>

<template>
  <PageWithRecord v-model="selected">
    <header class="toolbar">
      <div class="grow">
        <h1>{{ waterfall?.rows[0]?.title ?? 'Trace' }}</h1>
        <p
          v-if="waterfall"
          class="soft"
        >
          {{ formatMoment(waterfall.start) }} · {{ formatDuration(waterfall.durationMs) }} · {{ countOf(page!.events.length, 'record') }}
          <span class="wide-only">· <code>{{ ids.traceId ?? ids.requestId }}</code></span>
        </p>
      </div>
      <ViewLink
        v-if="waterfall"
        class="button"
        view="events"
        :params="{ ...ids, since: 'all' }"
      >
        Show as a list
      </ViewLink>
    </header>
    <ProblemNote :message="error" />
    <ProblemNote
      is-mild
      :message="page?.cursor && 'This trace is too long to draw whole. These are its newest records, and the list has the rest.'"
    />
    <WaterfallChart
      v-if="waterfall"
      v-model="selected"
      :waterfall="waterfall"
      :from="address.params.from"
    />
    <EmptyState
      v-else-if="page"
      title="No records of this trace"
    >
      They may have been sampled out, or be older than the store keeps. Choose a record under Events, then “View trace”.
    </EmptyState>
  </PageWithRecord>
</template>
