// A file is either as it was or whole: the content goes to a neighbour first, which then takes its place.
// The usual libraries for this write once and ignore the count, so a disk that fills up leaves half a file.
import { randomBytes } from 'node:crypto'
import { open, readdir, realpath, rename, rm, stat } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'

/** Younger ones may belong to a write that is still going on. */
const ABANDONED_AFTER = 60_000
const RENAME_TRIES = 10

/** Short enough to leave room for the suffix, however long the file's name. */
const prefixOf = (path: string) => `.${basename(path).slice(0, 50)}.sojourn-tmp-`

/** Removes the half-written neighbours that killed writes of this file have left. */
async function sweepBeside(path: string): Promise<void> {
  for (const name of await readdir(dirname(path))) {
    const other = join(dirname(path), name)
    if (name.startsWith(prefixOf(path)) && Date.now() - (await stat(other)).mtimeMs > ABANDONED_AFTER)
      await rm(other)
  }
}

/** On Windows, a virus scanner or an indexer holds a new file for a moment. */
async function renamePatiently(from: string, to: string): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return await rename(from, to)
    } catch (error) {
      if (process.platform !== 'win32' || tries === RENAME_TRIES) throw error
      await setTimeout(100)
    }
  }
}

/** A link stays a link, and the file keeps its permissions and, where that is allowed, its owner. */
export async function replaceFile(given: string, content: string | Uint8Array): Promise<void> {
  const path = await realpath(given).catch(() => given)
  const old = await stat(path).catch(() => undefined)
  const neighbour = join(dirname(path), `${prefixOf(path)}${randomBytes(6).toString('hex')}`)
  const file = await open(neighbour, 'wx', old?.mode)
  try {
    await file.writeFile(content)
    if (old) await Promise.allSettled([file.chown(old.uid, old.gid), file.chmod(old.mode)])
    await file.sync()
    await file.close()
    await renamePatiently(neighbour, path)
  } catch (error) {
    await file.close().catch(() => undefined)
    await rm(neighbour, { force: true })
    throw error
  }
  await sweepBeside(path).catch(() => undefined)
}
