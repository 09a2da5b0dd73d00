<script setup lang="ts">
import { computed } from 'vue'
import { session, signOut } from '../api'
import { address } from '../navigation'
import ViewLink from '../parts/ViewLink.vue'
import BrandMark from './BrandMark.vue'
import { theme, toggleTheme } from './theme'

const TABS = { events: 'Events', coverage: 'Coverage', routes: 'Routes', health: 'Health' }

// A trace and a history are reached from a record.
const current = computed(() => address.value.view in TABS ? address.value.view : 'events')
</script>

<template>
  <header>
    <span class="brand wide-only"><BrandMark />Logbook</span>
    <nav aria-label="Views">
      <ViewLink
        v-for="(title, view) in TABS"
        :key="view"
        :view="view"
        :aria-current="view === current ? 'page' : undefined"
      >
        {{ title }}
      </ViewLink>
    </nav>
    <span
      v-if="session"
      class="soft clip wide-only"
    >
      {{ [session.service, session.version, session.environment].filter(Boolean).join(' · ') }}
    </span>
    <button
      v-if="session?.canSignOut"
      class="button"
      @click="signOut"
    >
      Sign out
    </button>
    <button
      class="button theme"
      :aria-label="`Switch to the ${theme === 'dark' ? 'light' : 'dark'} theme`"
      @click="toggleTheme"
    >
      <svg
        viewBox="0 0 16 16"
        width="15"
        height="15"
        aria-hidden="true"
      >
        <circle
          cx="8"
          cy="8"
          r="6.5"
          fill="none"
          stroke="currentColor"
          stroke-width="1.4"
        />
        <path
          d="M8 1.5a6.5 6.5 0 0 1 0 13z"
          fill="currentColor"
        />
      </svg>
    </button>
  </header>
</template>

<style scoped>
header { display: flex; flex: none; gap: 10px; align-items: center; height: 48px; padding: 0 var(--gap); border-bottom: 1px solid var(--line); background: var(--surface); }
.brand { display: flex; gap: 9px; align-items: center; margin-right: 14px; font-size: 15px; font-weight: 650; }
nav { display: flex; flex: 1; align-self: stretch; overflow-x: auto; }
nav a { display: flex; align-items: center; padding: 0 12px; color: var(--soft); font-weight: 550; }
nav a:hover { color: var(--ink); text-decoration: none; }
nav a[aria-current] { box-shadow: inset 0 -2px var(--accent); color: var(--ink); }
.theme { width: 30px; padding: 0; color: var(--soft); }
@media (width < 720px) { header { gap: 6px; height: 42px; padding-left: 4px; } nav a { padding: 0 8px; } }
</style>
