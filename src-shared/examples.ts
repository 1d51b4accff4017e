// The models in examples/, built into the app.
import type { Model } from './model/schema.js'

const files = import.meta.glob<string>('../examples/*.sojourn', {
  query: '?raw',
  import: 'default',
  eager: true,
})

export interface Example {
  id: string
  name: string
  text: string
}

export const FIRST_EXAMPLE = 'cpu-and-two-disks'

export const EXAMPLES: Example[] = Object.entries(files).map(([path, text]) => {
  const id = path.slice(path.lastIndexOf('/') + 1, path.lastIndexOf('.'))
  return { id, name: (JSON.parse(text) as Model).name ?? id, text }
})
