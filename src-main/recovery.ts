// Unsaved work, kept in the app's own folder until it is saved or given up.
import { app } from 'electron'
import { randomUUID } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod/mini'
import { replaceFile } from './atomic-write.js'

const draftSchema = z.object({
  text: z.string(),
  /** The file that the work belongs to, and the digest of what it held then. */
  origin: z.optional(z.object({ path: z.string(), digest: z.optional(z.string()) })),
})
export type Draft = z.infer<typeof draftSchema>

const folder = () => join(app.getPath('userData'), 'recovery')

export class Recovery {
  private writing: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly path = join(folder(), `${randomUUID()}.json`),
    public draft?: Draft,
  ) {}

  /** Only one instance of the app runs, so whatever is there when it starts was left by one that did not end well. */
  static leftBehind(): Recovery[] {
    try {
      return readdirSync(folder())
        .filter((name) => name.endsWith('.json'))
        .flatMap((name) => Recovery.read(join(folder(), name)) ?? [])
    } catch {
      return []
    }
  }

  private static read(path: string): Recovery | undefined {
    try {
      return new Recovery(path, draftSchema.parse(JSON.parse(readFileSync(path, 'utf8'))))
    } catch {
      return undefined
    }
  }

  /** Writes follow one another, and each writes the latest, so an older draft never outlives a newer one. */
  async keep(draft: Draft | undefined): Promise<void> {
    this.draft = draft
    const written = this.writing.then(() => {
      if (!this.draft) return rmSync(this.path, { force: true })
      mkdirSync(folder(), { recursive: true })
      return replaceFile(this.path, JSON.stringify(this.draft))
    })
    this.writing = written.catch(() => undefined)
    await written
  }
}
