// One of the independent copies of a network that together make a run. Any thread may carry any of them.
import { ModelError, type Problem } from '../model/problems.js'
import type { Model } from '../model/schema.js'
import { networkOf } from '../solver/network.js'
import { Engine } from './engine.js'

/** Fixed, so that a seed gives the same result on any number of cores. */
export const LANES = 4

export interface Leg {
  /** How many batches to run, and the simulated time of each. */
  batches: number
  length: number
  /** By `Date.now()`. */
  deadline: number
}

export interface LegReport {
  /** Fewer than asked for if the deadline passed. */
  tallies: Float64Array[]
  /** By station: the jobs that are not in service at the end. */
  backlog: number[]
  arrivals: number
  problems?: Problem[]
}

const EVENTS_BETWEEN_LOOKS = 50_000

export class Lane {
  private engine?: Engine

  constructor(
    private readonly model: Model,
    private readonly seed: number,
    private readonly index: number,
  ) {}

  run({ batches, length, deadline }: Leg): LegReport {
    const tallies: Float64Array[] = []
    try {
      const engine = (this.engine ??= new Engine(networkOf(this.model), this.seed, this.index))
      for (let isLate = false; tallies.length < batches && !isLate;) {
        const tally = engine.open(length)
        while (!isLate && !engine.run(EVENTS_BETWEEN_LOOKS)) isLate = Date.now() > deadline
        if (!isLate) tallies.push(tally)
      }
      return {
        tallies,
        backlog: engine.desks.map(({ present, busy }) => present - busy),
        arrivals: engine.arrivals,
      }
    } catch (error) {
      if (!(error instanceof ModelError)) throw error
      return { tallies, backlog: [], arrivals: 0, problems: error.problems }
    }
  }
}

export interface CrewOrder {
  model: Model
  seed: number
  /** The lanes that this thread carries. */
  lanes: number[]
  leg: Leg
}

/** What a worker does with each message. It keeps its lanes from one leg to the next. */
export function crewMember(): (order: CrewOrder) => LegReport[] {
  let carried: Lane[] | undefined
  return ({ model, seed, lanes, leg }) =>
    (carried ??= lanes.map((index) => new Lane(model, seed, index))).map((lane) => lane.run(leg))
}
