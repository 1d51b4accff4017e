// Opens a file for its reader: unzips it, decodes it as the user says, and tells what it is.
import { Gunzip } from 'fflate'
import { ModelError } from '../../base/problems.js'
import { checkFileSize } from '../../model/decode.js'
import { isWorkbook } from '../table/read-grid.js'
import { isGzip } from '../traces/detect.js'
import { HEAD, identify, identifyByHead } from './identify.js'
import { KINDS, TABLE_KINDS, type FileChoices, type Identity, type Kind } from './kinds.js'

type Chunks = AsyncIterable<Uint8Array>

export interface OpenedFile {
  name: string
  identity: Identity
  /** All of it, unless it is a stream. */
  content: string | Uint8Array
  /** Of a stream, once. Traces stay zipped, since their reader can tell what a damaged archive still holds. */
  chunks?: Chunks
}

/** Deflate can grow a thousandfold, so it is fed little at a time. */
const PIECE = 1 << 12

function joined(pieces: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((size, { length }) => size + length, 0))
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0)
  return whole
}

/** Gives what unzips one chunk after another. An empty one ends the file. */
function unzipper(): (chunk: Uint8Array) => Generator<Uint8Array, void> {
  const plain: Uint8Array[] = []
  const gunzip = new Gunzip((piece) => plain.push(piece))
  let line = 1
  return function* (chunk) {
    for (let at = 0; at < Math.max(1, chunk.length); at += PIECE) {
      try {
        gunzip.push(chunk.subarray(at, at + PIECE), !chunk.length)
      } catch {
        throw new ModelError(`The file is cut off at line ${line}, or its gzip data is damaged.`)
      }
      for (const piece of plain)
        for (let end = piece.indexOf(10); end >= 0; end = piece.indexOf(10, end + 1)) line++
      yield* plain.splice(0)
    }
  }
}

/** The beginning of what a gzipped file holds, as far as it can be had. */
function unzippedHead(bytes: Uint8Array): Uint8Array {
  const pieces: Uint8Array[] = []
  let size = 0
  try {
    for (const piece of unzipper()(bytes)) if (pieces.push(piece) && (size += piece.length) >= HEAD) break
  } catch (error) {
    if (!size) throw error
  }
  return joined(pieces)
}

function unzippedWhole(bytes: Uint8Array): Uint8Array {
  const [unzip, pieces] = [unzipper(), [] as Uint8Array[]]
  let size = 0
  for (const chunk of [bytes, new Uint8Array()])
    for (const piece of unzip(chunk)) {
      checkFileSize((size += piece.length))
      pieces.push(piece)
    }
  return joined(pieces)
}

async function* unzipped(chunks: Chunks): Chunks {
  const unzip = unzipper()
  for await (const chunk of chunks) if (chunk.length) yield* unzip(chunk)
  yield* unzip(new Uint8Array())
}

/** @throws {ModelError} if there is no such encoding. */
function decoderOf(encoding: string) {
  try {
    return new TextDecoder(encoding)
  } catch {
    throw new ModelError(
      `The encoding "${encoding}" is not known. Give one such as windows-1251 or shift_jis.`,
    )
  }
}

async function* asUtf8(chunks: Chunks, encoding: string): Chunks {
  const [decoder, encoder] = [decoderOf(encoding), new TextEncoder()]
  for await (const chunk of chunks) yield encoder.encode(decoder.decode(chunk, { stream: true }))
}

function decoded(content: string | Uint8Array, encoding: string | undefined): string | Uint8Array {
  if (encoding === undefined || typeof content === 'string') return content
  if (isWorkbook(content)) throw new ModelError('An encoding is given, but a workbook has its own.')
  return decoderOf(encoding).decode(content, { stream: true })
}

const isZipped = (content: string | Uint8Array): content is Uint8Array =>
  typeof content !== 'string' && isGzip(content)

/** What a file is by its beginning, if it is to be read in pieces. */
function asStream(head: string | Uint8Array, name: string, { as, sheet, encoding }: FileChoices) {
  const plain = isZipped(head) ? unzippedHead(head) : head
  const identity = identifyByHead(isWorkbook(plain) ? plain : decoded(plain, encoding), name)
  if (identity && sheet !== undefined) throw new ModelError('A sheet is named, but this is no workbook.')
  if (as === 'traces')
    return { candidates: [{ kind: as, reason: 'As asked.' }], form: 'stream' } satisfies Identity
  return identity?.form === 'stream' ? identity : undefined
}

/** @throws {ModelError} if it is too large or damaged, or a choice does not fit it. */
export function openWhole(given: string | Uint8Array, name: string, choices: FileChoices = {}): OpenedFile {
  const stream = asStream(given, name, choices)
  const isLeftZipped = stream?.candidates[0].kind === 'traces' && choices.encoding === undefined
  if (!stream) checkFileSize(given.length)
  const content = decoded(isZipped(given) && !isLeftZipped ? unzippedWhole(given) : given, choices.encoding)
  return { name, content, identity: stream ?? identify(content, name.replace(/\.gz$/i, ''), choices.sheet) }
}

/**
 * As `openWhole`, but traces and logs are left to be read in pieces. `head` is the file's beginning, and `chunks` all of it.
 * @throws {ModelError} as `openWhole` does.
 */
export async function openFile(
  { name, head, chunks }: { name: string; head: Uint8Array; chunks: Chunks },
  choices: FileChoices = {},
): Promise<OpenedFile> {
  const { encoding } = choices
  const stream = asStream(head, name, choices)
  if (stream) {
    const isLeftZipped = stream.candidates[0].kind === 'traces' && encoding === undefined
    const plain = isGzip(head) && !isLeftZipped ? unzipped(chunks) : chunks
    return { name, identity: stream, content: '', chunks: encoding ? asUtf8(plain, encoding) : plain }
  }
  const foreign = identifyByHead(head, name)
  if (foreign?.fault && !isGzip(head) && !encoding && !choices.as)
    return { name, identity: foreign, content: '' }
  const pieces: Uint8Array[] = []
  let size = 0
  for await (const chunk of chunks) {
    checkFileSize((size += chunk.length))
    pieces.push(chunk)
  }
  return openWhole(joined(pieces), name, choices)
}

/**
 * The kind to read it as, of those that are `wanted`. A table that says nothing of itself is left to the first kind of
 * table among them, whose reader can say what it lacks. `advice` says how to read a kind that is not wanted.
 * @throws {ModelError} saying what the file is instead.
 */
export function kindAmong(
  { candidates, form, fault }: Identity,
  wanted: Kind[],
  advice: (kind: Kind) => string = () => '',
): Kind {
  const found = candidates.find(({ kind }) => wanted.includes(kind))?.kind
  if (found) return found
  const likeliest = candidates.at(0)
  if (likeliest)
    throw new ModelError(
      `This ${form === 'table' ? 'table ' : ''}is ${KINDS[likeliest.kind].noun}. ${likeliest.reason} ${advice(likeliest.kind)}`.trim(),
    )
  const table = form === 'table' && wanted.find((kind) => TABLE_KINDS.includes(kind))
  if (fault ?? !table) throw new ModelError(fault ?? 'This is a table.')
  return table
}
