// Everything that a model's saved goals, sweeps and scenarios say, for a report.
import { orFault, type Problem } from '../base/problems.js'
import type { VerdictOptions } from '../evaluation/evaluator.js'
import { undecidedWarnings, type GoalStatus } from '../evaluation/goals.js'
import { steadyStateNote } from '../model/clock.js'
import type { Model } from '../model/schema.js'
import { headroom, headroomInWords } from './headroom.js'
import { compareWithCurves, type ComparedScenario } from './scenarios.js'
import { sweepSeries, type SweepSeries } from './sweep.js'

export interface Plan {
  goals: GoalStatus[]
  headroom?: string
  sweeps: SweepSeries[]
  /** Empty if there are none but the baseline. */
  scenarios: ComparedScenario[]
  /** What could not be run or decided. One faulty sweep does not stop the report. */
  faults: Problem[]
}

/** A longer sweep keeps to the formulas. */
export const MAX_SIMULATED_POINTS = 200

export function planOf(model: Model, goals: GoalStatus[], options: VerdictOptions = {}): Plan {
  const faults: Problem[] = [
    ...goals.flatMap(({ fault }) => (fault ? [{ message: `A goal cannot be judged. ${fault}` }] : [])),
    ...undecidedWarnings(model, goals),
  ]
  const saved = model.sweeps ?? []
  const part = (at: number): VerdictOptions => ({
    ...options,
    onProgress: (share) => options.onProgress?.((at + share) / (saved.length + 2)),
  })
  const sound = goals.flatMap(({ fault, condition }) => (fault ? [] : [condition]))
  const room = sound.length ? headroomInWords(model, headroom(model, sound, part(0)), sound) : undefined
  const compared = model.scenarios?.length
    ? compareWithCurves(model, undefined, part(1))
    : { scenarios: [], faults: [] }
  faults.push(...compared.faults)
  const note = (saved.length > 0 || compared.scenarios.length > 1) && steadyStateNote(model)
  if (note) faults.push({ message: `The sweeps and scenarios do not follow the timeline. ${note}` })
  const sweeps = saved.flatMap((sweep, at) => {
    const { value, fault } = orFault(() => {
      const series = sweepSeries(model, sweep, { ...part(at + 2), simulate: false })
      const isWorthIt = options.simulate ?? series.points.some(({ basis }) => basis !== 'exact')
      if (!isWorthIt || series.points.length > MAX_SIMULATED_POINTS) return series
      return sweepSeries(model, sweep, { ...part(at + 2), simulate: options.simulate ?? 'inexact' })
    })
    if (fault) faults.push({ message: `Sweep ${at + 1} is left out. ${fault.split('\n')[0]}` })
    return value ?? []
  })
  return {
    goals,
    headroom: room,
    sweeps,
    scenarios: compared.scenarios.length > 1 ? compared.scenarios : [],
    faults,
  }
}
