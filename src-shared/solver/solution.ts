// What every method is asked, and what it hands back. `summary.ts` derives the rest of the result from it.
import type { Problem } from '../base/problems.js'
import type { Mix } from '../network/mix.js'
import type { Network } from '../network/network.js'
import { isShared, type Station } from '../network/station.js'
import type { MetricRef } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import type { Occupancy } from './birth-death.js'
import type { ClosedAlgorithm } from './closed/subnetwork.js'
import type { TimeDistribution } from './distributions/time-distribution.js'
import type { Effort } from './markov/budget.js'

export const METHOD_CHOICES = ['auto', 'exact', 'approximate'] as const

export interface SolveOptions {
  /**
   * `auto` is exact while that is quick. `exact` takes longer if it must, and throws where there is no exact method.
   * `approximate` uses Linearizer for closed classes of any size, and no Markov chain.
   */
  method?: (typeof METHOD_CHOICES)[number]
  /** Adds each station's `jobsDistribution`, and its percentiles even in a large closed network. */
  distributions?: boolean
}

export interface SolveRequest extends Pick<SolveOptions, 'method'> {
  wanted?: Wanted
  /** Limits a Markov chain, in place of what `method` would. Whoever solves many variations asks for less. */
  effort?: Effort
  /** Each gets a figure or an estimate, whatever `percentiles` says. */
  metrics?: MetricRef[]
  /** By default, those that cost little. `exact` leaves the estimates out of those. */
  percentiles?: 'none' | 'exact' | 'cheap' | 'all'
  /** Stands in for the exact algorithm of a separable closed network, where its work has been done already. */
  algorithm?: ClosedAlgorithm
}

/** What one class meets at a station. Each is given only where it is as good as the means. */
export interface ClassVisit {
  /** Of arriving jobs. */
  lossProbability?: number
  /** Of admitted jobs. */
  waitProbability?: number
  /** Where it is not the response time less the service time. */
  waitingTime?: number
  distribution?: TimeDistribution
  waitDistribution?: TimeDistribution
}

export interface StationSolution {
  utilization: number
  /** By class: the mean time of one visit. */
  responseTimes: number[]
  /** Of one visit, over all classes. */
  waitingTime: number
  lossProbability: number
  /** Of arriving jobs, and the mean number of waiting jobs that will abandon. The times above leave those out. */
  abandoning?: { probability: number; jobs: number }
  waitProbability?: number
  idleProbability?: number
  waitingTimeVariance?: number
  /** Of one visit's response time. Never an estimate. */
  distribution?: TimeDistribution
  /** Of an admitted job's wait, the jobs that do not wait included. Never an estimate. */
  waitDistribution?: TimeDistribution
  /** Set where every class finds the station in its steady state, whatever a job has met before. */
  isFoundSteady?: boolean
  /** By class. Needless where only one class visits. */
  byClass?: (ClassVisit | undefined)[]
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
  /** The mean time of those visits, where it is known to differ from that of all the class's visits. */
  times?: number[]
}

/** Of a class whose time is not the sum of its own visits. */
export interface Passage {
  responseTime: number | null
  /** An estimate of the c² of that time. */
  scv: number
  jobs: number
  /** Completions a second. */
  throughput: number
}

export interface Solution extends Pick<Result, 'regions' | 'joins'> {
  /** Where the method fell back on a simpler one. */
  method?: string
  warnings?: Problem[]
  /** By class: completions a second, of its whole chain if it has one. */
  throughputs: number[]
  /** By class. */
  passages?: Passage[]
  /** By class. */
  survivors?: (Survivors | undefined)[]
  stations: StationSolution[]
  /** By class: of the response time of a job that completes, where the method itself finds it. Never an estimate. */
  distributions?: (TimeDistribution | undefined)[]
}

/** Says, by station, whose distributions to work out whatever they cost. */
export type Wanted = (k: number) => boolean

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

/** The visits that one class completes at a station in a second. */
export function flowAt(
  { workloads }: Network,
  { throughputs, survivors }: Solution,
  c: number,
  k: number,
): number {
  return survivors?.[c]?.flows[k] ?? throughputs[c] * workloads[c].visits[k]
}

/** All the time that a job of one class spends at a station, if it completes. */
export function residenceAt({ workloads }: Network, solution: Solution, c: number, k: number): number {
  const survivors = solution.survivors?.[c]
  const time = survivors?.times?.[k] ?? solution.stations[k].responseTimes[c]
  return (survivors ?? workloads[c]).visits[k] * time
}

/** The jobs of one class that are at a station on average, those that will abandon included. */
export function jobsAt(network: Network, solution: Solution, c: number, k: number): number {
  const { responseTimes, abandoning } = solution.stations[k]
  const flow = flowAt(network, solution, c, k)
  if (!abandoning || flow === 0) return flow * responseTimes[c]
  const total = network.workloads.reduce((sum, _, each) => sum + flowAt(network, solution, each, k), 0)
  return flow * responseTimes[c] + (abandoning.jobs * flow) / total
}

/** A class's time and jobs in the system. */
export function classMeans(network: Network, solution: Solution, c: number) {
  if (solution.passages)
    return { ...solution.passages[c], responseTime: solution.passages[c].responseTime ?? 0 }
  const { visits, service } = network.workloads[c]
  const survivors = solution.survivors?.[c]
  let [responseTime, jobs] = [0, 0]
  network.stations.forEach(({ isThink }, k) => {
    if (visits[k] === 0) return
    // A user who has finished thinking and is blocked is waiting for the system.
    const time = Math.max(0, solution.stations[k].responseTimes[c] - (isThink ? service[k] : 0))
    responseTime += (survivors?.visits ?? visits)[k] * (survivors?.times?.[k] ?? time)
    jobs += isThink ? flowAt(network, solution, c, k) * time : jobsAt(network, solution, c, k)
  })
  return { responseTime, jobs }
}
