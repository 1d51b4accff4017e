// The cells of an Excel workbook's first sheet that has any. Formulas are never run: their last values are taken.
import { strFromU8, unzipSync } from 'fflate'
import { LIMITS } from '../../model/limits.js'
import { ModelError } from '../../model/problems.js'
import { scaled } from '../../model/units.js'
import { parseXml, type XmlNode } from '../xml.js'
import { gridOf, type Grid, type GridCell } from './grid.js'

const MOST_UNPACKED = 2 * LIMITS.fileBytes
const MOST = { rows: 2 ** 20, columns: 2 ** 14, cells: 5e6 }
const BUILT_IN_FORMATS: Record<string, string | undefined> = {
  9: '0%',
  10: '0.00%',
  14: 'yyyy',
  20: 'h:mm',
  21: 'h:mm:ss',
  22: 'yyyy',
  45: 'mm:ss',
  46: 'h:mm:ss',
  47: 'mm:ss.0',
}

function partsOf(bytes: Uint8Array): (path: string) => XmlNode | undefined {
  let room = MOST_UNPACKED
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
      throw new ModelError(`The workbook unpacks to more than the limit of ${MOST_UNPACKED / 1e6} MB.`)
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

/** Excel holds 18% as 0.18 and a duration in days. Writing them out with their units keeps a heading's from being applied twice. */
function asShown(value: number, format = ''): GridCell {
  const code = format.replace(/"[^"]*"|\\.|\[[^\]]{3,}\]/g, '')
  const written = (amount: number, unit: string) =>
    `${amount.toExponential().replace(/^(-?\d)\.(\d{3})e/, '$1.$20e')}${unit}`
  if (code.includes('%')) return written(scaled(value, 100), '%')
  if (/[yd]/i.test(code)) return 'a date'
  return /[hm]\]?:[ms]/i.test(code) ? written(Number((value * 86400).toPrecision(13)), ' s') : value
}

export function readXlsx(bytes: Uint8Array): Grid {
  const part = partsOf(bytes)
  const sheets = part('xl/workbook.xml')
    ?.all('sheets', 'sheet')
    .filter((sheet) => (sheet.get('state') ?? 'visible') === 'visible')
  if (!sheets) throw new ModelError('This archive is not an Excel workbook. Save the table as .xlsx or .csv.')
  const targets = new Map(
    part('xl/_rels/workbook.xml.rels')?.children.map((link) => [link.get('Id'), link.get('Target')]),
  )
  const strings = part('xl/sharedStrings.xml')?.all('si').map(textIn) ?? []
  const styles = part('xl/styles.xml')
  const codes = new Map(
    styles?.all('numFmts', 'numFmt').map((format) => [format.get('numFmtId'), format.get('formatCode')]),
  )
  const formats =
    styles
      ?.all('cellXfs', 'xf')
      .map((style) => codes.get(style.get('numFmtId')) ?? BUILT_IN_FORMATS[Number(style.get('numFmtId'))]) ??
    []

  const valueOf = (cell: XmlNode): GridCell => {
    const [type, text = ''] = [cell.get('t') ?? 'n', cell.first('v')?.text]
    if (type === 's') return strings[Number(text)] ?? ''
    if (type === 'inlineStr') return textIn(cell.first('is'))
    if (type === 'b') return text === '1' ? 'TRUE' : 'FALSE'
    if (!text) return cell.first('f') ? 'a formula without a value' : ''
    return type === 'n' ? asShown(cell.number(text), formats[Number(cell.get('s') ?? 0)]) : text
  }
  for (const sheet of sheets) {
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
    if (!count) continue
    const warnings =
      sheets.length > 1
        ? [{ message: `Of the workbook's ${sheets.length} sheets, only "${sheet.get('name')}" was read.` }]
        : []
    return gridOf(
      Array.from(rows, (cells: GridCell[] | undefined) => cells ?? []),
      warnings,
    )
  }
  throw new ModelError('The workbook is empty.')
}
