// New, open and save. Nothing replaces the model before its successor has been read whole.
import { EXAMPLES } from '../../src-shared/examples.js'
import type { DocumentState, FileHandle, OpenedFile } from '../../src-shared/host.js'
import { emptyModel } from '../../src-shared/model/edits/edits.js'
import { titleOf } from '../../src-shared/model/lookup.js'
import { readModel } from '../../src-shared/model/read.js'
import type { Model } from '../../src-shared/model/schema.js'
import { writeModel } from '../../src-shared/model/write.js'
import { host } from '../host/index.js'
import { replaceDocument, useDocument } from '../state/document.js'
import { attempt, notify, preview, type Incoming } from '../state/messages.js'
import { useView } from '../state/view.js'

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

export async function mayDiscard(): Promise<boolean> {
  const { title, isDirty } = documentState()
  const choice = isDirty ? await host.askAboutUnsaved(title) : 'discard'
  return choice === 'save' ? await save() : choice === 'discard'
}

async function startFrom(model: Model): Promise<void> {
  if (await mayDiscard()) replaceDocument(model, null)
}

/** For a model that is in no file yet. Gives whether the user went on. */
export async function startFromUnsaved(model: Model): Promise<boolean> {
  const isAgreed = await mayDiscard()
  if (isAgreed) replaceDocument(model, null, true)
  return isAgreed
}

/** A model by itself opens at once, and any other file in the preview. */
export async function takeFile(file: File, handleOf: () => Promise<FileHandle | null>): Promise<void> {
  // The readers are loaded only when a file is.
  await attempt(`${file.name} cannot be opened`, async () =>
    (await import('./incoming.js')).takeLoneFile(file, handleOf),
  )
}

type Chosen = Omit<OpenedFile, 'handle'> & { handle: OpenedFile['handle'] | null; name?: string }

const fileOf = ({ bytes, name, handle }: Chosen) => new File([bytes.slice()], name ?? handle?.name ?? '')

export async function openFrom(choose: () => Promise<Chosen | null | undefined>): Promise<void> {
  const chosen = await attempt('The file cannot be opened', choose)
  if (chosen) await takeFile(fileOf(chosen), () => Promise.resolve(chosen.handle))
}

/** For a button that asks for one kind of table. */
export async function openTable(wish: Omit<Incoming, 'files'>): Promise<void> {
  const chosen = await attempt('The file cannot be opened', () => host.open('table'))
  if (chosen) preview({ ...wish, files: [fileOf(chosen)] })
}

export const newModel = () => startFrom(emptyModel())
export const openFile = () => openFrom(() => host.open('model'))
export const openRecent = (index: number) => openFrom(() => host.openRecent(index))

export async function openExample(id: string): Promise<void> {
  const example = EXAMPLES.find((each) => each.id === id)
  if (example) await startFrom(readModel(example.text))
}

export async function closeWindow(): Promise<void> {
  if (await mayDiscard()) host.close()
  else host.stayOpen()
}
