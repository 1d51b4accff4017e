// Whether a model meets its goals, and how sure that is.
import { formatQuantity } from '../base/display.js'
import { ModelError, orFault, type Problem } from '../base/problems.js'
import type { Model } from '../model/schema.js'
import { hasTimeline } from '../model/timeline.js'
import { CAN_COLLAPSE } from '../network/collapse.js'
import {
  conditionLabel,
  conditionsIn,
  holds,
  parseCondition,
  unavailable,
  type Condition,
} from '../results/conditions.js'
import type { MetricRef } from '../results/metric-refs.js'
import type { Interval } from '../simulation/intervals.js'
import type { Soundness } from '../simulation/simulated-result.js'
import { isSimulated, type SimulatedResult } from '../simulation/steady-state.js'
import { Evaluator, type Evaluation, type VerdictOptions } from './evaluator.js'
import { figureOf, isBound, stormOf, type Basis, type Evidence } from './figures.js'
import { clears, despiteStorm, isSure, MARGIN, untilDecided } from './stopping.js'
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
  /** Set if it is not met because a retry storm would not end, whatever `value` is while all is calm. */
  collapses?: boolean
  /** Over a timeline, counted from 0: the step that `value` is of, and those that miss the goal. */
  worstStep?: number
  missedSteps?: number[]
}

export interface GoalStatus extends GoalResult {
  /** Absent if it cannot be read. */
  parsed?: Condition
  /** Of the simulation that its figure is from. */
  soundness?: Soundness
  /** Why it cannot be judged. Such a goal is unknown: neither met nor missed. */
  fault?: string
}

/** The verdict on one goal in the steady state. Every view, search and report takes it from here. */
export function verdictOn(
  evidence: Evidence,
  condition: Condition,
  figure = figureOf(evidence, condition.metric),
): GoalStatus {
  const { value, basis, interval } = figure
  const source = basis === 'simulated' ? (evidence.simulated ?? evidence.formula) : evidence.formula
  const isSaturated = source.status === 'saturated' && !isBound(condition.metric)
  const storm = isBound(condition.metric) ? undefined : stormOf(evidence)
  const isKnown =
    basis !== 'simulated' ||
    isSaturated ||
    isBound(condition.metric) ||
    (isSimulated(source) && isSure(condition, figure, source.soundness))
  const verdict = despiteStorm({ met: !isSaturated && holds(condition, value), decided: isKnown }, storm)
  return {
    condition: condition.text,
    value: value ?? null,
    basis,
    ...verdict,
    decided: value !== undefined && verdict.decided,
    ...(interval && { interval }),
    parsed: condition,
    soundness: basis === 'simulated' && !isSaturated && isSimulated(source) ? source.soundness : undefined,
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

export const isTooClose = ({ decided, parsed, value, interval, collapses }: GoalStatus) =>
  !decided && !collapses && !!parsed && !!interval && !clears(parsed, { value, interval }, MARGIN)

export function undecidedWarnings(model: Model, statuses: GoalStatus[]): Problem[] {
  return statuses.flatMap((status) => {
    const { parsed, interval, decided, fault, met, collapses, basis } = status
    if (!parsed || decided || fault) return []
    const [low, high] = (interval ?? []).map((end) => formatQuantity(end, parsed.metric.dimension, model))
    const unfinished =
      basis === 'simulated' ? 'the simulation has not converged' : 'formulas stood in for a simulation'
    const why = isTooClose(status)
      ? `is too close to call: the simulation puts it between ${low} and ${high}`
      : `is not decided: ${collapses ? 'a retry storm is not ruled out' : unfinished}`
    return {
      message: `"${conditionLabel(parsed, model)}" ${why}. By its estimate the goal is ${met ? 'met' : 'missed'}.`,
      isCutShort: true,
    }
  })
}

/** @throws {ModelError} if one of them cannot be judged. */
export function judged(statuses: GoalStatus[]): GoalResult[] {
  const faults = statuses.flatMap(({ fault }) => (fault ? [{ message: fault }] : []))
  if (faults.length) throw new ModelError(faults)
  return statuses.map((status) => {
    const { condition, value, met, basis, decided, interval, collapses, worstStep, missedSteps } = status
    return {
      condition,
      value,
      met,
      basis,
      decided,
      ...(interval && { interval }),
      ...(collapses && { collapses }),
      ...(worstStep !== undefined && { worstStep }),
      ...(missedSteps && { missedSteps }),
    }
  })
}

export interface SettleOptions extends VerdictOptions {
  /** Figures that are to be precise too, for showing. */
  shown?: MetricRef[]
  /** Is given the run so far, whenever its intervals can be believed or it has decided a goal. */
  onTelling?: (soFar: SimulatedResult) => void
}

/** A model's figures, simulated until its goals are decided. It is one run, whatever is shown of it. */
export function settleGoals(
  model: Model,
  goals = model.goals,
  { shown = [], onTelling, ...options }: SettleOptions = {},
): Evaluation {
  const conditions = conditionsIn(model, goals)
  const metrics = [...conditions.map(({ metric }) => metric), ...shown]
  const evaluator = new Evaluator(model, metrics, {
    ...options,
    ...(!metrics.length && { simulate: false }),
    percentiles: 'cheap',
  })
  const { precision } = evaluator
  const report = (soFar: Evidence & { simulated: SimulatedResult }) => {
    const { simulated } = soFar
    // An interval narrows as the root of the work done.
    evaluator.report(Math.min(0.9, (precision / (simulated.precision ?? 1)) ** 2))
    const isDecidedByRun = ({ decided, basis }: GoalStatus) => decided && basis === 'simulated'
    if (simulated.soundness === 'sound' || conditions.some((each) => isDecidedByRun(verdictOn(soFar, each))))
      onTelling?.(simulated)
  }
  const isWatched = onTelling ?? options.onProgress
  return evaluator.settle(model, untilDecided(conditions, precision), Infinity, isWatched && report)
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

/** Why a goal is undecided, or is missed though its figure is within the limit. */
export const verdictWarnings = (
  model: Model,
  { warnings }: { warnings: Problem[] },
  statuses: GoalStatus[],
) => [
  ...warnings.filter(({ message }) => message.startsWith(CAN_COLLAPSE)),
  ...undecidedWarnings(model, statuses),
]

/**
 * Judges the model's goals, or the conditions given. Over a timeline, they must hold in every step.
 * @throws {ModelError} if the model has errors or deadlocks, or a goal cannot be judged.
 */
export function check(
  model: Model,
  goals = model.goals ?? [],
  options: VerdictOptions = {},
): { goals: GoalResult[]; warnings: Problem[] } {
  const { result, statuses } = judgeGoals(model, goals, options)
  return { goals: judged(statuses), warnings: verdictWarnings(model, result, statuses) }
}
