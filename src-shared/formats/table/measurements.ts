// One period of measurements: a table with one row a station.
import { ModelError, type Problem } from '../../base/problems.js'
import type { ObservedStation } from '../../estimation/observation.js'
import type { ColumnReading } from '../../estimation/regression.js'
import * as ranges from '../../model/ranges.js'
import { textOf, type Grid } from './grid.js'
import { columnNamed, columnsOf, findSheet, rolesOf, sheetFrom, unitOf, type Heading } from './headers.js'
import { CellReader, type DecimalMark } from './numbers.js'
import { rolesAmong } from './roles.js'
import { findTimestamps } from './timestamps.js'
import { namesIdleTime } from './utilizations.js'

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

const MEANINGS: Partial<Record<string, string>> = {
  number: 'a number',
  fraction: 'from 0 to 1',
  '%': 'percent',
}

const observedRoles = (headings: Heading[]) =>
  rolesOf(headings, OBSERVED).map((role, at) =>
    role === 'busyTime' && headings[at].unit === '%' ? 'utilization' : role,
  )

/** Whether it has one row a station, rather than one an interval. */
export function looksObserved(grid: Grid): boolean {
  const sheet = findSheet(grid, (headings) => {
    const roles = observedRoles(headings)
    return Number(roles.includes('name') && roles.filter(Boolean).length > 1)
  })
  if (!sheet) return false
  const taken = observedRoles(sheet.headings).flatMap((role, at) =>
    role && !/^time$/i.test(sheet.headings[at].text) ? [at] : [],
  )
  return !findTimestamps(sheet.headings, sheet.rows.slice(0, 200), taken)?.interval
}

export function readObservedStations(
  grid: Grid,
  decimal?: DecimalMark,
  units: [column: string, unit: string][] = [],
): { stations: ObservedStation[]; columns: ColumnReading[]; warnings: Problem[] } {
  const sheet = findSheet(grid, (headings) => new Set(observedRoles(headings).filter(Boolean)).size)
  const columns = sheet && columnsOf(sheet, observedRoles(sheet.headings))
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
  const chosen = new Map(units.map(([name, unit]) => [columnNamed(sheet, name), unitOf(unit)]))
  const readings: ColumnReading[] = []
  for (const key of NUMBERS) {
    const column = columns[key]
    if (column === undefined) continue
    const heading = sheet.headings[column]
    const { dimension = 'number' } = OBSERVED[key]
    const isIdle = key === 'utilization' && namesIdleTime(heading)
    const range = key === 'servers' ? ranges.serverCount : isIdle ? ranges.probability : undefined
    const { values, unit, basis } = reader.columnWithUnit(
      { column, dimension, range, unit: chosen.get(column) },
      rows,
    )
    values.forEach((value, at) => value !== undefined && (stations[at][key] = isIdle ? 1 - value : value))
    const meaning =
      basis === 'cells' && dimension !== 'number' ? 'as in each cell' : (MEANINGS[unit] ?? `in ${unit}`)
    readings.push({
      heading: heading.text,
      role: key,
      unit,
      meaning: isIdle ? `${meaning}, idle` : meaning,
      basis,
    })
  }
  reader.warnOfUnused(Object.values(columns))
  return { stations, columns: readings, warnings: reader.warnings }
}
