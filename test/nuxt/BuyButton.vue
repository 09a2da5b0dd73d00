<script setup lang="ts">
const { sku } = defineProps<{ sku: string }>()
const { emit } = useCatalog()
emit('button.shown', { sku })
</script>

<template>
  <button @click="emit('button.pressed', { sku })">
    Buy
  </button>
  <a v-track="'help.opened'">Help</a>
</template>
