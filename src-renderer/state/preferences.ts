// What the interface remembers from one start to the next.
import { create } from 'zustand'
import { persist } from 'zustand/middleware'
import type { Theme } from '../../src-shared/host.js'

interface Preferences {
  theme: Theme
  drawerHeight?: number
  inspectorWidth?: number
  showsMinimap: boolean
  /** Whether reports show the working. */
  explains: boolean
  usesSemicolons: boolean
  /** Whether what is not exact is simulated without being asked for. */
  simulates: boolean
}

export const usePreferences = create<Preferences>()(
  persist(
    (): Preferences => ({
      theme: 'system',
      showsMinimap: false,
      explains: false,
      usesSemicolons: false,
      simulates: true,
    }),
    { name: 'preferences' },
  ),
)
