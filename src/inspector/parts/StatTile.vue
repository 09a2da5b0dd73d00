<script setup lang="ts">
defineProps<{ label: string, value: string, tone?: 'good' | 'warn' | 'bad' }>()
</script>

<template>
  <div class="card tile">
    <dt class="soft">
      {{ label }}
    </dt>
    <dd :class="tone">
      {{ value }}
    </dd>
  </div>
</template>

<style scoped>
.tile { padding: 10px 14px; }
dt { font-size: 12px; }
dd { font-size: 21px; font-variant-numeric: tabular-nums; font-weight: 620; letter-spacing: -0.02em; }
</style>
