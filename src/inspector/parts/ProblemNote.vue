<script setup lang="ts">
defineProps<{ message?: string, isMild?: boolean }>()
</script>

<template>
  <p
    v-if="message"
    :class="isMild ? 'warn' : 'bad'"
    :role="isMild ? 'note' : 'alert'"
  >
    {{ message }}
  </p>
</template>

<style scoped>
p { padding: 8px 12px; border-radius: 8px; background: color-mix(in srgb, currentColor 10%, transparent); overflow-wrap: anywhere; }
</style>
