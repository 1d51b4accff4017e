// A spreadsheet's cells, from delimited text as people save it.
import Papa from 'papaparse'
import { ModelError, type Problem } from '../../base/problems.js'
import { decodeLeniently } from '../../model/decode.js'

/** A number only where the file itself says that it is one. */
export type GridCell = string | number

export interface GridRow {
  /** As a spreadsheet counts them, from 1. */
  number: number
  cells: GridCell[]
}

export interface Grid {
  /** Empty rows are left out. */
  rows: GridRow[]
  delimiter?: string
  /** Its name, if it is a sheet of a workbook. */
  sheet?: string
  warnings: Problem[]
}

const DELIMITERS = ['\t', ';', ',', '|']
const ROWS_SAMPLED = 60
/** A terminal's colour codes, padding and zero-width spaces. */
// eslint-disable-next-line no-control-regex -- They are what is to be removed.
export const INVISIBLE = /\x1b\[[\d;]*m|[\0\u200B\uFEFF]/g

/** Printable ASCII with single spaces inside, which needs no tidying. */
const TIDY = /^[!-~]+(?: [!-~]+){0,3}$/

export const textOf = (cell: GridCell | undefined) => (cell === undefined ? '' : String(cell))

/** What a spreadsheet or a script leaves where a calculation failed: #DIV/0!, #N/A, NaN, Inf. */
export const isErrorCell = (cell: GridCell | undefined) =>
  /^(#[\p{L}\d/_¡¿]+[!?]|#n[/.]?[avd]|#{3,}|err:\d+|[+-]?(nan|inf|infinity|∞)%?)$/iu.test(textOf(cell))

/** "C7" */
export function cellName(column: number, row: number): string {
  const letters = (index: number): string =>
    index < 0 ? '' : letters(Math.floor(index / 26) - 1) + String.fromCharCode(65 + (index % 26))
  return `${letters(column)}${row}`
}

/** The delimiter that gives the most rows one same width. A decimal comma also splits rows, so the comma loses ties. */
function delimiterOf(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    const widths = Papa.parse<string[]>(text, { delimiter, newline: '\n', preview: ROWS_SAMPLED }).data.map(
      (row) => row.length,
    )
    const agreeing = Math.max(
      0,
      ...widths.map((width) => (width > 1 ? widths.filter((other) => other === width).length : 0)),
    )
    return agreeing > 1 ? agreeing : agreeing / 2
  })
  return DELIMITERS[scores.indexOf(Math.max(...scores))]
}

export function gridOf(rows: GridCell[][], warnings: Problem[] = [], delimiter?: string): Grid {
  const tidy = (cell: GridCell) =>
    typeof cell === 'number' || TIDY.test(cell)
      ? cell
      : cell.normalize('NFC').replace(INVISIBLE, '').replace(/\s+/g, ' ').trim()
  const kept = rows
    .map((cells, at) => ({ number: at + 1, cells: cells.map(tidy) }))
    .filter(({ cells }) => cells.some((cell) => cell !== ''))
  if (!kept.length) throw new ModelError('The table is empty.')
  return { rows: kept, delimiter, warnings }
}

export function readDelimited(input: string | Uint8Array): Grid {
  const { text: decoded, warnings } = decodeLeniently(input)
  // Excel writes "sep=;" to name the delimiter, and old tools end a file with Ctrl-Z.
  const lines = decoded.replace(/\r*\n|\r/g, '\n').replace(/\cZ\s*$/, '')
  const named = /^"?sep=(.)"?\n/i.exec(lines)
  const text = named ? `\n${lines.slice(named[0].length)}` : lines
  const delimiter = named?.[1] ?? delimiterOf(text)
  const spaced = new RegExp(`(^|\\${delimiter === '\t' ? 't' : delimiter}) +"`, 'gm')
  const { data, errors } = Papa.parse<string[]>(
    DELIMITERS.includes(delimiter) ? text.replace(spaced, '$1"') : text,
    { delimiter, newline: '\n' },
  )
  const broken = errors.find(({ type }) => type === 'Quotes')
  if (broken) throw new ModelError(`Row ${(broken.row ?? 0) + 1} has a quotation mark that is not closed.`)
  return gridOf(data, warnings, delimiter)
}
