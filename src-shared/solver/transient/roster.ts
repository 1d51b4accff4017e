// One Markov station whose staffing is changed a step at a time. Only the steps that feel a change are solved again.
import type { MetricRef } from '../../results/metric-refs.js'
import type { PeriodFigures } from '../../results/timeline.js'
import { Cohort } from './cohort.js'
import { figuresOf, totalsOf } from './figures.js'
import { budgetFor, firstOccupancy, neverCatchesUp } from './forward.js'
import type { MarkovStation } from './markov-station.js'
import { distanceBetween, restaffed, type Occupancy } from './occupancy.js'

/** A change is followed until it moves the queue by less than this. */
const FELT = 1e-4

interface Solved {
  /** The queue that the step finds, and the servers for which that is described. */
  start: Occupancy
  servers: number
  /** How many steps later its last job stops waiting. */
  reach: number
}

/** Every method throws `TooCostly` if the forward equations would take too long. */
export class Roster {
  private readonly solved: Solved[] = []

  constructor(
    private readonly station: MarkovStation,
    private readonly metrics: MetricRef[],
    private readonly isGood: (figures: PeriodFigures) => boolean,
  ) {}

  private solve(staffing: number[], step: number, found: Pick<Solved, 'start' | 'servers'>) {
    const { station, metrics } = this
    const start = restaffed(found.start, found.servers, staffing[step])
    const details = station.stepOf(staffing, step)
    const cohort = new Cohort(start, details, budgetFor(station, 0))
    const totals = totalsOf(cohort, details.rates)
    const figures = figuresOf(station, totals, [[cohort, totals.arrivals]], { metrics, percentiles: false })
    return {
      isGood: this.isGood(figures),
      solved: {
        start: found.start,
        servers: found.servers,
        reach: Math.ceil(cohort.horizon / station.stepLength) - 1,
      },
      next: { start: cohort.end, servers: staffing[step] },
    }
  }

  keepsUp(staffing: number[]): boolean {
    return !neverCatchesUp(this.station, staffing, budgetFor(this.station, this.station.steps))
  }

  /** Goes through the steps in order. `choose` gives each one's servers, and may ask whether some number will do. */
  fill(staffing: number[], choose: (step: number, passes: (servers: number) => boolean) => number): void {
    const { station } = this
    let found = {
      start: firstOccupancy(station, staffing, budgetFor(station, station.steps)),
      servers: staffing[0],
    }
    for (const step of staffing.keys()) {
      const tried = new Map<number, ReturnType<Roster['solve']>>()
      const withServers = (servers: number) => {
        staffing[step] = servers
        const outcome = tried.get(servers) ?? this.solve(staffing, step, found)
        tried.set(servers, outcome)
        return outcome
      }
      const { solved, next } = withServers(choose(step, (servers) => withServers(servers).isGood))
      this.solved[step] = solved
      found = next
    }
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
      const { isGood, solved, next } = this.solve(staffing, step, found)
      if (!isGood) return false
      updates.set(step, solved)
      found = next
    }
    for (let back = 1; back <= (repeats ? steps - 1 : changed); back++) {
      const step = (changed - back + steps) % steps
      if (updates.has(step)) continue
      if (this.solved[step].reach < back) break
      const { isGood, solved } = this.solve(staffing, step, this.solved[step])
      if (!isGood) return false
      updates.set(step, solved)
    }
    for (const [step, solved] of updates) this.solved[step] = solved
    return true
  }
}
