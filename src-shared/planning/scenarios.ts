// Named variations on a model, side by side.
import { ModelError, problemsAt, type Problem } from '../base/problems.js'
import type { OnProgress } from '../base/progress.js'
import { solveForGoals } from '../evaluation/goals.js'
import { setParameters } from '../model/edits/parameters.js'
import type { Model, Scenario } from '../model/schema.js'
import { networkOf } from '../network/network.js'
import type { Result } from '../results/result.js'
import { loadCurve, type LoadCurve } from '../solver/curves.js'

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
