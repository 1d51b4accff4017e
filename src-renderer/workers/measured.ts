// Reads and fits measurements, in a worker. A file is parsed once, and each later fit starts from its numbers.
import { ModelError, orFault } from '../../src-shared/base/problems.js'
import { fitDemands, fittedValues } from '../../src-shared/estimation/regression.js'
import { fitScalability } from '../../src-shared/estimation/scalability.js'
import { formatOf, holdsModel, readGrid, withGuesses } from '../../src-shared/formats/import.js'
import type { LoadTest } from '../../src-shared/formats/load-tests/levels.js'
import {
  readLoadTable,
  suggestedLoadColumns,
  type LoadColumns,
} from '../../src-shared/formats/load-tests/load-table.js'
import { readLog, refuseXmlLog } from '../../src-shared/formats/load-tests/read-load-test.js'
import {
  readIntervalColumns,
  type IntervalColumn,
  type IntervalOptions,
} from '../../src-shared/formats/monitoring/intervals.js'
import {
  readToolExport,
  tableOfGrid,
  type TableFile,
} from '../../src-shared/formats/monitoring/read-table.js'
import { hasSeries } from '../../src-shared/formats/monitoring/sheets.js'
import { hasNumbers, suggestedRoles } from '../../src-shared/formats/monitoring/suggested-roles.js'
import type { MeasuredTable } from '../../src-shared/formats/monitoring/table.js'
import type { Grid } from '../../src-shared/formats/table/grid.js'
import { looksObserved, readObservedStations } from '../../src-shared/formats/table/measurements.js'
import { fitPoints } from '../../src-shared/report/plan-charts.js'

export type MeasurementKind = 'observation' | 'intervals' | 'loadTest'

/** A column without a role is not used. */
export type ColumnChoice = Partial<Omit<IntervalColumn, 'table'>> & { column: number }

/** By table. */
export interface IntervalChoices extends Pick<IntervalOptions, 'interval'> {
  tables: { columns: ColumnChoice[]; shift?: number }[]
}

export type LoadTestSource = { name: string } & ({ log: LoadTest } | { table: MeasuredTable })
export type LoadChoices = LoadColumns & { interval?: number }

export type Measured =
  | ({ kind: 'observation' } & ReturnType<typeof readObservedStations>)
  | { kind: 'intervals'; table: MeasuredTable; columns: ColumnChoice[] }
  | { kind: 'loadTest'; source: LoadTestSource; choices: LoadChoices }

function asIntervals(table: MeasuredTable): Measured {
  const roles = suggestedRoles(table)
  const columns = table.columns.flatMap((each, column) =>
    each.heading.text && hasNumbers(each) && !table.stamps?.columns.includes(column)
      ? [{ column, role: roles[column] }]
      : [],
  )
  if (!columns.length) throw new ModelError('The table has no column of numbers below a heading.')
  return { kind: 'intervals', table, columns }
}

function fromGrid(grid: Grid, name: string, expected: MeasurementKind | undefined): Measured | undefined {
  if (looksObserved(grid)) return expected && { kind: 'observation', ...readObservedStations(grid) }
  const table = tableOfGrid(grid, name)
  const choices = suggestedLoadColumns(table)
  const isMonitoring = !!table.tool || (!!table.stamps && suggestedRoles(table).includes('utilization'))
  const isLoadTest = choices.users !== undefined && choices.throughput !== undefined
  if (expected === 'loadTest' ? isLoadTest || !isMonitoring : isLoadTest && !isMonitoring)
    return { kind: 'loadTest', source: { name, table }, choices }
  return (expected ?? table.stamps) ? asIntervals(table) : undefined
}

/** What a file holds. With no kind `expected`, undefined unless it is plainly a monitoring export or a load test. */
export function measurementsIn(file: TableFile, expected: MeasurementKind | undefined): Measured | undefined {
  const { name = '', content } = file
  const exported = readToolExport(file)
  if (exported) return asIntervals(exported)
  refuseXmlLog(content)
  if (!expected && formatOf(content, name) !== 'table') return undefined
  const read = () => readGrid(content, (each) => looksObserved(each) || hasSeries(each))
  const grid = expected ? read() : orFault(read).value
  if (!grid) return undefined
  const log = readLog(grid)
  if (log) return { kind: 'loadTest', source: { name, log }, choices: {} }
  if (expected) return withGuesses(grid.warnings, () => fromGrid(grid, name, expected))
  return orFault(() => {
    const found = fromGrid(grid, name, undefined)
    return found && !holdsModel(grid) ? found : undefined
  }).value
}

/** The readings come even without a fit, since they are what the user must correct. */
export function fitTo(tables: MeasuredTable[], choices: IntervalChoices) {
  const used = choices.tables.flatMap(({ columns }, table) =>
    columns.flatMap(({ role, ...rest }) => (role ? [{ table, role, ...rest }] : [])),
  )
  const shifts = choices.tables.map(({ shift }) => shift)
  const read = readIntervalColumns(tables, used, { interval: choices.interval, shifts })
  const { value: fit, fault } = orFault(() => fitDemands(read))
  const series = Object.values(fit?.stations ?? {}).map((station, k) => ({
    name: station.name ?? read.utilizations[k].name,
    points: fitPoints(read.utilizations[k].values, fittedValues(station, read.throughputs)),
  }))
  return {
    fit,
    fault,
    warnings: [...(fit?.warnings ?? []), ...read.warnings],
    series,
    readings: used.map(({ table, column }, at) => ({ table, column, ...read.columns[at] })),
    interval: read.interval,
  }
}

export function scalabilityOf(source: LoadTestSource, { interval, ...columns }: LoadChoices) {
  const test = 'log' in source ? source.log : readLoadTable(source.table, columns, interval)
  const fit = withGuesses(test.warnings, () => fitScalability(test.points))
  return { fit, warnings: [...fit.warnings, ...test.warnings], readings: test.columns }
}
