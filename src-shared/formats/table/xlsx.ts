// The cells of an Excel workbook's sheets. Formulas are never run: their last values are taken.
import { strFromU8, unzipSync } from 'fflate'
import { ModelError } from '../../base/problems.js'
import { shortList } from '../../base/suggestions.js'
import { LIMITS } from '../../model/limits.js'
import { parseXml, type XmlNode } from '../xml.js'
import { gridOf, type Grid, type GridCell } from './grid.js'
import { builtInFormat, shownUnder } from './xlsx-formats.js'

const MAX_UNPACKED = 2 * LIMITS.fileBytes
const MOST = { rows: 2 ** 20, columns: 2 ** 14, cells: 5e6 }
/** Day 0 in each of Excel's two calendars. */
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) }

function partsOf(bytes: Uint8Array): (path: string) => XmlNode | undefined {
  let room = MAX_UNPACKED
  return (path) => {
    let packed: Uint8Array | undefined
    try {
      packed = Object.values(
        unzipSync(bytes, {
          filter: ({ name, originalSize }) => name === path && (room -= originalSize) >= 0,
        }),
      ).at(0)
    } catch {
      throw new ModelError(`The workbook is damaged: ${path} cannot be unpacked.`)
    }
    if (room < 0)
      throw new ModelError(`The workbook unpacks to more than the limit of ${MAX_UNPACKED / 1e6} MB.`)
    try {
      return packed && parseXml(strFromU8(packed))
    } catch (error) {
      throw error instanceof ModelError
        ? new ModelError(`The workbook is damaged in ${path}. ${error.message}`)
        : error
    }
  }
}

/** Phonetic guides are not part of the text. */
const textIn = (node: XmlNode | undefined) =>
  [...(node?.all('t') ?? []), ...(node?.all('r', 't') ?? [])].map(({ text }) => text).join('')

interface Worksheet {
  name: string
  isHidden: boolean
  /** Unpacks the sheet. Undefined if it is empty. */
  cells: () => GridCell[][] | undefined
}

function sheetsOf(bytes: Uint8Array): Worksheet[] {
  const part = partsOf(bytes)
  const workbook = part('xl/workbook.xml')
  const epoch = /^(1|true)$/.test(workbook?.first('workbookPr')?.get('date1904') ?? '')
    ? EPOCHS[1904]
    : EPOCHS[1900]
  const sheets = workbook?.all('sheets', 'sheet')
  if (!sheets) throw new ModelError('This archive is not an Excel workbook. Save the table as .xlsx or .csv.')
  const targets = new Map(
    part('xl/_rels/workbook.xml.rels')?.children.map((link) => [link.get('Id'), link.get('Target')]),
  )
  const strings = part('xl/sharedStrings.xml')?.all('si').map(textIn) ?? []
  const styles = part('xl/styles.xml')
  const codes = new Map(
    styles?.all('numFmts', 'numFmt').map((format) => [format.get('numFmtId'), format.get('formatCode')]),
  )
  const ids = styles?.all('cellXfs', 'xf').map((style) => style.get('numFmtId')) ?? []
  const formats = new Map(
    [...new Set(ids)].map((id) => [id, shownUnder(codes.get(id) ?? builtInFormat(Number(id)) ?? '', epoch)]),
  )

  const valueOf = (cell: XmlNode): GridCell => {
    const [type, text = ''] = [cell.get('t') ?? 'n', cell.first('v')?.text]
    if (type === 's') return strings[Number(text)] ?? ''
    if (type === 'inlineStr') return textIn(cell.first('is'))
    if (type === 'b') return text === '1' ? 'TRUE' : 'FALSE'
    if (!text) return cell.first('f') ? 'a formula without a value' : ''
    if (type !== 'n') return text
    return formats.get(ids[Number(cell.get('s') ?? 0)])?.(cell.number(text)) ?? cell.number(text)
  }
  const cellsOf = (sheet: XmlNode) => {
    const target = targets.get(sheet.get('r:id')) ?? ''
    const rows: GridCell[][] = []
    let count = 0
    for (const row of part(target.startsWith('/') ? target.slice(1) : `xl/${target}`)?.all(
      'sheetData',
      'row',
    ) ?? []) {
      const number = Number(row.get('r') ?? rows.length + 1)
      if (!Number.isInteger(number) || number < 1 || number > MOST.rows)
        throw row.fault('has no valid number.')
      const cells: GridCell[] = (rows[number - 1] = [])
      let column = -1
      for (const cell of row.all('c')) {
        const letters = /^[A-Z]{1,3}/.exec(cell.get('r') ?? '')?.[0]
        column = letters
          ? letters.split('').reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1
          : column + 1
        const value = valueOf(cell)
        if (value === '') continue
        if (column >= MOST.columns || (count += Math.max(1, column - cells.length)) > MOST.cells)
          throw new ModelError('The sheet has more than 5,000,000 cells.')
        while (cells.length < column) cells.push('')
        cells[column] = value
      }
    }
    return count ? Array.from(rows, (cells: GridCell[] | undefined) => cells ?? []) : undefined
  }
  return sheets.map((sheet) => ({
    name: sheet.get('name') ?? '',
    isHidden: (sheet.get('state') ?? 'visible') !== 'visible',
    cells: () => cellsOf(sheet),
  }))
}

/** The visible sheets that have cells, each unpacked only when it is asked for. Each warns of the others. */
export function* readXlsx(bytes: Uint8Array): Generator<Grid, undefined> {
  const sheets = sheetsOf(bytes)
  const empty = new Set<Worksheet>()
  for (const sheet of sheets.filter(({ isHidden }) => !isHidden)) {
    const cells = sheet.cells()
    if (!cells) {
      empty.add(sheet)
      continue
    }
    const others = sheets
      .filter((other) => other !== sheet && !empty.has(other))
      .map(({ name, isHidden }) => `"${name}"${isHidden ? ' (hidden)' : ''}`)
    const message = `Of the workbook's sheets, only "${sheet.name}" was read, and not ${shortList(others, 8)}.`
    yield { ...gridOf(cells, others.length ? [{ message }] : []), sheet: sheet.name }
  }
}

/** The sheets that `readXlsx` gives. */
export const sheetNamesOf = (bytes: Uint8Array): string[] =>
  sheetsOf(bytes).flatMap(({ name, isHidden, cells }) => (!isHidden && cells() ? [name] : []))
