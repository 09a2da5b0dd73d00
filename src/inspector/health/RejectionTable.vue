<script setup lang="ts">
import type { RejectionCount } from '../../runtime/server/ingest/rejections'
import { formatAge } from '../format'
import CountCell from '../parts/CountCell.vue'
import TableCard from '../parts/TableCard.vue'

defineProps<{ rejections: RejectionCount[], ownBuild?: string }>()

function detailOf({ message, issues = [] }: RejectionCount): string {
  return message ?? issues.map(({ path, code }) => `${path.join('.') || '(payload)'}: ${code}`).join(', ')
}
</script>

<template>
  <TableCard
    name="Rejected events"
    :labels="['Event and reason', 'Build']"
    :figures="['Count']"
    has-last-seen
  >
    <tr
      v-for="(rejection, place) in rejections"
      :key="place"
    >
      <th scope="row">
        <code>{{ rejection.name ?? (rejection.message ? '(a whole batch)' : '(no name)') }}</code> <span class="pill warn">{{ rejection.reason }}</span>
        <p class="soft">
          {{ detailOf(rejection) }}
        </p>
      </th>
      <td>
        <span
          v-if="!rejection.buildId || rejection.buildId === ownBuild"
          class="soft"
        >{{ rejection.buildId ? 'this build' : 'not given' }}</span>
        <template v-else>
          <code>{{ rejection.buildId }}</code> <span
            class="pill soft"
            title="Perhaps a tab from before a deploy"
          >other build</span>
        </template>
      </td>
      <CountCell :count="rejection.count" />
      <td class="number soft wide-only">
        {{ formatAge(rejection.lastSeenAt) }}
      </td>
    </tr>
  </TableCard>
</template>

<style scoped>
th { width: 52%; }
th code { margin-right: 6px; font-weight: 600; }
</style>
