// The jobs that arrive in one step, followed until they leave.
//
// Those that are gone before the staff next changes all meet the same queue, so they are followed together, from the
// integral of the occupancy. For later ones the time that is left matters, and Gauss-Legendre quadrature sums over it.
import { sumOf } from '../../base/sums.js'
import { combined, mostJobsIn, scaledBy, weightedSum, type Occupancy } from './occupancy.js'
import { advance, likelyMost, type Budget } from './uniformization.js'
import type { QueueRates } from './jumps.js'
import { waitsOf, type Shift, type Waits } from './waits.js'

export interface Step {
  length: number
  rates: QueueRates
  /** From a moment of the step on. */
  shiftsFrom: (time: number) => Iterable<Shift>
}

/** Five points on [0, 1], with their weights. */
const GAUSS = [
  [0.046910077030668, 0.118463442528095],
  [0.230765344947158, 0.239314335249683],
  [0.5, 0.284444444444444],
  [0.769234655052842, 0.239314335249683],
  [0.953089922969332, 0.118463442528095],
]
/** After n events the queue is blurred over about √n of them, so a panel may span this many times that. A small queue has sharper edges. */
const panelSpan = (servers: number) => Math.min(5, 2 + Math.sqrt(servers) / 4)
/** The share of a step's jobs that may meet a change of staff unnoticed. */
const UNNOTICED = 1e-7
/** A panel with fewer waiting jobs than this share is too light for a kink in it to show. */
const LIGHT = 1e-5

interface Panel {
  from: number
  to: number
  start: Occupancy
  waits: Waits[]
}

type Reading = 'startedBy' | 'doneBy'

function sumBy(all: Waits[], reading: Reading, time: number): number {
  let sum = 0
  for (const { starts } of all) for (const each of starts) sum += each[reading](time)
  return sum
}

/** Roughly, the longest that a job of the step may wait. */
function longestWait(start: Occupancy, { rates, length }: Step): number {
  const { arrivalRate, servers, serviceRate, abandonRate } = rates
  const pool = servers * serviceRate
  // A queue at full load has no steady state to bound it, but spreads only as the root of its events.
  const growth = Math.max(0, arrivalRate - pool) * length + 6 * Math.sqrt((arrivalRate + pool) * length)
  const capacity = Math.min(rates.capacity, Math.max(servers, mostJobsIn(start)) + growth)
  const queue = Math.max(
    0,
    likelyMost({ ...rates, capacity }, mostJobsIn(start), length, UNNOTICED) - servers,
  )
  const events = queue + 2 * Math.sqrt(queue) + 4 + start.rows.length
  return abandonRate && pool ? Math.log1p((events * abandonRate) / pool) / abandonRate : events / pool
}

/** All weights are shares of the step's arrivals. */
export class Cohort {
  readonly end: Occupancy
  /** The mean over the step. */
  readonly occupancy: Occupancy
  readonly lost: number
  readonly atOnce: number
  readonly queued: number
  readonly served: number
  /** Σ share × wait, over those that are served. */
  readonly waited: number
  /** From the step's start: when the last of them has stopped waiting. */
  readonly horizon: number
  private readonly early: Waits[] = []
  private readonly panels: Panel[] = []
  /** By reading and time. The figures of the whole timeline ask again for those of each step. */
  private readonly shares = new Map<string, number>()

  /** A hopeful one takes the jobs that may meet a change of staff to be served at once. That is quick, and never too gloomy. */
  constructor(
    start: Occupancy,
    private readonly step: Step,
    private readonly budget: Budget,
    isHopeful = false,
  ) {
    const { length, rates } = step
    let { time, end, integral } = this.followEarlyJobs(start)
    let spared = 0
    if (isHopeful && time < length) {
      const rest = advance(end, rates, 'jobs', length - time, budget)
      spared =
        weightedSum(rest.integral, (jobs) => Number(jobs >= rates.servers && jobs < rates.capacity)) / length
      ;[time, end, integral] = [length, rest.end, combined(integral, rest.integral)]
    }
    while (time < length) {
      const to = this.panelEnd(time)
      const panel = this.follow(end, time, to)
      this.panels.push({ from: time, to, start: end, waits: panel.waits })
      integral = combined(integral, panel.integral)
      end = panel.end
      time = to
    }
    const all = [...this.early, ...this.panels.flatMap(({ waits }) => waits)]
    const starts = all.flatMap((each) => each.starts)
    this.end = end
    this.occupancy = scaledBy(integral, 1 / length)
    this.lost = weightedSum(this.occupancy, (jobs) => Number(jobs >= rates.capacity))
    this.atOnce = spared + weightedSum(this.occupancy, (jobs) => Number(jobs < rates.servers))
    this.queued = sumOf(all.map(({ weight }) => weight))
    this.served = this.atOnce + sumOf(starts.map(({ total }) => total))
    this.waited = sumOf(starts.map(({ waited }) => waited))
    this.horizon = length + all.reduce((most, { longest }) => Math.max(most, longest), 0)
  }

  private shiftAt(time: number): Shift {
    const [shift] = this.step.shiftsFrom(time)
    return shift
  }

  private followEarlyJobs(start: Occupancy) {
    const { step, budget } = this
    const { length, rates } = step
    const change = this.shiftAt(0).length
    for (let wait = rates.arrivalRate ? longestWait(start, step) : 0; wait < change; wait *= 2) {
      const time = Math.min(length, change - wait)
      const { end, integral } = advance(start, rates, 'jobs', time, budget)
      if (!rates.arrivalRate) return { time, end, integral }
      const waits = waitsOf(scaledBy(integral, 1 / length), [{ rates, length: change - time }], budget)
      if (waits.unfinished > UNNOTICED) continue
      this.early.push(waits)
      return { time, end, integral }
    }
    if (change < Infinity) return { time: 0, end: start, integral: scaledBy(start, 0) }
    // Nobody will ever be on duty again, so every job waits until it abandons.
    const { end, integral } = advance(start, rates, 'jobs', length, budget)
    this.early.push(waitsOf(scaledBy(integral, 1 / length), step.shiftsFrom(0), budget))
    return { time: length, end, integral }
  }

  /** Panels narrow towards the step's start and towards the change of staff. */
  private panelEnd(from: number): number {
    const { length, rates } = this.step
    const [shift, next] = this.step.shiftsFrom(from)
    const servers = Math.max(rates.servers, next.rates.servers)
    const eventRate = rates.arrivalRate + servers * rates.serviceRate + rates.abandonRate
    const span = panelSpan(servers)
    const widened = (Math.sqrt(eventRate * from) + span) ** 2 / eventRate
    const left = Math.max(0, Math.sqrt(eventRate * shift.length) - span) ** 2 / eventRate
    return left * eventRate < 1 && widened >= length
      ? length
      : Math.min(length, widened, from + shift.length - left)
  }

  private follow(start: Occupancy, from: number, to: number) {
    const { step, budget } = this
    let [time, end, integral] = [from, start, scaledBy(start, 0)]
    const moveTo = (later: number) => {
      const passage = advance(end, step.rates, 'jobs', later - time, budget)
      integral = combined(integral, passage.integral)
      end = passage.end
      time = later
    }
    const waits = GAUSS.map(([point, weight]) => {
      moveTo(from + point * (to - from))
      return waitsOf(scaledBy(end, (weight * (to - from)) / step.length), step.shiftsFrom(time), budget)
    })
    moveTo(to)
    return { waits, end, integral }
  }

  /** Quick, but blind to the jump between the jobs for which a change of staff comes within the time and the others. */
  roughShare(reading: Reading, time: number): number {
    this.budget.look()
    const atOnce = reading === 'startedBy' ? 1 : -Math.expm1(-this.step.rates.serviceRate * time)
    let share = this.atOnce * atOnce + sumBy(this.early, reading, time)
    for (const { waits } of this.panels) share += sumBy(waits, reading, time)
    return share
  }

  /** What `roughShare` lacks. The panel that holds the jump is summed again, in two parts. */
  correction(reading: Reading, time: number): number {
    const { length } = this.step
    const jump = length - (time % length)
    const panel = this.panels.find(({ from, to }) => from < jump && jump < to)
    if (!panel) return 0
    const crossing = sumOf(panel.waits.flatMap(({ starts }) => starts.slice(1).map(({ total }) => total)))
    if (crossing < (reading === 'doneBy' ? LIGHT : UNNOTICED)) return 0
    const before = this.follow(panel.start, panel.from, jump)
    const after = this.follow(before.end, jump, panel.to)
    return sumBy([...before.waits, ...after.waits], reading, time) - sumBy(panel.waits, reading, time)
  }

  /** The share whose service starts, or ends, within the time. */
  share(reading: Reading, time: number): number {
    const key = `${reading} ${time}`
    const share = this.shares.get(key) ?? this.roughShare(reading, time) + this.correction(reading, time)
    this.shares.set(key, share)
    return Math.min(1, Math.max(0, share))
  }
}
