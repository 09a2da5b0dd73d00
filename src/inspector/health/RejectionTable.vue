<script setup lang="ts">
import type { RejectionCount } from '../../runtime/server/ingest/rejections'
import { formatAge, formatCount } from '../format'

defineProps<{ rejections: RejectionCount[], ownBuild?: string }>()

function detailOf({ message, issues = [] }: RejectionCount): string {
  return message ?? issues.map(({ path, code }) => `${path.join('.') || '(payload)'}: ${code}`).join(', ')
}
</script>

<template>
  <div class="card">
    <table aria-label="Rejected events">
      <thead>
        <tr>
          <th>Event and reason</th>
          <th>Build</th>
          <th class="number">
            Count
          </th>
          <th class="number wide-only">
            Last seen
          </th>
        </tr>
      </thead>
      <tbody>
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
          <td class="number">
            {{ formatCount(rejection.count) }}
          </td>
          <td class="number soft wide-only">
            {{ formatAge(rejection.lastSeenAt) }}
          </td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
tbody th { width: 52%; }
th code { margin-right: 6px; font-weight: 600; }
p { font-size: 12.5px; }
</style>
