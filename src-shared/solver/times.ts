// The best distribution at hand for each time in a solution: the exact one if it can be afforded, or else an estimate.
import type { Network } from '../network/network.js'
import { visitOnArrival } from './closed/arrivals.js'
import { Estimates } from './distributions/estimates.js'
import { exactClassVisit, exactVisit, type Solved } from './distributions/exact-visits.js'
import { fitted, type TimeDistribution } from './distributions/kinds.js'
import { workOf } from './distributions/transforms.js'
import { exactResponse } from './end-to-end.js'
import { classMeans, type ClassVisit, type Solution } from './solution.js'

export interface KnownTime {
  distribution: TimeDistribution
  isExact: boolean
}

/** In the units of `workOf`, of which 6,000 take about a fifth of a second. */
const WORK = { unaskedInAll: 6000, askedEach: 60_000 }

export class Times {
  readonly solved: Solved
  private readonly visits = new Map<string, ClassVisit>()
  private made?: Estimates
  private workLeft = WORK.unaskedInAll

  /** `isExact` is said of the solution. */
  constructor(network: Network, solution: Solution, isExact: boolean) {
    this.solved = { network, solution, isExact }
  }

  get estimates(): Estimates {
    this.made ??= new Estimates(this.solved)
    return this.made
  }

  private affordable(distribution: TimeDistribution | undefined, isAsked: boolean): KnownTime | undefined {
    if (!distribution) return undefined
    const work = workOf(distribution)
    if (work > (isAsked ? WORK.askedEach : this.workLeft)) return undefined
    if (!isAsked) this.workLeft -= work
    return { distribution, isExact: true }
  }

  /** What is known exactly of one class at one station. It may take another solve. */
  classVisit(c: number, k: number): ClassVisit {
    const { network, isExact } = this.solved
    let visit = this.visits.get(`${c} ${k}`)
    if (visit) return visit
    visit = exactClassVisit(this.solved, c, k)
    const isLacking = visit.waitProbability === undefined || !visit.waitDistribution
    if (isLacking && isExact && !this.solved.solution.stations[k].isFoundSteady)
      visit = { ...visit, ...visitOnArrival(network, c, k) }
    this.visits.set(`${c} ${k}`, visit)
    return visit
  }

  /** Of a job that completes. What `isAsked` for may take longer to be exact. */
  exactOfClass(c: number, isAsked: boolean): KnownTime | undefined {
    const { isExact, solution } = this.solved
    if (!isExact || !(isAsked || this.workLeft > 0)) return undefined
    if (solution.passages) return this.affordable(solution.distributions?.[c], isAsked)
    const exact = exactResponse(this.solved, c, isAsked ? (k) => this.classVisit(c, k) : undefined)
    return this.affordable(exact, isAsked)
  }

  ofClass(c: number, isAsked = true): KnownTime {
    const { network, solution } = this.solved
    const exact = this.exactOfClass(c, isAsked)
    if (exact) return exact
    const { responseTime } = classMeans(network, solution, c)
    const passage = solution.passages?.[c]
    const distribution = passage ? fitted(responseTime, passage.scv) : this.estimates.ofClass(c, responseTime)
    return { distribution, isExact: false }
  }

  /** Of one visit, by the class `c` or by any. */
  exactOfStation(k: number, c?: number, isAsked = true): KnownTime | undefined {
    const exact =
      c === undefined ? exactVisit(this.solved, k, 'distribution') : this.classVisit(c, k).distribution
    return this.affordable(exact, isAsked)
  }

  ofStation(k: number, c?: number, isAsked = true): KnownTime {
    return (
      this.exactOfStation(k, c, isAsked) ?? { distribution: this.estimates.ofStation(k, c), isExact: false }
    )
  }

  /** Of a job that is served. */
  ofWait(k: number, c?: number): KnownTime {
    const exact =
      c === undefined
        ? exactVisit(this.solved, k, 'waitDistribution')
        : this.classVisit(c, k).waitDistribution
    return this.affordable(exact, true) ?? { distribution: this.estimates.visits.wait(k, c), isExact: false }
  }
}
