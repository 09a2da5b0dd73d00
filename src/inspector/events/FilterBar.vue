<script setup lang="ts">
import { computed, ref, useTemplateRef, watch } from 'vue'
import { address, setParams } from '../navigation'
import RangeSelect from '../parts/RangeSelect.vue'
import { useKey } from '../parts/use-key'
import { LINKED_FILTERS } from './filters'

const TYPING_PAUSE_MS = 250
const CHOICES = {
  kind: { label: 'Kind', options: { '': 'All kinds', 'request': 'Requests', 'event': 'Events', 'log': 'Logs', 'error': 'Errors', 'task': 'Tasks', 'audit': 'Audit' } },
  source: { label: 'Source', options: { '': 'All sources', 'client': 'Browser', 'server': 'Server' } },
}

const params = computed(() => address.value.params)
const search = ref(params.value.q ?? '')
const searchBox = useTemplateRef('searchBox')
const linked = computed(() => LINKED_FILTERS.filter(key => params.value[key]))

watch(() => params.value.q, q => search.value = q ?? '')
watch(search, (q, _previous, onCleanup) => {
  const timer = setTimeout(() => setParams({ q }, { replace: true }), TYPING_PAUSE_MS)
  onCleanup(() => clearTimeout(timer))
})

useKey('/', (event) => {
  if (event.target === searchBox.value) return
  event.preventDefault()
  searchBox.value?.focus()
})
</script>

<template>
  <div
    class="toolbar"
    role="search"
  >
    <input
      ref="searchBox"
      v-model="search"
      type="search"
      aria-label="Search"
      aria-keyshortcuts="/"
      placeholder="Search any field"
      maxlength="500"
    >
    <select
      v-for="({ label, options }, key) in CHOICES"
      :key="key"
      :aria-label="label"
      :value="params[key] ?? ''"
      @change="setParams({ [key]: ($event.target as HTMLSelectElement).value })"
    >
      <option
        v-for="(title, value) in options"
        :key="value"
        :value="value"
      >
        {{ title }}
      </option>
    </select>
    <RangeSelect />
    <slot />
  </div>
  <div
    v-if="linked.length"
    class="toolbar"
  >
    <button
      v-for="key in linked"
      :key="key"
      class="button linked"
      :aria-label="`Remove the ${key} filter`"
      @click="setParams({ [key]: undefined })"
    >
      <span class="soft">{{ key }}</span><code class="clip">{{ params[key] }}</code>✕
    </button>
  </div>
</template>

<style scoped>
input { flex: 1 1 150px; min-width: 0; }
select { max-width: 100%; padding: 0 6px; }
.linked { max-width: 100%; height: 26px; }
@media (width < 720px) { select { flex: 1 1 auto; } }
</style>
