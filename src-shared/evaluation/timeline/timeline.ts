import type { Model } from '../../model/schema.js'
import type { TimelineResult } from '../../results/timeline.js'
import type { VerdictOptions } from '../evaluator.js'
import { judged, undecidedWarnings, type GoalResult } from '../goals.js'
import { goalsOverTime, stepConditionsIn } from './goals.js'
import { solveTimeline } from './solve.js'

export interface TimelineOptions extends VerdictOptions {
  /** By default, the model's. */
  goals?: string[]
}

/**
 * Follows a model through its timeline, and judges its goals in every step. An overloaded step is an ordinary result.
 * @throws {ModelError} if the model has errors, has no timeline, or deadlocks.
 */
export function timeline(
  model: Model,
  options: TimelineOptions = {},
): TimelineResult & { goals: GoalResult[] } {
  const result = solveTimeline(model, { ...options, conditions: stepConditionsIn(model, options.goals) })
  const statuses = goalsOverTime(model, result, options.goals)
  const faults = statuses.flatMap(({ condition, fault }) =>
    fault ? { message: `The goal "${condition}" cannot be judged. ${fault}` } : [],
  )
  return {
    ...result,
    warnings: [...result.warnings, ...faults, ...undecidedWarnings(model, statuses)],
    goals: judged(statuses.filter(({ fault }) => !fault)),
  }
}
