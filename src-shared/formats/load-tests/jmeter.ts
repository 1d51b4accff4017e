// JMeter's CSV log, with one row a sample.
import { plural } from '../../base/display.js'
import { ModelError } from '../../base/problems.js'
import { textOf, type Grid, type GridRow } from '../table/grid.js'
import { columnNamed, findSheet, headingOf, type Sheet } from '../table/headers.js'
import { failureWarnings, levelsOf, logColumn, type LoadTest, type Stretch } from './levels.js'
import { positionIn, type LogCells, type LogReader } from './log-rows.js'
import { RequestSums, type Requests } from './request-sums.js'

/** The first fields of a log that was saved without their names. */
const DEFAULT_FIELDS =
  'timeStamp elapsed label responseCode responseMessage threadName dataType success'.split(' ')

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

interface Span {
  start: number
  end: number
}

interface Sample extends Span {
  label: string
}

/** A remote engine puts its address before the names of its threads. */
const ENGINE = /^(\d+(\.\d+){3}|[\w.-]+:\d+)(?=-)/

/**
 * A sample's redirects and embedded resources follow it, within its time. They are labelled LABEL-0, LABEL-1-0 and
 * so on, or by their URLs where renaming is off.
 */
function isPartOf(parent: Sample, { label, start, end }: Sample): boolean {
  const rounding = start % 1000 === 0 && parent.start % 1000 === 0 && start > parent.end ? 1000 : 0
  const isWithin = start >= parent.start && (start < parent.end + rounding || end <= parent.end)
  if (!isWithin) return false
  return label.startsWith(parent.label) && /^(-\d+)+$/.test(label.slice(parent.label.length))
    ? true
    : /^https?:\/\//.test(label) && !rounding && end <= parent.end
}

/** By sum: the threads that have begun their first request and not ended their last. */
function activeThreads(sums: Requests[], threads: Span[]): number[] {
  const [starts, ends] = (['start', 'end'] as const).map((key) =>
    Float64Array.from(threads, (span) => span[key]).sort(),
  )
  let [begun, ended] = [0, 0]
  return sums.map(({ end }) => {
    while (starts[begun] < end) begun++
    while (ends[ended] < end) ended++
    return Math.max(1, begun - ended)
  })
}

/** By sum: the threads of all hosts. Each host counts only its own, and tells them as its next request ends. */
function countedThreads(sums: Requests[]): number[] {
  const hosts = new Map<number, { start: number; at: number; own: Requests[] }>()
  for (const sum of sums) {
    const host = hosts.get(sum.host) ?? { start: sum.start, at: 0, own: [] }
    host.start = Math.min(host.start, sum.start)
    host.own.push(sum)
    hosts.set(sum.host, host)
  }
  return sums.map(({ end }) => {
    let users = 0
    for (const host of hosts.values()) {
      while (host.own[host.at]?.end < end) host.at++
      if (host.start <= end) users += host.own.at(host.at)?.users ?? 0
    }
    return users
  })
}

function stretchesOf(sums: Requests[], usersAt: number[]): Stretch[] {
  // A pause between two steps, with no request under way, belongs to neither.
  const nextStart = sums.map(({ start }) => start)
  for (let at = sums.length - 2; at >= 0; at--) nextStart[at] = Math.min(nextStart[at], nextStart[at + 1])
  const stretches: Stretch[] = []
  for (let first = 0, last = 0; first < sums.length; first = last) {
    const users = usersAt[first]
    let [count, failed] = [0, 0]
    for (; usersAt[last] === users; last++) {
      count += sums[last].count
      failed += sums[last].failed
    }
    // As threads stop, the requests that end were slowed by more users than are left.
    if (first && users < usersAt[first - 1] && count < 2 * users) continue
    const since = Math.max(first ? sums[first - 1].end : -Infinity, nextStart[first])
    stretches.push({ users, seconds: (sums[last - 1].end - since) / 1000, completions: count - failed })
  }
  return stretches
}

const FIELDS = [
  'timeStamp',
  'elapsed',
  'label',
  'responseMessage',
  'threadName',
  'success',
  'allThreads',
  'SampleCount',
  'ErrorCount',
  'Hostname',
] as const

export class JmeterReader implements LogReader {
  private readonly at: Record<(typeof FIELDS)[number] | 'users', number>
  private readonly hosts = new Map<string, number>()
  /** By host and name. */
  private readonly threads = new Map<string, Span & { latest?: Sample }>()
  private readonly requests = new RequestSums()
  /** A transaction controller's row sums up requests that have rows of their own, unless only such rows were saved. */
  private readonly transactions = new RequestSums()
  private subResults = 0
  private hasBatches = false

  /** `usersColumn` stands in for allThreads. */
  constructor(
    private readonly cells: LogCells,
    usersColumn?: string,
  ) {
    const { sheet } = cells
    const at = Object.fromEntries(FIELDS.map((name) => [name, positionIn(sheet, name)])) as typeof this.at
    const named = usersColumn === undefined ? at.allThreads : columnNamed(sheet, usersColumn)
    this.at = { ...at, users: named === at.threadName ? -1 : named }
    if (this.at.users < 0 && at.threadName < 0)
      throw new ModelError(
        'This JMeter log has neither allThreads nor threadName, so it does not tell the number of users. Save it with jmeter.save.saveservice.thread_counts=true.',
      )
  }

  take(rows: GridRow[]): void {
    const starts = this.cells.times(rows, this.at.timeStamp)
    rows.forEach((row, at) => this.takeRow(row, starts[at]))
  }

  private takeRow(row: GridRow, start: number): void {
    const { cells, at } = this
    const numberOr = (absent: number, column: number) => (column < 0 ? absent : cells.number(row, column))
    const end = Math.round(start + cells.number(row, at.elapsed))
    const [users, count] = [numberOr(0, at.users), numberOr(1, at.SampleCount)]
    const isFailure = /^(false|0)$/i.test(cells.text(row, at.success))
    const failed = Math.min(
      count,
      Math.max(Number(isFailure), numberOr(isFailure ? count : 0, at.ErrorCount)),
    )
    if (Number.isNaN(end + users + failed)) return cells.broken.add(row)

    const name = cells.text(row, at.threadName).replaceAll('\u00A0', ' ')
    const machine = `${cells.text(row, at.Hostname)} ${ENGINE.exec(name)?.[0] ?? ''}`
    const key = `${machine} ${name}`
    const known = this.threads.get(key)
    const sample = { label: cells.text(row, at.label), start, end }
    // A thread counts itself, so a count of 0 marks a sub-result's own sub-result, which JMeter gives no counts.
    const isUncounted = this.requests.count > 0 && cells.text(row, at.allThreads) === '0'
    if (isUncounted || (known?.latest && isPartOf(known.latest, sample))) {
      this.subResults++
      return
    }

    const thread = known ?? { start, end, latest: undefined }
    if (!known) this.threads.set(key, thread)
    thread.start = Math.min(thread.start, start)
    thread.end = Math.max(thread.end, end)
    const host = this.hosts.get(machine) ?? this.hosts.size
    this.hosts.set(machine, host)
    const isTransaction = cells.text(row, at.responseMessage).startsWith('Number of samples in transaction')
    if (isTransaction) return this.transactions.add(start, end, count, failed, host, users)
    thread.latest = sample
    this.hasBatches ||= count > 1
    this.requests.add(start, end, count, failed, host, users)
  }

  finish(): LoadTest {
    const { cells, at, subResults, transactions } = this
    const requests = this.requests.count ? this.requests : transactions
    const failures = failureWarnings('JMeter', requests)
    const sums = requests.byEnd()
    const active = activeThreads(sums, [...this.threads.values()])
    const isCounted = at.users >= 0
    const users = isCounted ? countedThreads(sums) : active
    const most = (counts: number[]) => counts.reduce((a, b) => Math.max(a, b), 1)
    const heading = (column: number) => cells.sheet.headings[column].text
    const notes = [
      subResults > 0 &&
        `${plural(subResults, 'sub-result')} left out: redirects and embedded resources are part of their sample.`,
      requests !== transactions &&
        transactions.count > 0 &&
        `${plural(transactions.count, 'row')} of transaction controllers left out, so that no request counts twice.`,
      this.hasBatches &&
        'Each row counts as SampleCount requests. If they are batches of mode=Statistical, their times are rough: run the test in another mode.',
      this.hosts.size > 1 && `The users of ${this.hosts.size} machines were added up.`,
      !isCounted &&
        'The log has no thread counts, so each thread was taken as a user from its first request to its last.',
      most(active) > 1.5 * most(users) &&
        `More threads are at work than "${heading(at.users)}" counts, as when a test runs on several machines. Then take the users from threadName.`,
    ]
    const { points, warnings } = levelsOf(stretchesOf(sums, users))
    return {
      tool: 'JMeter',
      points,
      columns: [
        isCounted
          ? logColumn(heading(at.users), 'users', 'active threads')
          : { ...logColumn(heading(at.threadName), 'users', 'threads at work'), basis: 'cells' },
        logColumn(heading(at.timeStamp), 'throughput', 'the start of one request'),
      ],
      unused: cells.unused(Object.values(at)),
      warnings: [
        ...warnings,
        ...cells.warnings,
        ...notes.flatMap((message) => (message ? { message } : [])),
        ...failures,
      ],
    }
  }
}
