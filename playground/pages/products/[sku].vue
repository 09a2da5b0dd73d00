<script setup lang="ts">
import { formatPrice, type Product } from '#shared/products'

const { add } = useCart()
const { data: product } = await useFetch<Product>(`/api/products/${useRoute().params.sku}`)
if (!product.value) throw createError({ statusCode: 404, message: 'No such product' })
useCatalog().emit('product.viewed', { sku: product.value.sku })
</script>

<template>
  <article
    v-if="product"
    class="split"
  >
    <ProductPicture :product="product" />
    <div>
      <h1>{{ product.name }}</h1>
      <p class="lead">
        {{ product.blurb }}
      </p>
      <div class="row">
        <strong>{{ formatPrice(product.priceCents) }}</strong>
        <button @click="add(product)">
          Add to cart
        </button>
      </div>
    </div>
  </article>
</template>
