// What the interface needs from its surroundings. Electron and the browser each implement it.
import type { CommandId } from './menus.js'

export const EXPORT_FORMATS = ['pdf', 'html', 'csv'] as const
export type ExportFormat = (typeof EXPORT_FORMATS)[number]

/** What can be opened, by extension. */
export const FILE_KINDS = {
  model: {
    name: 'Models and tables',
    extensions: ['sojourn', 'jmva', 'jsimg', 'jsimw', 'csv', 'tsv', 'xlsx'],
  },
  table: { name: 'Tables', extensions: ['csv', 'tsv', 'txt', 'xlsx'] },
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

export interface DocumentState {
  title: string
  isDirty: boolean
}

export type UnsavedChoice = 'save' | 'discard' | 'cancel'

/** A method resolves to null if the user cancels, and rejects with a message fit to show them. */
export interface Host {
  /** The file named on the command line. */
  initialFile(): Promise<OpenedFile | null>
  open(kind: FileKind): Promise<OpenedFile | null>
  /** Without a handle, asks where to save. */
  save(text: string, handle: FileHandle | null, suggestedName: string): Promise<FileHandle | null>
  /** For a PDF, `text` is the HTML to print. Resolves to the name of the file written. */
  exportFile(format: ExportFormat, text: string, suggestedName: string): Promise<string | null>
  askAboutUnsaved(title: string): Promise<UnsavedChoice>
  showState(state: DocumentState): void
  /** Closes without asking again. */
  close(): void
  onCommand(listener: (id: CommandId) => void): void
}

export function windowTitle({ title, isDirty }: DocumentState): string {
  return `${title}${isDirty ? ' ●' : ''} – Sojourn`
}
