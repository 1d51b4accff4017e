// The interface's surroundings in a browser: uploads, downloads and the print dialog.
import { FILE_KINDS, windowTitle, type FileKind, type Host, type OpenedFile } from '../../src-shared/host.js'
import { checkFileSize } from '../../src-shared/model/decode.js'
import { ask } from '../state/messages.js'

const TYPES = {
  sojourn: 'application/json',
  html: 'text/html',
  csv: 'text/csv',
  svg: 'image/svg+xml',
  png: 'image/png',
  jmva: 'application/xml',
  jsimg: 'application/xml',
}
const DRAFT = 'draft '

let ownDraft = DRAFT + crypto.randomUUID()

/**
 * Each tab holds a lock on its draft for as long as it lives, so a draft without one was left behind.
 * A tab that is to show a file takes no draft but that of its own address, as after a reload.
 */
async function claimDraft(fileKey: string | null): Promise<string | null> {
  const hold = (name: string) =>
    new Promise<boolean>((resolve) => {
      void navigator.locks.request(name, { ifAvailable: true }, (lock) => {
        resolve(!!lock)
        return lock && new Promise(() => undefined)
      })
    })
  const drafts = fileKey
    ? [DRAFT + fileKey]
    : Object.keys(localStorage).filter((key) => key.startsWith(DRAFT))
  for (const name of [...drafts, ownDraft]) {
    if (await hold(name)) return localStorage.getItem((ownDraft = name))
  }
  return null
}

async function opened(name: string, content: Blob): Promise<OpenedFile> {
  checkFileSize(content.size)
  return { handle: { id: 0, name }, bytes: new Uint8Array(await content.arrayBuffer()) }
}

function chooseFile(kind: FileKind): Promise<File | undefined> {
  return new Promise((resolve) => {
    const input = Object.assign(document.createElement('input'), {
      type: 'file',
      accept: FILE_KINDS[kind].extensions.map((each) => `.${each}`).join(),
    })
    for (const event of ['change', 'cancel']) input.addEventListener(event, () => resolve(input.files?.[0]))
    input.click()
  })
}

function download(name: string, type: keyof typeof TYPES, content: string | Uint8Array): string {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type: TYPES[type] }))
  Object.assign(document.createElement('a'), { href, download: name }).click()
  window.setTimeout(() => URL.revokeObjectURL(href), 60_000)
  return name
}

/** A page cannot write a PDF itself, but the print dialog can. */
async function print(html: string): Promise<null> {
  document.querySelector('iframe.printing')?.remove()
  const frame = Object.assign(document.createElement('iframe'), {
    className: 'printing',
    title: 'Report',
    tabIndex: -1,
    srcdoc: html,
  })
  await new Promise((resolve) => document.body.appendChild(frame).addEventListener('load', resolve))
  await frame.contentDocument?.fonts.ready
  frame.contentWindow?.print()
  return null
}

export function browserHost(): Host {
  let isDirty = false
  window.addEventListener('beforeunload', (event) => {
    if (isDirty) event.preventDefault()
  })
  return {
    async start() {
      const query = new URLSearchParams(location.search)
      const key = query.get('file')
      const text = await claimDraft(key)
      if (text) return { recovered: { text, handle: null } }
      if (!key) return { isBlank: query.has('blank') }
      const response = await fetch(`./${encodeURIComponent(key)}`)
      if (!response.ok) throw new Error('This address is from an earlier run. Use File, Open.')
      return { file: await opened(query.get('name') ?? 'model.sojourn', await response.blob()) }
    },
    adopt: () => Promise.resolve(null),
    recentFiles: () => Promise.resolve([]),
    openRecent: () => Promise.resolve(null),
    reread: () => Promise.resolve(null),
    keep: (text) =>
      Promise.resolve().then(() =>
        text === null ? localStorage.removeItem(ownDraft) : localStorage.setItem(ownDraft, text),
      ),
    newWindow: () => void window.open('./?blank', '_blank', 'noopener'),
    async open(kind) {
      const file = await chooseFile(kind)
      return file ? opened(file.name, file) : null
    },
    save: (text, handle, name) =>
      Promise.resolve({ id: 0, name: download(handle?.name ?? `${name}.sojourn`, 'sojourn', text) }),
    exportFile: (format, text, name) =>
      format === 'pdf' ? print(String(text)) : Promise.resolve(download(`${name}.${format}`, format, text)),
    async askAboutUnsaved(title) {
      const answer = await ask(
        `Save the changes to "${title}"?`,
        ['They will be lost if you do not.'],
        ['Save', 'Don’t Save', 'Cancel'],
      )
      return (['save', 'discard', 'cancel'] as const)[answer]
    },
    showState(state) {
      isDirty = state.isDirty
      document.title = windowTitle(state)
    },
    close: () => window.close(),
    // A page has no native menu or frame, and cannot watch a file.
    stayOpen: () => undefined,
    onCommand: () => undefined,
    setTheme: () => undefined,
    onFileChanged: () => undefined,
  }
}
