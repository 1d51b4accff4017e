// Named variations on a model, side by side.
import { ModelError, problemsAt, type Problem } from '../base/problems.js'
import { Allowance, type Evaluation, type VerdictOptions } from '../evaluation/evaluator.js'
import { goalStatuses, judged, undecidedWarnings, type GoalResult } from '../evaluation/goals.js'
import { settleHeadline } from '../evaluation/refinement.js'
import { setParameters } from '../model/edits/set-parameters.js'
import type { Model, Scenario } from '../model/schema.js'
import { steadyOf } from '../model/timeline.js'
import { networkOf } from '../network/network.js'
import type { Result } from '../results/result.js'
import { loadCurve, type LoadCurve } from '../solver/curves.js'

export interface ScenarioResult {
  name: string
  /** Simulated where it is not exact. */
  result: Result
  /** Of the model's goals, if it has any. */
  goals?: GoalResult[]
}

export interface EvaluatedScenario extends Evaluation {
  name: string
  set: Scenario['set']
}

export const BASELINE = 'Baseline'

export interface ScenarioOptions extends VerdictOptions {
  /** The baseline's evaluation, if it is at hand. */
  baseline?: Evaluation
}

/** The baseline first. A scenario that cannot be run is left out, and is among the `faults`. */
export function evaluateScenarios<More extends object>(
  given: Model,
  { baseline, ...options }: ScenarioOptions,
  more: (varied: Model, evaluation: Evaluation) => More,
): { scenarios: (EvaluatedScenario & More)[]; faults: Problem[] } {
  const model = steadyOf(given)
  const faults: Problem[] = []
  const all: Scenario[] = [{ name: BASELINE, set: {} }, ...(model.scenarios ?? [])]
  const allowance = new Allowance(options)
  const scenarios = all.flatMap(({ name, set }, at) => {
    const isKnown = at === 0 && baseline
    const part = allowance.part(isKnown ? 0 : 1 / (all.length - at))
    part.onProgress?.(0)
    try {
      const varied = setParameters(model, set)
      const evaluation = isKnown || settleHeadline(varied, part)
      return [{ name, set, ...evaluation, ...more(varied, evaluation) }]
    } catch (error) {
      if (!(error instanceof ModelError) || at === 0) throw error
      faults.push(...problemsAt(`Scenario "${name}"`, error))
      return []
    }
  })
  return { scenarios, faults }
}

/** What is undecided or rough in each scenario. */
export const scenarioWarnings = (model: Model, scenarios: EvaluatedScenario[]): Problem[] =>
  scenarios.flatMap((scenario) => {
    const undecided = undecidedWarnings(model, goalStatuses(model, scenario))
    const rough = { message: 'The time ran out, so its figures are rough.', isCutShort: true }
    const warnings = undecided.length || !scenario.simulated?.cutShort ? undecided : [rough]
    return warnings.map((warning) => ({ ...warning, message: `${scenario.name}: ${warning.message}` }))
  })

/** @throws {ModelError} if one cannot be run. */
export function evaluateAll(model: Model, options: VerdictOptions): EvaluatedScenario[] {
  const { scenarios, faults } = evaluateScenarios(model, options, () => ({}))
  if (faults.length) throw new ModelError(faults)
  return scenarios
}

export function scenarioResult(model: Model, scenario: EvaluatedScenario): ScenarioResult {
  const { name, result } = scenario
  const goals = judged(goalStatuses(model, scenario).filter(({ fault }) => !fault))
  return { name, result, ...(goals.length > 0 && { goals }) }
}

/** The baseline first, and then the model's `scenarios`. */
export function compare(model: Model, options: VerdictOptions = {}): { scenarios: ScenarioResult[] } {
  return { scenarios: evaluateAll(model, options).map((scenario) => scenarioResult(model, scenario)) }
}

export type ComparedScenario = EvaluatedScenario & { curve: LoadCurve }

export function compareWithCurves(model: Model, classId?: string, options: ScenarioOptions = {}) {
  const c = Math.max(
    0,
    model.classes.findIndex(({ id }) => id === classId),
  )
  return evaluateScenarios(model, options, (varied, { formula }) => ({
    curve: loadCurve(networkOf(varied), formula, c),
  }))
}
