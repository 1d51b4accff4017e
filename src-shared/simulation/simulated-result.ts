// The figures of a run, in the shape of the solver's result.
import { patienceOf, timeoutOf } from '../model/lookup.js'
import { uses } from '../network/features.js'
import { canLose } from '../network/losses.js'
import { boundsOf } from '../results/bounds.js'
import { PERCENTILES, percentilesBy, withRegionsAsBottlenecks } from '../results/figures.js'
import { isOnRequest } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import { classMeans, residenceMeans, stationMeans } from './figures.js'
import type { ConfidenceIntervals, Estimator } from './intervals.js'
import type { Sample } from './sample.js'
import type { Storm } from './storm.js'
import { ALL } from './tally.js'
import type { TimeRecorder } from './time-recorder.js'

/**
 * How far a run's intervals can be believed.
 * - `sound`: as they stand.
 * - `rough`: the run is long and level, but too imprecise for its intervals to be honest.
 * - `drifting`: its queues may still be growing, or its replications disagree.
 * - `short`: it says nothing yet.
 */
export type Soundness = 'sound' | 'rough' | 'drifting' | 'short'

export interface SimulatedResult extends Result {
  seed: number
  /** Whether the precision was reached within the time limit. */
  converged: boolean
  /** Whether the time limit, or that on visits, ended the run. */
  cutShort: boolean
  soundness: Soundness
  /** Only if a run that starts in a retry storm was not seen to recover. The figures may be those of the calm. */
  storm?: Storm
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

export const isSimulated = (result: Result): result is SimulatedResult => 'seed' in result

/** The fields of a run that has nothing to estimate. */
export function simulatedBy(seed: number) {
  return {
    exact: false,
    method: 'Simulation',
    reasons: [{ message: 'The figures are simulated, so they are estimates within their intervals.' }],
    seed,
    converged: false,
    cutShort: false,
    soundness: 'short' as Soundness,
    completions: 0,
    precision: null,
    warmUp: 0,
    intervals: { classes: {}, stations: {} },
    histograms: {},
  }
}

const BARS = 40

function roundWidth(end: number): number {
  const power = 10 ** Math.floor(Math.log10(end / BARS))
  return power * ([1, 2, 2.5, 5].find((step) => step * power * BARS >= end) ?? 10)
}

/** Turns entries of values and intervals into two records, without the intervals that are missing. */
function split<Values, Intervals>(entries: (readonly [string, { values: Values; intervals?: Intervals }])[]) {
  return {
    values: Object.fromEntries(entries.map(([key, { values }]) => [key, values])),
    intervals: Object.fromEntries(
      entries.flatMap(([key, { intervals }]) => (intervals ? [[key, intervals] as const] : [])),
    ),
  }
}

function percentilesOf(sample: Sample, recorder: TimeRecorder | undefined) {
  const histogram = sample.histogramOf(recorder)
  if (!histogram) return {}
  const intervals = Object.entries(PERCENTILES).flatMap(([key, probability]) => {
    const { interval } = sample.percentileOf(recorder, probability)
    return interval ? [[key, interval] as const] : []
  })
  return {
    values: { percentiles: percentilesBy((probability) => histogram.quantile(probability)) },
    intervals: { percentiles: Object.fromEntries(intervals) },
  }
}

function stationOf(estimator: Estimator, k: number) {
  const { layout, sample } = estimator
  const { stations, workloads } = layout.network
  const hasPatience = workloads.some(({ id }) => patienceOf(stations[k].node, id))
  const means = estimator.means(k, ALL, (tally) => {
    const { abandonProbability, ...others } = stationMeans(layout, tally, k)
    return { ...others, ...(hasPatience && { abandonProbability }) }
  })
  const percentiles = percentilesOf(sample, layout.stationTimes[k].stay)
  const classes = split(
    layout.network.workloads.flatMap(({ id, visits }, c) =>
      visits[k] > 0
        ? [[id, estimator.means(k, c, (tally) => residenceMeans(layout, tally, k, c))] as const]
        : [],
    ),
  )
  return {
    values: { ...means.values, ...percentiles.values, classes: classes.values },
    intervals: { ...means.intervals, ...percentiles.intervals, classes: classes.intervals },
  }
}

function classesOf(estimator: Estimator, stations: Result['stations']) {
  const { layout, sample } = estimator
  const { network, metrics } = layout
  // The choice of queue changes the demands, and the bounds with them.
  const workloads = network.workloads.map((workload) => ({
    ...workload,
    demand: uses(network, 'shortestQueue')
      ? workload.demand.map((_, k) => stations[network.stations[k].id].classes[workload.id]?.demand ?? 0)
      : workload.demand,
  }))
  const entries = workloads.map((workload, c) => {
    const { id, chain } = workload
    const asked = metrics.filter(({ isClass, owner }) => isClass && owner === id).map(({ field }) => field)
    const isLossy = canLose(network, workload) || asked.includes('lossProbability')
    const isRetried = (chain?.classes ?? [c]).some((each) => timeoutOf(workloads[each].jobClass))
    const means = estimator.means(ALL, c, (tally) => {
      const { lossProbability, attempts, ...others } = classMeans(layout, tally, c)
      return {
        ...others,
        ...(isLossy && { lossProbability }),
        ...((isRetried || asked.includes('attempts')) && { attempts }),
      }
    })
    const percentiles = percentilesOf(sample, layout.classTimes[c])
    const bounds = boundsOf({ ...network, workloads }, workload)
    const askedBounds = Object.entries(bounds).flatMap(([field, value]: [string, number | null]) =>
      asked.includes(field) && value !== null ? [[field, [value, value]] as const] : [],
    )
    const intervals = {
      ...means.intervals,
      ...percentiles.intervals,
      ...(askedBounds.length > 0 && { bounds: Object.fromEntries(askedBounds) }),
    }
    return [id, { values: { ...means.values, ...percentiles.values, bounds }, intervals }] as const
  })
  return split(entries)
}

export function figuresOf(
  estimator: Estimator,
): Pick<
  SimulatedResult,
  'bottlenecks' | 'classes' | 'stations' | 'regions' | 'joins' | 'metrics' | 'intervals' | 'histograms'
> {
  const { layout, sample } = estimator
  const { network } = layout
  const stations = split(network.stations.map(({ id }, k) => [id, stationOf(estimator, k)] as const))
  const classes = classesOf(estimator, stations.values)
  const requested = layout.metrics.filter(isOnRequest).map((metric) => {
    const { value, interval } = estimator.figureOf(metric)
    return [metric.name, { values: value, intervals: interval }] as const
  })
  const metrics = requested.length ? split(requested) : undefined
  const regions = network.regions.length ? split(estimator.regionMeans()) : undefined
  const joins = layout.joins.size ? split(estimator.joinMeans()) : undefined
  const intervals: ConfidenceIntervals = {
    classes: classes.intervals,
    stations: stations.intervals,
    ...(regions && { regions: regions.intervals }),
    ...(joins && { joins: joins.intervals }),
    ...(metrics && { metrics: metrics.intervals }),
  }
  const histograms = network.workloads.flatMap(({ id }, c) => {
    const histogram = sample.histogramOf(layout.classTimes[c])
    if (!histogram) return []
    const width = roundWidth(1.01 * histogram.quantile(0.995) || 1)
    return [[id, { width, shares: histogram.shares(width, BARS) }] as const]
  })
  const busiest = network.stations
    .filter(({ isDelay }) => !isDelay)
    .map(({ id }) => ({ id, load: stations.values[id].utilization }))
    .sort((a, b) => b.load - a.load)
  const lowest = intervals.stations?.[busiest.at(0)?.id ?? '']?.utilization?.[0] ?? busiest.at(0)?.load ?? 0
  const highestOf = (id: string, load: number) => intervals.stations?.[id]?.utilization?.[1] ?? load
  return withRegionsAsBottlenecks({
    bottlenecks: busiest
      .filter(({ id, load }) => load > 0 && highestOf(id, load) >= lowest)
      .map(({ id }) => id),
    classes: classes.values,
    stations: stations.values,
    ...(regions && { regions: regions.values }),
    ...(joins && { joins: joins.values }),
    ...(metrics && { metrics: metrics.values }),
    intervals,
    histograms: Object.fromEntries(histograms),
  })
}
