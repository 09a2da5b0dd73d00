<script setup lang="ts">
defineProps<{ title: string, code?: string }>()
</script>

<template>
  <section class="card empty">
    <h2>{{ title }}</h2>
    <p class="soft">
      <slot />
    </p>
    <pre v-if="code">{{ code }}</pre>
    <div
      v-if="$slots.actions"
      class="toolbar"
    >
      <slot name="actions" />
    </div>
  </section>
</template>

<style scoped>
.empty { display: grid; gap: 8px; justify-items: center; padding: 36px 16px; text-align: center; }
p { max-width: 56ch; }
pre { max-width: 100%; margin: 6px 0 0; padding: 10px 14px; border-radius: 8px; background: var(--raised); text-align: start; white-space: pre-wrap; }
.toolbar { justify-content: center; margin-top: 6px; }
</style>
