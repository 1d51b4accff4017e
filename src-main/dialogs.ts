import { app, dialog, type BrowserWindow, type OpenDialogOptions } from 'electron'
import { existsSync } from 'node:fs'
import { basename, dirname, extname, join } from 'node:path'
import { FILE_KINDS, type ExportFormat, type FileKind, type UnsavedChoice } from '../src-shared/host.js'
import { remember, settings } from './settings.js'

type Extension = ExportFormat | 'sojourn'

const TYPE_NAMES: Record<Extension, string> = {
  sojourn: 'Sojourn model',
  pdf: 'PDF document',
  html: 'Web page',
  csv: 'CSV table',
  svg: 'SVG drawing',
  png: 'PNG image',
  jmva: 'JMVA model',
  jsimg: 'JSIMgraph model',
}

const filterFor = (extension: Extension) => ({ name: TYPE_NAMES[extension], extensions: [extension] })

/** From Electron 43 on, a dialog that is given no folder starts in Downloads, wherever the last one ended. */
function startingFolder(preferred: string | undefined): string {
  const known = [preferred, settings().folder].find((folder) => folder && existsSync(folder))
  try {
    return known ?? app.getPath('documents')
  } catch {
    return app.getPath('home')
  }
}

/** On macOS there may be no window. */
export async function chooseFileToOpen(
  window: BrowserWindow | undefined,
  kind: FileKind,
  folder?: string,
): Promise<string | undefined> {
  const options: OpenDialogOptions = {
    defaultPath: startingFolder(folder),
    properties: ['openFile'],
    filters: [FILE_KINDS[kind], { name: 'All files', extensions: ['*'] }],
  }
  const { filePaths } = await (window
    ? dialog.showOpenDialog(window, options)
    : dialog.showOpenDialog(options))
  const path = filePaths.at(0)
  if (path) remember({ folder: dirname(path) })
  return path
}

export async function chooseFileToWrite(
  window: BrowserWindow,
  extension: Extension,
  name: string,
  folder?: string,
): Promise<string | undefined> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: join(startingFolder(folder), `${basename(name)}.${extension}`),
    filters: [filterFor(extension)],
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  })
  if (canceled || !filePath) return undefined
  remember({ folder: dirname(filePath) })
  if (extname(filePath).toLowerCase() === `.${extension}`) return filePath

  // Linux's dialog adds no extension, so it has not asked about replacing the file that has one.
  const path = `${filePath}.${extension}`
  if (!existsSync(path)) return path
  const { response } = await dialog.showMessageBox(window, {
    type: 'question',
    message: `Replace "${basename(path)}"?`,
    buttons: ['Replace', 'Cancel'],
    defaultId: 1,
    cancelId: 1,
  })
  return response === 0 ? path : undefined
}

export async function askAboutUnsaved(window: BrowserWindow, title: string): Promise<UnsavedChoice> {
  const { response } = await dialog.showMessageBox(window, {
    type: 'warning',
    message: `Save the changes to "${title}"?`,
    detail: 'They will be lost if you do not.',
    buttons: ['Save', 'Don’t Save', 'Cancel'],
    defaultId: 0,
    cancelId: 2,
  })
  return (['save', 'discard', 'cancel'] as const)[response]
}
