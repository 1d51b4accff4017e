// New, open, save and export. Nothing replaces the model before its successor has been read whole.
import { withPositions } from '../../src-shared/diagram/layout.js'
import { EXAMPLES, FIRST_EXAMPLE } from '../../src-shared/examples.js'
import type { DocumentState, ExportFormat, OpenedFile } from '../../src-shared/host.js'
import { emptyModel } from '../../src-shared/model/edits.js'
import { titleOf } from '../../src-shared/model/lookup.js'
import { messageOf } from '../../src-shared/model/problems.js'
import { readModel } from '../../src-shared/model/read.js'
import type { Model } from '../../src-shared/model/schema.js'
import { writeModel } from '../../src-shared/model/write.js'
import { host } from '../host/index.js'
import { currentModel, replaceDocument, useDocument } from '../state/document.js'
import { ask, notify } from '../state/messages.js'
import { trustedResult, useSimulation } from '../state/simulation.js'
import { runTask } from '../state/tasks.js'
import { useView } from '../state/view.js'

function documentState(): DocumentState {
  const { model, saved, file } = useDocument.getState()
  return { title: file?.name ?? titleOf(model), isDirty: model !== saved || useView.getState().isTyping }
}

export function reportStateToHost(): void {
  let shown: DocumentState | undefined
  const report = () => {
    const state = documentState()
    if (state.title !== shown?.title || state.isDirty !== shown.isDirty) host.showState((shown = state))
  }
  useDocument.subscribe(report)
  useView.subscribe(report)
}

/** Tells the user of a failure, and then gives `undefined`. */
export async function attempt<T>(failure: string, action: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await action()
  } catch (error) {
    void ask(failure, messageOf(error).split('\n').slice(0, 10))
    return undefined
  }
}

function fileStem(): string {
  const { model, file } = useDocument.getState()
  return (
    file?.name.replace(/\.[^.]*$/, '') ??
    titleOf(model)
      .replace(/[\\/:*?"<>|\p{Cc}]+/gu, ' ')
      .trim()
      .slice(0, 80)
  )
}

export async function save(asNewFile = false): Promise<boolean> {
  const { model, file, opening } = useDocument.getState()
  const handle = await attempt('The model was not saved', () =>
    host.save(writeModel(model), asNewFile ? null : file, fileStem()),
  )
  if (!handle) return false
  if (useDocument.getState().opening === opening) useDocument.setState({ saved: model, file: handle })
  notify(`Saved ${handle.name}`)
  return true
}

async function mayDiscard(): Promise<boolean> {
  const { title, isDirty } = documentState()
  const choice = isDirty ? await host.askAboutUnsaved(title) : 'discard'
  return choice === 'save' ? save() : choice === 'discard'
}

async function startFrom(model: Model): Promise<void> {
  if (await mayDiscard()) replaceDocument(model, null)
}

export async function startFromUnsaved(model: Model): Promise<void> {
  if (await mayDiscard()) replaceDocument(model, null, true)
}

async function openFrom(choose: () => Promise<OpenedFile | null>): Promise<boolean> {
  const opened = await attempt('The file cannot be opened', choose)
  const model =
    opened && (await attempt(`${opened.handle.name} cannot be opened`, () => readModel(opened.bytes)))
  if (!opened || !model) return false
  replaceDocument(withPositions(model), opened.handle)
  return true
}

export const newModel = () => startFrom(emptyModel())

/** Asks about changes first: saving them may alter the very file that is about to be read. */
export async function openFile(): Promise<void> {
  if (await mayDiscard()) await openFrom(() => host.open('model'))
}

export async function openExample(id: string): Promise<void> {
  const example = EXAMPLES.find((each) => each.id === id)
  if (example) await startFrom(readModel(example.text))
}

export async function openFirstModel(): Promise<void> {
  if (!(await openFrom(() => host.initialFile()))) await openExample(FIRST_EXAMPLE)
}

export async function exportReport(format: ExportFormat): Promise<void> {
  const name = await attempt('The report was not exported', async () => {
    const text = await runTask('report', currentModel(), {
      format,
      explain: useView.getState().explains,
      simulated: trustedResult(useSimulation.getState(), currentModel()),
    })
    return host.exportFile(format, text, fileStem())
  })
  if (name) notify(`Exported ${name}`)
}

export async function closeWindow(): Promise<void> {
  if (await mayDiscard()) host.close()
}
