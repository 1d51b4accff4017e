// Files as the command line names them: `-` is standard input or standard output.
import { createReadStream, fstatSync, writeFileSync } from 'node:fs'
import { printable } from '../../src-shared/base/markup.js'
import { ModelError } from '../../src-shared/base/problems.js'
import { HEAD } from '../../src-shared/formats/door/identify.js'
import { failure, readToEnd, writeAtomically } from '../files.js'

export const isStandardStream = (path: string) => path === '-'

export const inputName = (path: string) => (isStandardStream(path) ? 'standard input' : path)

export interface Input {
  /** Its beginning, by which to tell its format. */
  head: Uint8Array
  /** All of it, once. */
  chunks: AsyncIterable<Buffer>
}

/** A pipe can be read only once, so its beginning is kept. */
export async function openInput(path: string): Promise<Input> {
  const stream = isStandardStream(path) ? process.stdin : createReadStream(path, { highWaterMark: 4 * HEAD })
  const iterator = stream[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>
  const next = () =>
    iterator.next().then(
      ({ value }) => value,
      (error: unknown) => {
        throw failure('read', inputName(path), error)
      },
    )
  let head = Buffer.alloc(0)
  for (let chunk = await next(); chunk; chunk = head.length < HEAD ? await next() : undefined)
    head = Buffer.concat([head, chunk])
  if (!head.length && isStandardStream(path)) throw new ModelError('Cannot read standard input: it is empty.')
  async function* all() {
    try {
      for (let chunk: Buffer | undefined = head; chunk; chunk = await next()) yield chunk
    } finally {
      await iterator.return?.()
    }
  }
  return { head, chunks: all() }
}

export const readInput = async (path: string, opened?: Input) =>
  readToEnd((opened ?? (await openInput(path))).chunks)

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
