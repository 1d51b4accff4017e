// The waiting and response time of one visit to a queue with exponential service, from the number of jobs
// that an admitted job finds. Jobs leave behind what they find, so that follows from the occupancy alone.
import { sumOf } from '../../base/sums.js'
import { rateWith, type Station } from '../../network/station.js'
import { birthDeath, type Occupancy } from '../birth-death.js'
import { NO_TIME, type TimeDistribution } from './kinds.js'

/** The chance that an admitted job finds n others, for an occupancy with no tail: ∝ P(n+1) × the rate with n+1. */
export function foundOnArrival(station: Station, { head }: Occupancy): Float64Array {
  const found = new Float64Array(Math.max(1, head.length - 1))
  for (let n = 1; n < head.length; n++) found[n - 1] = head[n] * rateWith(station, n)
  const total = sumOf(found)
  if (total === 0) return birthDeath(0, () => 0).head
  for (let n = 0; n < found.length; n++) found[n] /= total
  return found
}

export function probabilityOfWaiting({ servers }: Station, found: Float64Array): number {
  let chance = 0
  for (let n = servers; n < found.length; n++) chance += found[n]
  return Math.min(1, chance)
}

/** In order of arrival, a job that finds n waits for n − m + 1 departures from m busy servers. */
export function fcfsWaitVariance({ servers }: Station, found: Float64Array, service: number): number {
  let [mean, spread] = [0, 0]
  for (let n = servers; n < found.length; n++) mean += (n - servers + 1) * found[n]
  for (let n = 0; n < found.length; n++) spread += (Math.max(0, n - servers + 1) - mean) ** 2 * found[n]
  return (mean + spread) * (service / servers) ** 2
}

/** Counted in steps of the whole pool's rate, a job's own service ends at each step with the chance 1/m. */
export function fcfsResponse(station: Station, found: Float64Array, service: number): TimeDistribution {
  const { servers } = station
  const wait = fcfsWait(station, found, service)
  if (wait.kind !== 'steps') return { kind: 'exponential', mean: service }
  const { beyond } = wait
  const ratio = 1 - 1 / servers
  for (let j = 0, inService = Math.max(0, 1 - beyond[0]); j < beyond.length; j++) {
    beyond[j] += inService
    inService = inService * ratio + (found[servers + j] ?? 0)
  }
  return { ...wait, mean: service + wait.mean, ratio }
}

/** The wait alone: a step for each departure. */
export function fcfsWait({ servers }: Station, found: Float64Array, service: number): TimeDistribution {
  const longest = found.findLastIndex((chance) => chance > 1e-18) - servers + 1
  if (longest <= 0) return NO_TIME
  const beyond = new Float64Array(longest + 1)
  for (let j = longest - 1; j >= 0; j--) beyond[j] = beyond[j + 1] + found[servers + j]
  return {
    kind: 'steps',
    mean: (service * sumOf(beyond)) / servers,
    rate: servers / service,
    beyond,
    ratio: 0,
  }
}
