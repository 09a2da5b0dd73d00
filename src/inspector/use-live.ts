import { type ShallowRef, shallowRef, watch } from 'vue'

interface Live<Data> {
  data: ShallowRef<Data | undefined>
  error: ShallowRef<string | undefined>
}

/** A slow query is repeated less often, so that an open tab takes a small share of the store's time. */
const REST_PER_WORK = 5

/** Loads at once, and again whenever `input` changes. While `isLive`, and the page is in sight, it also repeats. */
export function useLive<Input, Data>(input: () => Input, load: (input: Input) => Promise<Data>, intervalMs: number, isLive: () => boolean = () => true): Live<Data> {
  const data = shallowRef<Data>()
  const error = shallowRef<string>()

  watch(() => JSON.stringify(input()), (_key, _previous, onCleanup) => {
    let isStale = false
    let timer: ReturnType<typeof setTimeout> | undefined

    async function run(isFirst: boolean): Promise<void> {
      const startedAt = Date.now()
      if (isFirst || (isLive() && !document.hidden)) {
        const outcome = await load(input()).then(loaded => ({ loaded, failure: undefined }), (failure: Error) => ({ loaded: isFirst ? undefined : data.value, failure }))
        if (isStale) return
        if (isFirst || isLive()) [data.value, error.value] = [outcome.loaded, outcome.failure?.message]
      }
      timer = setTimeout(run, Math.max(intervalMs, (Date.now() - startedAt) * REST_PER_WORK), false)
    }

    void run(true)
    onCleanup(() => {
      isStale = true
      clearTimeout(timer)
    })
  }, { immediate: true })

  return { data, error }
}
