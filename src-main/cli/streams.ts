// Files as the command line names them: `-` is standard input or standard output.
import { fstatSync, writeFileSync } from 'node:fs'
import { printable } from '../../src-shared/base/markup.js'
import { ModelError } from '../../src-shared/base/problems.js'
import { failure, readBytes, readToEnd, writeAtomically } from '../files.js'

export const isStandardStream = (path: string) => path === '-'

export const inputName = (path: string) => (isStandardStream(path) ? 'standard input' : path)

export async function readInput(path: string): Promise<Uint8Array> {
  if (!isStandardStream(path)) return readBytes(path)
  const bytes = await readToEnd(process.stdin).catch((error: unknown) => {
    throw failure('read', 'standard input', error)
  })
  if (!bytes.length) throw new ModelError('Cannot read standard input: it is empty.')
  return bytes
}

/** Keeps the ends of lines, and no other control character: a terminal would obey it. */
export const printableLines = (text: string) => text.split(/\r?\n/).map(printable).join('\n')

/** False if a pipe is full, as with a stream's `write`. */
export function writeStandardOutput(content: string | Uint8Array): boolean {
  if (process.stdout.isTTY && typeof content === 'string')
    return process.stdout.write(printableLines(content))
  if (!fstatSync(process.stdout.fd).isFile()) return process.stdout.write(content)
  try {
    // Node's own stream takes a write that the disk cut short for a whole one.
    writeFileSync(process.stdout.fd, content)
    return true
  } catch (error) {
    throw failure('write', 'standard output', error)
  }
}

/** Writes what `-o` names, and says so if that is a file. */
export async function writeOutput(path: string, content: string | Uint8Array): Promise<void> {
  if (isStandardStream(path)) {
    writeStandardOutput(content)
    return
  }
  await writeAtomically(path, content)
  console.error(`Wrote ${path}`)
}
