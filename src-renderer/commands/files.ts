// New, open and save. Nothing replaces the model before its successor has been read whole.
import { EXAMPLES } from '../../src-shared/examples.js'
import type { DocumentState, OpenedFile } from '../../src-shared/host.js'
import { checkFileSize } from '../../src-shared/model/decode.js'
import { emptyModel } from '../../src-shared/model/edits/edits.js'
import { LIMITS } from '../../src-shared/model/limits.js'
import { titleOf } from '../../src-shared/model/lookup.js'
import { readModel } from '../../src-shared/model/read.js'
import type { Model } from '../../src-shared/model/schema.js'
import { writeModel } from '../../src-shared/model/write.js'
import { host } from '../host/index.js'
import { currentModel, replaceDocument, useDocument } from '../state/document.js'
import { attempt, notify } from '../state/messages.js'
import { useView } from '../state/view.js'
import { previewTraces, tracesAmong } from './traces.js'

export function documentState(): DocumentState {
  const { model, saved, file } = useDocument.getState()
  return {
    title: file?.name ?? titleOf(model),
    isDirty: model !== saved || useView.getState().isTyping,
    fileId: file?.id ?? null,
  }
}

export function fileStem(): string {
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
  const handle = await attempt('The model was not saved', () => {
    const text = writeModel(model)
    // A file past a limit could not be opened again.
    readModel(new TextEncoder().encode(text))
    return host.save(text, asNewFile ? null : file, fileStem())
  })
  if (!handle) return false
  if (useDocument.getState().opening === opening) useDocument.setState({ saved: model, file: handle })
  notify(`Saved ${handle.name}`)
  return true
}

/** The model that the user has just agreed to give up, so that an import's preview does not ask again. */
let givenUp: Model | undefined

async function mayDiscard(): Promise<boolean> {
  const { title, isDirty } = documentState()
  const choice = isDirty ? await host.askAboutUnsaved(title) : 'discard'
  const isAgreed = choice === 'save' ? await save() : choice === 'discard'
  givenUp = isAgreed ? currentModel() : undefined
  return isAgreed
}

async function startFrom(model: Model): Promise<void> {
  if (await mayDiscard()) replaceDocument(model, null)
}

/** For a model that is in no file yet. */
export async function startFromUnsaved(model: Model, wasAsked = false): Promise<void> {
  if ((wasAsked && givenUp === currentModel()) || (await mayDiscard())) replaceDocument(model, null, true)
}

type Chosen = Omit<OpenedFile, 'handle'> & { handle: OpenedFile['handle'] | null; name?: string }

export async function openFrom(choose: () => Promise<Chosen | null | undefined>): Promise<void> {
  const chosen = await attempt('The file cannot be opened', choose)
  if (!chosen) return
  const name = chosen.name ?? chosen.handle?.name ?? ''
  // The readers of other formats are loaded only when a file is.
  await attempt(`${name} cannot be opened`, async () =>
    (await import('./incoming.js')).takeFile(name, chosen.bytes, chosen.handle),
  )
}

/** Asks about changes first: saving them may alter the very file that is about to be read. */
async function openInstead(choose: Parameters<typeof openFrom>[0]): Promise<void> {
  if (await mayDiscard()) await openFrom(choose)
}

export const newModel = () => startFrom(emptyModel())
export const openFile = () => openInstead(() => host.open('model'))

export async function openRecent(index: number): Promise<void> {
  const name = (await host.recentFiles())[index]
  // Saving moves a file to the top of the list.
  await openInstead(async () => host.openRecent((await host.recentFiles()).indexOf(name)))
}

/** Arrivals by interval and measurements leave the open model in place. Several tables can only be measurements. */
async function takeBesideModel(files: File[]): Promise<boolean> {
  const tables = files.filter(
    ({ name, size }) => /\.(csv|tsv|txt|xlsx|jtl|log)$/i.test(name) && size <= LIMITS.fileBytes,
  )
  let isTaken = false
  for (const table of tables) {
    const bytes = new Uint8Array(await table.arrayBuffer())
    if (tables.length === 1 && (await (await import('./schedules.js')).takeIfSchedule(bytes))) return true
    if (await (await import('./measurements.js')).takeIfMeasurements(table.name, bytes)) isTaken = true
  }
  return isTaken
}

export async function openDropped(dropped: Promise<File[]>): Promise<void> {
  const files = await attempt('The file cannot be opened', () => dropped)
  const traces = files && (await attempt('The file cannot be opened', () => tracesAmong(files)))
  if (!traces) return
  if (traces.length) return previewTraces(traces)
  if (!files.length) return notify('There are no traces in that folder.')
  if (await takeBesideModel(files)) return
  const [file] = files
  await openInstead(async () => {
    checkFileSize(file.size)
    return {
      name: file.name,
      bytes: new Uint8Array(await file.arrayBuffer()),
      handle: await host.adopt(file),
    }
  })
}

export async function openExample(id: string): Promise<void> {
  const example = EXAMPLES.find((each) => each.id === id)
  if (example) await startFrom(readModel(example.text))
}

export async function closeWindow(): Promise<void> {
  if (await mayDiscard()) host.close()
  else host.stayOpen()
}
