// One of the independent copies of a network that together make a run. Any thread may carry any of them.
import { ModelError, type Problem } from '../base/problems.js'
import type { Model } from '../model/schema.js'
import { networkOf } from '../network/network.js'
import type { MetricRef } from '../results/metric-refs.js'
import { Engine } from './engine.js'
import { TallyLayout } from './tally.js'

/** Fixed, so that a seed gives the same result on any number of cores. */
export const REPLICATIONS = 4

export interface Round {
  /** How many batches to run, and the simulated time of each. */
  batches: number
  length: number
  /** By `Date.now()`. */
  deadline: number
  /** A replication stops when it has gained more jobs than this. */
  mostJobs: number
}

export interface RoundReport {
  /** Fewer than asked for if it stopped short. */
  tallies: Float64Array[]
  /** By station and then by region: the jobs that are waiting at the end. */
  backlog: number[]
  arrivals: number
  initialJobs: number
  isFlooded?: boolean
  problems?: Problem[]
}

const EVENTS_BETWEEN_LOOKS = 4096

function runRound(engine: Engine, { batches, length, deadline, mostJobs }: Round): RoundReport {
  const tallies: Float64Array[] = []
  const isFlooded = () => engine.kernel.jobs.count > engine.initialJobs + mostJobs
  for (let isLate = false; tallies.length < batches && !isLate;) {
    engine.openTally(length)
    while (!isLate && !engine.kernel.calendar.run(EVENTS_BETWEEN_LOOKS))
      isLate = Date.now() > deadline || isFlooded()
    if (!isLate) tallies.push(engine.closeTally())
  }
  const { stations, arrivals, initialJobs } = engine
  const backlog = [
    ...stations.map(({ present, busy }) => present - busy),
    ...(engine.itineraries?.regions.states ?? []).map(({ waiting }) => waiting.length),
  ]
  return { tallies, backlog, arrivals, initialJobs, isFlooded: tallies.length < batches && isFlooded() }
}

export interface WorkOrder {
  model: Model
  seed: number
  metrics?: MetricRef[]
  /** The replications that this thread carries. */
  replications: number[]
  round: Round
}

/** What a worker does with each message. It keeps its replications from one round to the next. */
export function replicationRunner(): (order: WorkOrder) => RoundReport[] {
  let engines: Engine[] | undefined
  return ({ model, seed, metrics, replications, round }) => {
    try {
      if (!engines) {
        const layout = new TallyLayout(networkOf(model), metrics)
        engines = replications.map((index) => new Engine(layout.network, seed, index, layout))
      }
      return engines.map((engine) => runRound(engine, round))
    } catch (error) {
      if (!(error instanceof ModelError)) throw error
      return [{ tallies: [], backlog: [], arrivals: 0, initialJobs: 0, problems: error.problems }]
    }
  }
}
