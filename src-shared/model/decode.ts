import { LIMITS } from './limits.js'
import { ModelError } from './problems.js'

export function checkFileSize(bytes: number): void {
  if (bytes > LIMITS.fileBytes) {
    throw new ModelError(`The file is larger than the limit of ${LIMITS.fileBytes / 1e6} MB.`)
  }
}

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be'
  return 'utf-8'
}

/** Decodes UTF-8 or UTF-16. A legacy code page is refused, since nothing in the file says which it is. */
export function decodeText(input: string | Uint8Array): string {
  checkFileSize(input.length)
  if (typeof input === 'string') return input.replace(/^\uFEFF/, '')
  const encoding = encodingOf(input)
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(input)
  } catch {
    const lossy = new TextDecoder(encoding).decode(input)
    const line = lossy.slice(0, lossy.indexOf('\uFFFD')).split('\n').length
    throw new ModelError(`Line ${line} is not ${encoding.toUpperCase()} text. Save the file as UTF-8.`)
  }
}
