import { BrowserWindow, nativeTheme, screen, type WebContents } from 'electron'
import { basename, join } from 'node:path'
import icon from '../build/icon.png?asset'
import { windowTitle, type DocumentState, type Start } from '../src-shared/host.js'
import type { CommandId } from '../src-shared/menus.js'
import { channelOf } from './channels.js'
import { ChosenFiles } from './chosen-files.js'
import { readBytes } from './files.js'
import { isPipedCopy, removePipedCopy } from './piped-copy.js'
import { Recovery } from './recovery.js'
import { PAGE } from './security.js'
import { remember, settings } from './settings.js'

const CASCADE = 28
/** A page that dies again sooner than this would only die once more. */
const CRASH_LOOP = 3000

/** Where the last window was, if that is still on a screen. */
function firstBounds(others: number) {
  const { bounds } = settings()
  if (!bounds) return { width: 1360, height: 860 }
  const { x, y, width, height } = screen.getDisplayMatching(bounds).workArea
  const isInSight =
    bounds.x < x + width - 100 &&
    bounds.x + bounds.width > x + 100 &&
    bounds.y >= y - 10 &&
    bounds.y < y + height - 100
  const size = { width: Math.min(bounds.width, width), height: Math.min(bounds.height, height) }
  return isInSight ? { ...size, x: bounds.x + others * CASCADE, y: bounds.y + others * CASCADE } : size
}

/** The window of one model. It does not close over unsaved changes until the interface says so. */
export class ModelWindow {
  static readonly all = new Set<ModelWindow>()

  readonly window = new BrowserWindow({
    ...firstBounds(ModelWindow.all.size),
    minWidth: 1024,
    minHeight: 640,
    title: 'Sojourn',
    icon,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#14181f' : '#f7f8fa',
    webPreferences: {
      preload: join(__dirname, '../preload/preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  })
  readonly files = new ChosenFiles((bytes) => this.window.webContents.send(channelOf('fileChanged'), bytes))
  private isDirty = false
  private lastCrash = 0

  static of(contents: WebContents | undefined): ModelWindow | undefined {
    return [...ModelWindow.all].find(({ window }) => window.webContents === contents)
  }

  constructor(
    private first: { path?: string; isBlank?: boolean; example?: string } = {},
    private readonly recovery = new Recovery(),
  ) {
    const { window } = this
    ModelWindow.all.add(this)
    if (settings().isMaximized) window.maximize()
    window.on('page-title-updated', (event) => event.preventDefault())
    window.on('close', (event) => {
      remember({ bounds: window.getNormalBounds(), isMaximized: window.isMaximized() })
      // A page that has crashed cannot be asked. Its work stays for the next start.
      if (!this.isDirty || window.webContents.isCrashed()) return
      event.preventDefault()
      this.run('close')
    })
    window.on('closed', () => {
      this.files.follow(undefined)
      ModelWindow.all.delete(this)
    })
    window.webContents.on('render-process-gone', () => {
      if (Date.now() - this.lastCrash > CRASH_LOOP)
        setTimeout(() => window.isDestroyed() || window.reload(), 100)
      this.lastCrash = Date.now()
    })
    void window.loadURL(PAGE).catch(() => undefined)
  }

  /** The file that it shows, or is about to. */
  get path(): string | undefined {
    return this.files.current ?? this.recovery.draft?.origin?.path ?? this.first.path
  }

  async start(): Promise<Start> {
    const [{ draft }, { path }, { isBlank, example }] = [this.recovery, this, this.first]
    this.first = {}
    if (draft)
      return {
        recovered: {
          text: draft.text,
          handle: draft.origin ? this.files.adopt(draft.origin.path, draft.origin.digest) : null,
        },
      }
    if (!path) return { isBlank, example }
    if (!isPipedCopy(path)) return { file: await this.files.read(path) }
    const bytes = await readBytes(path)
    await removePipedCopy(path)
    return { file: { name: basename(path), bytes, handle: null } }
  }

  keep(text: string | null): Promise<void> {
    return this.recovery.keep(text === null ? undefined : { text, origin: this.files.origin })
  }

  run(id: CommandId): void {
    this.window.webContents.send(channelOf('command'), id)
  }

  showState(state: DocumentState): void {
    this.isDirty = state.isDirty
    this.files.follow(this.files.pathOf(state.fileId ?? undefined))
    this.window.setTitle(windowTitle(state))
    if (process.platform === 'darwin') this.window.setDocumentEdited(state.isDirty)
  }

  async closeUnasked(): Promise<void> {
    await this.keep(null).catch(() => undefined)
    this.isDirty = false
    this.window.close()
  }
}
