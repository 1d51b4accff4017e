// Nothing is lost: unsaved work is kept for the next start, and a file that changes under the model is noticed.
import { messageOf, orFault } from '../../src-shared/base/problems.js'
import { withPositions } from '../../src-shared/diagram/layout.js'
import { EXAMPLES, FIRST_EXAMPLE } from '../../src-shared/examples.js'
import { emptyModel } from '../../src-shared/model/edits/edits.js'
import { deletedKeys } from '../../src-shared/model/edits/leftovers.js'
import { readModel } from '../../src-shared/model/read.js'
import { writeModel } from '../../src-shared/model/write.js'
import { host } from '../host/index.js'
import { edit, markUnsaved, replaceDocument, useDocument } from '../state/document.js'
import { finishTyping } from '../state/focus.js'
import { ask, attempt, notify, useMessages } from '../state/messages.js'
import { useView } from '../state/view.js'
import { documentState, openFrom } from './files.js'

/** From the first edit that is not yet kept, so that steady editing does not put it off. */
const KEEP_AFTER = 500

export function reportStateToHost(): void {
  let shown: string | undefined
  const report = () => {
    const state = documentState()
    if (JSON.stringify(state) !== shown) host.showState(state)
    shown = JSON.stringify(state)
  }
  useDocument.subscribe(report)
  useView.subscribe(report)
  report()
}

export function keepUnsavedWork(): void {
  let timer: number | undefined
  const keep = () => {
    window.clearTimeout(timer)
    timer = undefined
    const { model, saved } = useDocument.getState()
    const work = useView.getState().withDraft?.(model) ?? model
    host
      .keep(work === saved ? null : writeModel(work))
      .catch((error: unknown) => notify(`No recovery copy could be written: ${messageOf(error)}`))
  }
  const keepSoon = () => (timer ??= window.setTimeout(keep, KEEP_AFTER))
  useView.subscribe(({ withDraft }, before) => withDraft !== before.withDraft && keepSoon())
  useDocument.subscribe(({ model, saved, opening }, before) => {
    if (model === saved || opening !== before.opening) useMessages.setState({ isRecovered: false })
    if (model === saved) keep()
    else keepSoon()
  })
}

/** Any edit may delete what a plan refers to, so the offer to remove that follows the document and no one command. */
export function offerToRemoveLeftovers(): void {
  useDocument.subscribe(({ model, opening }, before) => {
    const { deleted: offered } = useMessages.getState()
    const keys = opening === before.opening ? deletedKeys(model) : []
    const known = keys.length ? deletedKeys(before.model) : []
    const deleted = keys.filter((key) => !known.includes(key) || offered?.includes(key))
    if (String(deleted) !== String(offered ?? [])) useMessages.setState({ deleted })
  })
}

const readExample = (wanted: string = FIRST_EXAMPLE) =>
  readModel(EXAMPLES.find(({ id }) => id === wanted)?.text ?? '')

export async function openFirstModel(): Promise<void> {
  const { recovered, file, isBlank, example } =
    (await attempt('The file cannot be opened', () => host.start())) ?? {}
  const work =
    recovered && (await attempt('The unsaved work cannot be read', () => readModel(recovered.text)))
  if (recovered && work) {
    replaceDocument(work, recovered.handle, true)
    useMessages.setState({ isRecovered: true })
  } else replaceDocument(isBlank || file ? emptyModel() : readExample(example), null)
  // An import may have a question, which cannot be shown before the interface is.
  if (file)
    await Promise.race([
      openFrom(() => Promise.resolve(file)),
      new Promise((resolve) => useMessages.subscribe(resolve)),
    ])
}

/** Goes back to the file as it was saved or, where that cannot be read again, to no file. Undo still brings the recovered work back. */
export async function discardRecovered(): Promise<void> {
  const { file } = useDocument.getState()
  const saved = await attempt('The saved file cannot be opened', async () => {
    const opened = file && (await host.reread(file))
    return opened
      ? { model: withPositions(readModel(opened.bytes)), file }
      : { model: emptyModel(), file: null }
  })
  if (!saved) return
  edit(() => saved.model)
  useDocument.setState({ saved: saved.model, file: saved.file })
}

async function takeChange(bytes: Uint8Array | null): Promise<void> {
  finishTyping()
  const { title, isDirty } = documentState()
  const { value: changed, fault } = orFault(() => bytes && withPositions(readModel(bytes)))
  if (!changed) {
    markUnsaved()
    return notify(
      fault
        ? `${title} was changed by another program, and cannot be read. Your version is still open.`
        : `${title} was moved or deleted. Your version is still open.`,
    )
  }
  const isWanted =
    !isDirty ||
    (await ask(
      `${title} was changed by another program`,
      ['You have unsaved changes here. If you load the file, Undo brings them back.'],
      ['Load the file', 'Keep mine'],
    )) === 0
  if (!isWanted) return markUnsaved()
  edit(() => changed)
  useDocument.setState({ saved: changed })
  notify(`Reloaded ${title}`)
}

export function followFileChanges(): void {
  host.onFileChanged((bytes) => void takeChange(bytes))
}
