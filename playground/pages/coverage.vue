<script setup lang="ts">
interface Coverage {
  total: number
  hit: { name: string, count: number, client: number, server: number }[]
  missed: string[]
}

const { data: coverage, refresh } = await useFetch<Coverage>('/_logbook/api/coverage')

const inspector = `${useRuntimeConfig().app.baseURL}_logbook/coverage`

let timer: ReturnType<typeof setInterval>
onMounted(() => timer = setInterval(refresh, 1000))
onUnmounted(() => clearInterval(timer))
</script>

<template>
  <div v-if="coverage">
    <h1>{{ coverage.hit.length }} of {{ coverage.total }} events have fired</h1>
    <p class="lead">
      Counted on the server, before sampling. Keep this page open beside the shop and it follows your clicks.
      <a :href="inspector">The inspector</a> adds each event's fields, its records and their traces.
    </p>
    <progress
      :value="coverage.hit.length"
      :max="coverage.total"
      aria-label="Events that have fired"
    />
    <table class="card">
      <thead>
        <tr>
          <th>Event</th><th>State</th><th class="number">
            Browser
          </th><th class="number">
            Server
          </th>
        </tr>
      </thead>
      <tbody>
        <tr
          v-for="name in coverage.missed"
          :key="name"
        >
          <td><code>{{ name }}</code></td><td><span class="pill bad">Missed</span></td><td class="number">
            0
          </td><td class="number">
            0
          </td>
        </tr>
        <tr
          v-for="{ name, client, server } in coverage.hit"
          :key="name"
        >
          <td><code>{{ name }}</code></td><td><span class="pill good">Fired</span></td><td class="number">
            {{ client }}
          </td><td class="number">
            {{ server }}
          </td>
        </tr>
      </tbody>
    </table>
  </div>
</template>
