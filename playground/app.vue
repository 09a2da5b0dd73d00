<script setup lang="ts">
const { count } = useCart()

onMounted(() => addEventListener('keydown', (event) => {
  if (event.key !== 'k' || !(event.ctrlKey || event.metaKey)) return
  event.preventDefault()
  navigateTo('/cart')
}))
</script>

<template>
  <header class="top">
    <NuxtLink
      to="/"
      class="brand"
    >Keyworks</NuxtLink>
    <nav>
      <NuxtLink to="/">Shop</NuxtLink>
      <NuxtLink
        to="/cart"
        title="Ctrl+K"
      >Cart <span class="badge">{{ count }}</span></NuxtLink>
      <NuxtLink to="/coverage">Coverage</NuxtLink>
    </nav>
  </header>
  <main>
    <NuxtPage />
  </main>
</template>
