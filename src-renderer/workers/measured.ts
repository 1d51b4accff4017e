// Reads and fits measurements, in a worker. A file is parsed once, and each later fit starts from its numbers.
import { ModelError, orFault, type Problem } from '../../src-shared/base/problems.js'
import { fitDemands, fittedValues } from '../../src-shared/estimation/regression.js'
import { fitScalability } from '../../src-shared/estimation/scalability.js'
import { readGrid, withGuesses } from '../../src-shared/formats/table/read-grid.js'
import type { LoadTest } from '../../src-shared/formats/load-tests/levels.js'
import {
  readLoadTable,
  suggestedLoadColumns,
  type LoadColumns,
} from '../../src-shared/formats/load-tests/load-table.js'
import { readLog } from '../../src-shared/formats/load-tests/read-load-test.js'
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
import { hasNumbers, suggestedRoles } from '../../src-shared/formats/monitoring/suggested-roles.js'
import type { MeasuredTable } from '../../src-shared/formats/monitoring/table.js'
import type { DecimalMark } from '../../src-shared/formats/table/numbers.js'
import { readObservedStations } from '../../src-shared/formats/table/measurements.js'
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

export function measurementsIn(
  file: TableFile,
  as: 'observation' | 'monitoring' | 'load-test',
  decimal?: DecimalMark,
): Measured {
  const { name = '', content, sheet } = file
  const exported = as === 'monitoring' && readToolExport(file, { decimal })
  if (exported) return asIntervals(exported)
  const grid = readGrid(content, undefined, sheet)
  return withGuesses(grid.warnings, (): Measured => {
    if (as === 'observation') return { kind: as, ...readObservedStations(grid, decimal) }
    const log = as === 'load-test' && readLog(grid, { decimal })
    if (log) return { kind: 'loadTest', source: { name, log }, choices: {} }
    const table = tableOfGrid(grid, name, { decimal })
    if (as === 'monitoring') return asIntervals(table)
    return { kind: 'loadTest', source: { name, table }, choices: suggestedLoadColumns(table) }
  })
}

/** What a preview says of measurements. An observation's reader warns of the columns that are not used. */
export function columnsUsedIn(found: Measured): {
  columns: { used: string[]; unused: string[] }
  warnings: Problem[]
} {
  const named = ({ columns, unused = [], warnings }: Pick<LoadTest, 'columns' | 'unused' | 'warnings'>) => ({
    columns: { used: columns.map(({ heading }) => heading), unused },
    warnings,
  })
  const split = (
    { columns, stamps, warnings }: MeasuredTable,
    roles: Map<number | undefined, string | undefined>,
  ) => {
    const roleAt = (at: number) => roles.get(at) ?? (stamps?.columns.includes(at) ? 'time' : undefined)
    const all = columns.flatMap(({ heading: { text } }, at) => (text ? { text, role: roleAt(at) } : []))
    const used = all.flatMap(({ text, role }) => (role ? `${text} (${role.replace('iz', 'is')})` : []))
    return { columns: { used, unused: all.flatMap(({ text, role }) => (role ? [] : text)) }, warnings }
  }
  if (found.kind === 'observation') return named(found)
  if (found.kind === 'intervals')
    return split(found.table, new Map(found.columns.map(({ column, role }) => [column, role])))
  const { source, choices } = found
  if ('log' in source) return named(source.log)
  return split(
    source.table,
    new Map([
      [choices.users, 'users'],
      [choices.throughput, 'throughput'],
    ]),
  )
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
