// Whether a model meets its goals, and how sure that is.
import { formatQuantity } from '../base/display.js'
import { ModelError, orFault, type Problem } from '../base/problems.js'
import type { Model } from '../model/schema.js'
import { hasTimeline } from '../model/timeline.js'
import {
  conditionLabel,
  conditionsIn,
  holds,
  parseCondition,
  unavailable,
  type Condition,
} from '../results/conditions.js'
import { mainMetrics } from '../results/metric-refs.js'
import type { Interval } from '../simulation/intervals.js'
import { isSimulated, type SimulatedResult } from '../simulation/steady-state.js'
import { Evaluator, type Evaluation, type VerdictOptions } from './evaluator.js'
import { figureOf, isBound, type Basis, type Evidence } from './figures.js'
import { clears, untilDecided } from './stopping.js'
import { goalsOverTime, stepCondition } from './timeline/goals.js'
import { solveTimeline } from './timeline/solve.js'

export interface GoalResult {
  condition: string
  /** Null if it is unbounded, as in a saturated model. */
  value: number | null
  met: boolean
  basis: Basis
  /** False if a simulation ended before it could tell. `met` then follows its estimate. */
  decided: boolean
  interval?: Interval
  /** Over a timeline, counted from 0: the step that `value` is of, and those that miss the goal. */
  worstStep?: number
  missedSteps?: number[]
}

export interface GoalStatus extends GoalResult {
  /** Absent if it cannot be read. */
  parsed?: Condition
  /** Why it cannot be judged. Such a goal is unknown: neither met nor missed. */
  fault?: string
}

export function verdictOn(
  evidence: Evidence,
  condition: Condition,
  figure = figureOf(evidence, condition.metric),
): GoalStatus {
  const { value, basis, interval } = figure
  const source = basis === 'simulated' ? (evidence.simulated ?? evidence.formula) : evidence.formula
  const isSaturated = source.status === 'saturated' && !isBound(condition.metric)
  const isSure = isSimulated(source) && source.converged && (value === null || clears(condition, figure))
  return {
    condition: condition.text,
    value: value ?? null,
    met: !isSaturated && holds(condition, value),
    basis,
    decided: value !== undefined && (basis !== 'simulated' || isSaturated || isSure),
    ...(interval && { interval }),
    parsed: condition,
    fault: value === undefined ? unavailable(condition.metric) : undefined,
  }
}

export function goalStatuses(model: Model, evidence: Evidence, goals = model.goals ?? []): GoalStatus[] {
  return goals.map((condition) => {
    const { value: parsed, fault } = orFault(() => parseCondition(model, condition))
    if (parsed) return verdictOn(evidence, parsed)
    return { condition, value: null, met: false, basis: 'approximate', decided: false, fault }
  })
}

export const isTooClose = ({ decided, parsed, value, interval }: GoalStatus) =>
  !decided && !!parsed && !!interval && !clears(parsed, { value, interval })

export function undecidedWarnings(model: Model, statuses: GoalStatus[]): Problem[] {
  return statuses.flatMap((status) => {
    const { parsed, interval, decided, fault, met } = status
    if (!parsed || decided || fault) return []
    const [low, high] = (interval ?? []).map((end) => formatQuantity(end, parsed.metric.dimension, model))
    const why = isTooClose(status)
      ? `is too close to call: the simulation puts it between ${low} and ${high}`
      : 'is not decided: the simulation has not converged'
    return {
      message: `"${conditionLabel(parsed, model)}" ${why}. By its estimate the goal is ${met ? 'met' : 'missed'}. Allow more time.`,
    }
  })
}

/** @throws {ModelError} if one of them cannot be judged. */
export function judged(statuses: GoalStatus[]): GoalResult[] {
  const faults = statuses.flatMap(({ fault }) => (fault ? [{ message: fault }] : []))
  if (faults.length) throw new ModelError(faults)
  return statuses.map(({ condition, value, met, basis, decided, interval, worstStep, missedSteps }) => ({
    condition,
    value,
    met,
    basis,
    decided,
    ...(interval && { interval }),
    ...(worstStep !== undefined && { worstStep }),
    ...(missedSteps && { missedSteps }),
  }))
}

/** A model's figures, simulated until its goals are decided. Without a goal that can be read, nothing is in doubt. */
export function settleGoals(model: Model, goals = model.goals, options: VerdictOptions = {}): Evaluation {
  const conditions = conditionsIn(model, goals)
  const metrics = conditions.length ? conditions.map(({ metric }) => metric) : mainMetrics(model)
  const simulate = conditions.length ? options.simulate : !!options.simulate
  const evaluator = new Evaluator(model, conditions.length || simulate ? metrics : [], {
    ...options,
    simulate,
    percentiles: 'cheap',
  })
  const { precision } = evaluator
  // An interval narrows as the root of the work done.
  const report = (soFar: SimulatedResult) =>
    options.onProgress?.(Math.min(0.95, (precision / (soFar.precision ?? 1)) ** 2))
  return evaluator.settle(model, untilDecided(conditions, precision), 1, report)
}

/**
 * The goals, and the result that they are judged by: the timeline's if the model has one.
 * @throws {ModelError} if the model has errors or deadlocks, or a goal cannot be read.
 */
export function judgeGoals(model: Model, goals: string[], options: VerdictOptions = {}) {
  if (hasTimeline(model)) {
    const conditions = goals.map((goal) => stepCondition(model, goal))
    const result = solveTimeline(model, { ...options, conditions, purpose: 'verdict' })
    return { result, statuses: goalsOverTime(model, result, goals) }
  }
  for (const goal of goals) parseCondition(model, goal)
  const evaluation = settleGoals(model, goals, options)
  return { result: evaluation.result, statuses: goalStatuses(model, evaluation, goals) }
}

/**
 * Judges the model's goals, or the conditions given. Over a timeline, they must hold in every step.
 * @throws {ModelError} if the model has errors or deadlocks, or a goal cannot be judged.
 */
export function check(
  model: Model,
  goals = model.goals ?? [],
  options: VerdictOptions = {},
): { goals: GoalResult[]; warnings: Problem[] } {
  const { statuses } = judgeGoals(model, goals, options)
  return { goals: judged(statuses), warnings: undecidedWarnings(model, statuses) }
}
