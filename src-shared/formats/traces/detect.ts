// What a file of traces is called, and how its bytes are packed.

/** Whether a folder's file is worth opening. On other disks and in archives, macOS keeps a file's metadata in `._` and its name. */
export const mayHoldTraces = (path: string) =>
  /\.(json|jsonl|ndjson|gz)$/i.test(path) && !/(^|[\\/])\._[^\\/]*$/.test(path)

export const isGzip = ([first, second]: Uint8Array) => first === 0x1f && second === 0x8b

export function encodingOfTraces([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8'
}
