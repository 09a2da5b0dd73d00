<script setup lang="ts">
import { formatPrice } from '#shared/products'

const { add } = useCart()
const { data: products } = await useFetch('/api/products')
useCatalog().emit('shop.viewed', { products: products.value?.length ?? 0 })
</script>

<template>
  <div>
    <h1>Tools for people who type</h1>
    <p class="lead">
      Every click here emits a typed event. Watch your terminal, then see which ones you missed under Coverage.
    </p>
    <ul
      class="products"
      data-visible="shop.products"
    >
      <li
        v-for="product in products"
        :key="product.sku"
        class="card"
      >
        <ProductPicture :product="product" />
        <h2><NuxtLink :to="`/products/${product.sku}`">{{ product.name }}</NuxtLink></h2>
        <p>{{ product.blurb }}</p>
        <div class="row">
          <strong>{{ formatPrice(product.priceCents) }}</strong>
          <button @click="add(product)">
            Add to cart
          </button>
        </div>
      </li>
    </ul>
  </div>
</template>
