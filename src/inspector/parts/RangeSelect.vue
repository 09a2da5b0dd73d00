<script setup lang="ts">
import { computed } from 'vue'
import { formatMoment } from '../format'
import { address, setParams } from '../navigation'
import { DEFAULT_RANGE, RANGES } from './time-range'

const since = computed(() => address.value.params.since ?? DEFAULT_RANGE)

const custom = computed(() => {
  const { until } = address.value.params
  const show = (time: string): string => /^\d+$/.test(time) ? formatMoment(Number(time)) : time
  return until || !RANGES[since.value] ? `${show(since.value)} to ${until ? show(until) : 'now'}` : undefined
})

const chosen = computed({
  get: () => custom.value ? 'custom' : since.value,
  set: range => setParams({ since: range === DEFAULT_RANGE ? undefined : range, until: undefined }),
})
</script>

<template>
  <select
    v-model="chosen"
    aria-label="Time range"
  >
    <option
      v-if="custom"
      value="custom"
    >
      {{ custom }}
    </option>
    <option
      v-for="(title, range) in RANGES"
      :key="range"
      :value="range"
    >
      {{ title }}
    </option>
  </select>
</template>
