// Tells traces from other files by how they begin.

/** Whether a folder's file is worth opening. On other disks and in archives, macOS keeps a file's metadata in `._` and its name. */
export const mayHoldTraces = (path: string) =>
  /\.(json|jsonl|ndjson|gz)$/i.test(path) && !/(^|[\\/])\._[^\\/]*$/.test(path)

/** The first key of an export. A collector's file may begin with its metrics or logs. */
const FIRST_KEYS = 'resource_?(Spans|Metrics|Logs)|batches|data|result|traces?|traceID|spans|processes|total'
const BEGINNING = new RegExp(`^(\\[\\s*[[{\\]]|\\{\\s*"(${FIRST_KEYS})"\\s*:\\s*[[{"\\dn])`, 'i')

export const isGzip = ([first, second]: Uint8Array) => first === 0x1f && second === 0x8b

export function encodingOfTraces([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8'
}

/** The bytes that are enough to tell by. */
export const HEAD = 1 << 16

/** `head` is the file, or its beginning. */
export function isTraces(head: string | Uint8Array, name = ''): boolean {
  if (/\.sojourn$/i.test(name)) return false
  if (/\.(jsonl|ndjson)$/i.test(name)) return true
  if (typeof head !== 'string' && isGzip(head)) return true
  const bytes = typeof head === 'string' ? new TextEncoder().encode(head.slice(0, HEAD)) : head
  const first = bytes.findIndex((byte) => byte !== 0)
  if (first < 0) return bytes.length >= HEAD
  const start = String.fromCharCode(...bytes.subarray(first, first + 2000))
  const text = start.replace(/^[\xEF\xBB\xBF\xFE\xFF]+|\0/g, '').trimStart()
  return BEGINNING.test(text) && !text.includes('"sojourn-model"')
}
