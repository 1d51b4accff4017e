// Reading and writing, for the window and the command line alike. Failures come back in plain words.
import { constants } from 'node:fs'
import { access, open, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { checkFileSize } from '../src-shared/model/decode.js'
import { messageOf, ModelError } from '../src-shared/model/problems.js'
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

function failure(action: string, path: string, error: unknown): ModelError {
  if (error instanceof ModelError) return error
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)
  return new ModelError(`Cannot ${action} ${path}: ${cause}.`)
}

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    const file = await open(path)
    checkFileSize((await file.stat()).size)
    // A pipe has no size, so the limit is also checked as it is read.
    const chunks: Buffer[] = []
    let size = 0
    for await (const chunk of file.createReadStream() as AsyncIterable<Buffer>) {
      checkFileSize((size += chunk.length))
      chunks.push(chunk)
    }
    return Buffer.concat(chunks)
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
