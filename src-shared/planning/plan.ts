// Everything that a model's saved goals, sweeps and scenarios say, for a report.
import { orFault, type Problem } from '../base/problems.js'
import type { VerdictOptions } from '../evaluation/evaluator.js'
import { undecidedWarnings, type GoalStatus } from '../evaluation/goals.js'
import { steadyStateNote } from '../model/clock.js'
import type { Model } from '../model/schema.js'
import { hasTimeline } from '../model/timeline.js'
import { headroom, headroomInWords } from './headroom.js'
import { compareWithCurves, type ComparedScenario, type ScenarioOptions } from './scenarios.js'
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

const NO_HEADROOM = 'There is none: a goal is missed at the present load.'

/** The search for the headroom is rougher than the verdicts on the goals, so near the limit it gives way to them. */
export function headroomBeside(
  model: Model,
  statuses: GoalStatus[],
  options: VerdictOptions,
): string | undefined {
  const sound = statuses.filter(({ fault }) => !fault)
  if (!sound.length) return undefined
  const goals = sound.map(({ condition }) => condition)
  const missed = sound.filter(({ met, decided }) => decided && !met)
  // Each trial of a simulated timeline takes seconds, and what is wanted of one that misses a goal is its staffing.
  if (hasTimeline(model) && missed.some(({ basis }) => basis === 'simulated')) return NO_HEADROOM
  const found = headroom(model, goals, options)
  const [low, high] = found.interval ?? [found.factor ?? Infinity, found.factor ?? Infinity]
  if (high >= 1 && missed.length) return NO_HEADROOM
  if (low < 1 && found.decided !== false && sound.every(({ met, decided }) => decided && met))
    return 'There is next to none: the present load is close to the limit.'
  return headroomInWords(model, found, goals)
}

export function planOf(
  model: Model,
  goals: GoalStatus[],
  { evaluate, ...options }: ScenarioOptions = {},
): Plan {
  const faults: Problem[] = [
    ...goals.flatMap(({ fault }) => (fault ? [{ message: `A goal cannot be judged. ${fault}` }] : [])),
    ...undecidedWarnings(model, goals),
  ]
  const saved = model.sweeps ?? []
  const part = (at: number): VerdictOptions => ({
    ...options,
    onProgress: (share) => options.onProgress?.((at + share) / (saved.length + 2)),
  })
  const room = headroomBeside(model, goals, part(0))
  const compared = model.scenarios?.length
    ? compareWithCurves(model, undefined, { ...part(1), evaluate })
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
