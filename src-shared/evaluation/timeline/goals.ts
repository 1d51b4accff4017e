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
import { clears } from '../stopping.js'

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

type Judged = Pick<TimelineResult, 'status' | 'exact' | 'seed' | 'steps' | 'intervals'>

/** `margin` widens a simulation's intervals. */
export function verdictOverTime(result: Judged, condition: Condition, margin = 1): GoalStatus {
  const { metric, comparison, text } = condition
  const basis = timelineBasis(result)
  const common = { condition: text, basis, parsed: condition }
  if (result.status === 'saturated')
    return { ...common, value: null, met: false, decided: true, missedSteps: [...result.steps.keys()] }
  const steps = result.steps.flatMap((figures, step) => {
    if (isVacant(figures, metric)) return []
    const value = stepValue(figures, metric)
    const isCounted = leafOf(figures, metric) !== undefined
    const interval =
      result.intervals && (leafOf(result.intervals.steps[step], metric) as Interval | undefined)
    const isSure =
      basis !== 'simulated' || !isCounted || value === null || clears(condition, { value, interval }, margin)
    const badness = typeof value !== 'number' ? Number.MAX_VALUE : comparison.startsWith('<') ? value : -value
    return { step, value, interval, isSure, badness, met: holds(condition, value) }
  })
  if (steps.some(({ value }) => value === undefined))
    return { ...common, value: null, met: false, decided: false, fault: unavailable(metric) }
  const missed = steps.filter(({ met }) => !met)
  const worst = steps.toSorted((a, b) => b.badness - a.badness).at(0)
  return {
    ...common,
    value: worst?.value ?? null,
    met: !missed.length,
    decided: missed.length ? missed.some(({ isSure }) => isSure) : steps.every(({ isSure }) => isSure),
    ...(worst?.interval && { interval: worst.interval }),
    ...(worst && { worstStep: worst.step }),
    missedSteps: missed.map(({ step }) => step),
  }
}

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
