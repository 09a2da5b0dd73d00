<script setup lang="ts">
import { ref } from 'vue'
import type { EventSummary } from '../../runtime/server/inspector/replies'
import { formatAge, formatMoment } from '../format'
import CountCell from '../parts/CountCell.vue'
import EventDetails from './EventDetails.vue'
import { hasFired } from './has-fired'

defineProps<{ event: EventSummary }>()
const isOpen = ref(false)
</script>

<template>
  <tr>
    <th scope="row">
      <button
        :aria-expanded="isOpen"
        @click="isOpen = !isOpen"
      >
        <span class="chevron" /><code>{{ event.name }}</code>
      </button>
      <span class="tags wide-only">
        <span
          v-if="event.tags.owner"
          class="pill soft"
        >{{ event.tags.owner }}</span>
        <span
          v-if="event.tags.side === 'server'"
          class="pill soft"
        >server only</span>
        <span
          v-if="event.tags.deprecated"
          class="pill warn"
        >deprecated</span>
        <span
          v-if="event.callSites?.length === 0 && !hasFired(event)"
          class="pill warn"
        >no call site</span>
      </span>
      <p
        v-if="event.tags.description"
        class="soft"
      >
        {{ event.tags.description }}
      </p>
    </th>
    <td>
      <span
        class="pill"
        :class="hasFired(event) ? 'good' : 'bad'"
      >{{ hasFired(event) ? 'Fired' : 'Missed' }}</span>
    </td>
    <CountCell :count="event.client" />
    <CountCell :count="event.server" />
    <td
      class="number soft wide-only"
      :title="event.lastSeenAt ? formatMoment(event.lastSeenAt) : undefined"
    >
      {{ event.lastSeenAt ? formatAge(event.lastSeenAt) : 'never' }}
    </td>
  </tr>
  <tr
    v-if="isOpen"
    class="opened"
  >
    <td colspan="5">
      <EventDetails :event="event" />
    </td>
  </tr>
</template>

<style scoped>
th { width: 64%; }
button { display: inline-flex; align-items: baseline; }
code { font-size: 12.5px; font-weight: 600; }
p { padding-left: 14px; }
.tags { display: inline-flex; gap: 4px; margin-left: 10px; }
.opened td { padding: 14px 28px; background: var(--page); }
@media (width < 720px) { .opened td { padding: 12px; } code { font-size: 11.5px; } }
</style>
