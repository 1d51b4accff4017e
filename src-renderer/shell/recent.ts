import { useEffect, useState } from 'react'
import { host } from '../host/index.js'

/** As they are when the caller first shows. */
export function useRecentFiles(): string[] {
  const [names, setNames] = useState<string[]>([])
  useEffect(() => void host.recentFiles().then(setNames), [])
  return names
}
