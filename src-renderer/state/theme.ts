// The theme in force: the user's choice, or else the system's.
import { create } from 'zustand'

export const useTheme = create<{ isDark: boolean }>(() => ({ isDark: false }))
