// What the interface needs from its surroundings. Electron and the browser each implement it.
import type { CommandId } from './menus.js'
import { REPORT_FORMATS } from './report/formats.js'

export const EXPORT_FORMATS = [...REPORT_FORMATS, 'svg', 'png', 'jmva', 'jsimg'] as const
export type ExportFormat = (typeof EXPORT_FORMATS)[number]

export const THEMES = ['system', 'light', 'dark'] as const
export type Theme = (typeof THEMES)[number]

/** What can be opened, by extension. */
export const FILE_KINDS = {
  model: {
    name: 'Models, tables and traces',
    extensions: [
      'sojourn',
      'jmva',
      'jsimg',
      'jsimw',
      'csv',
      'tsv',
      'xlsx',
      'txt',
      'jtl',
      'log',
      'json',
      'jsonl',
      'gz',
    ],
  },
  table: { name: 'Tables', extensions: ['csv', 'tsv', 'txt', 'xlsx', 'jtl', 'log', 'json', 'gz'] },
}
export type FileKind = keyof typeof FILE_KINDS

/** A file that the user chose. The interface never learns or gives a path. */
export interface FileHandle {
  id: number
  name: string
}

export interface OpenedFile {
  handle: FileHandle
  bytes: Uint8Array
}

/** What a window starts with. Unsaved work from a run that did not end well comes before any file. */
export interface Start {
  recovered?: { text: string; handle: FileHandle | null }
  /** What was piped to the command line has no handle, so that Save asks where to put it. */
  file?: OpenedFile | { name: string; bytes: Uint8Array; handle: null }
  /** The id of the example to show if there is no file. */
  example?: string
  /** A window that the user asked for starts empty, and the first with an example. */
  isBlank?: boolean
}

export interface DocumentState {
  title: string
  isDirty: boolean
  /** The id of the file that the model belongs to. */
  fileId: number | null
}

export type UnsavedChoice = 'save' | 'discard' | 'cancel'

/** A method resolves to null if the user cancels, and rejects with a message fit to show them. */
export interface Host {
  start(): Promise<Start>
  open(kind: FileKind): Promise<OpenedFile | null>
  /** A handle to a file that was dropped on the window, where one can be had. */
  adopt(file: Blob): Promise<FileHandle | null>
  /** The names of the recent files, the latest first. */
  recentFiles(): Promise<string[]>
  openRecent(index: number): Promise<OpenedFile | null>
  reread(handle: FileHandle): Promise<OpenedFile | null>
  /** Without a handle, asks where to save. */
  save(text: string, handle: FileHandle | null, suggestedName: string): Promise<FileHandle | null>
  /** For a PDF, `content` is the HTML to print. Resolves to the name of the file written. */
  exportFile(
    format: ExportFormat,
    content: string | Uint8Array,
    suggestedName: string,
  ): Promise<string | null>
  /** Keeps unsaved work where the next start will find it. Null says that there is none. */
  keep(text: string | null): Promise<void>
  askAboutUnsaved(title: string): Promise<UnsavedChoice>
  showState(state: DocumentState): void
  setTheme(theme: Theme): void
  newWindow(): void
  /** Closes without asking again. */
  close(): void
  /** Says that the window will not close after all, which also calls off quitting. */
  stayOpen(): void
  onCommand(listener: (id: CommandId) => void): void
  /** Another program has changed the model's file. Null if it is gone. */
  onFileChanged(listener: (bytes: Uint8Array | null) => void): void
}

export function windowTitle({ title, isDirty }: DocumentState): string {
  return `${title}${isDirty ? ' ●' : ''} – Sojourn`
}
