// One variation of a model, held against some conditions.
import { orFault } from '../base/problems.js'
import { Evaluator } from '../evaluation/evaluator.js'
import type { Model } from '../model/schema.js'
import { holds, type Condition } from '../results/conditions.js'
import type { Result } from '../results/result.js'

export interface Evaluation {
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
function missOf(result: Result | undefined, conditions: Condition[], values: Evaluation['values']): number {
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

export function trialOf(evaluator: Evaluator, conditions: Condition[], variation: Model): Evaluation {
  const { result, figures } = orFault(() => evaluator.evaluate(variation)).value ?? {}
  const values = conditions.map((_, at) => (figures ? figures[at].value : null))
  const met = conditions.map((condition, at) => holds(condition, values[at]))
  const isStable = result?.status === 'solved'
  const miss = missOf(result, conditions, values)
  return { result, isStable, values, met, isGood: isStable && met.every(Boolean), miss }
}

export const evaluatorFor = (model: Model, conditions: Condition[]) =>
  new Evaluator(
    model,
    conditions.map(({ metric }) => metric),
  )
