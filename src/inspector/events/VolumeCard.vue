<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Level } from '../../runtime/core/records/levels'
import { read } from '../api'
import { countOf, formatCount, formatMoment } from '../format'
import { address, setParams } from '../navigation'
import { useLive } from '../use-live'
import { currentFilters } from './filters'
import { LEVEL_COLORS, LEVELS } from './levels'
import VolumeChart from './VolumeChart.vue'

const props = defineProps<{ isLive: boolean }>()

// Every level is counted, so that a level that is filtered out still shows what it would add.
const { data: volume } = useLive(() => ({ ...currentFilters(), level: undefined }), filters => read('volume', filters), 1500, () => props.isLive)
const pointedAt = ref<number>()
const chosen = computed(() => address.value.params.level?.split(',') ?? [])
const isShown = (level: Level): boolean => !chosen.value.length || chosen.value.includes(level)
const shown = computed(() => volume.value && { ...volume.value, counts: volume.value.counts.filter(({ level }) => isShown(level)) })

function total(levels: Level[]): number {
  const counts = volume.value?.counts.filter(({ level, time }) => levels.includes(level) && time === (pointedAt.value ?? time))
  return counts?.reduce((sum, { count }) => sum + count, 0) ?? 0
}

function toggle(level: Level): void {
  setParams({ level: LEVELS.filter(other => chosen.value.includes(other) !== (other === level)).join(',') })
}
</script>

<template>
  <section
    v-if="shown"
    class="card"
  >
    <div class="toolbar">
      <h2 class="grow">
        {{ countOf(total(LEVELS.filter(isShown)), 'record') }}
        <span
          v-if="pointedAt !== undefined"
          class="soft wide-only"
        >{{ formatMoment(pointedAt) }}</span>
      </h2>
      <div
        class="levels"
        role="group"
        aria-label="Levels"
      >
        <button
          v-for="level in LEVELS"
          :key="level"
          :aria-pressed="chosen.includes(level)"
          :class="{ soft: !isShown(level) }"
          @click="toggle(level)"
        >
          <i :style="{ background: LEVEL_COLORS[level] }" />{{ level }} <span class="soft number">{{ formatCount(total([level])) }}</span>
        </button>
      </div>
    </div>
    <VolumeChart
      :volume="shown"
      @point="pointedAt = $event"
      @zoom="(since, until) => setParams({ since: String(since), until: String(until) })"
    />
  </section>
</template>

<style scoped>
.card { flex: none; }
.toolbar { gap: 2px 8px; padding: 8px 8px 2px 14px; }
h2 { min-width: max-content; }
h2 span { margin-left: 6px; font-size: 12px; font-weight: 400; }
.levels { display: flex; flex-wrap: wrap; gap: 2px; }
button { display: flex; gap: 5px; align-items: center; padding: 2px 7px; border-radius: 6px; font-size: 12px; }
button:hover { background: var(--raised); }
button[aria-pressed='true'] { background: var(--raised); box-shadow: inset 0 0 0 1px var(--soft); }
i { width: 8px; height: 8px; border-radius: 2px; }
@media (height < 480px) { .chart { display: none; } .toolbar { padding-bottom: 8px; } }
</style>
