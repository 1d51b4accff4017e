import { contextBridge, ipcRenderer } from 'electron'
import type { Host } from '../src-shared/host.js'
import type { CommandId } from '../src-shared/menus.js'
import { CHANNELS, type Reply } from './channels.js'

async function call<T>(channel: string, ...payload: unknown[]): Promise<T> {
  const reply = (await ipcRenderer.invoke(channel, ...payload)) as Reply<T>
  if ('error' in reply) throw new Error(reply.error)
  return reply.value
}

const host: Host = {
  initialFile: () => call(CHANNELS.initialFile),
  open: (kind) => call(CHANNELS.open, kind),
  save: (text, handle, suggestedName) => call(CHANNELS.save, text, handle, suggestedName),
  exportFile: (format, text, suggestedName) => call(CHANNELS.exportFile, format, text, suggestedName),
  askAboutUnsaved: (title) => call(CHANNELS.askAboutUnsaved, title),
  showState: (state) => void call(CHANNELS.showState, state),
  close: () => void call(CHANNELS.close),
  onCommand: (listener) => void ipcRenderer.on(CHANNELS.command, (_, id: CommandId) => listener(id)),
}

contextBridge.exposeInMainWorld('sojourn', host)
