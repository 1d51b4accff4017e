// The interface's surroundings in a browser: uploads, downloads and the print dialog.
import * as z from 'zod/mini'
import {
  FILE_KINDS,
  windowTitle,
  type FileHandle,
  type FileKind,
  type Host,
  type OpenedFile,
  type Start,
} from '../../src-shared/host.js'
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
/** In milliseconds: how long a reloaded tab waits for its former page to let go of the lock. */
const LOCK_WAIT = 1000
/** The id of the handle to the file that the address names. No other file can be read again. */
const SERVED = 1

const draftSchema = z.object({
  text: z.string(),
  handle: z.nullable(z.object({ id: z.number(), name: z.string() })),
})

function draftIn(key: string): Start['recovered'] {
  const text = localStorage.getItem(key)
  if (!text) return undefined
  // The first release kept the model's text alone.
  try {
    return draftSchema.parse(JSON.parse(text))
  } catch {
    return { text, handle: null }
  }
}

/** Takes a lock for as long as the tab lives. Gives whether it was free. */
const hold = (name: string, options: LockOptions = { ifAvailable: true }) =>
  new Promise<boolean>((resolve) => {
    navigator.locks
      .request(name, options, (lock) => {
        resolve(!!lock)
        return lock && new Promise(() => undefined)
      })
      .catch(() => resolve(false))
  })

/**
 * Gives the key of this tab's draft. Each tab holds a lock on its own, so a draft without one was left behind.
 * The key is kept in the tab's history, and a reload takes that draft and no other.
 * A new tab takes over one that was left behind; if it is to show a file, only one that was made at its address.
 */
async function claimDraft(fileKey: string | null): Promise<string> {
  const earlier: unknown = history.state
  const isReloaded = typeof earlier === 'string'
  // A duplicated tab has the history of one that still holds the lock.
  if (isReloaded && (await hold(earlier, { signal: AbortSignal.timeout(LOCK_WAIT) }))) return earlier
  const prefix = DRAFT + (fileKey ?? '')
  const own = `${prefix} ${crypto.randomUUID()}`
  await hold(own)
  history.replaceState(own, '')
  for (const key of isReloaded ? [] : Object.keys(localStorage).filter((each) => each.startsWith(prefix))) {
    const draft = (await hold(key)) && localStorage.getItem(key)
    if (!draft) continue
    // The storage may have no room for two copies.
    localStorage.removeItem(key)
    localStorage.setItem(own, draft)
    break
  }
  return own
}

async function opened(name: string, content: Blob, id = 0): Promise<OpenedFile> {
  checkFileSize(content.size)
  return { handle: { id, name }, bytes: new Uint8Array(await content.arrayBuffer()) }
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
  const query = new URLSearchParams(location.search)
  const fileKey = query.get('file')
  let isDirty = false
  let file: FileHandle | null = null
  let ownDraft = ''
  const served = async (key: string) => {
    const response = await fetch(`./${encodeURIComponent(key)}`)
    if (!response.ok) throw new Error('This address is from an earlier run. Use File, Open.')
    return opened(query.get('name') ?? 'model.sojourn', await response.blob(), SERVED)
  }
  window.addEventListener('beforeunload', (event) => {
    if (isDirty) event.preventDefault()
  })
  return {
    async start() {
      ownDraft = await claimDraft(fileKey)
      const recovered = draftIn(ownDraft)
      if (recovered) return { recovered }
      return fileKey ? { file: await served(fileKey) } : { isBlank: query.has('blank') }
    },
    adopt: () => Promise.resolve(null),
    recentFiles: () => Promise.resolve([]),
    openRecent: () => Promise.resolve(null),
    reread: async ({ id }) => (id === SERVED && fileKey ? served(fileKey).catch(() => null) : null),
    keep: (text) =>
      Promise.resolve().then(() =>
        text === null
          ? localStorage.removeItem(ownDraft)
          : localStorage.setItem(ownDraft, JSON.stringify({ text, handle: file })),
      ),
    newWindow: () => void window.open('./?blank', '_blank', 'noopener'),
    async open(kind) {
      const chosen = await chooseFile(kind)
      return chosen ? opened(chosen.name, chosen) : null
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
      file = state.fileId === null ? null : { id: state.fileId, name: state.title }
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
