// The theme in force: the user's choice, or else the system's.
import { create } from 'zustand'
import { host } from '../host/index.js'
import { usePreferences } from './preferences.js'

export const useTheme = create<{ isDark: boolean }>(() => ({ isDark: false }))

export function followTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)')
  const apply = () => {
    const { theme } = usePreferences.getState()
    const isDark = theme === 'system' ? system.matches : theme === 'dark'
    document.documentElement.dataset.theme = isDark ? 'dark' : 'light'
    useTheme.setState({ isDark })
  }
  system.addEventListener('change', apply)
  // Another window has changed a preference.
  window.addEventListener('storage', () => void usePreferences.persist.rehydrate())
  usePreferences.subscribe(({ theme }, before) => {
    if (theme === before.theme) return
    host.setTheme(theme)
    apply()
  })
  apply()
}
