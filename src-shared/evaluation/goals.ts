// Whether a model meets its goals.
import { messageOf, ModelError } from '../base/problems.js'
import type { Model } from '../model/schema.js'
import { holds, metricsIn, parseCondition, unavailable, type Condition } from '../results/conditions.js'
import { metricValue } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import { Evaluator } from './evaluator.js'

export interface GoalResult {
  condition: string
  /** Null if it is unbounded, as in a saturated model. */
  value: number | null
  met: boolean
}

export interface GoalStatus extends GoalResult {
  /** Absent if it cannot be read. */
  parsed?: Condition
  /** Why it cannot be judged. */
  fault?: string
}

/** A goal that cannot be judged is not met, and says why. */
export function goalStatuses(model: Model, result: Result, goals = model.goals ?? []): GoalStatus[] {
  return goals.map((condition) => {
    try {
      const parsed = parseCondition(model, condition)
      const value = metricValue(result, parsed.metric)
      return {
        condition,
        value: value ?? null,
        met: holds(parsed, value),
        parsed,
        fault: value === undefined ? unavailable(parsed.metric) : undefined,
      }
    } catch (error) {
      if (!(error instanceof ModelError)) throw error
      return { condition, value: null, met: false, fault: messageOf(error) }
    }
  })
}

/** @throws {ModelError} if one of them cannot be judged. */
export function judged(statuses: GoalStatus[]): GoalResult[] {
  const faults = statuses.flatMap(({ fault }) => (fault ? [{ message: fault }] : []))
  if (faults.length) throw new ModelError(faults)
  return statuses.map(({ condition, value, met }) => ({ condition, value, met }))
}

export function solveForGoals(model: Model, goals = model.goals ?? []): Result {
  const metrics = metricsIn(model, goals)
  return new Evaluator(model, metrics, true).evaluate().result
}

/**
 * Judges the model's goals, or the conditions given.
 * @throws {ModelError} if the model cannot be solved or a goal cannot be judged.
 */
export function check(model: Model, goals = model.goals ?? []): { goals: GoalResult[] } {
  return { goals: judged(goalStatuses(model, solveForGoals(model, goals), goals)) }
}

/** Those that the solver can judge, and so search over. */
export function solvableGoals(model: Model, solved: Result, goals = model.goals): string[] {
  return goalStatuses(model, solved, goals).flatMap(({ fault, condition }) => (fault ? [] : [condition]))
}
