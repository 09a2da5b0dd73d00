<script setup lang="ts">
import { computed } from 'vue'
import { read } from '../api'
import { countOf, formatMoment } from '../format'
import { address } from '../navigation'
import EmptyState from '../parts/EmptyState.vue'
import ProblemNote from '../parts/ProblemNote.vue'
import ViewLink from '../parts/ViewLink.vue'
import { partyOf } from '../records/headline'
import { useLive } from '../use-live'
import ChangeTable from './ChangeTable.vue'

const target = computed(() => address.value.params.target)
const { data: page, error } = useLive(() => target.value, async target => target ? read('events', { target, limit: '500' }) : { events: [], cursor: undefined }, 3000)
</script>

<template>
  <div class="page">
    <header class="toolbar">
      <div class="grow">
        <h1>History of {{ target ?? 'an entity' }}</h1>
        <p
          v-if="page?.events.length"
          class="soft"
        >
          {{ page.cursor ? 'The latest' : '' }} {{ countOf(page.events.length, 'audit record') }}, newest first
        </p>
      </div>
      <ViewLink
        v-if="page?.events.length"
        class="button"
        view="events"
        :params="{ target, since: 'all' }"
      >
        Show as a list
      </ViewLink>
    </header>
    <ProblemNote :message="error" />
    <article
      v-for="{ eventId, timestamp, traceId, audit } in page?.events"
      :key="eventId"
      class="card"
    >
      <header class="toolbar">
        <h2>{{ audit?.action }}</h2>
        <span
          class="pill"
          :class="audit?.outcome === 'success' ? 'good' : 'bad'"
        >{{ audit?.outcome }}</span>
        <span class="soft about">by {{ partyOf(audit?.actor) }} · {{ formatMoment(timestamp) }}</span>
        <ViewLink
          v-if="traceId"
          view="trace"
          :params="{ traceId, from: eventId }"
        >
          View trace
        </ViewLink>
      </header>
      <ChangeTable :changes="audit?.changes" />
    </article>
    <EmptyState
      v-if="page && !page.events.length"
      title="No audit records of this entity"
      code="useLogger(event).audit('order.refunded', { actor, target, before, after })"
    >
      Each audit record with this entity as its target appears here, with what it changed.
    </EmptyState>
  </div>
</template>

<style scoped>
article > header { padding: 10px 14px; overflow-wrap: anywhere; }
.about { flex: 1 1 200px; }
</style>
