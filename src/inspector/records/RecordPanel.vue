<script setup lang="ts">
import { computed, onMounted, ref, useTemplateRef, watch } from 'vue'
import type { LogbookRecord } from '../../runtime/core/records/record'
import { formatMoment } from '../format'
import { address } from '../navigation'
import { useKey } from '../parts/use-key'
import ViewLink from '../parts/ViewLink.vue'
import { headlineOf, partyOf, splitRecord } from './headline'
import ValueTree from './ValueTree.vue'

const props = defineProps<{ record: LogbookRecord }>()
const emit = defineEmits<{ close: [] }>()
const panel = useTemplateRef('panel')
const copyLabel = ref('Copy JSON')
let opener = document.activeElement

const sections = computed(() => splitRecord(props.record))

const traceParams = computed(() => {
  const { traceId, requestId, eventId } = props.record
  return (traceId || requestId) && address.value.view !== 'trace' ? { ...traceId ? { traceId } : { requestId }, from: eventId } : undefined
})

async function copy(): Promise<void> {
  try {
    await navigator.clipboard.writeText(JSON.stringify(props.record, null, 2))
    copyLabel.value = 'Copied'
  }
  catch {
    copyLabel.value = 'The browser refused to copy'
  }
}

function close(): void {
  emit('close')
  if (opener instanceof HTMLElement) opener.focus()
}

useKey('Escape', close)

watch(() => props.record.eventId, () => {
  copyLabel.value = 'Copy JSON'
  opener = document.activeElement
})

onMounted(() => {
  // In a narrow pane the panel covers the list, so the focus must not stay behind it.
  if (getComputedStyle(panel.value!).position === 'absolute') panel.value!.focus()
})
</script>

<template>
  <aside
    ref="panel"
    aria-label="Record"
    tabindex="-1"
  >
    <header>
      <div class="toolbar">
        <span
          class="pill"
          :data-level="record.level"
        >{{ record.level }}</span>
        <span class="soft grow">{{ record.kind }} · {{ record.source === 'client' ? 'browser' : 'server' }} · {{ formatMoment(record.timestamp) }}</span>
        <button
          class="button"
          aria-label="Close"
          @click="close"
        >
          ✕
        </button>
      </div>
      <h2>{{ headlineOf(record).title }}</h2>
      <div class="toolbar">
        <ViewLink
          v-if="traceParams"
          class="button primary"
          view="trace"
          :params="traceParams"
        >
          View trace
        </ViewLink>
        <ViewLink
          v-if="record.kind === 'audit'"
          class="button"
          view="history"
          :params="{ target: partyOf(record.audit?.target) }"
        >
          View history
        </ViewLink>
        <button
          class="button"
          @click="copy"
        >
          {{ copyLabel }}
        </button>
      </div>
    </header>
    <section
      v-for="(fields, title) in sections"
      :key="record.eventId + title"
    >
      <h3>{{ title }}</h3>
      <ValueTree
        :value="fields"
        :depth="0"
      />
    </section>
  </aside>
</template>

<style scoped>
aside { flex: none; width: clamp(360px, 34%, 560px); border-left: 1px solid var(--line); outline: 0; background: var(--surface); overflow: auto; }
header { display: grid; gap: 10px; padding: 14px 16px; }
h2 { font-size: 15px; overflow-wrap: anywhere; }
section { padding: 12px 16px; border-top: 1px solid var(--line); }
h3 { margin-bottom: 4px; text-transform: capitalize; }
@media (width < 960px) { aside { position: absolute; inset: 0; width: auto; border: 0; } }
</style>
