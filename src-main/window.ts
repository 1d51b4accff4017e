import { BrowserWindow, nativeTheme } from 'electron'
import { join } from 'node:path'
import { windowTitle, type DocumentState } from '../src-shared/host.js'
import type { CommandId } from '../src-shared/menus.js'
import { CHANNELS } from './channels.js'

/** The window of one model. It does not close over unsaved changes until the interface says so. */
export class ModelWindow {
  readonly window = new BrowserWindow({
    width: 1360,
    height: 860,
    minWidth: 1024,
    minHeight: 640,
    title: 'Sojourn',
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#14181f' : '#f7f8fa',
    webPreferences: {
      preload: join(__dirname, '../preload/preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      // The spell checker would fetch dictionaries.
      spellcheck: false,
    },
  })
  private isDirty = false

  constructor() {
    const { window } = this
    window.on('page-title-updated', (event) => event.preventDefault())
    window.on('close', (event) => {
      if (!this.isDirty || window.webContents.isCrashed()) return
      event.preventDefault()
      this.run('close')
    })
  }

  async load(): Promise<void> {
    const developmentServer = process.env.ELECTRON_RENDERER_URL
    await (developmentServer
      ? this.window.loadURL(developmentServer)
      : this.window.loadFile(join(__dirname, '../renderer/index.html')))
  }

  run(id: CommandId): void {
    this.window.webContents.send(CHANNELS.command, id)
  }

  showState(state: DocumentState): void {
    this.isDirty = state.isDirty
    this.window.setTitle(windowTitle(state))
    if (process.platform === 'darwin') this.window.setDocumentEdited(state.isDirty)
  }

  closeUnasked(): void {
    this.isDirty = false
    this.window.close()
  }
}
