// One of the independent copies of a network that together make a run. Any thread may carry any of them.
import { ModelError, type Problem } from '../base/problems.js'
import type { Model } from '../model/schema.js'
import { networkOf } from '../network/network.js'
import type { MetricRef } from '../results/metric-refs.js'
import { Engine } from './engine.js'

/** Fixed, so that a seed gives the same result on any number of cores. */
export const REPLICATIONS = 4

export interface Round {
  /** How many batches to run, and the simulated time of each. */
  batches: number
  length: number
  /** By `Date.now()`. */
  deadline: number
}

export interface RoundReport {
  /** Fewer than asked for if the deadline passed. */
  tallies: Float64Array[]
  /** By station: the jobs that are not in service at the end. */
  backlog: number[]
  arrivals: number
  problems?: Problem[]
}

const EVENTS_BETWEEN_LOOKS = 50_000

export class Replication {
  private engine?: Engine

  constructor(
    private readonly model: Model,
    private readonly seed: number,
    private readonly index: number,
    private readonly metrics?: MetricRef[],
  ) {}

  run({ batches, length, deadline }: Round): RoundReport {
    const tallies: Float64Array[] = []
    try {
      this.engine ??= new Engine(networkOf(this.model), this.seed, this.index, this.metrics)
      const { engine } = this
      for (let isLate = false; tallies.length < batches && !isLate;) {
        const tally = engine.openTally(length)
        while (!isLate && !engine.kernel.calendar.run(EVENTS_BETWEEN_LOOKS)) isLate = Date.now() > deadline
        if (!isLate) tallies.push(tally)
      }
      return {
        tallies,
        backlog: engine.stations.map(({ present, busy }) => present - busy),
        arrivals: engine.arrivals,
      }
    } catch (error) {
      if (!(error instanceof ModelError)) throw error
      return { tallies, backlog: [], arrivals: 0, problems: error.problems }
    }
  }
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
  let carried: Replication[] | undefined
  return ({ model, seed, metrics, replications, round }) => {
    carried ??= replications.map((index) => new Replication(model, seed, index, metrics))
    return carried.map((replication) => replication.run(round))
  }
}
