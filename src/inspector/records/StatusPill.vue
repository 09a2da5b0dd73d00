<script setup lang="ts">
import type { LogbookRecord } from '../../runtime/core/records/record'

defineProps<{ record: LogbookRecord }>()
</script>

<template>
  <span
    v-if="record.kind === 'request' && record.status"
    class="pill"
    :class="record.status >= 500 ? 'bad' : record.status >= 400 ? 'warn' : 'good'"
  >{{ record.status }}</span>
</template>
