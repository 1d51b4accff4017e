// The forward equations over a time that holds thousands of events, once the occupancy has become smooth. The implicit Euler
// method takes n equal steps of h through the time, each a tridiagonal system:
//
//   p(t + h) (I − hQ) = p(t)
//
// Its error is a series in h, so the results for n = 1 … 8 are extrapolated to h = 0 by Neville's scheme, and the last two
// orders differ by about the error. It costs the same for each state however long the time is.
import { departureRate, NEGLIGIBLE, type QueueRates } from './jumps.js'
import type { Occupancy } from './occupancy.js'

const ORDER = 8
/** What one state costs, beside one jump of the uniformised queue. */
export const LEAP_COST = 150

/** The end and the integral, one after the other, after `count` steps. */
function byEuler(start: Float64Array, first: number, rates: QueueRates, duration: number, count: number) {
  const { length } = start
  const h = duration / count
  const [pivots, below, above] = [0, 0, 0].map(() => new Float64Array(length))
  // Each row of I − hQ sums to 1, and carrying that excess along gives the pivots without a subtraction.
  for (let at = 0, excess = 1; at < length; at++) {
    const arrivals = at + 1 < length && first + at < rates.capacity ? h * rates.arrivalRate : 0
    const departures = at + 1 < length ? h * departureRate(rates, first + at + 1) : 0
    pivots[at] = 1 / (excess + arrivals)
    below[at] = arrivals * pivots[at]
    above[at] = departures * pivots[at]
    excess = 1 + above[at] * excess
  }
  const sums = new Float64Array(2 * length)
  sums.set(start)
  for (let step = 0; step < count; step++) {
    for (let at = 1; at < length; at++) sums[at] += below[at - 1] * sums[at - 1]
    for (let at = length - 1, weight = 0; at >= 0; at--) {
      weight = sums[at] * pivots[at] + above[at] * weight
      sums[at] = weight
      sums[length + at] += h * weight
    }
  }
  return sums
}

function trimmed(weights: Float64Array, first: number, negligible: number): Occupancy {
  const isLikely = (weight: number) => weight > negligible
  const from = Math.max(0, weights.findIndex(isLikely))
  const row = weights.slice(from, Math.max(from, weights.findLastIndex(isLikely)) + 1)
  for (let at = 0; at < row.length; at++) if (row[at] < 0) row[at] = 0
  return { first: first + from, rows: [row] }
}

/** For a queue without overtime, which stays between `first` and `last` jobs. `error` is a sum over the states. */
export function leap(start: Occupancy, rates: QueueRates, duration: number, first: number, last: number) {
  const length = last - first + 1
  const weights = new Float64Array(length)
  weights.set(start.rows[0], start.first - first)
  const table = Array.from({ length: ORDER }, (_, at) => byEuler(weights, first, rates, duration, at + 1))
  let error = 0
  for (let order = 1; order < ORDER; order++)
    for (let row = ORDER - 1; row >= order; row--) {
      const [finer, coarser, factor] = [table[row], table[row - 1], (row + 1 - order) / order]
      error = 0
      for (let at = 0; at < 2 * length; at++) {
        const change = factor * (finer[at] - coarser[at])
        finer[at] += change
        error += Math.abs(at < length ? change : change / duration)
      }
    }
  const best = table[ORDER - 1]
  return {
    end: trimmed(best.subarray(0, length), first, NEGLIGIBLE),
    integral: trimmed(best.subarray(length), first, NEGLIGIBLE * duration),
    error,
  }
}
