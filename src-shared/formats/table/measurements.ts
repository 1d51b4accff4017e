// Tables of measurements: one row a station, or one row an interval.
import { plural } from '../../model/display.js'
import { ModelError, type Problem } from '../../model/problems.js'
import * as ranges from '../../model/ranges.js'
import type { ObservedStation } from '../../planning/observation.js'
import type { Intervals } from '../../planning/regression.js'
import { textOf, type Grid } from './grid.js'
import {
  columnNamed,
  columnsOf,
  findSheet,
  noSuchColumn,
  roleOf,
  sheetFrom,
  type Heading,
  type Sheet,
} from './headers.js'
import { CellReader, isTotal, type DecimalMark } from './numbers.js'
import { rolesAmong } from './roles.js'

const NUMBERS = [
  'busyTime',
  'utilization',
  'serviceTime',
  'completions',
  'visits',
  'arrivals',
  'servers',
] as const
const OBSERVED = rolesAmong('name', ...NUMBERS)

function observedRole(heading: Heading) {
  const role = roleOf(heading, OBSERVED)
  return role === 'busyTime' && heading.unit === '%' ? 'utilization' : role
}

/** Whether it has one row a station, rather than one an interval. */
export function looksObserved(grid: Grid): boolean {
  return !!findSheet(grid, (headings) =>
    Number(
      headings.some((heading) => observedRole(heading) === 'name') &&
        headings.filter(observedRole).length > 1,
    ),
  )
}

export function readObservedStations(
  grid: Grid,
  decimal?: DecimalMark,
): { stations: ObservedStation[]; warnings: Problem[] } {
  const sheet = findSheet(
    grid,
    (headings) => new Set(headings.flatMap((heading) => observedRole(heading) ?? [])).size,
  )
  const columns = sheet && columnsOf(sheet, sheet.headings.map(observedRole))
  if (
    !sheet ||
    columns?.name === undefined ||
    (columns.busyTime ?? columns.utilization ?? columns.serviceTime) === undefined
  ) {
    const found = (sheet ?? sheetFrom(grid, 0)).headings
      .map(({ text }) => text)
      .slice(0, 12)
      .join(', ')
    throw new ModelError(
      `The table needs a column of stations and one of busy times or utilisations, such as "station,busy time (s),completions". Its headings are: ${found}.`,
    )
  }
  const nameColumn = columns.name
  const reader = new CellReader(grid, sheet, decimal)
  const rows = reader.namedRows(nameColumn)
  const stations = rows.map(({ cells }): ObservedStation => ({ name: textOf(cells[nameColumn]) }))
  for (const key of NUMBERS) {
    const column = columns[key]
    if (column === undefined) continue
    const range = key === 'servers' ? ranges.serverCount : undefined
    reader
      .column({ column, dimension: OBSERVED[key].dimension ?? 'number', range }, rows)
      .forEach((value, at) => value !== undefined && (stations[at][key] = value))
  }
  reader.warnOfUnused(Object.values(columns))
  return { stations, warnings: reader.warnings }
}

/** The headings of a monitoring export: the last row of text before the numbers begin. */
export function intervalSheet(grid: Grid): Sheet {
  const isNumeric = (cell: unknown) => /^[+-]?[\d.,]+ ?\S{0,4}$/.test(String(cell))
  const firstData = grid.rows.findIndex(({ cells }) => cells.filter(isNumeric).length > 1)
  return sheetFrom(grid, Math.max(0, firstData - 1))
}

export function guessIntervalRole({ text, unit }: Heading): 'throughput' | 'utilization' | undefined {
  if (unit === '%' || /util|cpu|busy|usage|disk/i.test(text))
    return unit?.startsWith('/') ? 'throughput' : 'utilization'
  return /time|date|interval|hour|minute|period/i.test(text) && !unit?.startsWith('/')
    ? undefined
    : 'throughput'
}

export interface IntervalColumns {
  throughput: string[]
  utilization: string[]
  decimal?: DecimalMark
}

export function readIntervals(
  grid: Grid,
  { throughput, utilization, decimal }: IntervalColumns,
): Intervals & { warnings: Problem[] } {
  const wanted = [...throughput, ...utilization]
  const sheet =
    findSheet(grid, (headings) => wanted.filter((name) => columnNamed({ headings }, name) >= 0).length) ??
    intervalSheet(grid)
  const columns = wanted.map((name) => columnNamed(sheet, name))
  if (columns.includes(-1)) throw noSuchColumn(sheet, wanted[columns.indexOf(-1)])
  const repeated = columns.findIndex((column, at) => columns.indexOf(column) < at)
  if (repeated >= 0) throw new ModelError(`The column "${wanted[repeated]}" is named twice.`)

  const reader = new CellReader(grid, sheet, decimal)
  const rows = sheet.rows.filter(({ cells }) => !isTotal(textOf(cells[0])))
  const read = columns.map((column, at) => {
    const isRate = at < throughput.length
    const range: ranges.Range = (value) =>
      !isRate && value > 1.002 ? 'is more than 100%' : ranges.notNegative(value)
    return reader.column({ column, dimension: isRate ? 'rate' : 'fraction', range }, rows)
  })
  const gaps = rows.filter((_, i) => read.some((values) => values[i] === undefined))
  if (gaps.length)
    reader.warnings.push({
      message: `${plural(gaps.length, 'row')} with a blank cell left out, starting with row ${gaps[0].number}.`,
    })
  const skipped = new Set(gaps)
  const series = read.map((values, at) => ({
    name: sheet.headings[columns[at]].name,
    values: values.flatMap((value = 0, i) => (skipped.has(rows[i]) ? [] : [value])),
  }))
  return {
    throughputs: series.slice(0, throughput.length),
    utilizations: series.slice(throughput.length),
    warnings: reader.warnings,
  }
}
