<script setup lang="ts">
import UPlot from 'uplot'
import 'uplot/dist/uPlot.min.css'
import { onMounted, onUnmounted, useTemplateRef, watch } from 'vue'
import type { VolumeReply } from '../../runtime/server/inspector/replies'
import { formatClock, formatDay } from '../format'
import { theme } from '../shell/theme'
import { LEVEL_COLORS, LEVELS } from './levels'

const HEIGHT = 112
const DAY_MS = 86_400_000

const props = defineProps<{ volume: VolumeReply }>()
const emit = defineEmits<{ zoom: [since: number, until: number], point: [stepStart: number | undefined] }>()
const frame = useTemplateRef('frame')
const compact = new Intl.NumberFormat('en', { notation: 'compact' })
let chart: UPlot | undefined

/** uPlot does not stack, so each series is a running total, and the tallest is drawn first. A bar stands in the middle of its step. */
function stackedData(): UPlot.AlignedData {
  const { since, until, stepMs, counts } = props.volume
  const first = since - since % stepMs
  const middles = Array.from({ length: Math.max(1, Math.ceil((until - first) / stepMs)) }, (_, step) => first + (step + 0.5) * stepMs)
  const totals = LEVELS.map(() => middles.map(() => 0))
  for (const { time, level, count } of counts) {
    for (const series of totals.slice(Math.max(0, LEVELS.indexOf(level)))) series[(time - first) / stepMs]! += count
  }
  return [middles, ...totals.map((series, place) => series.map((total, step) => total > (totals[place - 1]?.[step] ?? 0) ? total : null)).reverse()]
}

function timeLabel(time: number, spacing: number): string {
  return spacing >= DAY_MS || formatClock(time) === '00:00:00' ? formatDay(time) : formatClock(time).slice(0, spacing < 60_000 ? 8 : 5)
}

function zoomToSelection(plot: UPlot): void {
  const { left, width } = plot.select
  if (width > 4) emit('zoom', Math.floor(plot.posToVal(left, 'x')), Math.ceil(plot.posToVal(left + width, 'x')))
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false)
}

function createChart(element: HTMLElement): UPlot {
  const axis = { stroke: () => getComputedStyle(element).color, font: '11px Inter, system-ui, sans-serif', ticks: { show: false } }
  const paths = UPlot.paths.bars!({ size: [0.78, 40] })
  return new UPlot({
    width: element.clientWidth,
    height: HEIGHT,
    ms: 1,
    padding: [8, 16, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { setScale: false } },
    scales: {
      x: { range: (_plot, min, max) => [min - props.volume.stepMs / 2, max + props.volume.stepMs / 2] },
      y: { range: (_plot, _min, max) => [0, Math.max(max ?? 0, 4)] },
    },
    axes: [
      { ...axis, size: 24, space: 80, grid: { show: false }, values: (_plot, times, _axis, _space, spacing) => times.map(time => timeLabel(time, spacing)) },
      { ...axis, size: 42, space: 26, grid: { stroke: '#8794a026', width: 1 }, values: (_plot, counts) => counts.map(count => Number.isInteger(count) ? compact.format(count) : '') },
    ],
    series: [{}, ...LEVELS.map(level => ({ fill: LEVEL_COLORS[level], width: 0, paths, points: { show: false } })).reverse()],
    hooks: {
      setSelect: [zoomToSelection],
      setCursor: [({ cursor: { idx }, data }) => emit('point', typeof idx === 'number' ? data[0][idx]! - props.volume.stepMs / 2 : undefined)],
    },
  }, stackedData(), element)
}

const resizes = new ResizeObserver(([entry]) => chart?.setSize({ width: entry!.contentRect.width, height: HEIGHT }))

watch(() => props.volume, () => chart?.setData(stackedData()))
watch(theme, () => chart?.redraw())

onMounted(() => {
  chart = createChart(frame.value!)
  resizes.observe(frame.value!)
})

onUnmounted(() => {
  resizes.disconnect()
  chart?.destroy()
})
</script>

<template>
  <div
    ref="frame"
    class="soft chart"
    role="img"
    aria-label="Records over time, by level"
  />
</template>

<style scoped>
.chart { height: 112px; overflow: hidden; }
.chart :deep(.u-select) { background: color-mix(in srgb, var(--accent) 18%, transparent); }
</style>
