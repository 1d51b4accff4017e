// Everything that a model's saved goals, sweeps and scenarios say, for a report.
import { ModelError, type Problem } from '../base/problems.js'
import type { OnProgress } from '../base/progress.js'
import { goalStatuses, solvableGoals, type GoalStatus } from '../evaluation/goals.js'
import type { Model } from '../model/schema.js'
import type { Result } from '../results/result.js'
import { headroom, headroomInWords } from './headroom.js'
import { compareWithCurves, type ComparedScenario } from './scenarios.js'
import { sweepSeries, type SweepSeries } from './sweep.js'

export interface Plan {
  goals: GoalStatus[]
  areGoalsSimulated: boolean
  headroom?: string
  sweeps: SweepSeries[]
  /** Empty if there are none but the baseline. */
  scenarios: ComparedScenario[]
  /** What could not be run. One faulty sweep does not stop the report. */
  faults: Problem[]
}

export function planOf(model: Model, solved: Result, simulated?: Result, onProgress?: OnProgress): Plan {
  const goals = goalStatuses(model, simulated ?? solved)
  const faults: Problem[] = goals.flatMap(({ fault }) =>
    fault ? [{ message: `A goal cannot be judged. ${fault}` }] : [],
  )
  function attempt<T>(what: string, work: () => T[]): T[] {
    try {
      return work()
    } catch (error) {
      if (!(error instanceof ModelError)) throw error
      faults.push({ message: `${what} left out. ${error.problems[0].message}` })
      return []
    }
  }
  const sweeps = model.sweeps ?? []
  const parts = sweeps.length + (model.scenarios?.length ? 1 : 0)
  const progressOf = (part: number) => (share: number) => onProgress?.((part + share) / parts)
  const compared = model.scenarios?.length
    ? compareWithCurves(model, undefined, progressOf(0))
    : { scenarios: [], faults: [] }
  faults.push(...compared.faults)
  const sound = solvableGoals(model, solved)
  return {
    goals,
    areGoalsSimulated: !!simulated,
    headroom: sound.length ? headroomInWords(model, headroom(model, sound), sound) : undefined,
    sweeps: sweeps.flatMap((saved, at) =>
      attempt(`Sweep ${at + 1} is`, () => [
        sweepSeries(model, saved, progressOf(parts - sweeps.length + at)),
      ]),
    ),
    scenarios: compared.scenarios.length > 1 ? compared.scenarios : [],
    faults,
  }
}
