// Steers a simulation: how long to go on, and when the answer is good enough.
// Decisions are taken only between rounds and only from the tallies, never from the clock.
import { formatQuantity } from '../base/display.js'
import { ModelError, type Problem } from '../base/problems.js'
import { sumOf } from '../base/sums.js'
import type { Network } from '../network/network.js'
import type { MetricRef } from '../results/metric-refs.js'
import { Batches, MIN_BATCHES, type SteadyPart } from './batches.js'
import { eventRate } from './event-rate.js'
import { classMeans } from './figures.js'
import { slowsDown } from './initial-state.js'
import { Estimator, precisionOf } from './intervals.js'
import { overrunIn, overrunResult } from './overload.js'
import { REPLICATIONS, type Round, type RoundReport } from './replication.js'
import { Sample, type SimulatedFigure } from './sample.js'
import { figuresOf, simulatedBy, type SimulatedResult } from './simulated-result.js'
import { isPercentile, OF_VISITOR, SPAN, TallyLayout } from './tally.js'

export { isSimulated, type SimulatedResult } from './simulated-result.js'

/**
 * Says whether to stop. It is given the metrics' figures, whether the run is long and typical enough for their
 * intervals to be believed, and the visits so far.
 */
export type StopRule = (figures: SimulatedFigure[], isSound: boolean, visits: number) => boolean

export interface RunSettings {
  seed: number
  precision: number
  /** By `Date.now()`. */
  deadline: number
  maxVisits: number
  metrics?: MetricRef[]
  isSettled?: StopRule
}

/** In a batch of one replication, with two more for each station. */
const FIRST_EVENTS = 400
/** A run must be this many times as long as a job's stay or a regime, and see this many jobs of each class and beyond a percentile. */
const MIN = { stays: 30, jobs: 4000, beyond: 50, regimes: 16 }
/** Wider intervals than these, with and without the control variates, rest on batches too skewed for them to be honest. */
const LOOSEST = { corrected: 0.05, plain: 0.1 }

export class SteadyStateRun {
  isOver = false
  private readonly layout: TallyLayout
  private readonly batches: Batches
  /** The classes that have any jobs to complete. */
  private readonly moving: number[]
  private converged = false
  private passes = 0
  private visits = 0
  /** The simulated time at which the replications were last seen in different regimes. */
  private apartAt = 0
  private overrun?: number[]

  constructor(
    private readonly network: Network,
    private readonly settings: RunSettings,
  ) {
    this.layout = new TallyLayout(network, settings.metrics)
    this.moving = network.workloads.flatMap(({ load, chain }, c) =>
      load > 0 && chain?.completions[c] !== 0 ? [c] : [],
    )
    this.batches = new Batches(
      this.layout,
      this.moving,
      (FIRST_EVENTS + 2 * network.stations.length) / eventRate(network),
    )
  }

  /** The first has no deadline, so that there is always something to report. */
  get round(): Round {
    const { count, length } = this.batches
    return count
      ? { batches: 1, length, deadline: this.settings.deadline }
      : { batches: MIN_BATCHES, length, deadline: Infinity }
  }

  /** `reports` are by replication. */
  absorb(reports: RoundReport[]): void {
    const problems = reports.find((report) => report.problems)?.problems
    if (problems) throw new ModelError(problems)
    this.isOver = reports.some(({ tallies }) => !tallies.length)
    if (this.isOver) return
    for (const tally of reports.flatMap(({ tallies }) => tallies))
      for (const own of this.layout.visitors) if (own >= 0) this.visits += tally[own + OF_VISITOR.admitted]
    this.batches.add(reports.map(({ tallies }) => tallies))
    this.overrun = overrunIn(this.network, reports)
    const { deadline, maxVisits } = this.settings
    this.isOver = !!this.overrun || this.look() || this.visits >= maxVisits || Date.now() > deadline
    if (!this.isOver) this.batches.mergeIfFull()
  }

  /** Replications that have only just met in one regime say nothing of how often the other comes back. */
  private get wasLatelyApart(): boolean {
    return this.batches.elapsed < MIN.regimes * this.apartAt
  }

  private estimatorOf({ parts }: SteadyPart): Estimator {
    return new Estimator(this.layout, new Sample(this.layout, parts))
  }

  /** Gives whether to stop. */
  private look(): boolean {
    const { isSettled, precision } = this.settings
    const { metrics } = this.layout
    const steady = this.batches.steady()
    if (steady.areApart && this.network.stations.some(slowsDown)) this.apartAt = this.batches.elapsed
    const estimator = this.estimatorOf(steady)
    const reached =
      steady.areIndependent && !this.wasLatelyApart && this.isLong(estimator)
        ? estimator.precisionOf(this.moving)
        : Infinity
    const isSound = reached <= LOOSEST.corrected
    if (isSettled) {
      const isStopped = isSettled(
        metrics.map((metric) => estimator.figureOf(metric)),
        isSound,
        this.visits,
      )
      this.converged = isStopped && isSound
      return isStopped
    }
    const isPrecise = (metric: MetricRef) => {
      const figure = estimator.figureOf(metric)
      // A time of 0, or one at a station that nobody visits, has no relative error to bring down.
      return !figure.value || precisionOf(figure) <= precision
    }
    const isGood =
      isSound &&
      reached <= precision &&
      metrics.filter(({ dimension }) => dimension === 'time').every(isPrecise)
    // One lucky look is how sequential intervals come to be too narrow.
    this.passes = isGood ? this.passes + 1 : 0
    this.converged = this.passes > 1
    return this.converged
  }

  private isLong({ sample }: Estimator): boolean {
    const { layout } = this
    const span = sample.total[SPAN]
    const isLongFor = (c: number) => {
      const { isOpen, load, demand, chain } = this.network.workloads[c]
      const { throughput, responseTime } = classMeans(layout, sample.total, c)
      // In a chain, tasks overlap and a class completes only some of the jobs.
      const work = chain ? 0 : sumOf(demand)
      const stay = isOpen
        ? Math.max(responseTime ?? 0, work)
        : (load * (chain?.completions[c] ?? 1)) / throughput
      if (throughput * span < MIN.jobs || span / REPLICATIONS < MIN.stays * stay) return false
      const leftOut = sample.leftOut.map((tally) => classMeans(layout, tally, c).responseTime)
      return sample.halfWidthOf(leftOut, false) <= LOOSEST.plain * (responseTime ?? 0)
    }
    const hasSeenTail = (metric: MetricRef) => {
      const { tail } = metric
      if (!tail || !isPercentile(tail)) return true
      const times = sample.histogramOf(layout.recorderOf(metric, tail))?.total ?? 0
      return !layout.isVisited(metric) || times * Math.min(tail.argument, 1 - tail.argument) >= MIN.beyond
    }
    return this.moving.every(isLongFor) && layout.metrics.every(hasSeenTail)
  }

  /** What is known so far. */
  result(): SimulatedResult {
    const { batches, overrun } = this
    const steady = batches.steady()
    const estimator = this.estimatorOf(steady)
    const common = {
      ...simulatedBy(this.settings.seed),
      completions: this.visits,
      warmUp: steady.cut * batches.length,
    }
    if (overrun) {
      const span = batches.elapsed * REPLICATIONS
      return { ...overrunResult(this.layout, estimator.sample.total, overrun, span), ...common }
    }
    const precision = estimator.precisionOf(this.moving)
    const unfinished =
      this.isOver && !this.converged ? [notConverged(precision, steady.areApart || this.wasLatelyApart)] : []
    return {
      status: 'solved',
      ...common,
      warnings: [...unfinished, ...this.network.warnings],
      ...figuresOf(estimator),
      converged: this.converged,
      precision: Number.isFinite(precision) ? precision : null,
    }
  }
}

export const NOT_CONVERGED = 'The simulation has not converged'

function notConverged(precision: number, areApart: boolean): Problem {
  const reached = Number.isFinite(precision)
    ? `it reached ±${formatQuantity(precision, 'fraction', { digits: 2 })}`
    : 'too few jobs completed for an interval'
  const advice = areApart
    ? 'Its replications disagree or are still drifting: the system may have two regimes, such as a healthy one and a congested one.'
    : 'Allow more time.'
  return {
    message: `${NOT_CONVERGED}: within the time limit ${reached}, and even that may be too narrow. ${advice}`,
  }
}
