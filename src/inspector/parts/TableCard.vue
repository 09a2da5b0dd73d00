<script setup lang="ts">
/** `labels` head the columns of text, and `figures` the numbers after them. */
defineProps<{ name?: string, labels: string[], figures: string[], hasLastSeen?: boolean }>()
</script>

<template>
  <div class="card">
    <table :aria-label="name">
      <thead>
        <tr>
          <th
            v-for="title in [...labels, ...figures]"
            :key="title"
            :class="{ number: figures.includes(title) }"
          >
            {{ title }}
          </th>
          <th
            v-if="hasLastSeen"
            class="number wide-only"
          >
            Last seen
          </th>
        </tr>
      </thead>
      <tbody>
        <slot />
      </tbody>
    </table>
  </div>
</template>
