// What `timeline` returns. Times and losses belong to the step in which a job arrived; counts are means over the step.
// A time is null where no job was served, and every figure but the load is null in a day that never catches up.
import type { Problem } from '../base/problems.js'
import { own } from '../model/lookup.js'
import { isLoss, leafOf, pathOf, type MetricRef } from './metric-refs.js'
import type { JoinResult, Percentiles, RegionResult } from './result.js'

interface Flow {
  /** Jobs a second, lost ones included. */
  arrivalRate: number
  /** Completions a second, whenever those jobs arrived. */
  throughput: number | null
  jobs: number | null
  responseTime: number | null
  percentiles?: Percentiles
  estimatedPercentiles?: Percentiles
  lossProbability?: number
}

export interface StepClassResult extends Flow {
  attempts?: number | null
}

/** Of a queue's servers or a region's slots. */
export interface Pressure {
  /** The work that arrives, over what can be done. Past 1 the step is overloaded. Null if nobody is on duty for it. */
  load: number | null
  /** The jobs that are waiting when the step ends. */
  backlog: number | null
}

export interface StepStationResult extends Flow, Partial<Pressure> {
  servers?: number
  /** Of the servers on duty. One that is finishing its last job does not count. */
  utilization: number
  waitingJobs: number | null
  waitingTime: number | null
  abandonProbability?: number
  waitProbability?: number
  idleProbability?: number
}

export type StepRegionResult = RegionResult & Pressure & { arrivalRate: number }

/** Of one step, or of them all. */
export interface PeriodFigures {
  classes: Record<string, StepClassResult>
  stations: Record<string, StepStationResult>
  regions?: Record<string, StepRegionResult>
  joins?: Record<string, JoinResult & { arrivalRate: number }>
  /** By name: those that were asked for and have no place above. */
  metrics?: Record<string, number | null>
  /**
   * Only if it is simulated, for each station, class at a station or region that was asked about: how many jobs its times and
   * losses are of, in one run. The last step also has those that get there after the timeline has ended.
   */
  arrivals?: Record<string, number>
}

export interface TimelineStep extends PeriodFigures {
  /** In seconds from the beginning. */
  start: number
  end: number
}

/** A run of steps in which more work arrives at a queue or a region than it can do. */
export interface Backlog {
  id: string
  start: number
  end: number
  /** The jobs that are waiting at its end. */
  jobs: number
  /** When nobody is left waiting, on average. Null if that is not known. */
  clearsAt: number | null
}

export type Intervals<T> = {
  [Key in keyof T]?: NonNullable<T[Key]> extends number
    ? [low: number, high: number]
    : Intervals<NonNullable<T[Key]>>
}

export interface TimelineResult {
  /** Only a timeline that repeats can be saturated. */
  status: 'solved' | 'saturated'
  exact: boolean
  method: string
  /** Why the numbers are not exact. */
  reasons: Problem[]
  warnings: Problem[]
  steps: TimelineStep[]
  overall: PeriodFigures
  /** The largest, in order of time. */
  backlogs: Backlog[]
  /** Set where the figures may be further off than any interval shows: formulas stood in for a simulation that was too long, or the queues were still growing. */
  isRough?: boolean
  /** Only if it repeats, and a retry storm at its mean load was not seen to end. `at` is the id of a queue or a region. */
  storm?: { at: string; decided: boolean }
  /** These four only if it is simulated. */
  intervals?: { steps: Intervals<PeriodFigures>[]; overall: Intervals<PeriodFigures> }
  seed?: number
  replications?: number
  converged?: boolean
}

/** These are about a job's whole journey or the steady state, and have no value in one step. */
const TIMELESS = [
  'throughputMax',
  'responseTimeMin',
  'waitingTimeVariance',
  'residenceTime',
  'visits',
  'demand',
]
export const hasStepValue = ({ field }: MetricRef) => !TIMELESS.includes(field)

const ownerIn = (period: PeriodFigures, { owner, isClass, group }: MetricRef) =>
  own<{ arrivalRate: number; servers?: number; estimatedPercentiles?: Percentiles }>(
    group ? period[group] : isClass ? period.classes : period.stations,
    owner,
  )

/** Undefined where the method cannot give it. */
export function stepValue(period: PeriodFigures, metric: MetricRef): number | null | undefined {
  const leaf = leafOf(period, metric) as number | null | undefined
  if (leaf !== undefined) return leaf
  if (metric.field === 'attempts') return 1
  if (isLoss(metric.field)) return 0
  return own<number>({ ...ownerIn(period, metric)?.estimatedPercentiles }, metric.field)
}

/** These are means over time, so they have a value even in a step in which no job arrives. */
const OVER_TIME = ['jobs', 'waitingJobs', 'utilization', 'throughput', 'idleProbability']

/** Whether the metric has nothing to measure in the period, so that no goal on it can be missed. */
export function isVacant(period: PeriodFigures, metric: MetricRef): boolean {
  const { field, classId } = metric
  const { arrivalRate, servers } = ownerIn(period, metric) ?? {}
  if (OVER_TIME.includes(field)) return field === 'utilization' && servers === 0 && arrivalRate === 0
  const counted = own(period.arrivals, pathOf(metric))
  if (counted !== undefined) return counted === 0
  return arrivalRate === 0 || (!!classId && period.classes[classId].arrivalRate === 0)
}

export const offeredLoad = (work: number, servers: number) =>
  work === 0 ? 0 : servers ? work / servers : null

const MAX_BACKLOGS = 12

/** `clearingTime` says how long it takes, from the end of a step, until nobody waits. */
export function backlogsIn(
  steps: TimelineStep[],
  clearingTime: (id: string, step: number) => number | null,
): Backlog[] {
  const pressures = steps.map(({ stations, regions }): Record<string, Partial<Pressure>> => ({
    ...stations,
    ...regions,
  }))
  const runs = Object.keys(pressures[0]).flatMap((id) => {
    const isOverloaded = pressures.map((each) => each[id].load === null || (each[id].load ?? 0) > 1)
    return steps.flatMap(({ end }, last) => {
      const jobs = pressures[last][id].backlog ?? 0
      if (!isOverloaded[last] || isOverloaded[last + 1] || jobs < 1) return []
      return { id, start: steps[isOverloaded.lastIndexOf(false, last) + 1].start, end, jobs, last }
    })
  })
  return runs
    .sort((a, b) => b.jobs - a.jobs)
    .slice(0, MAX_BACKLOGS)
    .sort((a, b) => a.start - b.start)
    .map(({ last, ...run }) => {
      const time = clearingTime(run.id, last)
      return { ...run, clearsAt: time === null ? null : run.end + time }
    })
}
