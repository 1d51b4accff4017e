// Steers a simulation: how long to go on, what to drop as warm-up, and when the answer is good enough.
//
// The replications' tallies are added batch by batch. When there are 64, neighbours merge, so batches lengthen and memory
// does not grow. Decisions are taken only between rounds and only from the tallies, never from the clock.
import { formatQuantity } from '../base/display.js'
import { ModelError, type Problem } from '../base/problems.js'
import { sumOf } from '../base/sums.js'
import { uses } from '../network/features.js'
import { scvOf } from '../network/moments.js'
import type { Network } from '../network/network.js'
import { lastingRate } from '../network/station.js'
import { boundsOf } from '../results/bounds.js'
import { metricValue, type MetricRef } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import { saturatedResult } from '../results/saturation.js'
import { eventRate } from './event-rate.js'
import { classMeans, figuresOf, type Figures } from './figures.js'
import {
  eachLeftOut,
  intervalOf,
  intervalsOf,
  sumOfTallies,
  type ConfidenceIntervals,
  type Interval,
} from './intervals.js'
import { REPLICATIONS, type Round, type RoundReport } from './replication.js'
import { correlationOf, halfWidthOf, scatterOf, warmUpOf } from './statistics.js'
import { OF_VISITOR, SPAN, TallyLayout } from './tally.js'

export interface SimulatedResult extends Result {
  seed: number
  /** Whether the precision was reached within the time limit. */
  converged: boolean
  /** Station visits simulated, warm-up included. */
  completions: number
  /** The largest relative half-width among the classes' response times and throughputs. Null while there is none. */
  precision: number | null
  /** Simulated seconds dropped from the start of each replication. */
  warmUp: number
  intervals: ConfidenceIntervals
  /** By class: the shares of response times in ranges of equal `width` from 0. */
  histograms: Record<string, { width: number; shares: number[] }>
}

export interface SimulatedFigure {
  value: number | null
  /** Absent while too little has been seen. */
  interval?: Interval
}

export type IsSettled = (figures: SimulatedFigure[], isSound: boolean) => boolean

const BATCHES = { least: 32, most: 64, aRound: 2, betweenChecks: 8 }
const FIRST_EVENTS = 100
const MAX_CORRELATION = 0.25
/** A run must be this many times as long as a job's stay, and see this many jobs of each class. */
const LEAST = { stays: 30, jobs: 4000 }
/** Wider intervals than this rest on batches too skewed for them to be honest. */
const LOOSEST = 0.05
const BARS = 40

function roundWidth(end: number): number {
  const power = 10 ** Math.floor(Math.log10(end / BARS))
  return power * ([1, 2, 2.5, 5].find((step) => step * power * BARS >= end) ?? 10)
}

export class SteadyStateRun {
  isOver = false
  private readonly layout: TallyLayout
  private batches: Float64Array[] = []
  private length: number
  private converged = false
  private isStopped = false
  private passes = 0
  private visits = 0
  private overrun?: number[]

  constructor(
    private readonly network: Network,
    private readonly seed: number,
    private readonly wanted: number,
    private readonly deadline: number,
    private readonly maxVisits: number,
    metrics?: MetricRef[],
    private readonly isSettled?: IsSettled,
  ) {
    this.layout = new TallyLayout(network, metrics)
    this.length = (FIRST_EVENTS + network.stations.length) / eventRate(network)
  }

  get round(): Round {
    return {
      batches: BATCHES.aRound,
      length: this.length,
      deadline: this.batches.length ? this.deadline : Infinity,
    }
  }

  /** `reports` are by replication. */
  absorb(reports: RoundReport[]): void {
    const problems = reports.find((report) => report.problems)?.problems
    if (problems) throw new ModelError(problems)
    const count = Math.min(...reports.map(({ tallies }) => tallies.length))
    for (let at = 0; at < count; at++) {
      const batch = sumOfTallies(reports.map(({ tallies }) => tallies[at]))
      for (const own of this.layout.visitors) if (own >= 0) this.visits += batch[own + OF_VISITOR.admitted]
      this.batches.push(batch)
    }
    const { length } = this.batches
    if (count === BATCHES.aRound && length >= BATCHES.least && length % BATCHES.betweenChecks === 0) {
      this.overrun = this.overrunIn(reports)
      if (!this.overrun) this.look()
    }
    const isSpent = count < BATCHES.aRound || Date.now() > this.deadline || this.visits >= this.maxVisits
    this.isOver = this.isStopped || !!this.overrun || isSpent
    if (this.isOver || length < BATCHES.most) return
    this.batches = this.paired(this.batches)
    this.length *= 2
  }

  private look(): void {
    const isSound = this.isSound()
    if (this.isSettled) {
      this.isStopped = this.isSettled(this.requestedFigures(), isSound)
      this.converged = this.isStopped && isSound
      return
    }
    // One lucky look is how sequential intervals come to be too narrow.
    this.passes = isSound && this.isPrecise() ? this.passes + 1 : 0
    this.converged = this.passes > 1
    this.isStopped = this.converged
  }

  private requestedFigures(): SimulatedFigure[] {
    const { metrics } = this.layout
    if (!metrics.length) return []
    const result = this.result()
    return metrics.map((metric) => ({
      value: metricValue(result, metric) ?? null,
      interval: intervalOf(result, metric),
    }))
  }

  private isPrecise(): boolean {
    const isNarrow = ({ value, interval }: SimulatedFigure, at: number) =>
      this.layout.metrics[at].dimension !== 'time' ||
      !value ||
      !interval ||
      interval[1] - value <= this.wanted * value
    return this.precisionOf(this.steady().parts) <= this.wanted && this.requestedFigures().every(isNarrow)
  }

  private paired(batches: Float64Array[]): Float64Array[] {
    return batches.flatMap((batch, at) => (at % 2 ? [sumOfTallies([batches[at - 1], batch])] : []))
  }

  /** A queue that keeps up stays within a few √(arrivals) of empty. By station: the backlogs of those that do not, in every replication. */
  private overrunIn(reports: RoundReport[]): number[] | undefined {
    const { model, stations, workloads } = this.network
    const shapes = model.nodes.flatMap((node) =>
      node.kind === 'source'
        ? [node.interarrival]
        : 'service' in node || 'serviceByClass' in node
          ? [node.service, ...Object.values(node.serviceByClass ?? {})]
          : [],
    )
    const spread = shapes.reduce((most, shape) => Math.max(most, scvOf(shape)), 1)
    const closed = workloads.reduce((jobs, { isOpen, load }) => jobs + (isOpen ? 0 : load), 0)
    const backlogs = stations.map(({ capacity, mostJobs }, k) =>
      capacity === Infinity &&
      mostJobs === Infinity &&
      reports.every(
        ({ backlog, arrivals }) => backlog[k] > 2 * closed + 1000 + 8 * Math.sqrt(spread * arrivals),
      )
        ? reports.reduce((sum, { backlog }) => sum + backlog[k], 0)
        : 0,
    )
    return backlogs.some(Boolean) ? backlogs : undefined
  }

  private get moving(): number[] {
    return this.network.workloads.flatMap(({ load }, c) => (load > 0 ? [c] : []))
  }

  private seriesOf(batches: Float64Array[]): number[][] {
    return this.moving.flatMap((c) => {
      const means = batches.map((batch) => classMeans(this.layout, batch, c))
      return (['throughput', 'jobs', 'responseTime'] as const).map((key) =>
        means.map((each) => each[key] ?? 0),
      )
    })
  }

  /** The first batch always goes, since it starts from a state that was made up. An even number are kept. */
  private steady(): { cut: number; parts: Float64Array[] } {
    const { batches } = this
    if (batches.length < 8)
      return { cut: batches.length > 2 ? 1 : 0, parts: batches.slice(batches.length > 2 ? 1 : 0) }
    const least = Math.max(1, ...this.seriesOf(batches).map(warmUpOf))
    const cut = least + ((batches.length - least) % 2)
    return { cut, parts: this.paired(batches.slice(cut)) }
  }

  private precisionOf(parts: Float64Array[]): number {
    if (parts.length < 2) return Infinity
    const heads = parts.map((part) => part.subarray(0, this.layout.stations[0]))
    const total = sumOfTallies(heads)
    const widths = this.moving.flatMap((c) => {
      const [whole, leftOut] = [
        classMeans(this.layout, total, c),
        eachLeftOut(heads, total, (rest) => classMeans(this.layout, rest, c)),
      ]
      return (['throughput', 'responseTime'] as const).map((key) => {
        const half = halfWidthOf(leftOut.map((each) => each[key] ?? NaN))
        return half === 0 ? 0 : half / (whole[key] ?? 0) || Infinity
      })
    })
    return Math.max(0, ...widths)
  }

  private isSound(): boolean {
    const { cut, parts } = this.steady()
    const total = sumOfTallies(parts)
    const isLong = this.moving.every((c) => {
      const { isOpen, load, demand } = this.network.workloads[c]
      const { throughput, responseTime } = classMeans(this.layout, total, c)
      const stay = isOpen ? Math.max(responseTime ?? 0, sumOf(demand)) : load / throughput
      return throughput * total[SPAN] >= LEAST.jobs && total[SPAN] / REPLICATIONS >= LEAST.stays * stay
    })
    const isIndependent = (series: number[]) =>
      correlationOf(series) < MAX_CORRELATION || scatterOf(series) < this.wanted / 20
    // With many classes, some series looks correlated by chance, so nine in ten will do.
    const series = this.seriesOf(this.batches.slice(cut))
    return (
      isLong &&
      series.filter(isIndependent).length >= 0.9 * series.length &&
      this.precisionOf(parts) <= LOOSEST
    )
  }

  private saturated(backlogs: number[], { stations }: Figures, span: number): Result {
    const loads = Float64Array.from(this.network.stations, (station, k) => {
      const { utilization, throughput } = stations[station.id]
      if (station.isDelay) return utilization
      return (
        lastingRate(station) *
        (backlogs[k] ? 1 + backlogs[k] / ((throughput || 1 / span) * span) : Math.min(utilization, 1 - 1e-9))
      )
    })
    const result = saturatedResult(this.network, loads, false)
    const piling = this.network.stations.flatMap(({ isDelay, id }, k) =>
      isDelay && backlogs[k] ? [{ message: `Blocked jobs pile up at "${id}" without end.`, node: id }] : [],
    )
    return { ...result, warnings: [...piling, ...result.warnings] }
  }

  /** What is known so far. */
  result(): SimulatedResult {
    const { network, layout, overrun } = this
    const { cut, parts } = this.steady()
    const total = sumOfTallies(parts)
    const figures = figuresOf(network, layout, total)
    const common = { ...simulatedBy(this.seed), completions: this.visits, warmUp: cut * this.length }
    if (overrun)
      return {
        ...this.saturated(overrun, figures, this.batches.length * this.length * REPLICATIONS),
        ...common,
      }

    const precision = this.precisionOf(parts)
    const reached = Number.isFinite(precision)
      ? `it reached ±${formatQuantity(precision, 'fraction', { digits: 2 })}`
      : 'too few jobs completed for an interval'
    const unfinished: Problem[] =
      this.isOver && !this.converged
        ? [
            {
              message: `The simulation has not converged: within the time limit ${reached}, and even that may be too narrow. Allow more time.`,
            },
          ]
        : []
    // Losses and the choice of queue change the demands, and the bounds with them.
    const measured = network.workloads.map((workload) => ({
      ...workload,
      demand: uses(network, 'shortestQueue')
        ? workload.demand.map(
            (_, k) => figures.stations[network.stations[k].id].classes[workload.id]?.demand ?? 0,
          )
        : workload.demand,
    }))
    const classes = measured.map(
      (workload) =>
        [
          workload.id,
          {
            ...figures.classes[workload.id],
            bounds: boundsOf({ ...network, workloads: measured }, workload),
          },
        ] as const,
    )
    const histograms = network.workloads.flatMap(({ id }, c) => {
      const histogram = layout.classTimes[c].histogramIn(total)
      if (!histogram) return []
      const width = roundWidth(1.01 * histogram.quantile(0.995) || 1)
      return [[id, { width, shares: histogram.shares(width, BARS) }] as const]
    })
    const busiest = network.stations
      .filter(({ isDelay }) => !isDelay)
      .map(({ id }) => ({ id, load: figures.stations[id].utilization }))
      .sort((a, b) => b.load - a.load)
    const intervals = intervalsOf(network, layout, parts, figures, total[SPAN])
    const lowest = intervals.stations?.[busiest.at(0)?.id ?? '']?.utilization?.[0] ?? busiest.at(0)?.load ?? 0
    return {
      status: 'solved',
      ...common,
      warnings: [...unfinished, ...network.warnings],
      bottlenecks: busiest.filter(({ load }) => load > 0 && load >= lowest).map(({ id }) => id),
      classes: Object.fromEntries(classes),
      stations: figures.stations,
      ...(figures.metrics && { metrics: figures.metrics }),
      converged: this.converged,
      precision: Number.isFinite(precision) ? precision : null,
      intervals,
      histograms: Object.fromEntries(histograms),
    }
  }
}

export const isSimulated = (result: Result): result is SimulatedResult => 'seed' in result

/** The fields of a run that has nothing to estimate. */
export function simulatedBy(seed: number) {
  return {
    exact: false,
    method: 'Simulation',
    reasons: [{ message: 'The figures are simulated, so they are estimates within their intervals.' }],
    seed,
    converged: false,
    completions: 0,
    precision: null,
    warmUp: 0,
    intervals: { classes: {}, stations: {} },
    histograms: {},
  }
}
