// A table with a column of users and one of throughputs.
import { plural } from '../../base/display.js'
import { ModelError } from '../../base/problems.js'
import { completeRows } from '../monitoring/intervals.js'
import { hasNumbers } from '../monitoring/suggested-roles.js'
import { rowName, sourceOf, type MeasuredTable } from '../monitoring/table.js'
import { checkCells, wordsOf } from '../table/series.js'
import { namesThroughput, rateUnitOf, readThroughputs } from '../table/throughputs.js'
import type { LoadTest } from './levels.js'

export interface LoadColumns {
  /** Positions. */
  users?: number
  throughput?: number
  /** Of the throughput, in place of its heading's. */
  unit?: string
}

const USERS = /\b(v?users?|vus?|threads|concurrency|concurrent|clients|connections)\b|^(n|load)$/

/** Going by the headings. */
export function suggestedLoadColumns({ columns }: MeasuredTable): LoadColumns {
  const positions = [...columns.keys()].filter((at) => hasNumbers(columns[at]))
  const words = columns.map(({ heading }) => wordsOf(heading))
  const users = positions.find(
    (at) => USERS.test(words[at]) && !/%|cpu/.test(words[at]) && !rateUnitOf(columns[at].heading),
  )
  const others = positions.filter((at) => at !== users && !/error|fail|[kmg]i?b\b|byte/.test(words[at]))
  const throughput =
    others.find((at) => rateUnitOf(columns[at].heading) ?? /^x\b|throughput/.test(words[at])) ??
    others.find((at) => namesThroughput(columns[at].heading))
  return { users, throughput }
}

export function readLoadTable(
  table: MeasuredTable,
  { users, throughput, unit }: LoadColumns,
  interval?: number,
): LoadTest {
  if (users === undefined || throughput === undefined)
    throw new ModelError(`Choose the column of ${users === undefined ? 'users' : 'throughputs'}.`)
  if (users === throughput) throw new ModelError('The users and the throughput need a column each.')
  const warnings = [...table.warnings]
  checkCells(sourceOf(table, users, warnings), [], 'a number of users')
  const counts = table.columns[users].numbers
  const timing = { times: table.stamps?.times, interval: interval ?? table.stamps?.interval }
  const { values, ...reading } = readThroughputs(sourceOf(table, throughput, warnings, unit), timing)
  if (interval && !['count', 'total'].includes(reading.unit))
    throw new ModelError(
      'An interval is for counts, and the throughput was read as a rate. Choose the unit count.',
    )
  const read = [
    { values: counts, unit: '' },
    { values, unit: reading.unit },
  ]
  const rows = completeRows(table, [users, throughput], read, warnings)
  const idle = rows.filter((at) => counts[at] < 1)
  if (idle.length)
    warnings.push({
      message: `${plural(idle.length, 'row')} with less than one user left out, starting with ${rowName(table, idle[0])}.`,
    })
  return {
    points: rows.filter((at) => counts[at] >= 1).map((at) => ({ users: counts[at], throughput: values[at] })),
    columns: [
      {
        heading: table.columns[users].heading.text,
        role: 'users',
        unit: 'number',
        meaning: 'a number',
        basis: 'cells',
      },
      { heading: table.columns[throughput].heading.text, role: 'throughput', ...reading },
    ],
    warnings,
  }
}
