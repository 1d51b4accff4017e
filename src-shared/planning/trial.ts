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
  /** How far it is from good, for a search to follow downhill. At most 0 if it is good. */
  miss: number
}

const TINY = 1e-300
/** Above the logarithm of any ratio of doubles. */
const FAR = 1e4

/** The logarithm of the factor by which the worst condition is missed. Any overload is further off than that. */
function missOf(result: Result | undefined, conditions: Condition[], values: Trial['values']): number {
  if (!result) return 3 * FAR
  if (result.status === 'saturated')
    return 2 * FAR + Math.log(result.stations[result.bottlenecks[0]]?.utilization ?? 1)
  const misses = conditions.map(({ comparison, limit }, at) => {
    const value = values[at]
    if (typeof value !== 'number') return FAR
    const excess = Math.log(Math.max(value, TINY)) - Math.log(Math.max(limit, TINY))
    return comparison.startsWith('<') ? excess : -excess
  })
  return Math.max(-FAR, ...misses)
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
    const miss = missOf(result, this.conditions, values)
    return { result, isStable, values, met, isGood: isStable && met.every(Boolean), miss }
  }
}
