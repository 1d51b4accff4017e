// Solves variations of one model against some conditions, without checking or routing it again each time.
import { ModelError } from '../model/problems.js'
import type { Model } from '../model/schema.js'
import { networkOf, retuned, type Network } from '../solver/network.js'
import type { Result } from '../solver/result.js'
import { solveNetwork } from '../solver/solve.js'
import { holds, metricValue, needsPercentiles, type Condition } from './conditions.js'

/** Is told the share of the work that is done, from 0 to 1. */
export type OnProgress = (share: number) => void

export interface Trial {
  /** Absent if this variation is not a valid model. */
  result?: Result
  isStable: boolean
  /** By condition. */
  values: (number | null | undefined)[]
  met: boolean[]
  /** Stable, with every condition met. */
  isGood: boolean
}

export class Trials {
  readonly network: Network
  count = 0
  private readonly percentiles: 'all' | 'none'

  /** @throws {ModelError} if the model itself has errors. */
  constructor(
    model: Model,
    readonly conditions: Condition[],
  ) {
    this.network = networkOf(model)
    this.percentiles = needsPercentiles(conditions.map(({ text }) => text)) ? 'all' : 'none'
  }

  run(variation: Model): Trial {
    this.count++
    let result: Result | undefined
    try {
      result = solveNetwork(retuned(this.network, variation), { percentiles: this.percentiles }).result
    } catch (error) {
      if (!(error instanceof ModelError)) throw error
    }
    const values = this.conditions.map(({ metric }) => (result ? metricValue(result, metric) : null))
    const met = this.conditions.map((condition, at) => holds(condition, values[at]))
    const isStable = result?.status === 'solved'
    return { result, isStable, values, met, isGood: isStable && met.every(Boolean) }
  }
}
