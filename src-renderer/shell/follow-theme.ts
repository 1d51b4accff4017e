import { host } from '../host/index.js'
import { usePreferences } from '../state/preferences.js'
import { useTheme } from '../state/theme.js'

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
