// The files that the user has chosen in one window. The page knows each by a number, and can reach no other.
import { createHash } from 'node:crypto'
import { unwatchFile, watchFile } from 'node:fs'
import { basename, dirname, extname } from 'node:path'
import { ModelError } from '../src-shared/base/problems.js'
import { FILE_KINDS, type FileHandle, type OpenedFile } from '../src-shared/host.js'
import { readBytes, writeAtomically } from './files.js'
import { noteRecent } from './settings.js'

/** Polling sees a file that is replaced, as editors and version control do, and works on network drives. */
const POLL = 400

const digestOf = (content: string | Uint8Array) => createHash('sha256').update(content).digest('hex')
const isImport = (path: string) =>
  [...FILE_KINDS.model.extensions, ...FILE_KINDS.table.extensions].some(
    // A model may be kept as .json.
    (each) => each !== 'sojourn' && each !== 'json' && extname(path).toLowerCase() === `.${each}`,
  )

export class ChosenFiles {
  /** The file that the model belongs to. */
  current?: string
  private readonly paths: string[] = []
  /** By path: what the file held when it was last read or written here. */
  private readonly digests = new Map<string, string | undefined>()
  private busy: Promise<unknown> = Promise.resolve()
  private readonly onStir = () => void this.inTurn(() => this.noticeChange())

  constructor(private readonly onChanged: (bytes: Uint8Array | null) => void) {}

  get lastFolder(): string | undefined {
    return this.paths.length ? dirname(this.paths[this.paths.length - 1]) : undefined
  }

  get origin() {
    return this.current === undefined
      ? undefined
      : { path: this.current, digest: this.digests.get(this.current) }
  }

  pathOf(id: number | undefined): string | undefined {
    return this.paths[id ?? -1]
  }

  /** Whether it was read here as an import, and so must never be written. */
  isSource(path: string): boolean {
    return isImport(path) && this.paths.includes(path)
  }

  adopt(path: string, digest: string | undefined): FileHandle {
    this.digests.set(path, digest)
    return { id: this.paths.push(path) - 1, name: basename(path) }
  }

  async read(path: string, isRecent = true): Promise<OpenedFile> {
    const bytes = await readBytes(path)
    if (isRecent) noteRecent(path)
    return { bytes, handle: this.adopt(path, digestOf(bytes)) }
  }

  /** Null if another program has just changed the file, which the user is then asked about first. */
  save(path: string, text: string, isReplacing: boolean): Promise<FileHandle | null> {
    if (this.isSource(path))
      throw new ModelError(`${basename(path)} was imported, and is never written. Use Save As.`)
    return this.inTurn(async () => {
      if (!isReplacing && path === this.current && (await this.noticeChange())) return null
      await writeAtomically(path, text)
      noteRecent(path)
      return this.adopt(path, digestOf(text))
    })
  }

  follow(path: string | undefined): void {
    if (path === this.current) return
    if (this.current) unwatchFile(this.current, this.onStir)
    this.current = path
    if (!path) return
    watchFile(path, { interval: POLL, persistent: false }, this.onStir)
    this.onStir()
  }

  /** A save must not be taken for another program's change, so saves and looks take turns. */
  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.busy.then(work)
    this.busy = done.catch(() => undefined)
    return done
  }

  private async noticeChange(): Promise<boolean> {
    const path = this.current
    const bytes = path ? await readBytes(path).catch(() => null) : null
    const digest = bytes ? digestOf(bytes) : undefined
    if (!path || path !== this.current || digest === this.digests.get(path)) return false
    this.digests.set(path, digest)
    this.onChanged(bytes)
    return !!bytes
  }
}
