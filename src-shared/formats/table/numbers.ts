// Numbers in cells, with decimal points or commas, thousands separators, percent signs and units.
import { LIMITS, pastLimit } from '../../model/limits.js'
import { ModelError, type Problem } from '../../model/problems.js'
import * as ranges from '../../model/ranges.js'
import { shortList } from '../../model/suggestions.js'
import { parseQuantity, type Dimension } from '../../model/units.js'
import { cellName, textOf, type Grid, type GridRow } from './grid.js'
import type { Sheet } from './headers.js'

export type DecimalMark = '.' | ','

const NUMBER = /^([+-]?)(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?\s*(.*)$/i
const BLANK = /^(|-+|–|—|n\/?a|#n\/a|null|none|nan)$/i
const AS_PERCENTAGES = 'so the numbers like it were read as percentages.'
const MOST_WARNINGS = 5

export const isTotal = (name: string) => /^(totals?|sum|grand total):?$/i.test(name)

function partsOf(cell: string) {
  if (/^\d[\d.,]*$/.test(cell)) return { sign: '', digits: cell, exponent: '', unit: '' }
  const plain = cell
    .normalize('NFKC')
    .replace(/^(?:'|=")|"$/g, '')
    .replace('−', '-')
    .replace(/(?<=\d)[ '’](?=\d{3}(?!\d))/g, '')
  const [, sign, digits, exponent = '', unit] = NUMBER.exec(plain) ?? []
  return digits ? { sign, digits, exponent, unit } : undefined
}

const MARKS = ['.', ','] as const
/** By decimal mark: a number, whose whole part may be grouped by the other mark, in threes or in the Indian way. */
const WRITTEN_WITH = {
  '.': /^(?:\d*|[1-9]\d{0,2}(?:,\d{2})*(?:,\d{3})+)(?:\.\d*)?$/,
  ',': /^(?:\d*|[1-9]\d{0,2}(?:\.\d{2})*(?:\.\d{3})+)(?:,\d*)?$/,
}

/** The decimal marks under which these digits are a number. */
const marksFitting = (digits: string) => MARKS.filter((mark) => WRITTEN_WITH[mark].test(digits))

/** The mark that the cells which can be read only one way agree on. */
function evidentMark(cells: unknown[]): DecimalMark | undefined {
  let found: DecimalMark | undefined
  for (const cell of cells) {
    const parts = typeof cell === 'string' ? partsOf(cell) : undefined
    const fitting = parts && !/\d/.test(parts.unit) ? marksFitting(parts.digits) : []
    if (fitting.length !== 1) continue
    if (found && found !== fitting[0]) return undefined
    found = fitting[0]
  }
  return found
}

/** Most tables have no cell in doubt, and then never need to be searched for their mark. */
function whenNeeded(cells: () => unknown[]): () => DecimalMark | undefined {
  let searched: { mark?: DecimalMark } | undefined
  return () => (searched ??= { mark: evidentMark(cells()) }).mark
}

export interface ColumnSpec {
  column: number
  dimension: Dimension
  /** In place of the heading's. */
  unit?: string
  range?: ranges.Range
}

/** Reads the columns of one sheet, and keeps a warning of every choice that it had to make. */
export class CellReader {
  readonly warnings: Problem[]
  private readonly fileMark: () => DecimalMark | undefined
  private guesses = 0

  constructor(
    private readonly grid: Grid,
    private readonly sheet: Sheet,
    private readonly chosenMark?: DecimalMark,
  ) {
    this.warnings = [...grid.warnings]
    this.fileMark = whenNeeded(() => sheet.rows.flatMap(({ cells }) => cells))
    // A decimal comma in a file that is split at commas pushes the rest of its row along.
    const width = sheet.headings.length
    const long = sheet.rows.find(({ cells }) => cells.slice(width).some((cell) => cell !== ''))
    if (long)
      throw new ModelError(
        `Row ${long.number} has ${long.cells.length} cells, but there are ${width} headings. Put quotes round a value that holds the separator.`,
      )
  }

  placeOf(row: GridRow, column: number): string {
    return `Cell ${cellName(column, row.number)} (row ${row.number}, "${this.sheet.headings[column]?.text ?? ''}")`
  }

  /** The rows that are about something named in this column. A total or a lone remark is left out, with a warning. */
  namedRows(column: number): GridRow[] {
    const rows = this.sheet.rows.filter((row) => {
      const name = textOf(row.cells[column])
      const filled = row.cells.filter((cell) => cell !== '')
      const isAside =
        row.cells.some((cell) => isTotal(textOf(cell))) ||
        (filled.length === 1 && this.sheet.headings.length > 1 && /\S \S+ \S|:/.test(textOf(filled[0])))
      if (isAside)
        this.warnings.push({
          message: `Row ${row.number}, "${textOf(filled[0]).slice(0, 40)}", was left out as a total or a remark.`,
        })
      else if (!name)
        throw new ModelError(`${this.placeOf(row, column)} is empty, so its row belongs to no station.`)
      return !isAside
    })
    if (!rows.length)
      throw new ModelError(`There are no rows below the headings in row ${this.sheet.headerRow}.`)
    if (rows.length > LIMITS.routes)
      throw new ModelError(pastLimit('Too many rows', rows.length, LIMITS.routes))
    return rows
  }

  warnOfUnused(used: (number | undefined)[]): void {
    const names = this.sheet.headings.flatMap(({ text }, at) =>
      text && !used.includes(at) ? [`"${text}"`] : [],
    )
    if (names.length)
      this.warnings.push({
        message: `Not used: the ${names.length > 1 ? 'columns' : 'column'} ${shortList(names, 8)}.`,
      })
  }

  private plainNumber(
    row: GridRow,
    column: number,
    digits: string,
    columnMark: () => DecimalMark | undefined,
  ): string | undefined {
    const fitting = marksFitting(digits)
    const under = (mark: DecimalMark) => digits.replaceAll(mark === '.' ? ',' : '.', '').replace(',', '.')
    if (fitting.length < 2 || !/[.,]/.test(digits)) return fitting.length ? under(fitting[0]) : undefined
    const known = this.chosenMark ?? columnMark() ?? this.fileMark()
    const mark = known ?? (this.grid.delimiter === ';' ? ',' : '.')
    const isDoubtful = !known && (mark === ',' || digits.includes(','))
    if (isDoubtful && this.guesses++ < MOST_WARNINGS) {
      const [taken, other] = [mark, mark === '.' ? ',' : '.'].map((each) =>
        Number(under(each as DecimalMark)),
      )
      this.warnings.push({
        message: `${this.placeOf(row, column)}: "${digits}" could be ${other} or ${taken}, and was read as ${taken}. If that is wrong, choose the decimal ${mark === '.' ? 'comma' : 'point'}.`,
      })
    }
    return under(mark)
  }

  /** In seconds, per second or as fractions. A blank cell gives `undefined`. */
  column(
    { column, dimension, unit: chosenUnit, range = ranges.notNegative }: ColumnSpec,
    rows = this.sheet.rows,
  ): (number | undefined)[] {
    const heading = this.sheet.headings[column]
    const columnMark = whenNeeded(() => rows.map(({ cells }) => cells[column]))
    const written = rows.map((row) => {
      const cell = row.cells.at(column) ?? ''
      if (typeof cell === 'number') return { row, number: String(cell), unit: '' }
      if (BLANK.test(cell)) return undefined
      const parts = partsOf(cell)
      const plain = parts && this.plainNumber(row, column, parts.digits, columnMark)
      if (!parts || !plain)
        throw new ModelError(`${this.placeOf(row, column)}: "${cell.slice(0, 40)}" is not a number.`)
      return { row, number: `${parts.sign}${plain}${parts.exponent}`, unit: parts.unit }
    })
    let common =
      chosenUnit ??
      (dimension === 'number' || /^(fraction|0 ?- ?1)$/.test(heading.unit ?? '') ? '' : heading.unit)
    const bare = written.filter((cell) => !!cell).filter(({ unit }) => !unit)
    const large =
      dimension === 'fraction' && common === undefined
        ? bare.find(({ number }) => Number(number) > 1.002)
        : undefined
    if (large) {
      common = '%'
      this.warnings.push({
        message: `${this.placeOf(large.row, column)} is above 1, ${AS_PERCENTAGES}`,
      })
    } else if (dimension === 'time' && common === undefined && bare.length) {
      this.warnings.push({
        message: `The column "${heading.text}" names no unit, so its plain numbers were read as seconds.`,
      })
    }
    return written.map((cell) => {
      if (!cell) return undefined
      try {
        const value = parseQuantity(`${cell.number} ${cell.unit || (common ?? '')}`, dimension)
        const fault = range(value)
        if (fault) throw new ModelError(`"${textOf(cell.row.cells[column])}" ${fault}.`)
        return value
      } catch (error) {
        throw error instanceof ModelError
          ? new ModelError(`${this.placeOf(cell.row, column)}: ${error.message}`)
          : error
      }
    })
  }

  /** Columns of probabilities, which are all percentages if any is above 1. */
  shares(
    columns: number[],
    rows: GridRow[],
    unit: string | undefined,
    range: ranges.Range,
  ): (number | undefined)[][] {
    const read = (chosen: string | undefined, limit?: ranges.Range) =>
      columns.map((column) =>
        this.column({ column, dimension: 'fraction', unit: chosen, range: limit }, rows),
      )
    const before = [this.warnings.length, this.guesses]
    read(unit)
    const scaling = this.warnings.splice(before[0]).find(({ message }) => message.endsWith(AS_PERCENTAGES))
    this.guesses = before[1]
    if (scaling) this.warnings.push(scaling)
    return read(scaling ? '%' : unit, range)
  }
}
