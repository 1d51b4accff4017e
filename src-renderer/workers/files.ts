// Tells what the user's files are, and reads each as far as its preview needs.
import { ModelError, orFault, type Problem } from '../../src-shared/base/problems.js'
import type { OnProgress } from '../../src-shared/base/progress.js'
import { sumOf } from '../../src-shared/base/sums.js'
import { HEAD } from '../../src-shared/formats/door/identify.js'
import type { Identity, Kind } from '../../src-shared/formats/door/kinds.js'
import { readModelAs } from '../../src-shared/formats/door/models.js'
import { openFile, type OpenedFile } from '../../src-shared/formats/door/open.js'
import { readGrid } from '../../src-shared/formats/table/read-grid.js'
import type { Imported } from '../../src-shared/formats/imported.js'
import { streamLoadLog } from '../../src-shared/formats/load-tests/read-load-test.js'
import type { Grid } from '../../src-shared/formats/table/grid.js'
import type { DecimalMark } from '../../src-shared/formats/table/numbers.js'
import { columnsUsedIn, measurementsIn, type Measured } from './measured.js'

export interface Reading {
  /** Its place among the files. */
  file: number
  as: Kind
  sheet?: string
  decimal?: DecimalMark
}

export interface Contents {
  fault?: string
  imported?: Imported
  /** Of stations or a schedule, whose columns the preview lets the user choose. */
  grid?: Grid
  measured?: Measured
  columns?: { used: string[]; unused: string[] }
  warnings?: Problem[]
}

/** Gives a file in pieces, and tells of the share of `total` bytes that all its callers have had. */
export function piecesOf(total: number, onProgress: OnProgress) {
  let done = 0
  return async function* (file: File) {
    const pieces = file.stream().getReader()
    for (let piece = await pieces.read(); !piece.done; piece = await pieces.read()) {
      done += piece.value.length
      onProgress(Math.min(1, done / total))
      yield piece.value
    }
  }
}

async function opened(file: File, chunks: AsyncIterable<Uint8Array>): Promise<OpenedFile> {
  const head = new Uint8Array(await file.slice(0, HEAD).arrayBuffer())
  return openFile({ name: file.name, head, chunks })
}

async function orMessage<T>(work: () => Promise<T>): Promise<T | { fault: string }> {
  try {
    return await work()
  } catch (error) {
    if (error instanceof ModelError || error instanceof DOMException) return { fault: error.message }
    throw error
  }
}

export async function identitiesOf(files: File[], onProgress: OnProgress): Promise<Identity[]> {
  const pieces = piecesOf(sumOf(files.map(({ size }) => size)), onProgress)
  const identities: Identity[] = []
  for (const file of files) {
    const found = await orMessage(async () => (await opened(file, pieces(file))).identity)
    identities.push({ candidates: [], form: 'document', ...found })
  }
  return identities
}

async function contentsOf(
  { name, content, chunks }: OpenedFile,
  { as, sheet, decimal }: Reading,
): Promise<Contents> {
  if (as === 'model' || as === 'jmt') return { imported: readModelAs(as, content, { name }) }
  if (as === 'traces') return {}
  if (as === 'stations' || as === 'arrivals') return { grid: readGrid(content, undefined, sheet) }
  const measured: Measured = chunks
    ? { kind: 'loadTest', source: { name, log: await streamLoadLog(chunks) }, choices: {} }
    : measurementsIn({ name: sheet ?? name, content, sheet }, as, decimal)
  return { measured, ...orFault(() => columnsUsedIn(measured)).value }
}

/** By reading. One that is null is left out. */
export async function contentsFor(
  files: File[],
  readings: (Reading | null)[],
  onProgress: OnProgress,
): Promise<Contents[]> {
  const pieces = piecesOf(sumOf(readings.map((each) => (each ? files[each.file].size : 0))), onProgress)
  const all: Contents[] = []
  for (const reading of readings) {
    const file = reading && files[reading.file]
    all.push(file ? await orMessage(async () => contentsOf(await opened(file, pieces(file)), reading)) : {})
  }
  return all
}
