<script setup lang="ts">
import { formatCount } from '../format'

/** `tone` is for a count above zero. */
defineProps<{ count: number, tone?: 'bad' }>()
</script>

<template>
  <td
    class="number"
    :class="count ? tone : 'soft'"
  >
    {{ formatCount(count) }}
  </td>
</template>
