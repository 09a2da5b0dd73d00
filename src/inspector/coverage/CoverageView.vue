<script setup lang="ts">
import { computed } from 'vue'
import { read } from '../api'
import { countOf } from '../format'
import { address, setParams } from '../navigation'
import EmptyState from '../parts/EmptyState.vue'
import ProblemNote from '../parts/ProblemNote.vue'
import TableCard from '../parts/TableCard.vue'
import { useLive } from '../use-live'
import CoverageRow from './CoverageRow.vue'
import { hasFired } from './has-fired'

const EXAMPLE = `import * as z from 'zod'
import { defineCatalog } from 'nuxt-logbook/core'

export default defineCatalog({
  'cart.item_added': z.object({ sku: z.string() }),
})`

const { data, error } = useLive(() => null, () => read('catalog'), 1500)
const events = computed(() => data.value?.events.toSorted((a, b) => Number(hasFired(a)) - Number(hasFired(b)) || a.name.localeCompare(b.name)) ?? [])
const fired = computed(() => events.value.filter(hasFired).length)
// Rounded down, so that 100 always means every event.
const percent = computed(() => Math.floor(fired.value * 100 / events.value.length))

const search = computed({ get: () => address.value.params.q ?? '', set: q => setParams({ q }, { replace: true }) })
const shown = computed(() => events.value.filter(({ name, tags }) => [name, tags.owner, tags.description].join(' ').toLowerCase().includes(search.value.trim().toLowerCase())))
</script>

<template>
  <div class="page">
    <header class="toolbar">
      <h1 class="grow">
        Coverage
      </h1>
      <input
        v-if="events.length"
        v-model="search"
        type="search"
        aria-label="Filter events"
        placeholder="Filter by name or owner"
      >
    </header>
    <ProblemNote :message="error" />
    <ProblemNote
      is-mild
      :message="data?.notice"
    />
    <template v-if="events.length">
      <section class="card summary">
        <strong>{{ percent }}%</strong>
        <div class="grow">
          <h2>{{ fired }} of {{ countOf(events.length, 'event') }} fired</h2>
          <div
            class="meter"
            aria-hidden="true"
          >
            <div :style="{ width: `${percent}%` }" />
          </div>
          <p class="soft">
            Counted before sampling. {{ fired < events.length ? 'Use the part of the app that emits a missed event, and it turns green.' : '' }}
          </p>
        </div>
      </section>
      <TableCard
        v-if="shown.length"
        :labels="['Event', 'State']"
        :figures="['Browser', 'Server']"
        has-last-seen
      >
        <CoverageRow
          v-for="event in shown"
          :key="event.name"
          :event="event"
        />
      </TableCard>
      <EmptyState
        v-else
        title="No event matches"
      >
        Try a part of a name, an owner or a description.
      </EmptyState>
    </template>
    <EmptyState
      v-else-if="data"
      title="No events are declared"
      :code="EXAMPLE"
    >
      Declare them in <code>shared/catalog.ts</code>, and this view shows which of them never fire.
    </EmptyState>
  </div>
</template>

<style scoped>
input { width: min(240px, 60%); }
.summary { display: flex; gap: var(--gap); align-items: center; padding: 14px var(--gap); }
strong { font-size: 32px; font-weight: 650; letter-spacing: -0.03em; }
.meter { height: 6px; margin: 6px 0; border-radius: 3px; background: var(--raised); overflow: hidden; }
.meter div { height: 100%; background: var(--accent); }
p { font-size: 12.5px; }
</style>
