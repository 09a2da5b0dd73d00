<script setup lang="ts">
import { computed } from 'vue'
import type { LogbookRecord } from '../../runtime/core/records/record'
import { formatDuration, formatTime } from '../format'
import { moveAmongRows } from '../parts/arrow-keys'
import { headlineOf } from '../records/headline'
import StatusPill from '../records/StatusPill.vue'

const props = defineProps<{ records: LogbookRecord[] }>()
const selected = defineModel<LogbookRecord>()

const rows = computed(() => props.records.map(record => ({ record, ...headlineOf(record) })))
// The list is one stop for Tab, and the arrow keys move within it.
const tabStop = computed(() => props.records.find(record => record.eventId === selected.value?.eventId) ?? props.records[0])
</script>

<template>
  <ol
    class="card"
    aria-label="Records"
    @keydown="moveAmongRows($event, Boolean(selected))"
  >
    <li
      v-for="{ record, title, detail } in rows"
      :key="record.eventId"
    >
      <button
        data-row
        :tabindex="record === tabStop ? 0 : -1"
        :aria-current="record.eventId === selected?.eventId"
        @click="selected = record"
      >
        <time
          class="mono soft"
          :datetime="record.timestamp"
        >{{ formatTime(record.timestamp) }}</time>
        <span
          class="level"
          :data-level="record.level"
        >{{ record.level }}</span>
        <span class="kind soft">{{ record.kind }}</span>
        <span class="clip grow"><span class="title">{{ title }}</span> <span class="mono soft">{{ detail }}</span></span>
        <span
          v-if="record.source === 'client'"
          class="pill browser"
        >browser</span>
        <StatusPill :record="record" />
        <span
          v-if="typeof record.durationMs === 'number'"
          class="duration number"
          :class="record.slow ? 'warn' : 'soft'"
        >{{ formatDuration(record.durationMs) }}</span>
      </button>
    </li>
  </ol>
</template>

<style scoped>
ol { container-type: inline-size; }
li + li { border-top: 1px solid var(--line); }
button { display: flex; gap: 10px; align-items: center; width: 100%; height: 33px; padding: 0 14px; }
time { flex: none; width: 12ch; white-space: nowrap; }
.level { flex: none; width: 44px; font-size: 11px; font-weight: 650; text-transform: uppercase; }
.kind { flex: none; width: 50px; font-size: 12px; }
.title { margin-right: 6px; font-weight: 520; }
.browser { color: var(--violet); }
.duration { min-width: 50px; font-size: 12px; }
@container (width < 600px) { .kind, .duration, .browser { display: none; } button { gap: 8px; padding: 0 10px; } time { width: 8ch; overflow: hidden; } }
</style>
