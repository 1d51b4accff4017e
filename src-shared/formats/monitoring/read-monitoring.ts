// Monitoring exports, read by the names of their columns, as the command line and the library do.
import { ModelError } from '../../base/problems.js'
import { withGuesses } from '../table/read-grid.js'
import { warningOfUnused } from '../table/headers.js'
import type { DecimalMark } from '../table/numbers.js'
import { readIntervalColumns, type IntervalColumn, type ReadIntervals } from './intervals.js'
import { findColumn, tableNamed, withoutFile } from './named-columns.js'
import { readTable, type TableFile } from './read-table.js'
import { fileNameOf, inFile, type MeasuredTable } from './table.js'

export interface MonitoringOptions {
  /** Columns, by heading or as `FILE:HEADING`. */
  throughput: string[]
  utilization: string[]
  units?: [column: string, unit: string][]
  servers?: [column: string, count: number][]
  /** Seconds to add to the times of a file. */
  shifts?: [file: string, seconds: number][]
  /** The time that a row covers, in place of what the timestamps tell. */
  interval?: number
  decimal?: DecimalMark
}

function chosenIn(
  tables: MeasuredTable[],
  { throughput, utilization, units = [], servers = [] }: MonitoringOptions,
): IntervalColumn[] {
  const chosen: IntervalColumn[] = []
  const earlier = (name: string) => {
    const { table, column } = findColumn(tables, name)
    return chosen.find((each) => each.table === table && each.column === column)
  }
  for (const name of [...throughput, ...utilization]) {
    if (earlier(name)) throw new ModelError(`The column "${name}" is named twice.`)
    chosen.push({
      ...findColumn(tables, name),
      role: chosen.length < throughput.length ? 'throughput' : 'utilization',
    })
  }
  for (const [name, unit] of units) {
    const found = earlier(name)
    if (!found)
      throw new ModelError(`The column "${name}" has a unit, but is neither a throughput nor a utilisation.`)
    found.unit = unit
  }
  for (const [name, count] of servers) {
    const found = earlier(name)
    if (found?.role !== 'utilization')
      throw new ModelError(`The column "${name}" has servers, but is not a utilisation.`)
    found.servers = count
  }
  const unused = tables.find((_, at) => !chosen.some(({ table }) => table === at))
  if (unused) throw new ModelError(`No column of ${unused.name} is named. Name one, or leave the file out.`)
  return chosen
}

/**
 * Reads one export, or several joined on time, for `fitDemands`.
 * @throws {ModelError} naming the place and the cause.
 */
export function readMonitoring(files: TableFile[], options: MonitoringOptions): ReadIntervals {
  const { throughput, utilization, interval, decimal } = options
  const isAlone = files.length === 1
  if (!files.length) throw new ModelError('There is no table to read.')
  if (isAlone && options.shifts?.length)
    throw new ModelError('A shift moves one table against another, and there is only one.')
  const tables = files.map((file, at) => {
    const name = file.name ?? (isAlone ? '' : `Table ${at + 1}`)
    const wanted = [...throughput, ...utilization].map((each) => withoutFile({ name }, each) ?? each)
    return inFile(isAlone ? undefined : name, () =>
      readTable({ ...file, name }, { decimal, wanted }, isAlone),
    )
  })
  const shifts: (number | undefined)[] = []
  for (const [name, seconds] of options.shifts ?? []) shifts[tableNamed(tables, name)] = seconds
  const chosen = withGuesses(
    tables.flatMap(({ warnings }) => warnings),
    () => chosenIn(tables, options),
  )
  const read = readIntervalColumns(tables, chosen, { interval, shifts })
  const unused = tables.flatMap((table, at) => {
    const used = chosen.flatMap((each) => (each.table === at ? each.column : []))
    const left = table.columns.filter(
      (_, column) => !used.includes(column) && !table.stamps?.columns.includes(column),
    )
    return warningOfUnused(left.flatMap(({ heading }) => heading.text || [])).map(({ message }) => ({
      message: isAlone ? message : `${fileNameOf(table)}: ${message}`,
    }))
  })
  return { ...read, warnings: [...read.warnings, ...unused] }
}
