<script setup lang="ts">
import { formatPrice } from '#shared/products'

const { lines, totalCents } = useCart()
const form = reactive({ email: 'ada@example.com', card: 'good' })
const isPaying = ref(false)
const orderId = ref<string>()
const failure = ref<ReturnType<typeof parseError>>()

async function pay() {
  isPaying.value = true
  failure.value = undefined
  setIdentity({ userId: 'guest' })
  useCatalog().emit('checkout.started', { totalCents: totalCents.value })
  try {
    const body = { ...form, lines: lines.value.map(({ product, quantity }) => ({ sku: product.sku, quantity })) }
    orderId.value = (await $fetch('/api/checkout', { method: 'POST', body })).orderId
    lines.value = []
  }
  catch (error) {
    failure.value = parseError(error)
    log.warn('checkout', failure.value.message)
  }
  isPaying.value = false
}
</script>

<template>
  <div>
    <h1>Your cart</h1>
    <p
      v-if="orderId"
      class="notice good"
      role="status"
    >
      Thank you. Order {{ orderId }} is on its way.
    </p>
    <p
      v-if="!lines.length"
      class="lead"
    >
      Nothing here. <NuxtLink to="/">Find something to type on.</NuxtLink>
    </p>
    <div
      v-else
      class="split"
    >
      <table class="card">
        <tbody>
          <tr
            v-for="({ product, quantity }, index) in lines"
            :key="product.sku"
          >
            <td>{{ quantity }} × {{ product.name }}</td>
            <td class="number">
              {{ formatPrice(quantity * product.priceCents) }}
            </td>
            <td class="number">
              <button
                v-track="['cart.item_removed', { sku: product.sku, quantity }]"
                class="quiet"
                @click="lines.splice(index, 1)"
              >
                Remove
              </button>
            </td>
          </tr>
        </tbody>
      </table>
      <form
        class="card"
        @submit.prevent="pay"
      >
        <label>Email <input
          v-model="form.email"
          type="email"
          required
        ></label>
        <label>Test card
          <select v-model="form.card">
            <option value="good">Succeeds</option>
            <option value="declined">Is declined</option>
            <option value="slow">Is slow</option>
          </select>
        </label>
        <p
          v-if="failure"
          class="notice bad"
          role="alert"
        >
          <strong>{{ failure.message }}.</strong> {{ failure.why }} {{ failure.fix }}
        </p>
        <button :disabled="isPaying">
          {{ isPaying ? 'Paying…' : `Pay ${formatPrice(totalCents)}` }}
        </button>
      </form>
    </div>
  </div>
</template>
