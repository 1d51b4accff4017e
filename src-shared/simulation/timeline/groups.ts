// The runs of a timeline fall into ten independent groups, and the intervals come from how those differ (the jackknife).
import { meanOf, sumOf } from '../../base/sums.js'
import { PERCENTILES } from '../../results/figures.js'
import { isOnRequest } from '../../results/metric-refs.js'
import type { Intervals, PeriodFigures } from '../../results/timeline.js'
import { addTo } from '../batches.js'
import { outcomesOf } from '../figures.js'
import { HISTOGRAM_SIZE, SKETCH_SIZE, writeSketch } from '../histogram.js'
import type { Interval, SimulatedFigure } from '../sample.js'
import { studentT } from '../statistics.js'
import { ALL, isPercentile, OF_REGION, OF_STATION } from '../tally.js'
import type { TimeRecorder } from '../time-recorder.js'
import { Period } from './figures.js'
import type { TimelinePlan } from './plan.js'
import type { Ledger } from './run.js'

export const GROUPS = 10
/** A percentile has no interval until this many times lie on each side of it. */
const MIN_BEYOND = 3
/** What has never been seen in n tries may still have a probability of this over n. */
const UNSEEN = 3

type Tree = { [key: string]: Tree | number | null }

const halfWidthOfSum = (parts: number[]) => {
  const mean = meanOf(parts)
  return (
    studentT(GROUPS - 1) * Math.sqrt((sumOf(parts.map((part) => (part - mean) ** 2)) * GROUPS) / (GROUPS - 1))
  )
}

/** `leftOut` has the same tree without each group in turn. */
function intervalsOf(tree: Tree, leftOut: Tree[]): object {
  const entries = Object.entries(tree).flatMap(([key, value]): [string, object][] => {
    if (value === null || key === 'servers') return []
    if (typeof value === 'object')
      return [
        [
          key,
          intervalsOf(
            value,
            leftOut.map((each) => each[key] as Tree),
          ),
        ],
      ]
    const others = leftOut.map((each) => each[key] as number | null)
    if (others.includes(null)) return []
    const half = (halfWidthOfSum(others as number[]) * (GROUPS - 1)) / GROUPS
    return [[key, [Math.max(0, value - half), value + half]]]
  })
  return Object.fromEntries(entries)
}

export interface Estimated {
  figures: PeriodFigures
  intervals: Intervals<PeriodFigures>
}

export class Groups {
  /** By step and group: its flow's counters, its cohort's, and a sketch of each histogram. */
  private readonly parts: Float64Array[][]
  /** By step: the sum of those. */
  private readonly sums: Float64Array[]

  constructor(
    private readonly plan: TimelinePlan,
    private readonly ledger: Ledger,
  ) {
    const { counterCount, histograms } = plan.layout
    const blank = () => new Float64Array(2 * counterCount + SKETCH_SIZE * histograms.length)
    this.sums = ledger.flows.map(blank)
    this.parts = ledger.flows.map(() => Array.from({ length: GROUPS }, blank))
  }

  /** Gives a group all that has come into the ledger since the last call. */
  credit(group: number): void {
    const { counterCount, histograms } = this.plan.layout
    this.sums.forEach((sum, step) => {
      const cohort = this.ledger.cohorts[step]
      addTo(this.parts[step][group], sum, -1)
      sum.set(this.ledger.flows[step])
      sum.set(cohort.subarray(0, counterCount), counterCount)
      histograms.forEach(({ histogram }, at) =>
        writeSketch(cohort, histogram, sum.subarray(this.sketchAt(at))),
      )
      addTo(this.parts[step][group], sum)
    })
  }

  private sketchAt(index: number): number {
    return 2 * this.plan.layout.counterCount + SKETCH_SIZE * index
  }

  /** Of several steps. The backlog is that of the last. */
  private together(rows: Float64Array[]): Float64Array {
    if (rows.length === 1) return rows[0]
    const { stations, regions } = this.plan.layout
    const sum = new Float64Array(rows[0].length)
    for (const row of rows) addTo(sum, row)
    const backlogs = [
      ...stations.map((at) => at + OF_STATION.backlog),
      ...regions.map((at) => at + OF_REGION.backlog),
    ]
    for (const at of backlogs) sum[at] = rows[rows.length - 1][at]
    return sum
  }

  /** Of the steps from `from` up to `to`. */
  estimate(from: number, to: number): Estimated {
    const { layout } = this.plan
    const period = new Period(this.plan, from, to)
    const sum = this.together(this.sums.slice(from, to))
    const steps = this.parts.slice(from, to)
    const parts = Array.from({ length: GROUPS }, (_, group) =>
      this.together(steps.map((each) => each[group])),
    )
    const figuresOf = (counters: Float64Array) =>
      period.figuresOf(counters, counters.subarray(layout.counterCount))
    const counters = sum.subarray(0, 2 * layout.counterCount)
    const leftOut = parts.map((part) => figuresOf(counters.map((count, at) => count - part[at])))
    const figures = figuresOf(sum)
    const intervals = intervalsOf(figures as unknown as Tree, leftOut as unknown as Tree[])
    const estimated = { figures, intervals }
    this.boundShares(estimated, sum.subarray(layout.counterCount))
    this.addPercentiles(estimated, this.together(this.ledger.cohorts.slice(from, to)), parts)
    return estimated
  }

  private boundShares({ figures, intervals }: Estimated, cohort: Float64Array): void {
    const { layout, network, canCollapse } = this.plan
    // A storm takes all the jobs of its run, so where one could come, it is the runs that are the tries.
    const mostTries = canCollapse ? this.ledger.runs : Infinity
    const boundShare = (interval: Interval | undefined, value: number | null | undefined, tries: number) => {
      if (!interval || typeof value !== 'number') return
      const unseen = tries > 0 ? UNSEEN / Math.min(tries, mostTries) : 0
      interval[0] = Math.max(0, Math.min(interval[0], value - unseen))
      interval[1] = Math.min(1, Math.max(interval[1], value + unseen))
    }
    network.workloads.forEach(({ id }, c) => {
      const tries = outcomesOf(layout, cohort, ALL, c)
      boundShare(intervals.classes?.[id]?.lossProbability, figures.classes[id].lossProbability, tries)
    })
    network.stations.forEach(({ id, isDelay }, k) => {
      const [values, ranges] = [figures.stations[id], intervals.stations?.[id]]
      for (const field of ['lossProbability', 'abandonProbability', 'waitProbability'] as const)
        boundShare(ranges?.[field], values[field], isDelay ? 0 : outcomesOf(layout, cohort, k, ALL))
      boundShare(ranges?.idleProbability, values.idleProbability, 0)
      if (!isDelay) boundShare(ranges?.utilization, values.utilization, 0)
    })
    for (const [id, values] of Object.entries(figures.regions ?? {})) {
      const tries = values.arrivalRate * this.plan.stepLength * this.ledger.runs
      boundShare(intervals.regions?.[id]?.lossProbability, values.lossProbability, tries)
      boundShare(intervals.regions?.[id]?.utilization, values.utilization, 0)
    }
    for (const metric of layout.metrics.filter(({ dimension }) => dimension === 'fraction')) {
      const { k, c } = layout.indicesOf(metric)
      if (isOnRequest(metric))
        boundShare(
          intervals.metrics?.[metric.name],
          figures.metrics?.[metric.name],
          outcomesOf(layout, cohort, k, c),
        )
    }
  }

  private addPercentiles(
    { figures, intervals }: Estimated,
    cohort: Float64Array,
    parts: Float64Array[],
  ): void {
    const { layout, network } = this.plan
    const add = (group: 'classes' | 'stations', id: string, recorder: TimeRecorder | undefined) => {
      if (!recorder?.hasHistogram) return
      const percentileAt = this.percentilesOf(recorder, cohort, parts)
      const all = Object.entries(PERCENTILES).map(([key, probability]) => ({
        key,
        ...percentileAt(probability),
      }))
      if (all[0].value === null) return
      Object.assign(figures[group][id], {
        percentiles: Object.fromEntries(all.map(({ key, value }) => [key, value])),
      })
      const known = all.flatMap(({ key, interval }) => (interval ? [[key, interval] as const] : []))
      Object.assign(intervals[group]?.[id] ?? {}, { percentiles: Object.fromEntries(known) })
    }
    network.workloads.forEach(({ id }, c) => add('classes', id, layout.classTimes[c]))
    network.stations.forEach(({ id }, k) => add('stations', id, layout.stationTimes[k].stay))
    for (const metric of layout.metrics) {
      const { tail, name } = metric
      if (!tail || !isPercentile(tail) || !isOnRequest(metric)) continue
      const { value, interval } = this.percentilesOf(
        layout.recorderOf(metric, tail),
        cohort,
        parts,
      )(tail.argument)
      figures.metrics = { ...figures.metrics, [name]: value }
      if (interval) intervals.metrics = { ...intervals.metrics, [name]: interval }
    }
  }

  /** Woodruff's interval. The groups are compared at the nearest point of their sketches. */
  private percentilesOf(recorder: TimeRecorder, cohort: Float64Array, parts: Float64Array[]) {
    const cells = cohort.subarray(recorder.histogram, recorder.histogram + HISTOGRAM_SIZE)
    const histogram = recorder.histogramOf(cells)
    const { total } = histogram
    const start = this.sketchAt(this.plan.layout.histograms.indexOf(recorder))
    const shares = new Float64Array(SKETCH_SIZE)
    for (const part of parts) addTo(shares, part, 1 / total, start)
    return (probability: number): SimulatedFigure => {
      if (!total) return { value: null }
      const value = histogram.quantile(probability)
      if (total * Math.min(probability, 1 - probability) < MIN_BEYOND) return { value }
      const distances = shares.map((share) => Math.abs(share - probability))
      const at = distances.indexOf(Math.min(...distances))
      const excesses = parts.map((part) => part[start + at] - shares[at] * part[start + SKETCH_SIZE - 1])
      const variance = probability * (1 - probability)
      const scale = Math.sqrt(variance / Math.max(variance / 100, shares[at] * (1 - shares[at])))
      const half = Math.max((scale * halfWidthOfSum(excesses)) / total, 2 * Math.sqrt(variance / total))
      const [[low], [, high]] = [-half, half].map((shift) => histogram.quantileRange(probability + shift))
      return { value, interval: [Math.min(low, value), Math.max(high, value)] }
    }
  }
}
