<script setup lang="ts">
import { computed } from 'vue'
import { navigate, type Params, urlOf } from '../navigation'

const props = defineProps<{ view: string, params?: Params }>()
const href = computed(() => urlOf(props.view, props.params))
</script>

<template>
  <a
    :href="href"
    @click.exact.prevent="navigate(href)"
  ><slot /></a>
</template>
