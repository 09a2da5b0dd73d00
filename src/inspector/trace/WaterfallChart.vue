<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import type { LogbookRecord } from '../../runtime/core/records/record'
import { formatDuration } from '../format'
import { moveAmongRows } from '../parts/arrow-keys'
import StatusPill from '../records/StatusPill.vue'
import type { Step, Waterfall } from './waterfall'

const MAX_INDENT = 8

const props = defineProps<{ waterfall: Waterfall, from?: string }>()
const selected = defineModel<LogbookRecord>()
const currentKey = ref(props.from)

const tabStop = computed(() => props.waterfall.rows.find(row => row.key === currentKey.value) ?? props.waterfall.rows[0])
const percent = (milliseconds: number): string => `${milliseconds / props.waterfall.durationMs * 100}%`

function toneOf({ level, type, record }: Step): string {
  if (level === 'error' || level === 'fatal') return 'bad'
  if (level === 'warn') return 'warn'
  return type === 'page' || record?.source === 'client' ? 'browser' : type === 'span' ? 'span' : 'server'
}

function choose(step: Step): void {
  currentKey.value = step.key
  selected.value = step.record
}

watch(() => props.from, from => currentKey.value = from)
</script>

<template>
  <div class="card">
    <div
      class="row head soft"
      aria-hidden="true"
    >
      <span class="legend"><span><i class="server" />server</span><span><i class="span" />span</span><span><i class="browser" />browser</span></span>
      <span class="ruler"><span>0</span><span class="wide-only">{{ formatDuration(waterfall.durationMs / 2) }}</span><span>{{ formatDuration(waterfall.durationMs) }}</span></span>
    </div>
    <ol
      aria-label="Waterfall"
      @keydown="moveAmongRows($event, Boolean(selected))"
    >
      <li
        v-for="row in waterfall.rows"
        :key="row.key"
        :aria-level="row.depth + 1"
      >
        <button
          class="row"
          data-row
          :tabindex="row === tabStop ? 0 : -1"
          :aria-current="row.key === currentKey"
          @click="choose(row)"
        >
          <span
            class="label"
            :style="{ paddingLeft: `${Math.min(row.depth, MAX_INDENT) * 14}px` }"
          >
            <i :class="[toneOf(row), { moment: row.durationMs === undefined }]" />
            <span
              class="clip"
              :title="row.title"
            >{{ row.title }}</span>
            <StatusPill
              v-if="row.type === 'request'"
              :record="row.record!"
            />
            <span
              v-else
              class="type soft wide-only"
            >{{ row.type }}</span>
          </span>
          <span class="track">
            <i
              :class="[toneOf(row), row.durationMs === undefined ? 'moment' : 'bar']"
              :style="{ left: percent(row.start - waterfall.start), width: row.durationMs === undefined ? undefined : percent(row.durationMs) }"
            />
          </span>
          <span
            class="time number"
            :class="{ soft: row.durationMs === undefined }"
          >
            {{ row.durationMs === undefined ? `+${formatDuration(row.start - waterfall.start)}` : formatDuration(row.durationMs) }}
          </span>
        </button>
      </li>
    </ol>
  </div>
</template>

<style scoped>
.row { display: grid; grid-template-columns: minmax(0, 5fr) minmax(0, 7fr) 58px; gap: 14px; align-items: center; width: 100%; height: 32px; padding: 0 14px; }
.head, .type, .time { font-size: 12px; }
li { border-top: 1px solid var(--line); }
.label, .legend, .legend span { display: flex; gap: 7px; align-items: center; min-width: 0; }
.legend { gap: 12px; overflow: hidden; }
.legend span { flex: none; gap: 5px; }
.ruler { display: flex; justify-content: space-between; white-space: nowrap; }
.track { position: relative; align-self: stretch; border-right: 1px solid var(--line); background: linear-gradient(to right, var(--line) 1px, transparent 0) 0 0 / 25%; }
i { flex: none; width: 8px; height: 8px; border-radius: 2px; background: currentColor; }
i.moment { border-radius: 50%; }
.track i { position: absolute; top: 50%; translate: -50% -50%; }
.track i.bar { min-width: 3px; height: 12px; border-radius: 3px; translate: 0 -50%; }
i.server { color: #5b93ee; }
i.span { color: #2bb5a2; }
i.browser { color: #a57cf0; }
i.warn { color: #eaa62c; }
i.bad { color: #e5504f; }
@media (width < 720px) { .row { grid-template-columns: minmax(0, 2fr) minmax(0, 1fr) 52px; gap: 8px; padding: 0 10px; } }
</style>
