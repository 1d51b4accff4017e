// What the app remembers from one start to the next.
import { app } from 'electron'
import { EventEmitter } from 'node:events'
import { readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod/mini'
import { THEMES } from '../src-shared/host.js'

const MAX_RECENT = 10

const settingsSchema = z.object({
  bounds: z.optional(z.object({ x: z.int(), y: z.int(), width: z.int(), height: z.int() })),
  isMaximized: z.optional(z.boolean()),
  theme: z.optional(z.enum(THEMES)),
  recent: z.optional(z.array(z.string())),
  /** Where a file was last chosen in a dialog. */
  folder: z.optional(z.string()),
})
type Settings = z.infer<typeof settingsSchema>

const path = () => join(app.getPath('userData'), 'settings.json')
let known: Settings | undefined

export const settingsEvents = new EventEmitter<{ recent: [] }>()

export function settings(): Settings {
  try {
    return (known ??= settingsSchema.parse(JSON.parse(readFileSync(path(), 'utf8'))))
  } catch {
    return (known = {})
  }
}

export function remember(change: Settings): void {
  known = { ...settings(), ...change }
  try {
    // At once, since the app may be about to end.
    writeFileSync(`${path()}.new`, JSON.stringify(known))
    renameSync(`${path()}.new`, path())
  } catch {
    // A full disk must not stop the work for the sake of a window's size.
  }
  if (change.recent) settingsEvents.emit('recent')
}

export function noteRecent(file: string): void {
  remember({
    recent: [file, ...(settings().recent ?? []).filter((each) => each !== file)].slice(0, MAX_RECENT),
  })
  app.addRecentDocument(file)
}

/** A file's name, with its folder's where two are alike. */
export function recentNames(): string[] {
  const parts = (settings().recent ?? []).map((file) => file.split(/[\\/]/).slice(-2))
  return parts.map(([folder, name]) =>
    parts.filter((other) => other[1] === name).length > 1 ? `${name} (${folder})` : name,
  )
}
