<script setup lang="ts">
import type { HealthReply } from '../../runtime/server/inspector/replies'
import { formatAge, formatCount } from '../format'
import CountCell from '../parts/CountCell.vue'
import TableCard from '../parts/TableCard.vue'

defineProps<{ drains: HealthReply['drains'] }>()
</script>

<template>
  <TableCard
    name="Drains"
    :labels="['Drain']"
    :figures="['Delivered', 'Pending', 'Dropped']"
  >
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
      <CountCell :count="delivered" />
      <CountCell :count="pending" />
      <CountCell
        :count="dropped"
        tone="bad"
      />
    </tr>
  </TableCard>
</template>

<style scoped>
th { width: 64%; }
b { margin-right: 6px; font-weight: 600; }
.pill { margin-left: 4px; }
</style>
