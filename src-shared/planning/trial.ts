// One variation of a model, held against some conditions.
import { ModelError } from '../base/problems.js'
import { Evaluator, type Evaluation, type VerdictOptions } from '../evaluation/evaluator.js'
import { basisOf, stormOf, weakestBasis, type Basis } from '../evaluation/figures.js'
import { verdictOn } from '../evaluation/goals.js'
import { untilSorted, type StopRule } from '../evaluation/stopping.js'
import { isStillFilling } from '../evaluation/solve.js'
import type { Model } from '../model/schema.js'
import type { Condition } from '../results/conditions.js'
import { utilizationOf } from '../results/figures.js'
import type { Result } from '../results/result.js'

export interface Trial {
  /** Absent, with a `fault`, if this variation is not a valid model or deadlocks. */
  result?: Result
  fault?: string
  /** Whether it keeps up, and would recover from a retry storm. */
  isStable: boolean
  /** The id of the queue or the region that would not. */
  stormAt?: string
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
/** A share below this is rounding error, whose ups and downs would look like dips to a search for a higher one. */
const NO_SHARE = 1e-10
/** Above the logarithm of any ratio of doubles. */
const FAR = 1e4
/** The miss of a model that is just saturated. */
export const SATURATED_MISS = 2 * FAR

/** The logarithm of the factor by which the worst condition is missed. Any overload is further off than that. */
function missOf(result: Result | undefined, conditions: Condition[], values: Trial['values']): number {
  if (!result) return 3 * FAR
  if (result.status === 'saturated')
    return SATURATED_MISS + Math.log(utilizationOf(result, result.bottlenecks[0]) || 1)
  const misses = conditions.map(({ metric, comparison, limit }, at) => {
    const value = values[at]
    if (typeof value !== 'number') return FAR
    const least =
      metric.dimension === 'fraction' && comparison.startsWith('>') && limit > NO_SHARE ? NO_SHARE : TINY
    const excess = Math.log(Math.max(value, least)) - Math.log(Math.max(limit, TINY))
    return comparison.startsWith('<') ? excess : -excess
  })
  return Math.max(-FAR, ...misses)
}

/** No one candidate of a search takes more than this share of its time, and no verdict on a close one more than this. */
const TIME_SHARE = { candidate: 1 / 6, closeCall: 1 / 3 }

function attempted(evaluate: () => Evaluation): { evaluation?: Evaluation; error?: ModelError } {
  try {
    return { evaluation: evaluate() }
  } catch (error) {
    if (error instanceof ModelError) return { error }
    throw error
  }
}

/** Holds variations of one model against some conditions. */
export class Trials {
  readonly evaluator: Evaluator
  /** A candidate that is still open at this precision is too close to call. */
  readonly precision: number
  private settled = 0
  private isAnyInDoubt = false

  /** `precision` is for where the options give none. */
  constructor(
    model: Model,
    readonly conditions: Condition[],
    private readonly options: VerdictOptions = {},
    precision?: number,
  ) {
    this.evaluator = new Evaluator(
      model,
      conditions.map(({ metric }) => metric),
      options,
    )
    this.precision = options.precision ?? precision ?? this.evaluator.precision
  }

  /** Estimates that will have to be settled leave half of the time for that. */
  get hasTimeToEstimate(): boolean {
    const { deadline } = this.evaluator
    return this.isAnyInDoubt ? deadline.left() > deadline.seconds / 2 : !deadline.isPast
  }

  /** At once, by the formulas. */
  estimate(variation: Model): Trial {
    const trial = this.trialOf(() => this.evaluator.evaluate(variation, TIME_SHARE.candidate))
    this.isAnyInDoubt ||= trial.isInDoubt
    return trial
  }

  /** By simulation, if it is not exact. One that is good and decided has passed the verdict that `check` gives. */
  settle(variation: Model): Trial {
    const until = untilSorted(this.conditions, this.precision, this.evaluator.precision)
    return this.simulated(variation, until, TIME_SHARE.candidate)
  }

  /** As `settle`, but it does not give up on a close call while there is time. */
  insist(variation: Model): Trial {
    const until = untilSorted(this.conditions, 0, this.evaluator.precision)
    return this.simulated(variation, until, TIME_SHARE.closeCall)
  }

  private simulated(variation: Model, until: StopRule, share: number): Trial {
    const { evaluator } = this
    const estimate = this.estimate(variation)
    if (!estimate.isInDoubt) return estimate
    if (!evaluator.hasTime) return { ...estimate, isDecided: false, isCutShort: true }
    // The number of candidates is not known, but is seldom above a dozen.
    evaluator.report(1 - 0.8 ** this.settled++)
    return this.trialOf(() => evaluator.settle(variation, until, share * evaluator.deadline.seconds))
  }

  private trialOf(evaluate: () => Evaluation): Trial {
    const { conditions } = this
    const { evaluation, error } = attempted(evaluate)
    const result = evaluation?.result
    const storm = evaluation && stormOf(evaluation)
    const verdicts = conditions.flatMap((each, at) =>
      evaluation ? verdictOn(evaluation, each, evaluation.figures[at]) : [],
    )
    const values = conditions.map((_, at) => (evaluation ? evaluation.figures[at].value : null))
    const isTelling = !!result && !isStillFilling(result)
    const met = conditions.map((_, at) => isTelling && verdicts[at].met)
    const isStable = result?.status === 'solved' && !storm
    const ofStatus = result ? basisOf(result) : 'exact'
    const isUnfinished = !!error?.problems.some(({ isCutShort }) => isCutShort)
    // One exact miss settles it, whatever a simulation would say of the rest.
    const isMissedExactly =
      !this.options.simulate && verdicts.some((each) => each.basis === 'exact' && !each.met)
    const isAllDecided = !isUnfinished && storm?.decided !== false && verdicts.every(({ decided }) => decided)
    return {
      result,
      fault: error?.message,
      isStable,
      stormAt: storm?.at,
      values,
      met,
      isGood: isStable && met.every(Boolean),
      basis: isMissedExactly ? 'exact' : weakestBasis([ofStatus, ...verdicts.map(({ basis }) => basis)]),
      isDecided: isAllDecided || verdicts.some((each) => each.decided && !each.met),
      isCutShort: isUnfinished || storm?.decided === false || !!evaluation?.simulated?.cutShort,
      isInDoubt:
        isUnfinished ||
        (!isMissedExactly &&
          !!evaluation &&
          !evaluation.simulated &&
          this.evaluator.wouldSimulate(evaluation)),
      miss: storm ? SATURATED_MISS : result && !isTelling ? FAR : missOf(result, conditions, values),
    }
  }
}
