// One Markov station whose staffing is changed a step at a time. Only the steps that feel a change are solved again.
import type { MetricRef } from '../../results/metric-refs.js'
import type { PeriodFigures } from '../../results/timeline.js'
import { Cohort } from './cohort.js'
import { figuresOf, totalsOf } from './figures.js'
import { budgetFor, firstOccupancy, neverCatchesUp } from './forward.js'
import type { MarkovStation } from './markov-station.js'
import { distanceBetween, restaffed, type Occupancy } from './occupancy.js'
import { Budget, TooCostly, TooLate } from './uniformization.js'

/** A change is followed until it moves the queue by less than this. */
const FELT = 1e-4

/** The most work that a step near full load is worth, since another server makes it cheap. */
const LONG_QUEUE_WORK = 2e8

interface Solved {
  /** The queue that the step finds, and the servers for which that is described. */
  start: Occupancy
  servers: number
  /** How many steps later its last job stops waiting. */
  reach: number
}

/** Every method throws `TooCostly` if the forward equations would take too long. */
export class Roster {
  /** Whether some servers were refused only because their queue was too long to solve. */
  hasPassedOver = false
  private readonly solved: Solved[] = []

  constructor(
    private readonly station: MarkovStation,
    private readonly metrics: MetricRef[],
    private readonly isGood: (figures: PeriodFigures) => boolean,
  ) {}

  /** Undefined if the step misses a goal. Too few servers make the longest queues, so hopeful figures rule those out first. */
  private solve(staffing: number[], step: number, found: Pick<Solved, 'start' | 'servers'>) {
    const { station, metrics } = this
    const start = restaffed(found.start, found.servers, staffing[step])
    const details = station.stepOf(staffing, step)
    const { arrivalRate, servers, serviceRate } = details.rates
    const mayBeLong = !station.abandonRate && arrivalRate > 0.95 * servers * serviceRate
    const goodCohort = (isHopeful: boolean) => {
      const cohort = new Cohort(
        start,
        details,
        mayBeLong ? new Budget(LONG_QUEUE_WORK, station.look) : budgetFor(station, 0),
        isHopeful,
      )
      const totals = totalsOf(cohort, details.rates)
      const figures = figuresOf(station, totals, [[cohort, totals.arrivals]], { metrics, percentiles: false })
      return this.isGood(figures) ? cohort : undefined
    }
    try {
      const cohort = (!mayBeLong || goodCohort(true)) && goodCohort(false)
      if (!cohort) return undefined
      const reach = Math.ceil(cohort.horizon / station.stepLength) - 1
      return {
        solved: { start: found.start, servers: found.servers, reach },
        next: { start: cohort.end, servers },
      }
    } catch (error) {
      if (!mayBeLong || !(error instanceof TooCostly) || error instanceof TooLate) throw error
      this.hasPassedOver = true
      return undefined
    }
  }

  keepsUp(staffing: number[]): boolean {
    return !neverCatchesUp(this.station, staffing, budgetFor(this.station, this.station.steps))
  }

  /** Goes through the steps in order. `choose` gives servers that pass, or undefined to give up. */
  fill(
    staffing: number[],
    choose: (step: number, passes: (servers: number) => boolean) => number | undefined,
  ): boolean {
    const { station } = this
    let found = {
      start: firstOccupancy(station, staffing, budgetFor(station, station.steps)),
      servers: staffing[0],
    }
    for (const step of staffing.keys()) {
      const tried = new Map<number | undefined, ReturnType<Roster['solve']>>()
      const chosen = tried.get(
        choose(
          step,
          (servers) =>
            !!tried.set(servers, this.solve(staffing.with(step, servers), step, found)).get(servers),
        ),
      )
      if (!chosen) return false
      staffing[step] = chosen.next.servers
      this.solved[step] = chosen.solved
      found = chosen.next
    }
    return true
  }

  /** Whether every step still meets the goals, now that one step's servers have been changed. If so, that is remembered. */
  accepts(staffing: number[], changed: number): boolean {
    const { steps, repeats } = this.station
    const updates = new Map<number, Solved>()
    let found: Pick<Solved, 'start' | 'servers'> = this.solved[changed]
    for (let at = changed; at < (repeats ? changed + 20 * steps : steps); at++) {
      const step = at % steps
      const known = updates.get(step) ?? this.solved[step]
      const asBefore =
        at > changed && known.servers === found.servers && distanceBetween(known.start, found.start) < FELT
      if (asBefore) break
      const outcome = this.solve(staffing, step, found)
      if (!outcome) return false
      updates.set(step, outcome.solved)
      found = outcome.next
    }
    for (let back = 1; back <= (repeats ? steps - 1 : changed); back++) {
      const step = (changed - back + steps) % steps
      if (updates.has(step)) continue
      if (this.solved[step].reach < back) break
      const outcome = this.solve(staffing, step, this.solved[step])
      if (!outcome) return false
      updates.set(step, outcome.solved)
    }
    for (const [step, solved] of updates) this.solved[step] = solved
    return true
  }
}
