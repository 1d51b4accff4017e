// Durations from what people have measured: two percentiles, or the times themselves.
import { ModelError } from '../../base/problems.js'
import { meanOf } from '../../base/sums.js'
import { parseQuantity } from '../../base/units.js'
import { LIMITS } from '../limits.js'
import * as ranges from '../ranges.js'
import type { Service } from '../schema.js'
import { variability } from '../shapes.js'

/** The 99th percentile of the standard normal distribution. */
const Z99 = 2.3263478740408408

export function percentilesOfLognormal({ mean = 0, scv = 0 }: Service): { p50: number; p99: number } {
  const p50 = mean / Math.sqrt(1 + scv)
  return { p50, p99: p50 * Math.exp(Z99 * Math.sqrt(Math.log1p(scv))) }
}

/**
 * The logarithm has the mean ln p50 and the standard deviation ln(p99/p50)/z₉₉.
 * @throws {ModelError} if no lognormal has them.
 */
export function lognormalFrom(p50: number, p99: number): Service {
  if (!(p99 >= p50 && p50 > 0)) throw new ModelError('The p99 cannot be below the p50.')
  const variance = (Math.log(p99 / p50) / Z99) ** 2
  const scv = Math.expm1(variance)
  if (variability(scv)) throw new ModelError('The p99 is too far above the p50.')
  return { mean: p50 * Math.exp(variance / 2), distribution: 'lognormal', scv }
}

/** Each value is the mean of an equal slice of the sorted times, so the mean stays. */
function thinned(times: number[], count: number): number[] {
  const sorted = times.toSorted((a, b) => a - b)
  const width = sorted.length / count
  return Array.from({ length: count }, (_, slice) => {
    const [from, to] = [slice * width, (slice + 1) * width]
    let sum = 0
    for (let at = Math.floor(from); at < Math.min(to, sorted.length); at++)
      sum += sorted[at] * (Math.min(to, at + 1) - Math.max(from, at))
    return Number((sum / width).toPrecision(12))
  })
}

/**
 * From times that are set apart by lines, tabs, semicolons, spaces, or commas with a space.
 * @throws {ModelError} naming the first that cannot be read.
 */
export function empiricalFrom(text: string): Service {
  const items = text
    .split(/[\n\t;]|,\s|\s(?=\.?\d)/)
    .map((item) => item.trim())
    .filter(Boolean)
  const times = items.map((item) => {
    const time = parseQuantity(item, 'time')
    if (ranges.notNegative(time)) throw new ModelError(`"${item}" ${ranges.notNegative(time)}.`)
    return time
  })
  if (!times.some(Boolean)) throw new ModelError('Paste at least one time above 0.')
  const values = times.length > LIMITS.empiricalValues ? thinned(times, LIMITS.empiricalValues) : times
  return { mean: Number(meanOf(times).toPrecision(12)), distribution: 'empirical', values }
}

/** Of times in seconds, in at most `count` values of four digits. */
export function measuredDuration(times: number[], count: number): Service {
  const mean = Number(meanOf(times).toPrecision(6))
  if (times.every((time) => time === times[0])) return { mean, distribution: 'deterministic' }
  const values = thinned(times, Math.min(count, times.length)).map((time) => Number(time.toPrecision(4)))
  return { mean, distribution: 'empirical', values }
}
