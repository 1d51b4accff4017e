// Reads a load test, whichever tool wrote it. That is told by its content.
import { ModelError } from '../../base/problems.js'
import { shortList } from '../../base/suggestions.js'
import { foreignXml } from '../door/foreign.js'
import { readGrid, withGuesses } from '../table/read-grid.js'
import { columnIn } from '../monitoring/named-columns.js'
import { headOf, tableOfGrid, tableOfSheet, type TableFile } from '../monitoring/read-table.js'
import { hasColumns, hasSeries } from '../monitoring/sheets.js'
import type { Grid } from '../table/grid.js'
import { encodingOfTraces } from '../traces/detect.js'
import type { LoadTest, LoadTestOptions } from './levels.js'
import { readLoadTable, suggestedLoadColumns } from './load-table.js'
import { isLocustChoice, locustSheet, readLocust } from './locust.js'
import { logInGrid, logInText, LogText, openLog, PIECE } from './request-log.js'

export type { LoadTestOptions }

/** The file is sound, but nothing says that it is a load test. */
export class NoLoadTestError extends ModelError {}

export function refuseXmlLog(content: TableFile['content']): void {
  if (/^\s*<[^]*<testResults/.test(headOf(content))) throw new ModelError(foreignXml('testResults'))
}

/** The tool whose log, with a row for each request, begins with this text. 64 kB are enough. */
export const logToolOf = (head: string) => logInText(head)?.tool

/**
 * Reads a log that `logToolOf` knows, and keeps only sums of it.
 * @throws {ModelError} naming the place and the cause.
 */
export async function streamLoadLog(
  chunks: AsyncIterable<Uint8Array>,
  options: LoadTestOptions = {},
): Promise<LoadTest> {
  const log = new LogText(options)
  let decoder: InstanceType<typeof TextDecoder> | undefined
  let head: Uint8Array = new Uint8Array(0)
  for await (const chunk of chunks) {
    // The first two bytes tell the encoding.
    head = !decoder && head.length ? Uint8Array.from([...head, ...chunk]) : chunk
    if (head.length >= 2) decoder ??= new TextDecoder(encodingOfTraces(head))
    if (decoder) log.push(decoder.decode(head, { stream: true }))
  }
  return log.finish()
}

/** A log that is already a table, as in a workbook. Undefined unless it is JMeter's, k6's or Locust's. */
export function readLog(grid: Grid, options: LoadTestOptions = {}): LoadTest | undefined {
  const log = logInGrid(grid)
  if (log) {
    const reader = openLog(log, options)
    reader.take(log.table.sheet.rows)
    return reader.finish()
  }
  const { users, throughput, units, interval } = options
  const hasUnits = !!units?.length || interval !== undefined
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
  const test = readLoadTable(table, { ...chosen, unit: units.at(-1)?.[1] }, interval)
  const used = [chosen.users, chosen.throughput, ...(table.stamps?.columns ?? [])]
  const unused = table.columns.flatMap(({ heading }, at) =>
    heading.text && !used.includes(at) ? `"${heading.text.slice(0, 40)}"` : [],
  )
  if (unused.length) test.warnings.push({ message: `Not used: ${shortList(unused, 8)}.` })
  return test
}

/**
 * Reads a table of users and throughputs, or what JMeter, k6, Gatling or Locust wrote, for `fitScalability`.
 * @throws {ModelError} naming the place and the cause.
 */
export function readLoadTest(content: TableFile['content'], options: LoadTestOptions = {}): LoadTest {
  refuseXmlLog(content)
  const textOf = (part: TableFile['content']) =>
    typeof part === 'string' ? part : new TextDecoder(encodingOfTraces(part)).decode(part)
  if (logToolOf(textOf(content.slice(0, 2 * PIECE)))) {
    const log = new LogText(options)
    log.push(textOf(content))
    return log.finish()
  }
  const wanted = [options.users, options.throughput].filter((name) => name !== undefined)
  const grid = readGrid(
    content,
    (sheet) => (wanted.length ? hasColumns(sheet, wanted) : hasSeries(sheet)),
    options.sheet,
  )
  return withGuesses(grid.warnings, () => readLog(grid, options) ?? readNamed(grid, wanted, options))
}
