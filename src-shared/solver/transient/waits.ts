// The waits of jobs that join the queue at one moment. In order of arrival, only those before them and the staff to come matter.
import { massOf, restaffed, whereWaiting, type Occupancy } from './occupancy.js'
import { poissonCeiling, poissonWeights } from './poisson.js'
import { pass, type Budget } from './uniformization.js'
import type { QueueRates } from './jumps.js'

/** A time in which the staff stays the same. */
export interface Shift {
  length: number
  rates: QueueRates
}

/** The services that begin in one shift: `atOnce` as it begins, and the rest at the jumps of a Poisson process. */
class Starts {
  readonly total: number
  /** Σ weight × wait */
  readonly waited: number
  /** When the last begins, from the jobs' arrival. */
  readonly end: number
  private readonly inServiceAtEnd: number

  constructor(
    private readonly from: number,
    length: number,
    private readonly atOnce: number,
    private readonly jumpRate: number,
    private readonly served: number[],
    private readonly serviceRate: number,
  ) {
    const span = served.some(Boolean) ? Math.min(length, poissonCeiling(served.length) / jumpRate) : 0
    const { started, inService, waited } = this.after(span)
    this.end = from + span
    this.total = started
    this.inServiceAtEnd = inService
    this.waited = from * started + waited
  }

  /** The k-th jump comes by t if Poisson(Λt) ≥ k, and E[its time; by t] = k/Λ · P(Poisson(Λt) ≥ k + 1). */
  private after(time: number) {
    const { served, jumpRate, atOnce, serviceRate } = this
    const { first, weights } = poissonWeights(jumpRate * time)
    const stays = 1 - serviceRate / jumpRate
    const sums = { started: atOnce, inService: atOnce * Math.exp(-serviceRate * time), waited: 0 }
    let [started, inService, waited] = [0, 0, 0]
    for (let count = 1; count < first + weights.length; count++) {
      const weight = count < first ? 0 : weights[count - first]
      const starting = count <= served.length ? served[count - 1] : 0
      sums.waited += weight * waited
      started += starting
      inService = inService * stays + starting
      waited += (starting * count) / jumpRate
      sums.started += weight * started
      sums.inService += weight * inService
    }
    return sums
  }

  startedBy(time: number): number {
    if (time < this.from) return 0
    return time >= this.end ? this.total : this.after(time - this.from).started
  }

  doneBy(time: number): number {
    if (time < this.from) return 0
    if (time >= this.end)
      return this.total - this.inServiceAtEnd * Math.exp(this.serviceRate * (this.end - time))
    const { started, inService } = this.after(time - this.from)
    return started - inService
  }
}

export interface Waits {
  /** Of the jobs, served or not. */
  weight: number
  starts: Starts[]
  /** What is still waiting after the last shift. */
  unfinished: number
  /** How long they were followed. */
  longest: number
}

const NEGLIGIBLE = 1e-11

/** `found` is what they find on arrival. */
export function waitsOf(found: Occupancy, shifts: Iterable<Shift>, budget: Budget): Waits {
  const waits: Waits = { weight: 0, starts: [], unfinished: 0, longest: 0 }
  let [waiting, from] = [found, 0]
  let before: number | undefined
  for (const { length, rates } of shifts) {
    const { servers, capacity, serviceRate } = rates
    const isFirst = before === undefined
    waiting = isFirst
      ? whereWaiting(found, servers, 1, capacity)
      : whereWaiting(restaffed(waiting, before ?? 0, servers), servers)
    const mass = massOf(waiting)
    if (isFirst) waits.weight = mass
    const atOnce = isFirst ? 0 : Math.max(0, waits.unfinished - mass)
    const { end, jumpRate, served } = pass(waiting, { ...rates, arrivalRate: 0 }, 'last job', length, budget)
    waits.starts.push(new Starts(from, length, atOnce, jumpRate, served, serviceRate))
    waits.unfinished = massOf(end)
    waits.longest = from + Math.min(length, poissonCeiling(served.length) / jumpRate)
    if (waits.unfinished < NEGLIGIBLE) break
    waiting = end
    from += length
    before = servers
  }
  return waits
}
