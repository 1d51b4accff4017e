// Carries the command line's standard input to a window, which may be in an app that is running already.
import { mkdtemp, rm, rmdir, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { basename, dirname, join } from 'node:path'

const PREFIX = 'sojourn-piped-'
const NAME = 'standard input'

export async function writePipedCopy(bytes: Uint8Array): Promise<string> {
  const path = join(await mkdtemp(join(tmpdir(), PREFIX)), NAME)
  await writeFile(path, bytes)
  return path
}

export const isPipedCopy = (path: string) =>
  basename(path) === NAME && basename(dirname(path)).startsWith(PREFIX)

export async function removePipedCopy(path: string): Promise<void> {
  await rm(path, { force: true })
  await rmdir(dirname(path)).catch(() => undefined)
}
