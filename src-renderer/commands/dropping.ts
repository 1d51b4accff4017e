// Files and folders that are dropped on the window.
import { host } from '../host/index.js'
import { attempt, notify, preview } from '../state/messages.js'
import { takeFile } from './files.js'

export const isHidden = ({ name }: { name: string }) => name.startsWith('.')

async function filesBelow(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile)
    return [
      await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
    ]
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  const files: File[] = []
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    )
    if (!entries.length) return files
    for (const each of entries) if (!isHidden(each)) files.push(...(await filesBelow(each)))
  }
}

/** It must be called while the drop is being handled. */
export async function takeDrop({ items }: DataTransfer): Promise<void> {
  const found = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()]
    return entry?.isDirectory ? filesBelow(entry) : Promise.resolve(file ? [file] : [])
  })
  const files = await attempt('The file cannot be opened', async () => (await Promise.all(found)).flat())
  if (!files) return
  if (files.length > 1) return preview({ files })
  if (!files.length) return notify('That folder is empty.')
  await takeFile(files[0], () => host.adopt(files[0]))
}
