// What comes in from a file, a drop or the clipboard, whatever its format.
import type { Problem } from '../../src-shared/base/problems.js'
import { withPositions } from '../../src-shared/diagram/layout.js'
import { formatOf, importModel, readGrid } from '../../src-shared/formats/import.js'
import type { FileHandle } from '../../src-shared/host.js'
import { replaceDocument } from '../state/document.js'
import { ask, useMessages } from '../state/messages.js'
import { viewport } from '../state/viewport.js'
import { takeIfMeasurements } from './measurements.js'
import { previewTraces } from './traces.js'

const messagesOf = (problems: Problem[]) => problems.map(({ message }) => message)

/** `wasAsked` if the user has already agreed to give up the present model. */
export function previewTable(name: string, input: string | Uint8Array, wasAsked: boolean): void {
  useMessages.setState({ table: { name, grid: readGrid(input), wasAsked } })
}

/** Only a Sojourn file keeps its handle, so saving an import can never write over its source. */
export async function takeFile(name: string, bytes: Uint8Array, handle: FileHandle | null): Promise<void> {
  const format = formatOf(bytes, name)
  if (format === 'table') {
    if (!(await takeIfMeasurements(name, bytes))) previewTable(name, bytes, true)
    return
  }
  if (format === 'traces') return previewTraces([new File([bytes.slice()], name)], true)
  const { model, warnings, unsupported } = importModel(bytes, { name })
  if (unsupported.length) {
    const lines = [
      ...messagesOf(unsupported),
      'A draft has the rest. Its figures are not those of the original.',
    ]
    if (
      (await ask(`${name} has features that Sojourn cannot model`, lines, ['Open as a draft', 'Cancel'])) !==
      0
    )
      return
  }
  replaceDocument(withPositions(model, viewport.frame()), format === 'sojourn' ? handle : null)
  if (warnings.length) void ask(`${name} is open, with changes`, messagesOf(warnings))
}
