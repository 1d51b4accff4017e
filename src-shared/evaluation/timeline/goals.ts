// A goal holds over a timeline if it holds in every step.
import { ModelError, orFault } from '../../base/problems.js'
import type { Model } from '../../model/schema.js'
import { holds, parseCondition, unavailable, type Condition } from '../../results/conditions.js'
import { leafOf } from '../../results/metric-refs.js'
import {
  hasStepValue,
  isVacant,
  stepValue,
  type PeriodFigures,
  type TimelineResult,
} from '../../results/timeline.js'
import type { Basis, Interval } from '../figures.js'
import type { GoalStatus } from '../goals.js'
import { clears, despiteStorm, MARGIN } from '../stopping.js'

export const timelineBasis = ({ exact, seed }: Pick<TimelineResult, 'exact' | 'seed'>): Basis =>
  exact ? 'exact' : seed === undefined ? 'approximate' : 'simulated'

export const holdsIn = (period: PeriodFigures, condition: Condition) =>
  isVacant(period, condition.metric) || holds(condition, stepValue(period, condition.metric))

/** @throws {ModelError} if it cannot be read, or has no meaning in one step. */
export function stepCondition(model: Model, text: string): Condition {
  const condition = parseCondition(model, text)
  if (hasStepValue(condition.metric)) return condition
  throw new ModelError(
    `${condition.metric.name} belongs to the steady state, and has no value in one step of a timeline.`,
  )
}

type Judged = Pick<TimelineResult, 'status' | 'exact' | 'seed' | 'steps' | 'intervals' | 'isRough' | 'storm'>

/** A step's figure, and whether it lies beyond a simulation's doubt. `margin` widens the interval. */
function verdictsByStep(result: Judged, condition: Condition, margin: number) {
  const { metric } = condition
  const isSimulated = timelineBasis(result) === 'simulated'
  return result.steps.flatMap((figures, step) => {
    if (isVacant(figures, metric)) return []
    const value = stepValue(figures, metric)
    const isCounted = leafOf(figures, metric) !== undefined
    const interval =
      result.intervals && (leafOf(result.intervals.steps[step], metric) as Interval | undefined)
    const isSure =
      !isSimulated || !isCounted || value === null || clears(condition, { value, interval }, margin)
    return { step, value, interval, isSure, met: holds(condition, value) }
  })
}

/** The steps that keep a simulation going: their figure is too near the limit, on either side. */
export const stepsInDoubt = (result: Judged, condition: Condition) =>
  verdictsByStep(result, condition, MARGIN).filter(({ isSure }) => !isSure)

/** One step that surely misses decides the goal, and otherwise every step must surely meet it. */
export function verdictOverTime(result: Judged, condition: Condition, margin = 1): GoalStatus {
  const { metric, comparison, text } = condition
  const basis = timelineBasis(result)
  const common = { condition: text, basis, parsed: condition }
  // Queues that are still growing can only get worse, so a miss among them stands.
  const isMissTelling = !result.isRough || basis === 'simulated'
  if (result.status === 'saturated')
    return {
      ...common,
      value: null,
      met: false,
      decided: isMissTelling,
      missedSteps: [...result.steps.keys()],
    }
  const steps = verdictsByStep(result, condition, margin)
  if (steps.some(({ value }) => value === undefined)) {
    const fault = result.isRough
      ? `No formula gives ${metric.name} in this model, and its timeline was too large to simulate within the limits.`
      : unavailable(metric)
    return { ...common, value: null, met: false, decided: false, fault }
  }
  const missed = steps.filter(({ met }) => !met)
  const badnessOf = ({ value }: (typeof steps)[0]) =>
    typeof value !== 'number' ? Number.MAX_VALUE : comparison.startsWith('<') ? value : -value
  const worst = steps.toSorted((a, b) => badnessOf(b) - badnessOf(a)).at(0)
  const isKnown = missed.length
    ? isMissTelling && missed.some(({ isSure }) => isSure)
    : !result.isRough && steps.every(({ isSure }) => isSure)
  return {
    ...common,
    value: worst?.value ?? null,
    ...despiteStorm({ met: !missed.length, decided: isKnown }, result.storm),
    ...(worst?.interval && { interval: worst.interval }),
    ...(worst && { worstStep: worst.step }),
    missedSteps: result.storm && !missed.length ? [...result.steps.keys()] : missed.map(({ step }) => step),
  }
}

/** Whether a simulation would stop here as far as this goal goes, so that more time could not change its verdict. */
export const isPlain = (result: Judged, condition: Condition) =>
  verdictOverTime(result, condition, MARGIN).decided

export function goalsOverTime(model: Model, result: Judged, goals = model.goals ?? []): GoalStatus[] {
  return goals.map((condition) => {
    const { value: parsed, fault } = orFault(() => stepCondition(model, condition))
    if (parsed) return verdictOverTime(result, parsed)
    return { condition, value: null, met: false, basis: 'approximate', decided: false, fault }
  })
}

/** Those that can be judged in a step. */
export const stepConditionsIn = (model: Model, texts = model.goals ?? []) =>
  texts.flatMap((text) => orFault(() => stepCondition(model, text)).value ?? [])
