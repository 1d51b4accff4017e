// What the readers of logs share: the rows come a batch at a time, and only the cells that are needed are parsed.
import { plural } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { textOf, type Grid, type GridRow } from '../table/grid.js'
import type { Sheet } from '../table/headers.js'
import { CellReader, type DecimalMark } from '../table/numbers.js'
import { parseColumn } from '../table/series.js'
import { findTimestamps } from '../table/timestamps.js'
import type { LoadTest } from './levels.js'

export interface LogReader {
  /** In a log that is no table, each row has its whole line as one cell. */
  take(rows: GridRow[]): void
  finish(): LoadTest
}

export function positionIn({ headings }: Pick<Sheet, 'headings'>, name: string): number {
  const keyOf = (text: string) => text.replace(/[ _]/g, '').toLowerCase()
  return headings.findIndex(({ text }) => keyOf(text) === keyOf(name))
}

/** The rows that could not be read, such as the last of a test that was killed. */
export class BrokenRows {
  private count = 0
  private first = 0

  add({ number }: GridRow): void {
    if (!this.count++) this.first = number
  }

  get warnings(): Problem[] {
    const message = `${plural(this.count, 'row')} without a time or a count left out, starting with row ${this.first}.`
    return this.count ? [{ message }] : []
  }
}

/** What the tools themselves write. Any other cell has been through a spreadsheet, and is read as a table's is. */
const PLAIN = /^\d{1,15}(\.0{6})?$/

/** The cells of a log that is a table. `grid` and `sheet` need only hold its beginning. */
export class LogCells {
  readonly broken = new BrokenRows()
  private readonly reader: CellReader
  private readonly guesses = new Map<number, Problem>()
  private hasTimes = false

  constructor(
    private readonly grid: Grid,
    readonly sheet: Sheet,
    decimal?: DecimalMark,
  ) {
    this.reader = new CellReader(grid, sheet, decimal)
  }

  get warnings(): Problem[] {
    return [...this.grid.warnings, ...this.guesses.values(), ...this.broken.warnings]
  }

  /** Empty for a column that the log lacks. */
  text({ cells }: GridRow, column: number): string {
    return column < 0 ? '' : textOf(cells[column]).trim()
  }

  /** NaN for a blank. */
  number(row: GridRow, column: number): number {
    const text = this.text(row, column)
    if (PLAIN.test(text)) return Number(text)
    const tidy = { ...row, cells: row.cells.map((_, at) => this.text(row, at)) }
    const { numbers, fault, example, warnings } = parseColumn(
      this.reader,
      this.sheet.headings[column],
      column,
      [tidy],
    )
    if (fault ?? example)
      throw new ModelError(fault ?? `${this.reader.placeOf(row, column)}: "${text}" is not a plain number.`)
    if (warnings.length && !this.guesses.has(column)) this.guesses.set(column, warnings[0])
    return numbers[0]
  }

  /** In whole milliseconds, which keep an end and the next start equal where they are. NaN where there is none. */
  times(rows: GridRow[], column: number): number[] {
    const texts = rows.map((row) => this.text(row, column))
    const rounded = texts.findIndex((text) => /^\d[.,]\d{1,8}e\+?\d+$/i.test(text))
    if (rounded >= 0 && !this.hasTimes && texts.every((text) => text.length < 15 && /e/i.test(text)))
      throw new ModelError(
        `${this.reader.placeOf(rows[rounded], column)}: a spreadsheet has rounded the time to "${texts[rounded]}". Use the log as it was written.`,
      )
    const stamps = () => rows.map(({ number }, at) => ({ number, cells: [texts[at]] }))
    const times = texts.every((text) => /^\d{13}$/.test(text))
      ? texts.map(Number)
      : findTimestamps([this.sheet.headings[column]], stamps())?.times.map((time) => Math.round(1000 * time))
    if (!times && !this.hasTimes)
      throw new ModelError(
        `${this.reader.placeOf(rows[0], column)}: "${texts[0].slice(0, 40)}" is not a time.`,
      )
    this.hasTimes ||= rows.length > 0
    return times ?? texts.map(() => NaN)
  }

  /** The headings of all other columns. */
  unused(used: number[]): string[] {
    return this.sheet.headings.flatMap(({ text }, at) => (text && !used.includes(at) ? [text] : []))
  }
}
