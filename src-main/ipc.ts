// The main process's side of `Host`. It checks who asks and what for, and touches only files that the user chose.
import { ipcMain, nativeTheme } from 'electron'
import { basename } from 'node:path'
import * as z from 'zod/mini'
import { messageOf, ModelError } from '../src-shared/base/problems.js'
import { EXPORT_FORMATS, THEMES } from '../src-shared/host.js'
import { channelOf, type Reply, type Request } from './channels.js'
import { askAboutUnsaved, chooseFileToOpen, chooseFileToWrite } from './dialogs.js'
import { writeAtomically } from './files.js'
import { printToPdf } from './pdf.js'
import { cancelQuit } from './quitting.js'
import { isOwnFrame } from './security.js'
import { recentNames, remember, settings } from './settings.js'
import { ModelWindow } from './window.js'

const fileHandle = z.object({ id: z.int(), name: z.string() })
const nothing = z.tuple([])

function handle<Payload extends unknown[]>(
  name: Request,
  schema: z.ZodMiniType<Payload>,
  respond: (owner: ModelWindow, ...payload: Payload) => unknown,
): void {
  ipcMain.handle(channelOf(name), async (event, ...payload): Promise<Reply<unknown>> => {
    const owner = ModelWindow.of(event.sender)
    if (!owner || !isOwnFrame(event.senderFrame)) return { error: 'Only Sojourn’s own window may ask.' }
    const checked = schema.safeParse(payload)
    if (!checked.success) return { error: `The request "${name}" is malformed.` }
    try {
      return { value: await respond(owner, ...checked.data) }
    } catch (error) {
      return { error: messageOf(error) }
    }
  })
}

const read = ({ files }: ModelWindow, path: string | undefined, isRecent?: boolean) =>
  path ? files.read(path, isRecent) : null

export function serveHost(): void {
  handle('start', nothing, (owner) => owner.start())
  handle('open', z.tuple([z.enum(['model', 'table'])]), async (owner, kind) =>
    read(owner, await chooseFileToOpen(owner.window, kind, owner.files.lastFolder), kind === 'model'),
  )
  handle(
    'adopt',
    z.tuple([z.string()]),
    async (owner, path) => (await read(owner, path.endsWith('.sojourn') ? path : undefined))?.handle ?? null,
  )
  handle('recentFiles', nothing, recentNames)
  handle('openRecent', z.tuple([z.int()]), (owner, index) => read(owner, settings().recent?.[index]))
  handle('reread', z.tuple([fileHandle]), (owner, { id }) => read(owner, owner.files.pathOf(id)))
  handle(
    'save',
    z.tuple([z.string(), z.nullable(fileHandle), z.string()]),
    async (owner, text, file, name) => {
      const path = file
        ? owner.files.pathOf(file.id)
        : await chooseFileToWrite(owner.window, 'sojourn', name, owner.files.lastFolder)
      return path ? owner.files.save(path, text, !file) : null
    },
  )
  handle(
    'exportFile',
    z.tuple([z.enum(EXPORT_FORMATS), z.union([z.string(), z.instanceof(Uint8Array)]), z.string()]),
    async (owner, format, content, name) => {
      const path = await chooseFileToWrite(owner.window, format, name, owner.files.lastFolder)
      if (!path) return null
      if (owner.files.isSource(path))
        throw new ModelError(`${basename(path)} was imported, and is never written. Choose another name.`)
      await writeAtomically(path, format === 'pdf' ? await printToPdf(String(content)) : content)
      return basename(path)
    },
  )
  handle('keep', z.tuple([z.nullable(z.string())]), (owner, text) => owner.keep(text))
  handle('askAboutUnsaved', z.tuple([z.string()]), ({ window }, title) => askAboutUnsaved(window, title))
  handle(
    'showState',
    z.tuple([z.object({ title: z.string(), isDirty: z.boolean(), fileId: z.nullable(z.int()) })]),
    (owner, state) => owner.showState(state),
  )
  handle('setTheme', z.tuple([z.enum(THEMES)]), (_, theme) => {
    nativeTheme.themeSource = theme
    if (theme !== (settings().theme ?? 'system')) remember({ theme })
  })
  handle('newWindow', nothing, () => {
    new ModelWindow({ isBlank: true })
  })
  handle('close', nothing, (owner) => owner.closeUnasked())
  handle('stayOpen', nothing, cancelQuit)
}
