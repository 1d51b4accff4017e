import { contextBridge, ipcRenderer, webUtils } from 'electron'
import type { Host } from '../src-shared/host.js'
import type { CommandId } from '../src-shared/menus.js'
import { channelOf, type Reply, type Request } from './channels.js'

async function call<T>(name: Request, ...payload: unknown[]): Promise<T> {
  const reply = (await ipcRenderer.invoke(channelOf(name), ...payload)) as Reply<T>
  if ('error' in reply) throw new Error(reply.error)
  return reply.value
}

/** Only a file that the user dropped has a path, so the page cannot make one up. Electron before 29 cannot tell it. */
function pathOf(file: Blob): string {
  try {
    return webUtils.getPathForFile(file as File)
  } catch {
    return ''
  }
}

const host: Host = {
  start: () => call('start'),
  open: (kind) => call('open', kind),
  adopt: (file) => call('adopt', pathOf(file)),
  recentFiles: () => call('recentFiles'),
  openRecent: (index) => call('openRecent', index),
  reread: (handle) => call('reread', handle),
  save: (text, handle, suggestedName) => call('save', text, handle, suggestedName),
  exportFile: (format, content, suggestedName) => call('exportFile', format, content, suggestedName),
  keep: (text) => call('keep', text),
  askAboutUnsaved: (title) => call('askAboutUnsaved', title),
  showState: (state) => void call('showState', state),
  setTheme: (theme) => void call('setTheme', theme),
  newWindow: () => void call('newWindow'),
  close: () => void call('close'),
  stayOpen: () => void call('stayOpen'),
  onCommand: (listener) => void ipcRenderer.on(channelOf('command'), (_, id: CommandId) => listener(id)),
  onFileChanged: (listener) =>
    void ipcRenderer.on(channelOf('fileChanged'), (_, bytes: Uint8Array | null) => listener(bytes)),
}

contextBridge.exposeInMainWorld('sojourn', host)
