// Reads a load test, whichever tool wrote it. That is told by its content.
import { ModelError } from '../../base/problems.js'
import { shortList } from '../../base/suggestions.js'
import { readGrid, withGuesses } from '../import.js'
import { columnIn } from '../monitoring/named-columns.js'
import { headOf, tableOfGrid, tableOfSheet, type TableFile } from '../monitoring/read-table.js'
import { hasColumns, hasSeries } from '../monitoring/sheets.js'
import type { Grid } from '../table/grid.js'
import type { DecimalMark } from '../table/numbers.js'
import { jmeterSheet, readJmeter } from './jmeter.js'
import type { LoadTest } from './levels.js'
import { readLoadTable, suggestedLoadColumns } from './load-table.js'
import { isLocustChoice, locustSheet, readLocust } from './locust.js'

export interface LoadTestOptions {
  /** Columns, by heading. A log needs neither, nor does a table whose headings tell. */
  users?: string
  throughput?: string
  units?: [column: string, unit: string][]
  /** The time that a count covers. */
  interval?: number
  decimal?: DecimalMark
}

/** The file is sound, but nothing says that it is a load test. */
export class NoLoadTestError extends ModelError {}

export function refuseXmlLog(content: TableFile['content']): void {
  if (/^\s*<[^]*<testResults/.test(headOf(content)))
    throw new ModelError(
      'This JMeter log is XML. Save it as CSV, with jmeter.save.saveservice.output_format=csv.',
    )
}

/** Undefined unless it is JMeter's or Locust's. */
export function readLog(
  grid: Grid,
  { users, throughput, units, interval }: LoadTestOptions = {},
): LoadTest | undefined {
  const hasUnits = !!units?.length || interval !== undefined
  const jmeter = jmeterSheet(grid)
  if (jmeter && (throughput !== undefined || hasUnits))
    throw new ModelError(
      'This JMeter log has one row a request, and its throughput is counted from those. Give it no throughput column, unit or interval.',
    )
  if (jmeter) return readJmeter(grid, jmeter, users)
  const locust = locustSheet(grid)
  return locust && !hasUnits && isLocustChoice(locust, users, throughput)
    ? readLocust(grid, locust, throughput !== undefined)
    : undefined
}

function readNamed(grid: Grid, wanted: string[], options: LoadTestOptions): LoadTest {
  const { users, throughput, units = [], interval, decimal } = options
  const locust = locustSheet(grid)
  const table = locust
    ? tableOfSheet(grid, locust, '', { decimal, wanted })
    : tableOfGrid(grid, '', { decimal, wanted })
  const suggested = suggestedLoadColumns(table)
  const chosen = {
    users: users === undefined ? suggested.users : columnIn(table, users),
    throughput: throughput === undefined ? suggested.throughput : columnIn(table, throughput),
  }
  if (chosen.users === undefined || chosen.throughput === undefined) {
    const headings = table.columns.flatMap(({ heading }) => heading.text.slice(0, 40) || [])
    throw new NoLoadTestError(
      `No heading tells the column of ${chosen.users === undefined ? 'users' : 'throughputs'}. Name it, from ${shortList(headings, 12)}.`,
    )
  }
  const stray = units.find(([name]) => columnIn(table, name) !== chosen.throughput)
  if (stray) throw new ModelError(`The column "${stray[0]}" has a unit, but is not the throughput.`)
  return readLoadTable(table, { ...chosen, unit: units.at(-1)?.[1] }, interval)
}

/**
 * Reads a table of users and throughputs, a JMeter log or a Locust history, for `fitScalability`.
 * @throws {ModelError} naming the place and the cause.
 */
export function readLoadTest(content: TableFile['content'], options: LoadTestOptions = {}): LoadTest {
  refuseXmlLog(content)
  const wanted = [options.users, options.throughput].filter((name) => name !== undefined)
  const grid = readGrid(content, (sheet) => (wanted.length ? hasColumns(sheet, wanted) : hasSeries(sheet)))
  return withGuesses(grid.warnings, () => readLog(grid, options) ?? readNamed(grid, wanted, options))
}
