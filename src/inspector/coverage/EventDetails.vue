<script setup lang="ts">
import type { EventSummary } from '../../runtime/server/inspector/replies'
import { asText } from '../format'
import ViewLink from '../parts/ViewLink.vue'
import { hasFired } from './has-fired'

defineProps<{ event: EventSummary }>()
</script>

<template>
  <div class="details">
    <section>
      <h3>Fields</h3>
      <p
        v-if="!event.fields"
        class="soft"
      >
        {{ event.whyNoFields }}
      </p>
      <p
        v-else-if="!event.fields.length"
        class="soft"
      >
        None
      </p>
      <dl
        v-else
        class="mono"
      >
        <template
          v-for="{ path, type, optional, description } in event.fields"
          :key="path"
        >
          <dt>{{ path || '(payload)' }}{{ optional ? '?' : '' }}</dt>
          <dd>
            <span class="type">{{ type }}</span> <span
              v-if="event.tags.redact?.includes(path)"
              class="pill soft"
            >redacted</span> <span class="soft">{{ description }}</span>
          </dd>
        </template>
      </dl>
    </section>
    <section>
      <h3>Declared in</h3>
      <p><code>{{ event.file }}</code></p>
      <dl class="mono">
        <template
          v-for="[key, value] in Object.entries(event.tags).filter(([key]) => key !== 'description')"
          :key="key"
        >
          <dt class="soft">
            {{ key }}
          </dt>
          <dd>{{ asText(value) }}</dd>
        </template>
      </dl>
    </section>
    <section v-if="event.callSites">
      <h3>Emitted at</h3>
      <ul
        v-if="event.callSites.length"
        class="mono"
      >
        <li
          v-for="({ file, line }, place) in event.callSites"
          :key="place"
        >
          {{ file }}:{{ line }}
        </li>
      </ul>
      <p
        v-else
        class="warn"
      >
        No call site names this event. Emit it, or remove it from the catalog.
      </p>
    </section>
  </div>
  <ViewLink
    v-if="hasFired(event)"
    class="button"
    view="events"
    :params="{ kind: 'event', name: event.name, since: 'all' }"
  >
    Show its records
  </ViewLink>
</template>

<style scoped>
.details { display: grid; grid-template-columns: repeat(auto-fit, minmax(220px, 1fr)); gap: 14px 28px; }
h3 { margin-bottom: 4px; }
dl { display: grid; grid-template-columns: fit-content(55%) 1fr; gap: 2px 14px; }
.type { color: var(--blue); }
.button { margin-top: 12px; }
</style>
