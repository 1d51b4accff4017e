// Kolmogorov's forward equations, p′ = pQ, for one queue while its rates stay the same. By uniformisation (Jensen, 1953):
//
//   p(t) = Σ Poisson(k; Λt) · p(0)Pᵏ     ∫p = Σ P(Poisson(Λt) > k) / Λ · p(0)Pᵏ     where P = I + Q/Λ
//
// Every term is positive, so no digits are lost. Only the likely states are carried, and it costs O(Λt) for each.
import { departureRate, Jumps, NEGLIGIBLE, type QueueRates, type Subject } from './jumps.js'
import { leap, LEAP_COST } from './leap.js'
import {
  combined,
  distanceBetween,
  mostJobsIn,
  NOTHING,
  scaledBy,
  whereWaiting,
  type Occupancy,
} from './occupancy.js'
import { poissonCeiling, poissonWeights } from './poisson.js'

export class TooCostly extends Error {}

/** The work would not have been too much, but the time limit ended it. */
export class TooLate extends TooCostly {}

/** About a millisecond's work. */
const BETWEEN_LOOKS = 3e5

/** Counts the states that are carried through a jump. */
export class Budget {
  private nextLook = Infinity

  /** `look` is called now and then, and may throw `TooLate`. */
  constructor(
    private left: number,
    readonly look: () => void,
  ) {}

  /** @throws {TooCostly} if it is spent, or would be by what is `foreseen`. */
  spend(work: number, foreseen = 0): void {
    this.left -= work
    if (this.left < foreseen) throw new TooCostly()
    if (this.left > this.nextLook) return
    this.nextLook = this.left - BETWEEN_LOOKS
    this.look()
  }
}

export interface Passage {
  end: Occupancy
  /** Over time. */
  integral: Occupancy
  /** Λ */
  jumpRate: number
  /** By jump, from the first: the weight that reached a server. Only for the last job. */
  served: number[]
  work: number
}

const MAX_STATES = 1e6

/** A number of jobs that is passed with no more than this probability in the time. */
export function likelyMost(
  rates: QueueRates,
  present: number,
  duration: number,
  probability: number,
): number {
  const { arrivalRate, capacity } = rates
  const most = Math.min(Math.max(present, capacity), present + poissonCeiling(arrivalRate * duration))
  // Past the mode of the steady state, each place is less likely than the last.
  let jobs = 0
  for (let weight = 1; jobs < most && jobs < present + 2 * MAX_STATES && weight > probability; jobs++)
    weight *= Math.min(1, arrivalRate / departureRate(rates, jobs + 1) || 0)
  return Math.min(most, Math.max(jobs, present + 8))
}

/** A pass that is longer than this must end by its weights running out, so its Poisson weights are not listed. */
const MAX_JUMPS = 1e7

/** The duration may be infinite where the weights come to an end. */
export function pass(
  start: Occupancy,
  rates: QueueRates,
  subject: Subject,
  duration: number,
  budget: Budget,
): Passage {
  const { arrivalRate, serviceRate, abandonRate, servers } = rates
  const last = arrivalRate ? likelyMost(rates, mostJobsIn(start), duration, NEGLIGIBLE) : mostJobsIn(start)
  const busy = Math.min(last, servers + start.rows.length - 1)
  const jumpRate = arrivalRate + busy * serviceRate + Math.max(0, last - servers) * abandonRate || serviceRate
  const mean = jumpRate * duration
  const first = Math.min(
    start.first,
    Math.max(subject === 'jobs' ? 0 : servers + 1, start.first - poissonCeiling(mean)),
  )
  if ((last - first) * start.rows.length > MAX_STATES) throw new TooCostly()

  budget.spend((last - first) * start.rows.length)
  const counts = mean > MAX_JUMPS ? { first: Infinity, weights: [] } : poissonWeights(mean)
  const isTagged = subject === 'last job'
  // Where every jump takes the front job to a server, those that are sure to come can be made at once.
  const isMarching = isTagged && !abandonRate && start.rows.length === 1 && servers > 0 && last > servers
  const sure = isMarching ? Math.min(counts.first, last - servers) : 0
  const served = Array.from(
    { length: sure },
    (_, count) => start.rows[0][servers + 1 + count - start.first] ?? 0,
  )
  if (sure && sure === last - servers) return { end: NOTHING, integral: NOTHING, jumpRate, served, work: 0 }
  const jumps = new Jumps(
    sure ? whereWaiting(start, servers, -sure) : start,
    rates,
    subject,
    first,
    last,
    jumpRate,
  )
  let [beyond, work] = [1, 0]
  for (let count = sure, size = 1; count < counts.first + counts.weights.length && size > 0; count++) {
    const weight = count < counts.first ? 0 : counts.weights[count - counts.first]
    beyond -= weight
    if (isTagged) served.push(jumps.reachingServer)
    size = jumps.jump(weight, isTagged ? 0 : beyond / jumpRate)
    work += size
    budget.spend(size)
  }
  const integral = isTagged ? NOTHING : jumps.read(jumps.integral)
  return { end: jumps.read(jumps.end), integral, jumpRate, served, work }
}

/** The most that one leap may be off. */
const LEAP_ERROR = 1e-8

/** Leaps that are ever longer, until the time is over or they would have to be too short to be worth it. */
function inLeaps(start: Occupancy, rates: QueueRates, duration: number, shortest: number, budget: Budget) {
  const { arrivalRate, capacity } = rates
  let [end, integral, left] = [start, scaledBy(start, 0), duration]
  for (let length = 2 * shortest; left > 0 && length >= shortest;) {
    const time = Math.min(left, length)
    const most = mostJobsIn(end)
    const spread = 8 * Math.sqrt((arrivalRate + departureRate(rates, most)) * time) + 16
    const reach = (drift: number) => Math.ceil(Math.max(0, drift) * time + spread)
    const first = Math.max(0, end.first - reach(departureRate(rates, end.first) - arrivalRate))
    const highest = Math.min(capacity, most + reach(arrivalRate - departureRate(rates, most)))
    const last = likelyMost({ ...rates, capacity: highest }, most, time, NEGLIGIBLE)
    if (last - first > MAX_STATES / 4) throw new TooCostly()
    budget.spend(LEAP_COST * (last - first))
    const leapt = leap(end, rates, time, first, last)
    if (leapt.error > LEAP_ERROR) {
      length = time / 2
      continue
    }
    ;[end, integral, left] = [leapt.end, combined(integral, leapt.integral), left - time]
    length *= leapt.error < LEAP_ERROR / 100 ? 2 : 1.25
  }
  return { end, integral, left }
}

/** In jumps: overtime is soon over, and a longer pass is cut up to see whether the queue has settled. */
const CHUNK = { onOvertime: 100, beforeLeaps: 500, usual: 4000 }
/** The most that the rest of a step may differ from a settled queue. */
const SETTLED = 1e-8
/** A queue that has not settled after so many chunks is taken to go on as it is. */
const TELLING_CHUNKS = 30

/** As `pass`, for a time of any length. */
export function advance(
  start: Occupancy,
  rates: QueueRates,
  subject: Subject,
  duration: number,
  budget: Budget,
) {
  const eventRate = rates.arrivalRate + rates.servers * rates.serviceRate
  const isLong = subject === 'jobs' && rates.arrivalRate > 0 && eventRate * duration > CHUNK.usual
  let [end, integral] = [start, scaledBy(start, 0)]
  for (let [left, chunks] = [duration, 1]; left > 0; chunks++) {
    if (isLong && chunks > 1 && end.rows.length === 1) {
      const leaps = inLeaps(end, rates, left, LEAP_COST / eventRate, budget)
      ;[end, integral, left] = [leaps.end, combined(integral, leaps.integral), leaps.left]
      if (!left) break
    }
    const jumps = end.rows.length > 1 ? CHUNK.onOvertime : isLong ? CHUNK.beforeLeaps : CHUNK.usual
    const length = eventRate * left > 1.5 * jumps ? jumps / eventRate : left
    const passage = pass(end, rates, subject, length, budget)
    left -= length
    const isSettled = left > 0 && distanceBetween(end, passage.end) * Math.min(1e3, left / length) < SETTLED
    end = passage.end
    integral = combined(integral, passage.integral)
    if (isSettled) return { end, integral: combined(integral, end, left) }
    if (chunks === TELLING_CHUNKS && !isLong && isGrowing(rates))
      budget.spend(0, (passage.work * left) / length)
  }
  return { end, integral }
}

const isGrowing = ({ arrivalRate, serviceRate, servers, abandonRate, capacity }: QueueRates) =>
  arrivalRate >= servers * serviceRate && !abandonRate && capacity === Infinity
