// The main process's side of `Host`. It checks who asks and what for, and touches only files that the user chose.
import { ipcMain } from 'electron'
import { basename, dirname, join } from 'node:path'
import * as z from 'zod/mini'
import { EXPORT_FORMATS, type FileHandle, type OpenedFile } from '../src-shared/host.js'
import { messageOf } from '../src-shared/model/problems.js'
import { CHANNELS, type Reply } from './channels.js'
import { askAboutUnsaved, chooseFileToOpen, chooseFileToWrite } from './dialogs.js'
import { readBytes, writeAtomically } from './files.js'
import { printToPdf } from './pdf.js'
import type { ModelWindow } from './window.js'

const handleSchema = z.nullable(z.object({ id: z.int(), name: z.string() }))

export function serveHost(owner: ModelWindow, initialPath: string | undefined): void {
  const { window } = owner
  const chosenPaths: string[] = []
  const handleFor = (path: string): FileHandle => ({ id: chosenPaths.push(path) - 1, name: basename(path) })
  const lastFolder = () => (chosenPaths.length ? dirname(chosenPaths[chosenPaths.length - 1]) : undefined)
  const beside = (name: string) => join(lastFolder() ?? '', basename(name))
  const read = async (path: string | undefined): Promise<OpenedFile | null> =>
    path ? { bytes: await readBytes(path), handle: handleFor(path) } : null

  function handle<Payload extends unknown[]>(
    channel: string,
    schema: z.ZodMiniType<Payload>,
    respond: (...payload: Payload) => unknown,
  ): void {
    ipcMain.handle(channel, async (event, ...payload): Promise<Reply<unknown>> => {
      if (event.senderFrame !== window.webContents.mainFrame)
        return { error: 'Only Sojourn’s own window may ask.' }
      try {
        return { value: await respond(...schema.parse(payload)) }
      } catch (error) {
        return { error: messageOf(error) }
      }
    })
  }

  handle(CHANNELS.initialFile, z.tuple([]), () => read(initialPath))
  handle(CHANNELS.open, z.tuple([z.enum(['model', 'table'])]), async (kind) =>
    read(await chooseFileToOpen(window, kind, lastFolder())),
  )
  handle(CHANNELS.save, z.tuple([z.string(), handleSchema, z.string()]), async (text, file, name) => {
    const path = file ? chosenPaths[file.id] : await chooseFileToWrite(window, 'sojourn', beside(name))
    if (!path) return null
    await writeAtomically(path, text)
    return file ?? handleFor(path)
  })
  handle(
    CHANNELS.exportFile,
    z.tuple([z.enum(EXPORT_FORMATS), z.string(), z.string()]),
    async (format, text, name) => {
      const path = await chooseFileToWrite(window, format, beside(name))
      if (!path) return null
      await writeAtomically(path, format === 'pdf' ? await printToPdf(text) : text)
      return basename(path)
    },
  )
  handle(CHANNELS.askAboutUnsaved, z.tuple([z.string()]), (title) => askAboutUnsaved(window, title))
  handle(CHANNELS.showState, z.tuple([z.object({ title: z.string(), isDirty: z.boolean() })]), (state) =>
    owner.showState(state),
  )
  handle(CHANNELS.close, z.tuple([]), () => owner.closeUnasked())
}
