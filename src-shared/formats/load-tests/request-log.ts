// Logs with a row for each request. They are long, so they are read a piece at a time.
import Papa from 'papaparse'
import { ModelError, orFault } from '../../base/problems.js'
import { LIMITS } from '../../model/limits.js'
import { readDelimited, type Grid } from '../table/grid.js'
import type { Sheet } from '../table/headers.js'
import { gatlingReader, isGatling } from './gatling.js'
import { JmeterReader, jmeterSheet } from './jmeter.js'
import { isK6Json, k6CsvReader, k6JsonReader, k6Sheet } from './k6.js'
import type { LoadTest, LoadTestOptions } from './levels.js'
import { LogCells, type LogReader } from './log-rows.js'

/** The characters that are enough to tell a log by, and that are parsed at a time. */
export const PIECE = 1 << 16
/** No row is longer, even with a stack trace as its message. */
const LONGEST_ROW = 4_000_000

interface Log {
  tool: 'JMeter' | 'k6' | 'Gatling'
  /** Absent unless the log is a table. */
  table?: { grid: Grid; sheet: Sheet }
  open: (options: LoadTestOptions) => LogReader
}

/** Undefined for any other table. */
export function logInGrid(grid: Grid): Required<Log> | undefined {
  const jmeter = jmeterSheet(grid)
  const sheet = jmeter ?? k6Sheet(grid)
  if (!sheet) return undefined
  const open = ({ users, throughput, decimal }: LoadTestOptions) => {
    const cells = new LogCells(grid, sheet, decimal)
    return jmeter ? new JmeterReader(cells, users) : k6CsvReader(cells, throughput)
  }
  return { tool: jmeter ? 'JMeter' : 'k6', table: { grid, sheet }, open }
}

export function logInText(text: string): Log | undefined {
  const head = text.slice(0, PIECE).replace(/^\uFEFF+/, '')
  if (isK6Json(head)) return { tool: 'k6', open: ({ throughput }) => k6JsonReader(throughput) }
  if (isGatling(head)) return { tool: 'Gatling', open: () => gatlingReader(head) }
  if (!/elapsed|metric.?name|\d{13}/i.test(head)) return undefined
  // The head may end within a quoted cell, so fewer lines are tried too.
  const lines = head.split(/\r*\n|\r/)
  for (const count of [60, 30, 10, 1]) {
    const grid = orFault(() => readDelimited(lines.slice(0, count).join('\n'))).value
    if (grid) return logInGrid(grid)
  }
  return undefined
}

/** @throws {ModelError} for an option that the log leaves no room for. */
export function openLog({ tool, open }: Log, options: LoadTestOptions): LogReader {
  const { users, throughput, units, interval } = options
  if (units?.length || interval !== undefined || (throughput !== undefined && tool !== 'k6'))
    throw new ModelError(
      `This ${tool} log has one row a request, and its throughput is counted from those. Give it no ${tool === 'k6' ? '' : 'throughput column, '}unit or interval.`,
    )
  if (users !== undefined && tool !== 'JMeter' && users !== (tool === 'k6' ? 'vus' : 'USER'))
    throw new ModelError(`This ${tool} log tells its own users. Give it no column of users.`)
  return open(options)
}

/** Takes a log's text in pieces of any size. */
export class LogText {
  private opened?: { log: Log; reader: LogReader }
  /** The text that is not yet read, which begins at the start of a row. */
  private rest = ''
  private rowsRead = 0
  private size = 0

  constructor(private readonly options: LoadTestOptions) {}

  push(text: string): void {
    this.size += text.length
    if (this.size > LIMITS.traceBytes)
      throw new ModelError(`The log is larger than the limit of ${LIMITS.traceBytes / 1e6} MB.`)
    for (let at = 0; at < text.length; at += PIECE) {
      this.rest += text.slice(at, at + PIECE)
      if (this.rest.length >= PIECE) this.read(false)
    }
  }

  finish(): LoadTest {
    return this.read(true).finish()
  }

  private open() {
    const log = logInText(this.rest)
    if (!log) throw new ModelError('This is not a log of JMeter, k6 or Gatling.')
    if (this.options.sheet !== undefined)
      throw new ModelError(`This ${log.tool} log is not a workbook, so it has no sheets.`)
    this.rest = this.rest.replace(/^\uFEFF+/, '')
    return { log, reader: openLog(log, this.options) }
  }

  private read(isLast: boolean): LogReader {
    const { log, reader } = (this.opened ??= this.open())
    // A carriage return at the end may have its line feed in the next piece.
    const held = !isLast && this.rest.endsWith('\r') ? '\r' : ''
    const text = this.rest
      .slice(0, held ? -1 : undefined)
      .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
    const { rows, length } = log.table
      ? this.cellsIn(text, log.table.grid.delimiter, isLast)
      : linesIn(text, isLast)
    this.rest = text.slice(length) + held
    const numbered = rows.map((cells) => ({ number: ++this.rowsRead, cells }))
    if (this.rest.length > LONGEST_ROW)
      throw new ModelError(
        `Row ${this.rowsRead + 1} does not end. Look for a quotation mark that is not closed.`,
      )
    reader.take(numbered.filter((row) => isRecord(row, log.table?.sheet)))
    return reader
  }

  private cellsIn(text: string, delimiter: string | undefined, isLast: boolean) {
    const parser = new Papa.Parser({ delimiter, newline: '\n' })
    const { data, errors, meta } = parser.parse(text, 0, !isLast) as Papa.ParseResult<string[]>
    const broken = errors.find(({ type, row = 0 }) => type === 'Quotes' && row < data.length)
    if (broken)
      throw new ModelError(
        `Row ${this.rowsRead + (broken.row ?? 0) + 1} has a quotation mark that is not closed.`,
      )
    return { rows: data, length: meta.cursor }
  }
}

function linesIn(text: string, isLast: boolean) {
  const length = isLast ? text.length : text.lastIndexOf('\n') + 1
  const lines = text.slice(0, length).split('\n')
  return { rows: lines.slice(0, isLast ? undefined : -1).map((line) => [line]), length }
}

/** Whether a row is neither empty nor a remark, nor the headings, which logs that were joined repeat. */
function isRecord({ number, cells }: { number: number; cells: string[] }, sheet: Sheet | undefined): boolean {
  if (!cells.some((cell) => /[^\s\cZ]/.test(cell))) return false
  if (!sheet) return true
  const first = cells[0].trim()
  if (number <= sheet.headerRow || /^(#|\/\/)/.test(first)) return false
  if (first === sheet.headings[0].text && cells[1]?.trim() === sheet.headings[1].text) return false
  if (cells.length > sheet.headings.length && cells.slice(sheet.headings.length).some((cell) => cell.trim()))
    throw new ModelError(
      `Row ${number} has ${cells.length} cells, but there are ${sheet.headings.length} headings. Put quotes round a value that holds the separator.`,
    )
  return true
}
