import { dialog, type BrowserWindow } from 'electron'
import { existsSync } from 'node:fs'
import { basename, extname } from 'node:path'
import { FILE_KINDS, type ExportFormat, type FileKind, type UnsavedChoice } from '../src-shared/host.js'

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

export async function chooseFileToOpen(
  window: BrowserWindow,
  kind: FileKind,
  folder?: string,
): Promise<string | undefined> {
  const { filePaths } = await dialog.showOpenDialog(window, {
    defaultPath: folder,
    properties: ['openFile'],
    filters: [FILE_KINDS[kind], { name: 'All files', extensions: ['*'] }],
  })
  return filePaths.at(0)
}

export async function chooseFileToWrite(
  window: BrowserWindow,
  extension: Extension,
  suggested: string,
): Promise<string | undefined> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: `${suggested}.${extension}`,
    filters: [filterFor(extension)],
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  })
  if (canceled || !filePath) return undefined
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
