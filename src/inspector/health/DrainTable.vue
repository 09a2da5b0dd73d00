<script setup lang="ts">
import type { HealthReply } from '../../runtime/server/inspector/replies'
import { formatAge, formatCount } from '../format'

defineProps<{ drains: HealthReply['drains'] }>()
</script>

<template>
  <div class="card">
    <table aria-label="Drains">
      <thead>
        <tr>
          <th>Drain</th>
          <th
            v-for="title in ['Delivered', 'Pending', 'Dropped']"
            :key="title"
            class="number"
          >
            {{ title }}
          </th>
        </tr>
      </thead>
      <tbody>
        <tr
          v-for="({ name, delivered, pending, dropped, droppedBy, lastError }, place) in drains"
          :key="place"
        >
          <th scope="row">
            <b>{{ name }}</b>
            <span
              v-for="(count, reason) in droppedBy"
              :key="reason"
              class="pill bad"
            >{{ reason }}: {{ formatCount(count) }}</span>
            <p
              v-if="lastError"
              class="soft"
            >
              Last error, {{ formatAge(lastError.at) }}: <span class="bad">{{ lastError.message }}</span>
            </p>
          </th>
          <td
            v-for="(count, column) in [delivered, pending, dropped]"
            :key="column"
            class="number"
            :class="{ soft: !count, bad: count && column === 2 }"
          >
            {{ formatCount(count) }}
          </td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
tbody th { width: 64%; }
b { margin-right: 6px; font-weight: 600; }
.pill { margin-left: 4px; }
p { font-size: 12.5px; }
</style>
