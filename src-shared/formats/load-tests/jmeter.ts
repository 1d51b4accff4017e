// JMeter's CSV log, with one row a request.
import { ModelError, type Problem } from '../../base/problems.js'
import { plural } from '../../base/display.js'
import type { ColumnReading } from '../../estimation/regression.js'
import { textOf, type Grid, type GridRow } from '../table/grid.js'
import { columnNamed, findSheet, headingOf, type Sheet } from '../table/headers.js'
import { CellReader } from '../table/numbers.js'
import { parseColumn } from '../table/series.js'
import { findTimestamps } from '../table/timestamps.js'
import { failureWarnings, pointsOf, type LoadTest, type Stretch } from './levels.js'

/** The first fields of a log that was saved without their names. */
const DEFAULT_FIELDS =
  'timeStamp elapsed label responseCode responseMessage threadName dataType success'.split(' ')

const positionIn = ({ headings }: Pick<Sheet, 'headings'>, name: string) =>
  headings.findIndex(({ text }) => text.replace(/[ _]/g, '').toLowerCase() === name.toLowerCase())

/** Undefined for any other table. */
export function jmeterSheet(grid: Grid): Sheet | undefined {
  const [{ cells }] = grid.rows
  if (/^\d{13}$/.test(textOf(cells[0])) && /^(true|false)$/i.test(textOf(cells[7]))) {
    const headings = cells.map((_, at) => headingOf(DEFAULT_FIELDS[at] ?? ''))
    return { headings, headerRow: 0, rows: grid.rows }
  }
  return findSheet(grid, (headings) => {
    const has = (name: string) => positionIn({ headings }, name) >= 0
    return Number(
      has('timeStamp') && has('elapsed') && ['label', 'success', 'threadName', 'allThreads'].some(has),
    )
  })
}

interface Request {
  start: number
  end: number
  isSuccess: boolean
  thread: string
  /** When it ended. */
  users: number
}

/** By request, in the order of their ends: the threads that have begun their first request and not ended their last. */
function activeThreads(requests: Request[]): number[] {
  const spans = new Map<string, { start: number; end: number }>()
  for (const { thread, start, end } of requests)
    spans.set(thread, { start: Math.min(start, spans.get(thread)?.start ?? start), end })
  const [starts, ends] = (['start', 'end'] as const).map((key) =>
    Float64Array.from(spans.values(), (span) => span[key]).sort(),
  )
  let [begun, ended] = [0, 0]
  return requests.map(({ end }) => {
    while (starts[begun] < end) begun++
    while (ends[ended] < end) ended++
    return Math.max(1, begun - ended)
  })
}

function stretchesOf(requests: Request[]): Stretch[] {
  // A pause between two steps, with no request under way, belongs to neither.
  const nextStart = requests.map(({ start }) => start)
  for (let at = requests.length - 2; at >= 0; at--) nextStart[at] = Math.min(nextStart[at], nextStart[at + 1])
  const stretches: Stretch[] = []
  for (let first = 0, last = 0; first < requests.length; first = ++last) {
    const { users } = requests[first]
    while (requests[last + 1]?.users === users) last++
    const before = first ? requests[first - 1] : undefined
    const own = requests.slice(first, last + 1)
    // As threads stop, the requests that end were slowed by more users than are left.
    if (before && users < before.users && own.length < 2 * users) continue
    stretches.push({
      users,
      seconds: requests[last].end - Math.max(before?.end ?? -Infinity, nextStart[first]),
      completions: own.filter(({ isSuccess }) => isSuccess).length,
    })
  }
  return stretches
}

/** A transaction controller's row sums up requests that have rows of their own. */
function requestRows(sheet: Sheet, warnings: Problem[]): GridRow[] {
  const message = positionIn(sheet, 'responseMessage')
  const rows = sheet.rows.filter(
    ({ cells }) => !textOf(cells[message]).startsWith('Number of samples in transaction'),
  )
  if (!rows.length) return sheet.rows
  if (rows.length < sheet.rows.length)
    warnings.push({
      message: `${plural(sheet.rows.length - rows.length, 'row')} of transaction controllers left out, so that no request counts twice.`,
    })
  return rows
}

/** `usersColumn` stands in for allThreads. */
export function readJmeter(grid: Grid, sheet: Sheet, usersColumn?: string): LoadTest {
  const warnings = [...grid.warnings]
  const [stamp, elapsed, success, thread] = ['timeStamp', 'elapsed', 'success', 'threadName'].map((name) =>
    positionIn(sheet, name),
  )
  const named = usersColumn === undefined ? positionIn(sheet, 'allThreads') : columnNamed(sheet, usersColumn)
  const counted = named === thread ? -1 : named
  if (counted < 0 && thread < 0)
    throw new ModelError(
      'This JMeter log has neither allThreads nor threadName, so it does not tell the number of users. Save it with jmeter.save.saveservice.thread_counts=true.',
    )
  const reader = new CellReader(grid, sheet)
  const rows = requestRows(sheet, warnings)
  if (!rows.length) throw new ModelError('This JMeter log has no requests.')
  const stampRows = rows.map(({ number, cells }) => ({ number, cells: [cells[stamp]] }))
  const times = findTimestamps([sheet.headings[stamp]], stampRows)?.times
  if (!times)
    throw new ModelError(
      `${reader.placeOf(rows[0], stamp)}: "${textOf(rows[0].cells[stamp])}" is not a time.`,
    )
  const numbersIn = (position: number) => {
    const column = parseColumn(reader, sheet.headings[position], position, rows)
    const fault =
      column.fault ??
      (column.example &&
        `The column "${column.heading.text}" holds "${column.example}", where JMeter writes a plain number.`)
    if (fault) throw new ModelError(fault)
    warnings.push(...column.warnings)
    return column.numbers
  }
  const [durations, counts] = [numbersIn(elapsed), counted < 0 ? undefined : numbersIn(counted)]
  // Whole milliseconds keep an end and the next start equal where they are.
  const all = rows.map(({ cells }, at): Request => ({
    start: Math.round(1000 * times[at]) / 1000,
    end: Math.round(1000 * times[at] + durations[at]) / 1000,
    isSuccess: !/^(false|0)$/i.test(textOf(cells[success])),
    thread: textOf(cells[thread]),
    users: counts?.[at] ?? 0,
  }))
  const isWhole = ({ end, users }: Request) => !Number.isNaN(end + users)
  const requests = all.filter(isWhole).sort((a, b) => a.end - b.end)
  if (requests.length < all.length)
    warnings.push({
      message: `${plural(all.length - requests.length, 'row')} without a time or a count left out, starting with row ${rows[all.findIndex((each) => !isWhole(each))].number}.`,
    })
  const active = activeThreads(requests)
  if (!counts) {
    requests.forEach((request, at) => (request.users = active[at]))
    warnings.push({
      message:
        'The log has no thread counts, so each thread was taken as a user from its first request to its last.',
    })
  } else if (
    active.reduce((a, b) => Math.max(a, b), 0) >
    1.5 * requests.reduce((most, { users }) => Math.max(most, users), 1)
  )
    warnings.push({
      message: `More threads are at work than "${sheet.headings[counted].text}" counts, as when a test runs on several machines. Then take the users from threadName.`,
    })
  const failed = requests.filter(({ isSuccess }) => !isSuccess).length
  if (failed && failed === requests.length) throw new ModelError('Every request in this JMeter log failed.')
  const columns: ColumnReading[] = [
    counts
      ? {
          heading: sheet.headings[counted].text,
          role: 'users',
          unit: 'number',
          meaning: 'active threads',
          basis: 'heading',
        }
      : {
          heading: sheet.headings[thread].text,
          role: 'users',
          unit: 'number',
          meaning: 'threads at work',
          basis: 'cells',
        },
    {
      heading: sheet.headings[stamp].text,
      role: 'throughput',
      unit: 'requests',
      meaning: 'the start of one request',
      basis: 'heading',
    },
  ]
  return {
    tool: 'JMeter',
    points: pointsOf(stretchesOf(requests)),
    columns,
    warnings: [...warnings, ...failureWarnings(failed, requests.length)],
  }
}
