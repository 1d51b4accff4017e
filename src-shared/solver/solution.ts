// What every method hands back. `summary.ts` derives the rest of the result from it.
import type { Problem } from '../model/problems.js'
import type { Occupancy } from './birth-death.js'
import type { TimeLaw } from './distributions/time-law.js'
import type { Mix } from './mix.js'
import type { Station } from './station.js'

export interface StationSolution {
  utilization: number
  /** By class: the mean time of one visit. */
  responseTimes: number[]
  /** Of one visit, over all classes. */
  waitingTime: number
  lossProbability: number
  waitProbability?: number
  idleProbability?: number
  waitingTimeVariance?: number
  /** Of one visit's response time. */
  law?: TimeLaw
  /** Only if it was asked for. */
  occupancy?: Occupancy
}

/** What is left of an open class that loses jobs. The arrays are by station. */
export interface Survivors {
  lossProbability: number
  /** Visits completed a second. */
  flows: Float64Array
  /** The visits of a job that completes. */
  visits: Float64Array
}

export interface Solution {
  method: string
  /** Why the numbers are not exact. Empty if they are. */
  reasons: Problem[]
  warnings?: Problem[]
  /** By class: completions a second. */
  throughputs: number[]
  /** By class. */
  survivors?: (Survivors | undefined)[]
  stations: StationSolution[]
}

/** Says, by station, whose distributions to work out whatever they cost. */
export type Wanted = (k: number) => boolean

/** Whether a job's time at the station is in proportion to its own service time, rather than added to a common wait. */
export function isShared({ discipline, speedups }: Station): boolean {
  return discipline === 'ps' || !!speedups
}

/** By class, from the mean time of a visit over all classes, split into `inService` and `waiting`. */
export function responseTimesAt(
  station: Station,
  services: number[],
  { service }: Mix,
  inService: number,
  waiting: number,
): number[] {
  return services.map((own) =>
    isShared(station) && service > 0 ? own * ((inService + waiting) / service) : own + waiting,
  )
}
