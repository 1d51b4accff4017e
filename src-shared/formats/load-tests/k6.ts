// What k6 writes with --out csv or --out json: a row for each value of each metric. It gives `vus` once a second.
import { ModelError, type Problem } from '../../base/problems.js'
import { textOf, type Grid, type GridRow } from '../table/grid.js'
import { findSheet, type Sheet } from '../table/headers.js'
import { failureWarnings, levelsOf, logColumn, stretchesOfTotals, type LoadTest } from './levels.js'
import { BrokenRows, positionIn, type LogCells, type LogReader } from './log-rows.js'
import { RequestSums } from './request-sums.js'

const FIELDS = ['metric_name', 'timestamp', 'metric_value']

/** Undefined for any other table. Others use these headings too, so one of k6's own tags or metrics must be there. */
export function k6Sheet(grid: Grid): Sheet | undefined {
  const sheet = findSheet(grid, (headings) =>
    Number(FIELDS.every((name) => positionIn({ headings }, name) >= 0)),
  )
  const isOwn = ({ cells }: GridRow) =>
    cells.some((cell) => /^(vus|http_reqs|iterations)$/.test(textOf(cell)))
  return sheet && (positionIn(sheet, 'extra_tags') >= 0 || sheet.rows.some(isOwn)) ? sheet : undefined
}

export function isK6Json(head: string): boolean {
  const first = /^ *\{.*/m.exec(head)?.[0] ?? ''
  return [/"type": ?"(Metric|Point)"/, /"metric": ?"/, /"data": ?\{/].every((key) => key.test(first))
}

/** The metrics that are needed, whichever way they were written. */
class Metrics {
  private readonly users: { time: number; users: number }[] = []
  /** The first that has any values is the throughput. */
  private readonly counters: Map<string, RequestSums>

  constructor(counter: string | undefined) {
    const names = counter === undefined ? ['http_reqs', 'iterations'] : [counter]
    this.counters = new Map(names.map((name) => [name, new RequestSums()]))
  }

  needs = (metric: string) => metric === 'vus' || this.counters.has(metric)

  /** False if the time or the value is missing. */
  add(metric: string, time: number, value: number, isFailure: boolean): boolean {
    if (!(Number.isFinite(time + value) && value >= 0)) return false
    if (metric === 'vus') this.users.push({ time, users: value })
    else this.counters.get(metric)?.add(time, time, value, isFailure ? value : 0)
    return true
  }

  finish(notes: Problem[], unused?: string[]): LoadTest {
    const [name, requests] = [...this.counters].find(([, { count }]) => count) ?? []
    if (!name || !requests)
      throw new ModelError(`This k6 log has no values of ${[...this.counters.keys()].join(' or ')}.`)
    if (this.users.length < 2)
      throw new ModelError(
        'This k6 log does not tell the number of users, which k6 writes once a second as the metric vus. Use the whole log of a longer test.',
      )
    const failures = failureWarnings('k6', requests)
    const totalBefore = requests.runningTotal()
    const readings = this.users
      .sort((a, b) => a.time - b.time)
      .map(({ time, users }) => ({ time: time / 1000, users, total: totalBefore(time) }))
    if (readings.length > 1.5 * (readings[readings.length - 1].time - readings[0].time + 1))
      throw new ModelError(
        'This k6 log gives vus more than once a second, as when the logs of several machines are joined. Add up their users and requests in a table.',
      )
    const { points, warnings } = levelsOf(stretchesOfTotals(readings))
    if (this.counters.size > 1 && name === 'iterations')
      warnings.push({ message: 'The log has no HTTP requests, so the throughput is that of iterations.' })
    return {
      tool: 'k6',
      points,
      columns: [logColumn('vus', 'users', 'virtual users'), logColumn(name, 'throughput', 'a count')],
      unused,
      warnings: [...warnings, ...notes, ...failures],
    }
  }
}

/** `counter` is the metric to count, in place of http_reqs. */
export function k6CsvReader(cells: LogCells, counter?: string): LogReader {
  const metrics = new Metrics(counter)
  const used = [...FIELDS, 'expected_response'].map((name) => positionIn(cells.sheet, name))
  const [metric, stamp, value, expected] = used
  return {
    take(all) {
      const rows = all.filter((row) => metrics.needs(cells.text(row, metric)))
      const times = cells.times(rows, stamp)
      rows.forEach((row, at) => {
        const isFailure = /^false$/i.test(cells.text(row, expected))
        if (!metrics.add(cells.text(row, metric), times[at], cells.number(row, value), isFailure))
          cells.broken.add(row)
      })
    },
    finish: () => metrics.finish(cells.warnings, cells.unused(used)),
  }
}

interface JsonLine {
  type?: unknown
  metric?: unknown
  data?: { time?: unknown; value?: unknown; tags?: { expected_response?: unknown } | null } | null
}

export function k6JsonReader(counter?: string): LogReader {
  const [metrics, broken] = [new Metrics(counter), new BrokenRows()]
  const isRead = (line: string) => {
    // Most lines are of other metrics, and are not worth parsing. A tag may be called "metric" too.
    const names = [...line.matchAll(/"metric": ?"([^"]*)"/g)]
    if (names.length && !names.some(([, name]) => metrics.needs(name))) return true
    let parsed: JsonLine | null
    try {
      parsed = JSON.parse(line) as JsonLine | null
    } catch {
      return false
    }
    const { type, metric, data } = parsed ?? {}
    if (type !== 'Point' || typeof metric !== 'string') return type === 'Metric'
    if (typeof data?.time !== 'string' || typeof data.value !== 'number') return false
    return metrics.add(metric, Date.parse(data.time), data.value, data.tags?.expected_response === 'false')
  }
  return {
    take(rows) {
      for (const row of rows) if (!isRead(textOf(row.cells[0]))) broken.add(row)
    },
    finish: () => metrics.finish(broken.warnings),
  }
}
