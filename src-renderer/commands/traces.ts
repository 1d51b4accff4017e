// Traces on their way in, and the servers that turn their services into queues.
import { placedAfter } from '../../src-shared/diagram/arranging.js'
import type { ServerFacts } from '../../src-shared/estimation/traces/fit-queue.js'
import { HEAD, isTraces, mayHoldTraces } from '../../src-shared/formats/traces/detect.js'
import { runInBackground } from '../state/background-tasks.js'
import { currentModel, edit } from '../state/document.js'
import { attempt, notify, useMessages } from '../state/messages.js'
import { viewport } from '../state/viewport.js'

export function previewTraces(files: File[], wasAsked = false): void {
  useMessages.setState({ traces: { files, wasAsked } })
}

export async function tracesAmong(files: File[]): Promise<File[]> {
  const heads = await Promise.all(files.map((file) => file.slice(0, HEAD).arrayBuffer()))
  return files.filter((file, at) => isTraces(new Uint8Array(heads[at]), file.name))
}

async function filesBelow(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile)
    return mayHoldTraces(entry.name)
      ? [await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))]
      : []
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  const files: File[] = []
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    )
    if (!entries.length) return files
    for (const each of entries) files.push(...(await filesBelow(each)))
  }
}

/** A folder gives the files in it that may hold traces. It must be called while the drop is being handled. */
export async function droppedFiles({ items }: DataTransfer): Promise<File[]> {
  const found = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()]
    return entry?.isDirectory ? filesBelow(entry) : Promise.resolve(file ? [file] : [])
  })
  return (await Promise.all(found)).flat()
}

let fitting: Promise<unknown> = Promise.resolve()

/** Fits take turns, and one is done again if the model was edited meanwhile. */
export function giveServers(id: string, facts: ServerFacts): void {
  const fit = async (): Promise<void> => {
    const model = currentModel()
    const fitted = await runInBackground('Fitting the service time', 'fitQueue', model, { id, ...facts })
    if (!fitted) return
    if (currentModel() !== model) return fit()
    edit(() => (fitted.rest ? placedAfter(fitted.model, fitted.rest, id) : fitted.model))
    if (fitted.rest) viewport.fitSoon()
    notify(fitted.note)
  }
  fitting = fitting.then(() => attempt('The servers do not fit the traces', fit))
}
