// One variation of a model, held against some conditions.
import { orFault } from '../base/problems.js'
import { Evaluator, type Evaluation, type VerdictOptions } from '../evaluation/evaluator.js'
import { basisOf, weakestBasis, type Basis } from '../evaluation/figures.js'
import { verdictOn } from '../evaluation/goals.js'
import { untilSorted } from '../evaluation/stopping.js'
import { isStillFilling } from '../evaluation/solve.js'
import type { Model } from '../model/schema.js'
import type { Condition } from '../results/conditions.js'
import { utilizationOf } from '../results/figures.js'
import type { Result } from '../results/result.js'

export interface Trial {
  /** Absent, with a `fault`, if this variation is not a valid model or deadlocks. */
  result?: Result
  fault?: string
  isStable: boolean
  /** By condition. */
  values: (number | null | undefined)[]
  met: boolean[]
  /** Stable, with every condition met. */
  isGood: boolean
  basis: Basis
  /** Whether `isGood` is beyond a simulation's doubt. */
  isDecided: boolean
  /** Whether its simulation ran out of time. */
  isCutShort: boolean
  /** Whether it would take a simulation to know. */
  isInDoubt: boolean
  /** How far it is from good, for a search to follow downhill. At most 0 if it is good. */
  miss: number
}

const TINY = 1e-300
/** Above the logarithm of any ratio of doubles. */
const FAR = 1e4
/** The miss of a model that is just saturated. */
export const SATURATED_MISS = 2 * FAR

/** The logarithm of the factor by which the worst condition is missed. Any overload is further off than that. */
function missOf(result: Result | undefined, conditions: Condition[], values: Trial['values']): number {
  if (!result) return 3 * FAR
  if (result.status === 'saturated')
    return SATURATED_MISS + Math.log(utilizationOf(result, result.bottlenecks[0]) || 1)
  const misses = conditions.map(({ comparison, limit }, at) => {
    const value = values[at]
    if (typeof value !== 'number') return FAR
    const excess = Math.log(Math.max(value, TINY)) - Math.log(Math.max(limit, TINY))
    return comparison.startsWith('<') ? excess : -excess
  })
  return Math.max(-FAR, ...misses)
}

/** No one candidate of a search takes more than this share of its time. */
const TIME_SHARE = 1 / 6

/** Holds variations of one model against some conditions. */
export class Trials {
  readonly evaluator: Evaluator
  private settled = 0

  constructor(
    model: Model,
    readonly conditions: Condition[],
    private readonly options: VerdictOptions = {},
  ) {
    this.evaluator = new Evaluator(
      model,
      conditions.map(({ metric }) => metric),
      options,
    )
  }

  /** At once, by the formulas. */
  estimate(variation: Model): Trial {
    return this.trialOf(() => this.evaluator.evaluate(variation))
  }

  /** By simulation, if it is not exact. */
  settle(variation: Model): Trial {
    const { evaluator, conditions } = this
    const estimate = this.estimate(variation)
    if (!estimate.isInDoubt) return estimate
    // The number of candidates is not known, but is seldom above a dozen.
    this.options.onProgress?.(1 - 0.8 ** this.settled++)
    return this.trialOf(() =>
      evaluator.settle(variation, untilSorted(conditions, evaluator.precision), TIME_SHARE),
    )
  }

  private trialOf(evaluate: () => Evaluation): Trial {
    const { conditions } = this
    const { value: evaluation, fault } = orFault(evaluate)
    const result = evaluation?.result
    const verdicts = conditions.flatMap((each, at) =>
      evaluation ? verdictOn(evaluation, each, evaluation.figures[at]) : [],
    )
    const values = conditions.map((_, at) => (evaluation ? evaluation.figures[at].value : null))
    const isTelling = !!result && !isStillFilling(result)
    const met = conditions.map((_, at) => isTelling && verdicts[at].met)
    const isStable = result?.status === 'solved'
    const ofStatus = result ? basisOf(result) : 'exact'
    // One exact miss settles it, whatever a simulation would say of the rest.
    const isMissedExactly =
      !this.options.simulate && verdicts.some((each) => each.basis === 'exact' && !each.met)
    return {
      result,
      fault,
      isStable,
      values,
      met,
      isGood: isStable && met.every(Boolean),
      basis: isMissedExactly ? 'exact' : weakestBasis([ofStatus, ...verdicts.map(({ basis }) => basis)]),
      isDecided:
        verdicts.every(({ decided }) => decided) || verdicts.some((each) => each.decided && !each.met),
      isCutShort: evaluation?.simulated?.converged === false,
      isInDoubt:
        !isMissedExactly && !!evaluation && !evaluation.simulated && this.evaluator.wouldSimulate(evaluation),
      miss: result && !isTelling ? FAR : missOf(result, conditions, values),
    }
  }
}
