// Reading and writing, for the window and the command line alike. Failures come back in plain words.
import { constants, createReadStream } from 'node:fs'
import { access, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { messageOf, ModelError } from '../src-shared/base/problems.js'
import { checkFileSize } from '../src-shared/model/decode.js'
import { replaceFile } from './atomic-write.js'

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the disk takes no file this large',
  EBUSY: 'another program has it open',
}

export function failure(action: string, path: string, error: unknown): ModelError {
  if (error instanceof ModelError) return error
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)
  return new ModelError(`Cannot ${action} ${path}: ${cause}.`)
}

/** A pipe has no size, so the limit is checked as it is read. */
export async function readToEnd(stream: AsyncIterable<Buffer>): Promise<Uint8Array> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of stream) {
    size += chunk.length
    checkFileSize(size)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    checkFileSize((await stat(path)).size)
    return await readToEnd(createReadStream(path))
  } catch (error) {
    throw failure('read', path, error)
  }
}

/** The file is either as it was or whole. */
export async function writeAtomically(path: string, content: string | Uint8Array): Promise<void> {
  try {
    // Renaming would get around a file's write protection.
    const existing = await stat(path).catch(() => undefined)
    await access(existing ? path : dirname(path), constants.W_OK)
    if (existing && !existing.isFile()) throw new ModelError(`Cannot write ${path}: it is not a file.`)
    await replaceFile(path, content)
  } catch (error) {
    throw failure('write', path, error)
  }
}
