// What `solve` returns. Times are seconds and rates are per second.
// A value that is unbounded or undefined is null; one that the method cannot give is left out.
import type { Problem } from '../base/problems.js'

export interface Result {
  status: 'solved' | 'saturated'
  /** Whether the numbers are exact for the model as drawn. */
  exact: boolean
  method: string
  /** Why the numbers are not exact. */
  reasons: Problem[]
  warnings: Problem[]
  /** The queues with the highest load per server, ties included, or a region whose slots are busier still. */
  bottlenecks: string[]
  classes: Record<string, ClassResult>
  stations: Record<string, StationResult>
  /** Only if the model has any. */
  regions?: Record<string, RegionResult>
  joins?: Record<string, JoinResult>
  /** By name: the metrics that were asked for and have no place above, such as `jobs.p99.9` or `db.batch.waitingTime`. */
  metrics?: Record<string, number | null>
  /** The same where only an estimate is at hand, even in an exact result. */
  estimatedMetrics?: Record<string, number>
}

export interface Percentiles {
  p50: number
  p90: number
  p95: number
  p99: number
}

export interface ClassResult {
  /** Completions a second. */
  throughput: number | null
  /** Jobs in the system, those thinking excluded. */
  jobs: number | null
  /** Time in the system, think time excluded. */
  responseTime: number | null
  /** Of the response time. */
  percentiles?: Percentiles
  /** Where those are not known exactly. */
  estimatedPercentiles?: Percentiles
  /** The share of arriving jobs that are dropped, abandon or time out for good. Only for a class that can lose any. */
  lossProbability?: number
  /** For one job. Only with a time-out. */
  attempts?: number | null
  bounds: Bounds
}

export interface Bounds {
  /** For an open class, the arrival rate at which it saturates. */
  throughputMax: number | null
  responseTimeMin: number | null
  throughputMin?: number
  responseTimeMax?: number
  /** N*: the population at which the two upper bounds on throughput cross. */
  kneePopulation?: number | null
}

export interface StationResult {
  /** Per server. For a delay, the mean number busy; with speed-ups, the chance of not being empty. */
  utilization: number
  /** Visits completed a second. */
  throughput: number | null
  jobs: number | null
  waitingJobs: number | null
  /** For one visit. */
  responseTime: number | null
  waitingTime: number | null
  waitingTimeVariance?: number
  /** Of `responseTime`. */
  percentiles?: Percentiles
  /** Where those are not known exactly. */
  estimatedPercentiles?: Percentiles
  /** Of arriving jobs. */
  lossProbability?: number
  /** Of arriving jobs. Only with patience. */
  abandonProbability?: number
  /** Of admitted jobs. */
  waitProbability?: number
  /** Of the station being empty. */
  idleProbability?: number
  /** P(0), P(1), … jobs present. Only with the option `distributions`. */
  jobsDistribution?: number[]
  /** The classes that visit the station. */
  classes: Record<string, StationClassResult>
}

export interface StationClassResult {
  visits: number
  demand: number
  jobs: number | null
  /** Time at the station over all of a job's visits. */
  residenceTime: number | null
}

export interface RegionResult {
  /** Of the slots. */
  utilization: number
  throughput: number | null
  /** Inside. */
  jobs: number | null
  waitingJobs: number | null
  waitingTime: number | null
  /** The wait for a slot, and the time for which it is held. */
  responseTime: number | null
  lossProbability?: number
}

export interface JoinResult {
  throughput: number | null
  /** From the fork. */
  responseTime: number | null
}
