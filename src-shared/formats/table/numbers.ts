// Numbers in cells, with decimal points or commas, thousands separators, percent signs and units.
import { ModelError, type Problem } from '../../base/problems.js'
import { parseQuantity, readingOf, type Dimension } from '../../base/units.js'
import type { ColumnReading } from '../../estimation/regression.js'
import { LIMITS, pastLimit } from '../../model/limits.js'
import * as ranges from '../../model/ranges.js'
import { cellName, isErrorCell, textOf, type Grid, type GridRow } from './grid.js'
import { isRateUnit, unusedColumns, warningOfUnused, type Sheet } from './headers.js'

export type DecimalMark = '.' | ','

const NUMBER = /^([+-]?)(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?(.*)$/i
export const BLANK = /^(|-+|–|—|n\/?a|null|none|undefined)$/i
/** What may follow digits and still leave a number without a unit: "1/12", "1.2 Mil". */
const RATIO = /^\/ ?\d[\d.,]*$/
const MULTIPLE = /^([kK]|M|[MmBb]il|[Mm]io|[Mm]n|[Bb]n|thousand|[mb]illion)$/
const AS_PERCENTAGES = 'so the numbers like it were read as percentages.'

export const isTotal = (name: string) => /^(totals?|sum|grand total):?$/i.test(name)

function partsOf(cell: string) {
  if (/^\d[\d.,]*$/.test(cell)) return { sign: '', digits: cell, exponent: '', rest: '' }
  const plain = cell
    .normalize('NFKC')
    .replace(/^(?:'|=")|"$/g, '')
    .replace('−', '-')
    .replace(/(?<=\d)[ '’](?=\d{3}(?!\d))/g, '')
  const [, sign, digits, exponent = '', rest] = NUMBER.exec(plain) ?? []
  return digits ? { sign, digits, exponent, rest } : undefined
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
export function evidentMark(cells: unknown[]): DecimalMark | undefined {
  let found: DecimalMark | undefined
  for (const cell of cells) {
    const parts = typeof cell === 'string' ? partsOf(cell) : undefined
    const fitting = parts && !/\d/.test(parts.rest) ? marksFitting(parts.digits) : []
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

/** Signs short of proof: dates such as 03.03.2026, or 950 in a column with 1.020, which a point would write as 1.02. */
function suggestsComma(rows: GridRow[], column: number): boolean {
  const has = (pattern: RegExp) => rows.some(({ cells }) => pattern.test(textOf(cells[column])))
  const isDotted = rows.at(0)?.cells.some((cell) => /^\d\d?\.\d\d?\.(\d\d){1,2}\b/.test(textOf(cell)))
  return isDotted === true || (has(/^\d{3}$/) && has(/\.\d\d0$/))
}

/** A sheet whose cells were gathered from other places in the file. */
export interface GatheredSheet extends Sheet {
  originOf?: (row: GridRow, column: number) => { row: GridRow; column: number } | undefined
}

/** A cell with its decimal mark settled. */
export interface Written {
  row: GridRow
  /** As `parseQuantity` reads it. */
  text: string
  /** The text after the number; empty if the cell has no unit of its own. */
  unit: string
}

/** A cell's own unit comes before its column's. */
function withUnit({ text, unit }: Written, common = '', dimension: Dimension): string {
  // 4:30 is hours and minutes, or minutes and seconds, as its heading says.
  if (dimension === 'time' && /^:\d\d( h)?$/.test(unit)) {
    if (/^m+:ss$/.test(common)) return `${text.replace(' h', '')} min`
    if (/^(h+:mm|h|hrs?|hours?)$/.test(common)) return `${text.replace(' h', '')} h`
    if (common.startsWith('min') && !unit.endsWith('h')) return `${text} min`
  }
  if (unit || (dimension === 'fraction' && text.includes('/'))) return text
  return `${/^[\d.e+-]+$/.test(text) ? text : parseQuantity(text, 'number')} ${common}`
}

/** Excel takes a typed 4:30 as hours and minutes, which is seldom meant of a service time. */
function doubtAbout(text: string, common = '', dimension: Dimension): string | undefined {
  if (/^\d+:\d\d h$/.test(text) && !common.startsWith('h'))
    return `"${text.slice(0, -2)}" was read as hours and minutes. If it is minutes and seconds, end the heading with "(mm:ss)".`
  if (/^0*[1-9]\d*:\d\d:00$/.test(text) && /^m+:ss$/.test(common))
    return `"${text}" was read as hours, minutes and seconds, though its heading names no hours.`
  return readingOf(text, dimension)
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
  /** By column: the decimal mark that was taken where the table leaves it in doubt. */
  readonly guessedMarks = new Map<number, DecimalMark>()

  constructor(
    private readonly grid: Grid,
    private readonly sheet: GatheredSheet,
    private readonly chosenMark?: DecimalMark,
  ) {
    this.warnings = [...grid.warnings]
    this.fileMark = whenNeeded(() => sheet.rows.flatMap(({ cells }) => cells))
    // A decimal comma in a file that is split at commas pushes the rest of its row along.
    const width = sheet.headings.length
    const long = sheet.rows.find(
      ({ cells }) => cells.length > width && cells.slice(width).some((cell) => cell !== ''),
    )
    if (long)
      throw new ModelError(
        `Row ${long.number} has ${long.cells.length} cells, but there are ${width} headings. Put quotes round a value that holds the separator.`,
      )
  }

  /** Those since the last call, so that each column can keep its own. */
  takeWarnings(): Problem[] {
    return this.warnings.splice(this.grid.warnings.length)
  }

  placeOf(row: GridRow, column: number): string {
    const origin = this.sheet.originOf?.(row, column) ?? { row, column }
    const { number } = origin.row
    return `Cell ${cellName(origin.column, number)} (row ${number}, "${this.sheet.headings[column]?.text ?? ''}")`
  }

  refuseError(row: GridRow, column: number): void {
    if (isErrorCell(row.cells[column]))
      throw new ModelError(
        `${this.placeOf(row, column)} holds the error ${textOf(row.cells[column])}. Mend it, or put a value in its place.`,
      )
  }

  /** The rows that are about something named in this column. A total or a lone remark is left out, with a warning. */
  namedRows(column: number): GridRow[] {
    const rows = this.sheet.rows.filter((row) => {
      this.refuseError(row, column)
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
    this.warnings.push(...warningOfUnused(unusedColumns(this.sheet, used)))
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
    const known = this.chosenMark ?? columnMark() ?? this.fileMark() ?? this.guessedMarks.get(column)
    if (known) return under(known)
    // Those who write a decimal comma split their rows at something else.
    const { delimiter = ',' } = this.grid
    const mark =
      delimiter === ';' || (delimiter !== ',' && suggestsComma(this.sheet.rows, column)) ? ',' : '.'
    if (delimiter !== ',' || digits.includes(',')) {
      this.guessedMarks.set(column, mark)
      const [taken, other] = [mark, mark === '.' ? ',' : '.'].map((each) =>
        Number(under(each as DecimalMark)),
      )
      this.warnings.push({
        message: `${this.placeOf(row, column)}: "${digits}" could be ${other} or ${taken}, and was read as ${taken}. If that is wrong, choose the decimal ${mark === '.' ? 'comma' : 'point'}.`,
      })
    }
    return under(mark)
  }

  /** A blank cell gives `undefined`. */
  written(column: number, rows: GridRow[]): (Written | undefined)[] {
    return rows.map(this.writer(column, rows))
  }

  /** As `written`, for one of these rows at a time. */
  writer(column: number, rows: GridRow[]): (row: GridRow) => Written | undefined {
    const columnMark = whenNeeded(() => rows.map(({ cells }) => cells[column]))
    return (row) => {
      const cell = row.cells.at(column) ?? ''
      if (typeof cell === 'number') return { row, text: String(cell), unit: '' }
      if (BLANK.test(cell)) return undefined
      this.refuseError(row, column)
      const parts = partsOf(cell)
      const plain = parts && this.plainNumber(row, column, parts.digits, columnMark)
      if (!parts || !plain)
        throw new ModelError(`${this.placeOf(row, column)}: "${cell.slice(0, 40)}" is not a number.`)
      const rest = parts.rest.trim()
      return {
        row,
        text: `${parts.sign}${plain}${parts.exponent}${parts.rest}`,
        unit: RATIO.test(rest) || MULTIPLE.test(rest) ? '' : rest,
      }
    }
  }

  /** Puts the cell's place before any fault that `read` finds. */
  value({ row }: Written, column: number, range: ranges.Range, read: () => number): number {
    try {
      const value = read()
      const fault = range(value)
      if (fault) throw new ModelError(`"${textOf(row.cells[column])}" ${fault}.`)
      return value
    } catch (error) {
      throw error instanceof ModelError
        ? new ModelError(`${this.placeOf(row, column)}: ${error.message}`)
        : error
    }
  }

  /** In seconds, per second or as fractions. A blank cell gives `undefined`. */
  column(spec: ColumnSpec, rows = this.sheet.rows): (number | undefined)[] {
    return this.columnWithUnit(spec, rows).values
  }

  /** Also the unit of its plain numbers, and what told that. */
  columnWithUnit(
    { column, dimension, unit: chosenUnit, range = ranges.notNegative }: ColumnSpec,
    rows: GridRow[],
  ): { values: (number | undefined)[] } & Pick<ColumnReading, 'unit' | 'basis'> {
    const heading = this.sheet.headings[column]
    if (dimension === 'number' && isRateUnit(heading.unit))
      throw new ModelError(
        `Row ${this.sheet.headerRow}: the column "${heading.text}" is a rate, where a count is needed.`,
      )
    const written = this.written(column, rows)
    const named = chosenUnit ?? (dimension === 'number' ? '' : heading.unit)
    let common = named?.replace(/^(fraction|0 ?- ?1)$/, '')
    const bare = written.filter((cell) => !!cell).filter(({ unit }) => !unit)
    const large =
      dimension === 'fraction' && common === undefined
        ? bare.find(({ text }) => Number(text) > 1.002)
        : undefined
    if (large) {
      common = '%'
      this.warnings.push({
        message: `${this.placeOf(large.row, column)} is above 1, ${AS_PERCENTAGES}`,
      })
    } else if ((dimension === 'time' || dimension === 'rate') && common === undefined && bare.length) {
      this.warnings.push({
        message: `The column "${heading.text}" names no unit, so its plain numbers were read as ${dimension === 'time' ? 'seconds' : 'per second'}.`,
      })
    }
    let hasDoubted = false
    const values = written.map(
      (cell) =>
        cell &&
        this.value(cell, column, range, () => {
          const text = withUnit(cell, common, dimension)
          const doubt = hasDoubted ? undefined : doubtAbout(text, common, dimension)
          if (doubt) this.warnings.push({ message: `${this.placeOf(cell.row, column)}: ${doubt}` })
          hasDoubted ||= !!doubt
          return parseQuantity(text, dimension)
        }),
    )
    const unit = common || { time: 's', rate: '/s', fraction: 'fraction', number: 'number' }[dimension]
    if (!bare.length || dimension === 'number') return { values, unit, basis: 'cells' }
    return { values, unit, basis: chosenUnit ? 'chosen' : named === undefined ? 'guess' : 'heading' }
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
    const before = this.warnings.length
    read(unit)
    const scaling = this.warnings.splice(before).find(({ message }) => message.endsWith(AS_PERCENTAGES))
    for (const column of columns) this.guessedMarks.delete(column)
    if (scaling) this.warnings.push(scaling)
    return read(scaling ? '%' : unit, range)
  }
}
