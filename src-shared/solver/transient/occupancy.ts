// Weights on the states of one queue. A state is the number of jobs present, and the number of servers that are off duty
// but still finishing a job. While there are any of those, no new service begins.
import { sumOf } from '../../base/sums.js'

export interface Occupancy {
  /** The number of jobs that each row begins with. */
  first: number
  /** By the number of servers on overtime, then by jobs. All have one length. */
  rows: Float64Array[]
}

export const occupancyAt = (jobs: number): Occupancy => ({ first: jobs, rows: [Float64Array.of(1)] })

export const mostJobsIn = ({ first, rows }: Occupancy) => first + rows[0].length - 1

export const massOf = ({ rows }: Occupancy) => sumOf(rows.map(sumOf))

/** Σ weight × value. */
export function weightedSum(
  { first, rows }: Occupancy,
  valueOf: (jobs: number, overtime: number) => number,
): number {
  let sum = 0
  rows.forEach((row, overtime) => {
    for (let at = 0; at < row.length; at++) if (row[at]) sum += row[at] * valueOf(first + at, overtime)
  })
  return sum
}

/** a + factor × b */
export function combined(a: Occupancy, b: Occupancy, factor = 1): Occupancy {
  const first = Math.min(a.first, b.first)
  const length = Math.max(mostJobsIn(a), mostJobsIn(b)) - first + 1
  const rows = Array.from({ length: Math.max(a.rows.length, b.rows.length) }, () => new Float64Array(length))
  a.rows.forEach((row, overtime) => rows[overtime].set(row, a.first - first))
  b.rows.forEach((row, overtime) => {
    for (let at = 0; at < row.length; at++) rows[overtime][b.first - first + at] += factor * row[at]
  })
  return { first, rows }
}

export const NOTHING: Occupancy = { first: 0, rows: [Float64Array.of(0)] }

export const scaledBy = ({ first, rows }: Occupancy, factor: number): Occupancy => ({
  first,
  rows: rows.map((row) => row.map((weight) => weight * factor)),
})

/** The sum of the absolute differences. No later moment can differ by more. */
export function distanceBetween(a: Occupancy, b: Occupancy): number {
  return a === b ? 0 : sumOf(combined(a, b, -1).rows.map((row) => sumOf(row.map(Math.abs))))
}

/** When the staff changes from `before` to `after`. New servers take waiting jobs, and idle ones leave first. */
export function restaffed(occupancy: Occupancy, before: number, after: number): Occupancy {
  if (before === after) return occupancy
  const { first, rows } = occupancy
  const moved = [new Float64Array(rows[0].length)]
  rows.forEach((row, overtime) => {
    for (let at = 0; at < row.length; at++) {
      if (!row[at]) continue
      const busy = Math.min(first + at, before + overtime)
      const surplus = Math.max(0, busy - after)
      while (moved.length <= surplus) moved.push(new Float64Array(row.length))
      moved[surplus][at] += row[at]
    }
  })
  return { first, rows: moved }
}

/** Only the states in which somebody waits and at most `capacity` jobs are present, after `added` more have come. */
export function whereWaiting(
  { first, rows }: Occupancy,
  servers: number,
  added = 0,
  capacity = Infinity,
): Occupancy {
  const from = Math.max(0, servers + 1 - first - added)
  const to = Math.min(rows[0].length, capacity + 1 - first - added)
  if (from >= to) return NOTHING
  const start = first + added + from
  return {
    first: start,
    rows: rows.map((row, overtime) =>
      row.slice(from, to).fill(0, 0, Math.max(0, servers + overtime + 1 - start)),
    ),
  }
}
