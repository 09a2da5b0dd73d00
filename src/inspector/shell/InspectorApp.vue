<script setup lang="ts">
import { type Component, computed, watch, watchEffect } from 'vue'
import { read, refusal, session } from '../api'
import CoverageView from '../coverage/CoverageView.vue'
import EventsView from '../events/EventsView.vue'
import HealthView from '../health/HealthView.vue'
import { address } from '../navigation'
import EmptyState from '../parts/EmptyState.vue'
import ProblemNote from '../parts/ProblemNote.vue'
import RoutesView from '../routes/RoutesView.vue'
import HistoryView from '../trace/HistoryView.vue'
import TraceView from '../trace/TraceView.vue'
import { useLive } from '../use-live'
import SignIn from './SignIn.vue'
import TopBar from './TopBar.vue'

const VIEWS: Record<string, { title: string, component: Component, needsStore?: true }> = {
  events: { title: 'Events', component: EventsView, needsStore: true },
  trace: { title: 'Trace', component: TraceView, needsStore: true },
  history: { title: 'History', component: HistoryView, needsStore: true },
  coverage: { title: 'Coverage', component: CoverageView },
  routes: { title: 'Routes', component: RoutesView, needsStore: true },
  health: { title: 'Health', component: HealthView },
}

const view = computed(() => VIEWS[address.value.view] ?? VIEWS.events!)
const { data, error } = useLive(() => null, () => read('session'), 2000, () => !session.value && !refusal.value)

watch(data, loaded => session.value = loaded)
watchEffect(() => document.title = `${view.value.title} · Logbook`)
</script>

<template>
  <SignIn v-if="refusal" />
  <template v-else>
    <TopBar />
    <main>
      <div
        v-if="!session"
        class="page"
      >
        <ProblemNote :message="error" />
      </div>
      <div
        v-else-if="view.needsStore && !session.hasStore"
        class="page"
      >
        <EmptyState
          title="No store is on"
          code="logbook: { store: { driver: 'sqlite' } }"
        >
          Coverage and Health work without one. To keep records, add a store to <code>nuxt.config.ts</code>:
        </EmptyState>
      </div>
      <component
        :is="view.component"
        v-else
      />
    </main>
  </template>
</template>

<style scoped>
main { display: flex; flex: 1; min-height: 0; }
</style>
