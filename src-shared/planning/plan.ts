// Everything that a model's saved goals, sweeps and scenarios say, for a report.
import { orFault, type Problem } from '../base/problems.js'
import { Allowance, type VerdictOptions } from '../evaluation/evaluator.js'
import { undecidedWarnings, type GoalStatus } from '../evaluation/goals.js'
import { steadyStateNote } from '../model/clock.js'
import type { Model } from '../model/schema.js'
import { hasTimeline } from '../model/timeline.js'
import { headroom, HEADROOM_EFFORT, headroomInWords, NO_HEADROOM } from './headroom.js'
import {
  compareWithCurves,
  scenarioWarnings,
  type ComparedScenario,
  type ScenarioOptions,
} from './scenarios.js'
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

const UNSIMULATED = { message: 'The time ran out, so a sweep is rough.', isCutShort: true }

/** The headroom in words, for the goals that can be judged. */
export function headroomOf(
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
  return headroomInWords(model, headroom(model, goals, options), goals, sound)
}

export function planOf(
  model: Model,
  goals: GoalStatus[],
  { baseline, ...options }: ScenarioOptions = {},
): Plan {
  const faults: Problem[] = [
    ...goals.flatMap(({ fault }) => (fault ? [{ message: `A goal cannot be judged. ${fault}` }] : [])),
    ...undecidedWarnings(model, goals),
  ]
  const saved = model.sweeps ?? []
  const allowance = new Allowance(options)
  const others = saved.length + Number(!!model.scenarios?.length)
  const room = headroomOf(model, goals, allowance.part(1 / (1 + others), HEADROOM_EFFORT.timeLimit))
  const compared = model.scenarios?.length
    ? compareWithCurves(model, undefined, { ...allowance.part(1 / others), baseline })
    : { scenarios: [], faults: [] }
  faults.push(...compared.faults, ...scenarioWarnings(model, compared.scenarios.slice(1)))
  const note = (saved.length > 0 || compared.scenarios.length > 1) && steadyStateNote(model)
  if (note) faults.push({ message: `The sweeps and scenarios do not follow the timeline. ${note}` })
  const sweeps = saved.flatMap((sweep, at) => {
    const { value, fault } = orFault(() => {
      const own = new Allowance(allowance.part(1 / (saved.length - at)))
      const series = sweepSeries(model, sweep, { ...own.part(0.5), simulate: false })
      const isWorthIt = options.simulate ?? series.points.some(({ basis }) => basis !== 'exact')
      if (!isWorthIt || series.points.length > MAX_SIMULATED_POINTS) return series
      const simulated = sweepSeries(model, sweep, { ...own.part(), simulate: options.simulate ?? 'inexact' })
      return simulated.points.length < series.points.length
        ? { ...series, warnings: [UNSIMULATED] }
        : simulated
    })
    if (fault) faults.push({ message: `Sweep ${at + 1} is left out. ${fault.split('\n')[0]}` })
    faults.push(...(value?.warnings ?? []))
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
