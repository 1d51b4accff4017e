// Columns that share their timestamps, and their means over any stretch of time.
import { plural } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { DAY, isTimeOfDay, timeText } from '../table/timestamps.js'

export interface TimeSeries {
  /** Rising. */
  times: number[]
  /** The time that a row covers. */
  step: number
  /** By column, then by row. None is missing. */
  values: number[][]
}

/** Times of day, counted on past each midnight. Rows in no order are left within one day. */
export function pastMidnight(times: number[], step: number): number[] {
  if (!isTimeOfDay(times)) return times
  let [days, last, crossings] = [0, NaN, 0]
  const counted = times.map((time) => {
    if (Math.abs(time - last) > DAY / 2) {
      days += Math.sign(last - time)
      crossings++
    }
    if (!Number.isNaN(time)) last = time
    return time + DAY * days
  })
  if (crossings > 1 + (2 * times.length * step) / DAY) return times
  return counted.map((time) => time - DAY * Math.min(0, days))
}

/** Sorts the `rows` by time. A repeated row counts once, and rows that disagree about one time are left out. */
export function timeSeriesOf(
  times: number[],
  step: number,
  columns: Float64Array[],
  rows: number[],
  warnings: Problem[],
): TimeSeries {
  const sorted = rows.filter((at) => Number.isFinite(times[at])).sort((a, b) => times[a] - times[b])
  const isRepeat = (at: number, i: number) => times[at] === times[sorted[i - 1]]
  const disputed = new Set(
    sorted
      .filter((at, i) => isRepeat(at, i) && columns.some((values) => values[at] !== values[sorted[i - 1]]))
      .map((at) => times[at]),
  )
  const kept = sorted.filter((at, i) => !isRepeat(at, i) && !disputed.has(times[at]))
  const [first] = disputed
  if (disputed.size > kept.length)
    throw new ModelError(
      `Several rows have the time ${timeText(first)}, and so do most others. To be joined, a table needs one row for each time: give each host or series a column.`,
    )
  if (!kept.length) throw new ModelError('No row has both a time and a value in each column that is used.')
  if (disputed.size)
    warnings.push({
      message: `${plural(disputed.size, 'time')} with rows that disagree left out, starting with ${timeText(first)}.`,
    })
  if (sorted.length < rows.length)
    warnings.push({
      message: `${plural(rows.length - sorted.length, 'row')} without a readable time left out.`,
    })
  return {
    times: kept.map((at) => times[at]),
    step,
    values: columns.map((values) => kept.map((at) => values[at])),
  }
}

/** Clocks are a little apart, so a row that lies this much inside a stretch counts as wholly inside. */
const MOSTLY = 0.8 - 1e-9
/** A stretch with less of it measured than this has no mean. */
const COVERED = 0.9

function firstAfter(times: number[], time: number): number {
  let [low, high] = [0, times.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (times[middle] > time) high = middle
    else low = middle + 1
  }
  return low
}

/** By column: the mean from `start` for `length`, where each row runs from its time for one step. */
export function meansOver(
  { times, step, values }: TimeSeries,
  start: number,
  length: number,
): number[] | undefined {
  const sums = values.map(() => 0)
  let [weights, shares] = [0, 0]
  for (let at = firstAfter(times, start - step); times[at] < start + length; at++) {
    const share = (Math.min(times[at] + step, start + length) - Math.max(times[at], start)) / step
    const weight = share >= MOSTLY ? 1 : share <= 1 - MOSTLY ? 0 : share
    for (let column = 0; column < sums.length; column++) sums[column] += weight * values[column][at]
    weights += weight
    shares += share
  }
  const isCovered = weights > 0 && Math.max(weights, shares) * step >= COVERED * length
  return isCovered ? sums.map((sum) => sum / weights) : undefined
}

export const startOf = ({ times }: TimeSeries) => times[0]
export const endOf = ({ times, step }: TimeSeries) => times[times.length - 1] + step

/** The time that both span, if `b` is moved by `shift`. Negative if they lie apart. */
export const overlapOf = (a: TimeSeries, b: TimeSeries, shift = 0) =>
  Math.min(endOf(a), endOf(b) + shift) - Math.max(startOf(a), startOf(b) + shift)

export const shifted = (series: TimeSeries, shift: number): TimeSeries =>
  shift ? { ...series, times: series.times.map((time) => time + shift) } : series
