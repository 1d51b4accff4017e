// A monitoring export: one row an interval, with columns of throughputs and utilisations.
import { formatQuantity, plural } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import type { ColumnReading, MeasuredIntervals } from '../../estimation/regression.js'
import { isErrorCell, textOf, type Grid, type GridRow } from './grid.js'
import {
  columnNamed,
  columnsNamed,
  findSheet,
  isRateUnit,
  sheetFrom,
  type Heading,
  type Sheet,
} from './headers.js'
import { CellReader, isTotal, type DecimalMark } from './numbers.js'
import { namesThroughput, readThroughputs } from './throughputs.js'
import { findTimestamps } from './timestamps.js'
import { namesUtilization, readUtilizations } from './utilizations.js'

export interface IntervalColumn {
  column: number
  role: 'throughput' | 'utilization'
  /** In place of the heading's. */
  unit?: string
  servers?: number
}

export interface IntervalOptions {
  /** The time that a row covers, in place of what the timestamps tell. */
  interval?: number
  decimal?: DecimalMark
}

export interface ReadIntervals extends MeasuredIntervals {
  columns: ColumnReading[]
  interval?: number
  warnings: Problem[]
}

const isNumeric = (cell: unknown) => /^[+-]?[\d.,]+(e[+-]?\d+)? ?[\p{L}%/ ]{0,12}$/iu.test(String(cell))
const firstDataRow = ({ rows }: Grid) => rows.findIndex(({ cells }) => cells.filter(isNumeric).length > 1)

export const hasSeries = (grid: Grid) => firstDataRow(grid) > 0

/** The headings are the last row of words before the numbers begin. */
export function intervalSheet(grid: Grid): Sheet {
  const isWorded = ({ cells }: GridRow) =>
    cells.filter(
      (cell) => /^[^\d]*\p{L}/u.test(textOf(cell)) && !isErrorCell(cell) && !/^n\/?a$/i.test(textOf(cell)),
    ).length > 1
  const above = grid.rows.slice(0, Math.max(1, firstDataRow(grid)))
  const at = above.findLastIndex(isWorded)
  if (at < 0) return sheetFrom(grid, above.length - 1)
  // A row of units belongs to the headings above it.
  const higher = at > 0 && isWorded(above[at - 1]) ? sheetFrom(grid, at - 1) : undefined
  return higher && !higher.rows.includes(above[at]) ? higher : sheetFrom(grid, at)
}

const dataRows = ({ rows }: Sheet) =>
  rows.filter(({ cells }) => !isTotal(textOf(cells[0])) && !/^(average|avg|mean):?$/i.test(textOf(cells[0])))

/** By column: what its heading and cells suggest. */
export function guessIntervalRoles(sheet: Sheet): (IntervalColumn['role'] | undefined)[] {
  const rows = dataRows(sheet).slice(0, 200)
  const timeColumns = findTimestamps(sheet.headings, rows)?.columns ?? []
  return sheet.headings.map((heading, column) => {
    const numbers = rows.map(({ cells }) => textOf(cells[column])).filter(isNumeric)
    if (
      timeColumns.includes(column) ||
      !numbers.length ||
      /^[\d.]+%$|mem|byte|error|fail|latency/i.test(heading.text)
    )
      return undefined
    if (isRateUnit(heading.unit)) return 'throughput'
    if (namesUtilization(heading) || numbers[0].endsWith('%')) return 'utilization'
    const isOther =
      /time|date|interval|hour|minute|period|users?\b/i.test(heading.text) || heading.unit === 'ms'
    return isOther || (heading.unit === 's' && !namesThroughput(heading)) ? undefined : 'throughput'
  })
}

/** A heading without its unit, unless it is the brackets that tell it from another. */
function seriesName(heading: Heading, all: Heading[]): string {
  return all.some((other) => other !== heading && other.name === heading.name) ? heading.text : heading.name
}

function warnOfRows(
  reader: CellReader,
  rows: GridRow[],
  cause: string,
  place: (row: GridRow) => string,
): void {
  if (rows.length)
    reader.warnings.push({
      message: `${plural(rows.length, 'row')} with ${cause} left out, starting with ${place(rows[0])}.`,
    })
}

export function readIntervalColumns(
  grid: Grid,
  sheet: Sheet,
  chosen: IntervalColumn[],
  options: IntervalOptions = {},
): ReadIntervals {
  const reader = new CellReader(grid, sheet, options.decimal)
  const { headings } = sheet
  const used = chosen.map(({ column }) => column)
  const rows = dataRows(sheet)
  if (!rows.length) throw new ModelError(`There are no rows below the headings in row ${sheet.headerRow}.`)
  const stamps = findTimestamps(headings, rows, used)
  const interval = options.interval ?? stamps?.interval

  // Monitoring has holes. Their rows still count towards the interval.
  const errorIn = ({ cells }: GridRow) => used.find((column) => isErrorCell(cells[column]))
  const failed = new Set(rows.filter((row) => errorIn(row) !== undefined))
  const readable = rows.map((row) => (failed.has(row) ? { ...row, cells: [] } : row))
  const read = chosen.map(({ column, role, unit, servers }) => {
    const source = { reader, heading: headings[column], column, rows: readable, unit }
    return role === 'throughput'
      ? readThroughputs(source, { times: stamps?.times, interval })
      : readUtilizations(source, servers)
  })
  const isComplete = rows.map((_, at) => read.every(({ values }) => values[at] !== undefined))
  warnOfRows(reader, [...failed], 'an error', (row) => {
    const column = errorIn(row) ?? 0
    return `${textOf(row.cells[column])} in ${reader.placeOf(row, column).replace('Cell', 'cell')}`
  })
  warnOfRows(
    reader,
    rows.filter((row, at) => !isComplete[at] && !failed.has(row)),
    read.some(({ unit }) => unit === 'total') ? 'a blank cell or no earlier total' : 'a blank cell',
    ({ number }) => `row ${number}`,
  )

  const columns = chosen.map(({ column, role }, at): ColumnReading => {
    const { unit, meaning, basis, servers } = read[at]
    return { heading: headings[column].text, role, unit, meaning, basis, ...(servers && { servers }) }
  })
  if (stamps?.interval && !options.interval) {
    const heading = stamps.columns.map((column) => headings[column].text).join(' and ')
    const length = formatQuantity(stamps.interval, 'time')
    const doubt = read.some(({ unit }) => unit === 'count') && stamps.doubt
    columns.push({
      heading,
      role: 'time',
      unit: 'time',
      meaning: `a row every ${length}`,
      basis: doubt ? 'guess' : 'cells',
    })
    if (doubt)
      reader.warnings.push({
        message: `In "${heading}", ${doubt}. Each row was taken to count ${length}; if that is wrong, give the interval.`,
      })
  }
  const series = (wanted: IntervalColumn['role']) =>
    chosen.flatMap(({ column, role }, at) => {
      if (role !== wanted) return []
      const name = seriesName(
        headings[column],
        used.map((each) => headings[each]),
      )
      const values = read[at].values.flatMap((value = 0, i) => (isComplete[i] ? [value] : []))
      return [{ name, values, servers: read[at].servers }]
    })
  return {
    throughputs: series('throughput'),
    utilizations: series('utilization'),
    columns,
    interval,
    warnings: reader.warnings,
  }
}

export interface NamedColumns extends IntervalOptions {
  throughput: string[]
  utilization: string[]
  units?: [column: string, unit: string][]
  servers?: [column: string, count: number][]
}

const namedIn = (headings: Heading[], names: string[]) =>
  names.filter((name) => columnsNamed(headings, name).length).length

export const hasColumns = (grid: Grid, names: string[]) =>
  !!findSheet(grid, (headings) => Number(namedIn(headings, names) === names.length))

export function readIntervals(
  grid: Grid,
  { throughput, utilization, units = [], servers = [], ...options }: NamedColumns,
): ReadIntervals {
  const wanted = [...throughput, ...utilization]
  const sheet = findSheet(grid, (headings) => namedIn(headings, wanted)) ?? intervalSheet(grid)
  const columns = wanted.map((name) => columnNamed(sheet, name))
  const repeated = columns.findIndex((column, at) => columns.indexOf(column) < at)
  if (repeated >= 0) throw new ModelError(`The column "${wanted[repeated]}" is named twice.`)
  const chosen = columns.map((column, at): IntervalColumn => ({
    column,
    role: at < throughput.length ? 'throughput' : 'utilization',
  }))
  const among = (candidates: IntervalColumn[], name: string, fault: string) => {
    const named = columnNamed(sheet, name)
    const found = candidates.find(({ column }) => column === named)
    if (!found) throw new ModelError(`The column "${name}" ${fault}.`)
    return found
  }
  for (const [name, unit] of units)
    among(chosen, name, 'has a unit, but is neither a throughput nor a utilisation').unit = unit
  for (const [name, count] of servers)
    among(chosen.slice(throughput.length), name, 'has servers, but is not a utilisation').servers = count
  return readIntervalColumns(grid, sheet, chosen, options)
}
