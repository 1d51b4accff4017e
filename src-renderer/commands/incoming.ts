// What comes in from a file, a drop or the clipboard, once it is known what it is.
import type { Problem } from '../../src-shared/base/problems.js'
import { withPositions } from '../../src-shared/diagram/layout.js'
import { HEAD, identifyByHead } from '../../src-shared/formats/door/identify.js'
import { readModelAs } from '../../src-shared/formats/door/models.js'
import type { Imported } from '../../src-shared/formats/imported.js'
import type { FileHandle } from '../../src-shared/host.js'
import { checkFileSize } from '../../src-shared/model/decode.js'
import { host } from '../host/index.js'
import { replaceDocument, useDocument } from '../state/document.js'
import { ask, preview, useMessages } from '../state/messages.js'
import { viewport } from '../state/viewport.js'
import { mayDiscard } from './files.js'

const messagesOf = (problems: Problem[]) => problems.map(({ message }) => message)
const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer())

/** Gives whether the user wants it, if it is only a draft. */
async function isWanted(name: string, { unsupported }: Imported): Promise<boolean> {
  if (!unsupported.length) return true
  const lines = [
    ...messagesOf(unsupported),
    'A draft has the rest. Its figures are not those of the original.',
  ]
  return (
    (await ask(`${name} has features that Sojourn cannot model`, lines, ['Open as a draft', 'Cancel'])) === 0
  )
}

/** Only a Sojourn file keeps its handle, so saving an import can never write over its source. */
export async function takeLoneFile(file: File, handleOf: () => Promise<FileHandle | null>): Promise<void> {
  const { name } = file
  const kind = identifyByHead(await bytesOf(file.slice(0, HEAD)), name)?.candidates.at(0)?.kind
  if (kind !== 'model' && kind !== 'jmt') return preview({ files: [file] })
  checkFileSize(file.size)
  const imported = readModelAs(kind, await bytesOf(file), { name })
  const handle = kind === 'model' ? await handleOf() : null
  const { saved } = useDocument.getState()
  useMessages.setState({ incoming: undefined })
  if (!(await isWanted(name, imported)) || !(await mayDiscard())) return
  // Saving the present model may have changed the very file that was read.
  const again = handle && useDocument.getState().saved !== saved ? await host.reread(handle) : null
  const { model, warnings } = again ? readModelAs(kind, again.bytes, { name }) : imported
  replaceDocument(withPositions(model, viewport.frame()), again?.handle ?? handle)
  if (warnings.length) void ask(`${name} is open, with changes`, messagesOf(warnings))
}
