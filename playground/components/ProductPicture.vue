<script setup lang="ts">
import type { Product } from '#shared/products'

defineProps<{ product: Product }>()
</script>

<template>
  <div
    class="picture"
    :style="{ '--hue': product.hue }"
    aria-hidden="true"
  >
    <span
      v-for="key in product.keys"
      :key="key"
    >{{ key }}</span>
  </div>
</template>
