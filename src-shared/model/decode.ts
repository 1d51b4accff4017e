import { ModelError, type Problem } from '../base/problems.js'
import { decodeAs, guessCodePage } from './code-pages.js'
import { LIMITS } from './limits.js'

export function checkFileSize(bytes: number): void {
  if (bytes > LIMITS.fileBytes) {
    throw new ModelError(`The file is larger than the limit of ${LIMITS.fileBytes / 1e6} MB.`)
  }
}

export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be'
  return 'utf-8'
}

export interface Decoded {
  text: string
  warnings: Problem[]
}

/** UTF-8, UTF-16, or the encoding that the file `declares`. Failing those its code page is guessed, with a warning. */
export function decodeLeniently(input: string | Uint8Array, declared?: string): Decoded {
  checkFileSize(input.length)
  if (typeof input === 'string') return { text: input.replace(/^\uFEFF+/, ''), warnings: [] }
  const encoding = encodingOf(input)
  try {
    return {
      text: new TextDecoder(encoding, { fatal: true }).decode(input).replace(/^\uFEFF+/, ''),
      warnings: [],
    }
  } catch {
    const lossy = new TextDecoder(encoding).decode(input)
    const line = lossy.slice(0, lossy.indexOf('\uFFFD')).split(/\r\n?|\n/).length
    const fault = `Line ${line} is not ${encoding.toUpperCase()} text`
    // A file with other characters that are good UTF-8 is damaged UTF-8, not a code page.
    const [good, bad] = [/[^\p{ASCII}\uFFFD]/gu, /\uFFFD/g].map((kind) => lossy.match(kind)?.length ?? 0)
    const page = guessCodePage(input)
    if (encoding !== 'utf-8' || (good >= bad && !page.isEvident))
      throw new ModelError(`${fault}. Save the file as UTF-8.`)
    try {
      if (declared && !/^utf/i.test(declared)) return { text: decodeAs(declared, input), warnings: [] }
    } catch {
      throw new ModelError(`The file's encoding, ${declared}, is not known. Save the file as UTF-8.`)
    }
    const message = `${fault}, so the file was read as ${page.name}. If names look wrong, save it as UTF-8.`
    return { text: decodeAs(page.label, input), warnings: [{ message }] }
  }
}

/** Where there is no way to warn, a legacy code page is refused: nothing in the file says which it is. */
export function decodeText(input: string | Uint8Array): string {
  const { text, warnings } = decodeLeniently(input)
  if (warnings.length) throw new ModelError(`${warnings[0].message.split(',')[0]}. Save the file as UTF-8.`)
  return text
}
