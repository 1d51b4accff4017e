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
import { figuresOf, simulatedBy, type SimulatedResult, type Soundness } from './simulated-result.js'
import { resultInStorm, withStormWarning, type Storm } from './storm.js'
import { isPercentile, OF_VISITOR, SPAN, TallyLayout } from './tally.js'

export { isSimulated, type SimulatedResult } from './simulated-result.js'

/** What is known of a run between two rounds. */
export interface Look {
  /** By metric. */
  figures: SimulatedFigure[]
  soundness: Soundness
  storm?: Storm
  visits: number
  /** The jobs that are waiting, in all the replications. */
  backlog: number
}

/** Says whether to stop. */
export type StopRule = (look: Look) => boolean

export interface RunSettings {
  seed: number
  precision: number
  /** By `Date.now()`. */
  deadline: number
  maxVisits: number
  metrics?: MetricRef[]
  isSettled?: StopRule
  storm?: Storm
}

/** In a batch of one replication, with two more for each station. */
const FIRST_EVENTS = 400
/** A run must be this many times as long as a job's stay or a regime, and see this many jobs of each class and beyond a percentile. */
const MIN = { stays: 30, jobs: 4000, beyond: 50, regimes: 16 }
/** Wider intervals than these, with and without the control variates, rest on batches too skewed for them to be honest. */
const LOOSEST = { corrected: 0.05, plain: 0.1 }

/** A run is `short` below the first of these visits, and at best `drifting` below the second. */
const LEAST_VISITS = { drifting: 2e4, rough: 2e5 }
/** A system has not filled until the run has made this many visits for each job that it holds. */
export const MIN_TURNOVER = 40
/** In ms past the deadline, for the first round, without which there is nothing to report. */
const GRACE = 500
/**
 * The jobs that a replication may gain. With more it is in the retry storm, if one would not end. Any other run for a
 * verdict then stops with what it has, to spare the memory.
 */
const FLOOD = { inStorm: 2e5, forVerdict: 5e5 }

export class SteadyStateRun {
  isOver = false
  private readonly layout: TallyLayout
  private readonly batches: Batches
  /** The classes that have any jobs to complete. */
  private readonly moving: number[]
  private converged = false
  private isStopped = false
  private isFlooded = false
  private soundness: Soundness = 'short'
  private passes = 0
  private visits = 0
  private backlog = 0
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

  get round(): Round {
    const { count, length } = this.batches
    const { deadline, storm, isSettled } = this.settings
    const mostJobs = storm?.decided ? FLOOD.inStorm : isSettled && count ? FLOOD.forVerdict : Infinity
    return count
      ? { batches: 1, length, deadline, mostJobs }
      : { batches: MIN_BATCHES, length, deadline: Math.max(Date.now(), deadline) + GRACE, mostJobs }
  }

  /**
   * `reports` are by replication.
   * @throws {ModelError} if the model deadlocks, or the time ends before anything is known.
   */
  absorb(reports: RoundReport[]): void {
    const problems = reports.find((report) => report.problems)?.problems
    if (problems) throw new ModelError(problems)
    this.isOver = reports.some(({ tallies }) => tallies.length < this.round.batches)
    this.isFlooded = reports.some(({ isFlooded }) => isFlooded)
    this.isStopped = this.isFlooded
    if (this.isOver && !this.isFlooded && !this.batches.count) throw new ModelError([NOTHING_IN_TIME])
    if (this.isOver) return
    this.backlog = sumOf(reports.flatMap(({ backlog }) => backlog))
    for (const tally of reports.flatMap(({ tallies }) => tallies))
      for (const own of this.layout.visitors) if (own >= 0) this.visits += tally[own + OF_VISITOR.admitted]
    this.batches.add(reports.map(({ tallies }) => tallies))
    this.overrun = overrunIn(this.network, reports)
    const { deadline, maxVisits } = this.settings
    this.isStopped = !!this.overrun || this.look()
    this.isOver = this.isStopped || this.visits >= maxVisits || Date.now() > deadline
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
    const { isSettled, precision, storm } = this.settings
    const { metrics } = this.layout
    const steady = this.batches.steady()
    if (steady.areApart && this.network.stations.some(slowsDown)) this.apartAt = this.batches.elapsed
    const estimator = this.estimatorOf(steady)
    const reached =
      steady.areIndependent && !this.wasLatelyApart && this.isLong(estimator)
        ? estimator.precisionOf(this.moving)
        : Infinity
    const isSound = reached <= LOOSEST.corrected
    this.soundness = isSound ? 'sound' : this.soundnessOfUnfinished(steady, estimator)
    if (isSettled) {
      const { soundness, visits, backlog } = this
      const figures = metrics.map((metric) => estimator.figureOf(metric))
      const isStopped = isSettled({ figures, soundness, storm, visits, backlog })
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

  private soundnessOfUnfinished({ areApart }: SteadyPart, { sample }: Estimator): Soundness {
    const { layout, visits } = this
    // Closed jobs are placed by a guess, which may crowd a queue.
    const placed = sumOf(this.network.workloads.map(({ isOpen, load }) => (isOpen ? 0 : load)))
    if (visits < Math.max(LEAST_VISITS.drifting, MIN_TURNOVER * placed)) return 'short'
    const held = sumOf(this.moving.map((c) => classMeans(layout, sample.total, c).jobs))
    const isLevel = !areApart && !this.wasLatelyApart && visits >= MIN_TURNOVER * REPLICATIONS * held
    return isLevel && visits >= LEAST_VISITS.rough ? 'rough' : 'drifting'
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
    const { batches, overrun, soundness } = this
    const { seed, storm } = this.settings
    const { network } = this
    const cutShort = this.isOver && !this.isStopped
    const ofRun = {
      ...simulatedBy(seed),
      cutShort,
      soundness,
      ...(storm && { storm }),
      completions: this.visits,
    }
    if (storm?.decided && (this.isFlooded || overrun)) return { ...resultInStorm(network, storm), ...ofRun }
    const steady = batches.steady()
    const estimator = this.estimatorOf(steady)
    const common = { ...ofRun, warmUp: steady.cut * batches.length }
    if (overrun) {
      const saturated = overrunResult(
        this.layout,
        estimator.sample.total,
        overrun,
        batches.elapsed * REPLICATIONS,
      )
      return { ...saturated, ...common, warnings: withStormWarning(network, storm, saturated.warnings) }
    }
    const precision = estimator.precisionOf(this.moving)
    const areApart = steady.areApart || this.wasLatelyApart
    const isWanting = this.isOver && !this.converged && (cutShort || !storm?.decided)
    const unfinished = isWanting ? [notConverged(precision, areApart, cutShort)] : []
    return {
      status: 'solved',
      ...common,
      warnings: withStormWarning(network, storm, [...unfinished, ...network.warnings]),
      ...figuresOf(estimator),
      converged: this.converged,
      precision: Number.isFinite(precision) ? precision : null,
    }
  }
}

export const NOT_CONVERGED = 'The simulation has not converged'
const NOTHING_IN_TIME = {
  message: 'The time ran out before the simulation had any figure.',
  isCutShort: true,
}

function notConverged(precision: number, areApart: boolean, isCutShort: boolean): Problem {
  const reached = Number.isFinite(precision)
    ? `it reached ±${formatQuantity(precision, 'fraction', { digits: 2 })}`
    : 'too few jobs completed for an interval'
  const why = areApart
    ? ' Its replications disagree or are still drifting: the system may have two regimes, such as a healthy one and a congested one.'
    : ''
  return {
    message: `${NOT_CONVERGED}: ${isCutShort ? 'within the time limit ' : ''}${reached}, and even that may be too narrow.${why}`,
    ...(isCutShort && { isCutShort }),
  }
}
