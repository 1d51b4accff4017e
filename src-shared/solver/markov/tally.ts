// What a solved chain holds and does, summed over its states.
import { sumOf } from '../../base/sums.js'
import { IGNORE } from './state-space.js'
import type { StationState } from './station-states.js'
import type { Stationary } from './stationary.js'
import type { Observer, Transitions } from './transitions.js'

/** By station: the probability of each of its own states. */
export function marginalsOf({ stations }: Transitions, { space, probabilities }: Stationary): Float64Array[] {
  return stations.map(({ list }, k) => {
    const marginal = new Float64Array(list.length)
    for (let i = 0; i < probabilities.length; i++) marginal[space.valueAt(i, k)] += probabilities[i]
    return marginal
  })
}

/** The probabilities that a count is 0, 1, … at one station. */
export function distributionOf(
  list: StationState[],
  marginal: Float64Array,
  count: 'present' | 'openJobs',
): Float64Array {
  const most = marginal.reduce((top, each, id) => (each > 0 ? Math.max(top, list[id][count]) : top), 0)
  const probabilities = new Float64Array(most + 1)
  marginal.forEach((each, id) => {
    if (each > 0) probabilities[list[id][count]] += each
  })
  return probabilities
}

/** Events a second. */
export class Flows implements Observer {
  /** By station and class, and then by the number of jobs that an admitted one finds. */
  readonly found: number[][][]
  /** By station and class. */
  readonly losses: number[][]
  /** By class. */
  readonly completions: number[]
  /** By class: whether it loses jobs that have already been served somewhere. */
  readonly losesLate: boolean[]
  private probability = 0

  constructor(transitions: Transitions, { space, probabilities }: Stationary) {
    const { stations, workloads } = transitions.layout.network
    this.found = stations.map(() => workloads.map(() => []))
    this.losses = stations.map(() => workloads.map(() => 0))
    this.completions = workloads.map(() => 0)
    this.losesLate = workloads.map(() => false)
    transitions.reach = IGNORE
    transitions.observer = this
    for (let i = 0; i < probabilities.length; i++) {
      this.probability = probabilities[i]
      space.read(i, transitions.state)
      transitions.leave()
    }
    transitions.observer = undefined
  }

  /** By station: the visits of the class c. */
  flowsOf(c: number): Float64Array {
    return Float64Array.from(this.found, (byClass) => sumOf(byClass[c]))
  }

  admitted(k: number, c: number, found: number, rate: number): void {
    const flows = this.found[k][c]
    while (flows.length <= found) flows.push(0)
    flows[found] += this.probability * rate
  }

  lost(k: number, c: number, isOnEntry: boolean, rate: number): void {
    this.losses[k][c] += this.probability * rate
    this.losesLate[c] ||= !isOnEntry
  }

  completed(c: number, rate: number): void {
    this.completions[c] += this.probability * rate
  }
}
