import { onMounted, onUnmounted } from 'vue'

/** Hears a key wherever the focus is, for as long as the component is mounted. */
export function useKey(key: string, onPress: (event: KeyboardEvent) => void): void {
  const listener = (event: KeyboardEvent): void => event.key === key ? onPress(event) : undefined
  onMounted(() => addEventListener('keydown', listener))
  onUnmounted(() => removeEventListener('keydown', listener))
}
