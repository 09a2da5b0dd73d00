<script setup lang="ts">
import type { LogbookRecord } from '../../runtime/core/records/record'
import RecordPanel from './RecordPanel.vue'

const selected = defineModel<LogbookRecord>()
</script>

<template>
  <div class="split">
    <div class="page">
      <slot />
    </div>
    <RecordPanel
      v-if="selected"
      :record="selected"
      @close="selected = undefined"
    />
  </div>
</template>

<style scoped>
.split { position: relative; display: flex; flex: 1; min-width: 0; }
.page { padding-inline: var(--gap); }
</style>
