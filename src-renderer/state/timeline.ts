// A model with a timeline is followed through it after every edit, and the window shows one step at a time.
import { useMemo } from 'react'
import { create } from 'zustand'
import { messageOf, ModelError, type Problem } from '../../src-shared/base/problems.js'
import type { GoalStatus } from '../../src-shared/evaluation/goals.js'
import { goalsOverTime } from '../../src-shared/evaluation/timeline/goals.js'
import { STEADY_STATE } from '../../src-shared/model/clock.js'
import type { Model } from '../../src-shared/model/schema.js'
import { hasTimeline, modelInStep, steadyOf, stepCountOf } from '../../src-shared/model/timeline.js'
import { resultInStep, worstStepOf } from '../../src-shared/results/step-result.js'
import type { TimelineResult } from '../../src-shared/results/timeline.js'
import { runTask } from '../workers/pool.js'
import { useDocument, useModel } from './document.js'
import { usePreferences } from './preferences.js'
import { followIds } from './renames.js'
import { useSolution, type AnalysedModel } from './solution.js'
import { MORE_TIME } from './tasks.js'

export interface SolvedTimeline {
  /** The model that it belongs to. */
  model: Model
  result: TimelineResult
  goals: GoalStatus[]
}

interface TimelineState {
  solved?: SolvedTimeline
  problems?: Problem[]
  /** While `stale`, what is shown is of an older model. While `refining`, it is of a short simulation. */
  phase: 'done' | 'stale' | 'refining'
  /** The step that the user has chosen. By default, the worst is shown. */
  step?: number
  /** The queue to staff. */
  station?: string
  shrinkage?: number
}

export const useTimeline = create<TimelineState>(() => ({ phase: 'done' }))

/** In ms: a drag makes many edits. */
const PAUSE = 60
const TIME_LIMIT = 20

export function shownStepOf({ step, solved }: TimelineState, model: Model): number {
  const chosen = step ?? (solved ? worstStepOf(solved.result, solved.goals) : 0)
  return Math.max(0, Math.min(chosen, stepCountOf(model) - 1))
}

export function useShownStep(): number {
  const [model, step, solved] = [
    useModel(),
    useTimeline((state) => state.step),
    useTimeline((state) => state.solved),
  ]
  return useMemo(() => shownStepOf({ step, solved, phase: 'done' }, model), [step, solved, model])
}

export const showStep = (step: number) => useTimeline.setState({ step })

/** The model with the rates and servers of the step that is shown. */
export function useModelInStep(): Model {
  const [model, step] = [useModel(), useShownStep()]
  return useMemo(() => (hasTimeline(model) ? modelInStep(model, step) : model), [model, step])
}

const shapeOf = (model: Model) =>
  JSON.stringify([
    stepCountOf(model),
    model.classes.map(({ id }) => id),
    model.nodes.map(({ id, kind }) => [id, kind]),
  ])

/** The analysis of a model with a timeline, with the figures of the step that is shown in place of the steady state's. */
export function analysisInStep({ model, analysis }: AnalysedModel): AnalysedModel {
  const state = useTimeline.getState()
  const { solved, problems } = state
  const warnings = analysis.warnings.filter(
    (warning) => !analysis.result?.warnings.includes(warning) && !warning.message.startsWith(STEADY_STATE),
  )
  if (problems) return { model, analysis: { errors: problems, warnings } }
  if (!solved || !analysis.result) return { model: steadyOf(model), analysis: { ...analysis, warnings } }
  const step = shownStepOf(state, model)
  const result = resultInStep(solved.result, step, analysis.result)
  return {
    model: modelInStep(model, step),
    analysis: { ...analysis, result, warnings: [...result.warnings, ...warnings] },
  }
}

let running: AbortController | undefined
let timer: number | undefined

let timeLimit = TIME_LIMIT

/** Follows the timeline again with more time. */
export const keepFollowing = () => follow(useSolution.getState().byFormula, MORE_TIME * timeLimit)

function follow(given: AnalysedModel | undefined, seconds = TIME_LIMIT): void {
  timeLimit = seconds
  running?.abort()
  window.clearTimeout(timer)
  if (!given?.analysis.result || !hasTimeline(given.model))
    return useTimeline.setState({ solved: undefined, problems: undefined, phase: 'done' })
  const { model } = given
  const { solved: last } = useTimeline.getState()
  const solved = last && shapeOf(last.model) === shapeOf(model) ? last : undefined
  useTimeline.setState({ solved, problems: undefined, phase: 'stale' })
  const show = (phase: TimelineState['phase']) => (result: TimelineResult) =>
    useTimeline.setState({ solved: { model, result, goals: goalsOverTime(model, result) }, phase })
  const { signal } = (running = new AbortController())
  const options = { timeLimit, ...(!usePreferences.getState().simulates && { simulate: false }) }
  timer = window.setTimeout(() => {
    runTask('timeline', model, options, { signal, onProgress: show('refining') }).then(
      show('done'),
      (error: unknown) => {
        const problems = error instanceof ModelError ? error.problems : [{ message: messageOf(error) }]
        useTimeline.setState({ solved: undefined, problems, phase: 'done' })
      },
    )
  }, PAUSE)
}

export function followTimelineAfterEveryEdit(): void {
  useSolution.subscribe(
    ({ byFormula }, before) => byFormula?.model !== before.byFormula?.model && follow(byFormula),
  )
  usePreferences.subscribe(
    ({ simulates }, before) => simulates !== before.simulates && follow(useSolution.getState().byFormula),
  )
  useDocument.subscribe(
    ({ opening }, before) =>
      opening !== before.opening &&
      useTimeline.setState({ step: undefined, station: undefined, shrinkage: undefined }),
  )
  followIds((idOf) => {
    const { station } = useTimeline.getState()
    if (station && idOf(station) !== station) useTimeline.setState({ station: idOf(station) })
  })
}
