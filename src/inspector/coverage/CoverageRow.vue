<script setup lang="ts">
import { computed, ref } from 'vue'
import type { EventSummary } from '../../runtime/server/inspector/replies'
import { formatAge, formatCount, formatMoment } from '../format'
import EventDetails from './EventDetails.vue'

const props = defineProps<{ event: EventSummary }>()
const isOpen = ref(false)
const hasFired = computed(() => props.event.client + props.event.server > 0)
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
          v-if="event.callSites?.length === 0 && !hasFired"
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
        :class="hasFired ? 'good' : 'bad'"
      >{{ hasFired ? 'Fired' : 'Missed' }}</span>
    </td>
    <td
      v-for="(count, place) in [event.client, event.server]"
      :key="place"
      class="number"
      :class="{ soft: !count }"
    >
      {{ formatCount(count) }}
    </td>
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
code { font-size: 12.5px; font-weight: 600; }
p { padding-left: 14px; font-size: 12.5px; }
.tags { display: inline-flex; gap: 4px; margin-left: 10px; }
.opened td { padding: 14px 28px; background: var(--page); }
@media (width < 720px) { .opened td { padding: 12px; } }
</style>
