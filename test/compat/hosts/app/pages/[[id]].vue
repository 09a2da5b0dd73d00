<script setup lang="ts">
const { emit } = useCatalog()

function order() {
  emit('cart.item_added', { sku: 'KB-1', at: new Date(0) })
  return $fetch('/api/order?user=browser').catch(() => {})
}
</script>

<template>
  <button @click="order">
    Order
  </button>
</template>
