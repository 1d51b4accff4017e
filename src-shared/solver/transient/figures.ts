// From cohorts to the figures of a step, or of several together.
import { findRootFrom } from '../../base/roots.js'
import { sumOf } from '../../base/sums.js'
import { capacityOf } from '../../model/lookup.js'
import { percentilesBy } from '../../results/figures.js'
import { isOnRequest, type MetricRef, type Tail } from '../../results/metric-refs.js'
import { offeredLoad, type PeriodFigures, type StepStationResult } from '../../results/timeline.js'
import type { Cohort } from './cohort.js'
import type { MarkovStation } from './markov-station.js'
import { weightedSum } from './occupancy.js'
import type { QueueRates } from './jumps.js'

/** Means over a step, and rates of its arrivals. Those of several steps can be added. */
export function totalsOf(cohort: Cohort, { servers, arrivalRate, abandonRate }: QueueRates) {
  const { occupancy, atOnce, queued, served } = cohort
  const waiting = (jobs: number, overtime: number) => Math.max(0, jobs - servers - overtime)
  return {
    steps: 1,
    servers,
    jobs: weightedSum(occupancy, (jobs) => jobs),
    waitingJobs: weightedSum(occupancy, waiting),
    onDuty: weightedSum(occupancy, (jobs) => Math.min(jobs, servers)),
    idle: weightedSum(occupancy, (jobs) => Number(jobs === 0)),
    backlog: weightedSum(cohort.end, waiting),
    arrivals: arrivalRate,
    lost: arrivalRate * cohort.lost,
    queued: arrivalRate * queued,
    served: arrivalRate * served,
    abandoned: abandonRate && arrivalRate * Math.max(0, atOnce + queued - served),
    waited: arrivalRate * cohort.waited,
  }
}

export type Totals = ReturnType<typeof totalsOf>

export function sumOfTotals(all: Totals[]): Totals {
  const keys = Object.keys(all[0]) as (keyof Totals)[]
  const sums = Object.fromEntries(keys.map((key) => [key, sumOf(all.map((each) => each[key]))])) as Totals
  return { ...sums, backlog: all[all.length - 1].backlog }
}

/** With their arrival rates. */
export type Cohorts = [Cohort, number][]

const TOLERANCE = 1e-8

function quantileOf(cohorts: Cohorts, reading: 'startedBy' | 'doneBy', probability: number, guess: number) {
  const sum = (read: (cohort: Cohort) => number) =>
    sumOf(cohorts.map(([cohort, rate]) => rate && rate * read(cohort)))
  const wanted = probability * sum(({ served }) => served)
  const root = (read: (cohort: Cohort, time: number) => number, offset = 0) =>
    findRootFrom((time) => sum((cohort) => read(cohort, time)) + offset - wanted, guess, undefined, TOLERANCE)
  if (reading === 'startedBy')
    return sum(({ atOnce }) => atOnce) >= wanted ? 0 : root((cohort, time) => cohort.share(reading, time))
  // Service smooths the jump to a kink, whose correction hardly changes from the rough root to the true one.
  const rough = (cohort: Cohort, time: number) => cohort.roughShare(reading, time)
  const near = root(rough)
  const offset = sum((cohort) => cohort.correction(reading, near))
  return offset ? root(rough, offset) : near
}

export interface Wanted {
  metrics: MetricRef[]
  /** Whether to give the four usual percentiles, even if no metric is one of them. */
  percentiles: boolean
}

/** Without `cohorts`, there are no figures of the tails. */
export function figuresOf(
  station: MarkovStation,
  totals: Totals,
  cohorts: Cohorts | undefined,
  wanted: Wanted,
): PeriodFigures {
  const { node, classId, serviceRate, abandonRate } = station
  const { steps, servers, arrivals, lost, served, abandoned, queued } = totals
  const share = (part: number, whole: number) => (whole > 0 ? Math.min(1, part / whole) : 0)
  const isServed = served > 1e-9 * arrivals
  const waitingTime = isServed ? totals.waited / served : null
  const responseTime = waitingTime === null ? null : waitingTime + 1 / serviceRate
  const tailOf = ({ kind, argument }: Tail, parts: Cohorts): number | null => {
    const reading = kind === 'percentile' || kind === 'doneWithin' ? 'doneBy' : 'startedBy'
    if (kind === 'percentile' || kind === 'waitPercentile')
      return (
        responseTime &&
        quantileOf(
          parts,
          reading,
          argument,
          reading === 'doneBy' ? responseTime : responseTime - 0.99 / serviceRate,
        )
      )
    return arrivals
      ? share(sumOf(parts.map(([cohort, rate]) => rate && rate * cohort.share(reading, argument))), arrivals)
      : null
  }
  const flow = {
    arrivalRate: arrivals / steps,
    throughput: (serviceRate * (totals.jobs - totals.waitingJobs)) / steps,
    jobs: totals.jobs / steps,
    responseTime,
    ...(cohorts &&
      (wanted.percentiles || wanted.metrics.some((metric) => metric.tail && !isOnRequest(metric))) &&
      isServed && {
        percentiles: percentilesBy((argument) => tailOf({ kind: 'percentile', argument }, cohorts) ?? 0),
      }),
  }
  const isLimited = capacityOf(node) !== undefined
  const atStation: StepStationResult = {
    servers: servers / steps,
    load: offeredLoad(arrivals / serviceRate, servers),
    utilization: servers ? share(totals.onDuty, servers) : Number(arrivals > 0),
    ...flow,
    waitingJobs: totals.waitingJobs / steps,
    backlog: totals.backlog,
    waitingTime,
    ...(isLimited && { lossProbability: share(lost, arrivals) }),
    ...(abandonRate > 0 && { abandonProbability: share(abandoned, arrivals) }),
    waitProbability: share(queued, arrivals - lost),
    idleProbability: share(totals.idle, steps),
  }
  const metrics = wanted.metrics.filter(isOnRequest).flatMap(({ name, tail, field }) => {
    if (!tail) return [[name, atStation[field as 'jobs'] ?? (field.endsWith('Time') ? null : 0)] as const]
    return cohorts ? [[name, tailOf(tail, cohorts)] as const] : []
  })
  return {
    classes: {
      [classId]: {
        ...flow,
        ...((isLimited || abandonRate > 0) && { lossProbability: share(lost + abandoned, arrivals) }),
      },
    },
    stations: { [node.id]: atStation },
    ...(metrics.length > 0 && { metrics: Object.fromEntries(metrics) }),
  }
}
