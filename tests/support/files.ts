import { mkdtempSync, readFileSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import Papa from 'papaparse'
import { getDocument } from 'pdfjs-dist/legacy/build/pdf.mjs'

export const root = fileURLToPath(new URL('../..', import.meta.url))
export const cli = join(root, 'out/cli/sojourn.cjs')
export const example = (name) => join(root, 'examples', `${name}.sojourn`)

export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'sojourn-test-'))
  return {
    file: (name) => join(path, name),
    path,
    remove: () => rm(path, { recursive: true, force: true, maxRetries: 5 }),
  }
}

export async function pdfText(path) {
  const pdf = await getDocument({ data: new Uint8Array(readFileSync(path)) }).promise
  let text = ''
  for (let page = 1; page <= pdf.numPages; page++) {
    const { items } = await (await pdf.getPage(page)).getTextContent()
    text += items.map(({ str, hasEOL }) => (hasEOL ? `${str} ` : str)).join('')
  }
  await pdf.destroy()
  return text.replace(/\s+/g, ' ')
}

export const csvRows = (text) =>
  Papa.parse(text, { header: true, skipEmptyLines: true, dynamicTyping: true }).data
