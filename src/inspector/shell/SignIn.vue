<script setup lang="ts">
import { ref } from 'vue'
import { refusal, signIn } from '../api'
import ProblemNote from '../parts/ProblemNote.vue'
import BrandMark from './BrandMark.vue'

const token = ref('')
const problem = ref<string>()

function submit(): void {
  signIn(token.value.trim()).catch((error: Error) => problem.value = error.message)
}
</script>

<template>
  <main class="card">
    <h1><BrandMark />Logbook</h1>
    <form
      v-if="refusal?.signIn"
      @submit.prevent="submit"
    >
      <label for="token">Inspector token</label>
      <input
        id="token"
        v-model="token"
        type="password"
        autocomplete="current-password"
        required
        autofocus
      >
      <p class="soft">
        The value of <code>NUXT_LOGBOOK_INSPECTOR_TOKEN</code> or <code>inspector.token</code>.
      </p>
      <ProblemNote :message="problem" />
      <button class="button primary">
        Sign in
      </button>
    </form>
    <p v-else>
      {{ refusal?.message }}
    </p>
  </main>
</template>

<style scoped>
main { width: min(380px, 100% - 24px); margin: auto; padding: 28px; }
h1 { display: flex; gap: 10px; align-items: center; margin-bottom: 20px; }
form { display: grid; gap: 8px; }
label { font-weight: 550; }
input, .button { height: 36px; }
.button { margin-top: 8px; }
</style>
