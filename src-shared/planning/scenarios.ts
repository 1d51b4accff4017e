// Named variations on a model, side by side.
import { setParameters } from '../model/parameters.js'
import { ModelError, problemsAt, type Problem } from '../model/problems.js'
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

/** The baseline first. A scenario that cannot be run is left out, and is among the `faults`. */
function eachScenario<T>(model: Model, work: (varied: Model, at: number) => T) {
  const faults: Problem[] = []
  const all: Scenario[] = [{ name: BASELINE, set: {} }, ...(model.scenarios ?? [])]
  const scenarios = all.flatMap(({ name, set }, at) => {
    try {
      return [{ name, ...work(setParameters(model, set), at) }]
    } catch (error) {
      if (!(error instanceof ModelError) || at === 0) throw error
      faults.push(...problemsAt(`Scenario "${name}"`, error))
      return []
    }
  })
  return { scenarios, faults }
}

/** The baseline first, and then the model's `scenarios`. */
export function compare(model: Model): { scenarios: ScenarioResult[] } {
  const { scenarios, faults } = eachScenario(model, (varied) => ({ result: solveForGoals(varied) }))
  if (faults.length) throw new ModelError(faults)
  return { scenarios }
}

export type ComparedScenario = ScenarioResult & { curve: LoadCurve }

export function compareWithCurves(
  model: Model,
  classId: string | undefined,
  onProgress?: OnProgress,
): { scenarios: ComparedScenario[]; faults: Problem[] } {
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
