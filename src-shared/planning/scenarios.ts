// Named variations on a model, side by side.
import { setParameters } from '../model/parameters.js'
import { ModelError, problemsAt } from '../model/problems.js'
import type { Model, Scenario } from '../model/schema.js'
import { loadCurve, type LoadCurve } from '../solver/curves.js'
import { networkOf } from '../solver/network.js'
import type { Result } from '../solver/result.js'
import { solveForGoals } from './goals.js'
import type { OnProgress } from './trial.js'

export interface ScenarioResult {
  name: string
  result: Result
}

export const BASELINE = 'Baseline'

function eachScenario<T>(model: Model, work: (varied: Model, at: number) => T): (T & { name: string })[] {
  const scenarios: Scenario[] = [{ name: BASELINE, set: {} }, ...(model.scenarios ?? [])]
  return scenarios.map(({ name, set }, at) => {
    try {
      return { name, ...work(setParameters(model, set), at) }
    } catch (error) {
      if (!(error instanceof ModelError) || at === 0) throw error
      throw new ModelError(problemsAt(`Scenario "${name}"`, error))
    }
  })
}

/** The baseline first, and then the model's `scenarios`. */
export function compare(model: Model): { scenarios: ScenarioResult[] } {
  return { scenarios: eachScenario(model, (varied) => ({ result: solveForGoals(varied) })) }
}

export type ComparedScenario = ScenarioResult & { curve: LoadCurve }

export function compareWithCurves(
  model: Model,
  classId: string | undefined,
  onProgress?: OnProgress,
): ComparedScenario[] {
  const c = Math.max(
    0,
    model.classes.findIndex(({ id }) => id === classId),
  )
  return eachScenario(model, (varied, at) => {
    onProgress?.(at / (1 + (model.scenarios?.length ?? 0)))
    const result = solveForGoals(varied)
    return { result, curve: loadCurve(networkOf(varied), result, c) }
  })
}
