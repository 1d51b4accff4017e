// Reads the files that the user gave, a piece at a time.
import type { OnProgress } from '../../src-shared/base/progress.js'
import { sumOf } from '../../src-shared/base/sums.js'
import { withPositions } from '../../src-shared/diagram/layout.js'
import { agreementOf } from '../../src-shared/estimation/traces/agreement.js'
import { stemOf } from '../../src-shared/formats/table/read-grid.js'
import { checkTraceSize, TraceReader } from '../../src-shared/formats/traces/reader.js'
import { piecesOf } from './files.js'

/** The share of the work that is reading. */
const READING = 0.8

export async function previewOf(files: File[], onProgress: OnProgress) {
  const size = sumOf(files.map((file) => file.size))
  checkTraceSize(size)
  const chunksOf = piecesOf(size, (share) => onProgress(READING * share))
  const reader = new TraceReader()
  for (const file of files) await reader.stream(chunksOf(file), file.name)
  const traced = reader.finish({ name: files.length > 1 ? 'Traces' : stemOf(files[0].name) })
  return { ...traced, model: withPositions(traced.model), agreement: agreementOf(traced.model) }
}
