import { ref, watchEffect } from 'vue'

const STORAGE_KEY = 'logbook:inspector-theme'
const system = matchMedia('(prefers-color-scheme: dark)')

/** Storage and a parent page may each be closed to us. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action()
  }
  catch {
    return undefined
  }
}

const devTools = attempt(() => parent.location.pathname.includes('/__nuxt_devtools__/') ? parent.document.documentElement : undefined)

function preferredTheme(): string {
  const isDark = devTools ? devTools.classList.contains('dark') : system.matches
  return attempt(() => localStorage.getItem(STORAGE_KEY)) ?? (isDark ? 'dark' : 'light')
}

/** The user's choice, else that of Nuxt DevTools around us, else the system's. */
export const theme = ref(preferredTheme())

const follow = (): void => void (theme.value = preferredTheme())
system.addEventListener('change', follow)
if (devTools) new MutationObserver(follow).observe(devTools, { attributeFilter: ['class'] })
watchEffect(() => document.documentElement.dataset.theme = theme.value, { flush: 'sync' })

export function toggleTheme(): void {
  theme.value = theme.value === 'dark' ? 'light' : 'dark'
  attempt(() => localStorage.setItem(STORAGE_KEY, theme.value))
}
