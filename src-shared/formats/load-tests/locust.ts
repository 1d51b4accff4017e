// Locust's stats_history.csv: about one row a second, with the users and running totals of requests.
import { plural } from '../../base/display.js'
import { ModelError } from '../../base/problems.js'
import { sumOf } from '../../base/sums.js'
import { completeRows } from '../monitoring/intervals.js'
import { tableOfSheet } from '../monitoring/read-table.js'
import { sourceOf } from '../monitoring/table.js'
import { textOf, type Grid, type GridRow } from '../table/grid.js'
import { columnsNamed, findSheet, type Sheet } from '../table/headers.js'
import { checkCells } from '../table/series.js'
import {
  failureWarnings,
  levelsOf,
  logColumn,
  stretchesOfTotals,
  type LoadTest,
  type Stretch,
} from './levels.js'
import { positionIn } from './log-rows.js'

/** Its rows for all requests together. Undefined for any other table. */
export function locustSheet(grid: Grid): Sheet | undefined {
  const sheet = findSheet(grid, (headings) => {
    const has = (name: string) => positionIn({ headings }, name) >= 0
    return Number(has('Type') && has('Requests/s') && (has('Name') || has('User Count')))
  })
  if (!sheet) return undefined
  // Only the aggregate has no type of request. Older versions call it Total, of the type None.
  const [type, name] = ['Type', 'Name'].map((each) => positionIn(sheet, each))
  const isNamed = ({ cells }: GridRow) => /^(aggregated|total)$/i.test(textOf(cells[name]))
  const rows = sheet.rows.filter(sheet.rows.some(isNamed) ? isNamed : ({ cells }) => !textOf(cells[type]))
  return rows.length ? { ...sheet, rows } : undefined
}

/** Requests/s is a mean over about this many seconds, so it lags behind a change of users. */
const LAG = 10
/** The seconds between a worker's reports to the master, which writes the history. */
const REPORT_INTERVAL = 3

/** The rows, in runs of one number of users. */
function runsOf(rows: number[], users: Float64Array): number[][] {
  const runs: number[][] = []
  rows.forEach((at, i) =>
    i && users[at] === users[rows[i - 1]] ? runs[runs.length - 1].push(at) : runs.push([at]),
  )
  return runs
}

function stretchesOfRates(
  rows: number[],
  times: number[],
  users: Float64Array,
  rates: Float64Array,
): Stretch[] {
  return runsOf(rows, users).map((run) => {
    const since = (at: number) => times[at] - times[run[0]]
    const kept = since(run[run.length - 1]) >= 2 * LAG ? run.filter((at) => since(at) >= LAG) : run
    return { users: users[run[0]], seconds: kept.length, completions: sumOf(kept.map((at) => rates[at])) }
  })
}

/** Whether these names leave the history to be read in its own way. */
export const isLocustChoice = ({ headings }: Sheet, users = 'User Count', throughput = 'Requests/s') =>
  positionIn({ headings }, 'User Count') < 0 ||
  (columnsNamed(headings, users).join() === String(positionIn({ headings }, 'User Count')) &&
    columnsNamed(headings, throughput).join() === String(positionIn({ headings }, 'Requests/s')))

/** From the running totals, unless the user asks for the column of rates. */
export function readLocust(grid: Grid, sheet: Sheet, usesRates: boolean): LoadTest {
  const [userCount, rate, total, failureCount] = [
    'User Count',
    'Requests/s',
    'Total Request Count',
    'Total Failure Count',
  ].map((name) => positionIn(sheet, name))
  if (userCount < 0)
    throw new ModelError(
      'This is Locust’s summary, which does not give the number of users. Use the file that ends in _stats_history.csv.',
    )
  const table = tableOfSheet(grid, sheet, '', {})
  const times = table.stamps?.times
  if (!times) throw new ModelError('This Locust history has no readable column of timestamps.')
  const warnings = [...table.warnings]
  const numbersIn = (position: number) => {
    if (position < 0) return new Float64Array(times.length)
    checkCells(sourceOf(table, position, warnings), [], 'a plain number')
    return table.columns[position].numbers
  }
  const [users, totals, failed] = [userCount, total, failureCount].map(numbersIn)
  if (!users.some((count) => count > 0))
    throw new ModelError(
      `"User Count" is 0 in all ${plural(times.length, 'row')} of this Locust history: no user ever ran, so there is nothing to fit.`,
    )
  const hasTotals = !usesRates && new Set(totals.filter((count) => count > 0)).size > 1
  const values = hasTotals ? totals.map((count, at) => count - failed[at]) : numbersIn(rate)
  const read = [users, values].map((each) => ({ values: each, unit: '' }))
  const rows = completeRows(table, [userCount, hasTotals ? total : rate], read, warnings)
    .filter((at) => Number.isFinite(times[at]))
    .sort((a, b) => times[a] - times[b])
  const greatest = (counts: Float64Array) => counts.reduce((most, count) => (count > most ? count : most), 0)
  const failures = failureWarnings(
    'Locust',
    { count: Math.max(greatest(totals), greatest(failed)), failed: greatest(failed) },
    !hasTotals,
  )
  const readings = rows.map((at) => ({ time: times[at], users: users[at], total: values[at] }))
  const levels = levelsOf(
    hasTotals ? stretchesOfTotals(readings, REPORT_INTERVAL) : stretchesOfRates(rows, times, users, values),
  )
  return {
    tool: 'Locust',
    points: levels.points,
    columns: [
      logColumn(sheet.headings[userCount].text, 'users', 'a number'),
      {
        heading: sheet.headings[hasTotals ? total : rate].text,
        role: 'throughput',
        ...(hasTotals ? { unit: 'total', meaning: 'running total' } : { unit: '/s', meaning: 'per second' }),
        basis: 'heading',
      },
    ],
    warnings: [...levels.warnings, ...warnings, ...failures],
  }
}
