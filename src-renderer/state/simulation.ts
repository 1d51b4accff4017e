// The simulation behind the figures. It starts by itself a moment after an edit, or when the user asks.
import { useMemo } from 'react'
import { create } from 'zustand'
import { messageOf, ModelError, type Problem } from '../../src-shared/base/problems.js'
import { behavesAlike, carriedOver } from '../../src-shared/evaluation/carry-over.js'
import type { VerdictOptions } from '../../src-shared/evaluation/evaluator.js'
import { isInDoubt } from '../../src-shared/evaluation/figures.js'
import { watchedMetrics, withSimulation } from '../../src-shared/evaluation/refinement.js'
import type { Model } from '../../src-shared/model/schema.js'
import { hasTimeline } from '../../src-shared/model/timeline.js'
import { DEFAULTS, type SimulateOptions } from '../../src-shared/simulation/simulate.js'
import type { SimulatedResult } from '../../src-shared/simulation/steady-state.js'
import { runTask } from '../workers/pool.js'
import { currentModel, useDocument, useModel } from './document.js'
import { usePreferences } from './preferences.js'
import { useSolution } from './solution.js'
import { MORE_TIME } from './tasks.js'
import { analysisInStep, keepFollowing, useTimeline } from './timeline.js'
import { showTab } from './view.js'

interface Run {
  /** The model that it belongs to. */
  model: Model
  isAutomatic: boolean
  /** In seconds. */
  timeLimit: number
  /** Until it ends. */
  controller?: AbortController
  result?: SimulatedResult
  /** Whether the result can stand in for the formulas' estimates. */
  isUsable?: boolean
  problems?: Problem[]
}

export const useSimulation = create<{ options: Required<SimulateOptions>; run?: Run }>(() => ({
  options: DEFAULTS,
}))

/** In ms: long enough for the edit to be drawn, and for the next of a quick series to come. */
const PAUSE = { least: 150, perNode: 6, most: 3000 }
/** A large model's run takes seconds and slows the edits made meanwhile, so it waits for a longer lull. */
const pauseFor = ({ nodes }: Model) =>
  Math.min(PAUSE.most, Math.max(PAUSE.least, PAUSE.perNode * nodes.length))
/** Nobody asked for the run, so it gives up sooner. */
const AUTOMATIC_TIME_LIMIT = 20

function update(controller: AbortController, patch: Partial<Run>): void {
  const { run } = useSimulation.getState()
  if (run?.controller === controller) useSimulation.setState({ run: { ...run, ...patch } })
}

export function cancelSimulation(): void {
  const controller = useSimulation.getState().run?.controller
  controller?.abort()
  if (controller) update(controller, { controller: undefined })
}

function start(model: Model, isAutomatic: boolean, timeLimit: number): void {
  cancelSimulation()
  const controller = new AbortController()
  const { options, run: last } = useSimulation.getState()
  // A new goal needs a new run, but the figures of the last still hold until then.
  const kept =
    isAutomatic && last?.isUsable ? last.result && carriedOver(last.result, last.model, model) : undefined
  useSimulation.setState({
    run: { model, isAutomatic, timeLimit, controller, result: kept, isUsable: !!kept },
  })
  // A run with more time goes over the same ground first.
  const goneOver = kept && timeLimit > (last?.timeLimit ?? 0) ? kept.completions : 0
  const controls = {
    signal: controller.signal,
    onProgress: (result: SimulatedResult) =>
      result.completions > goneOver && update(controller, { result, isUsable: isAutomatic }),
  }
  const running = isAutomatic
    ? runTask('refine', model, { seed: options.seed, timeLimit }, controls)
    : runTask('simulate', model, { ...options, timeLimit }, controls)
  running.then(
    (result) => update(controller, { controller: undefined, result, isUsable: true }),
    (error: unknown) =>
      update(controller, {
        controller: undefined,
        result: undefined,
        problems: error instanceof ModelError ? error.problems : [{ message: messageOf(error) }],
      }),
  )
}

export function startSimulation(): void {
  start(currentModel(), false, useSimulation.getState().options.timeLimit)
  showTab('simulate')
}

function keepGoing(isAsked: boolean): void {
  const [model, { run }] = [currentModel(), useSimulation.getState()]
  if (hasTimeline(model)) return keepFollowing()
  const timeLimit = MORE_TIME * (run?.timeLimit ?? AUTOMATIC_TIME_LIMIT)
  if (isAsked) useSimulation.setState(({ options }) => ({ options: { ...options, timeLimit } }))
  start(model, !isAsked, timeLimit)
}

/** Gives more time to the simulation behind the figures and the goals. */
export const keepSimulating = () => keepGoing(false)
/** The same, but a run that the user started keeps to their precision. */
export const keepRunning = () => keepGoing(useSimulation.getState().run?.isAutomatic === false)

export function useIsSimulating(): boolean {
  const isFollowing = useTimeline(({ phase }) => phase !== 'done')
  return useSimulation(({ run }) => !!run?.controller) || isFollowing
}

/** The last run's result, under this model's ids, if it is of this model and can be used. */
export function usableResult(model: Model): SimulatedResult | undefined {
  const { run } = useSimulation.getState()
  return run?.isUsable && run.result ? carriedOver(run.result, run.model, model) : undefined
}

export const useIsOutOfDate = () => {
  const [simulated, model] = [useSimulation((state) => state.run?.model), useModel()]
  return useMemo(() => !!simulated && !behavesAlike(simulated, model), [simulated, model])
}

/** Shows the formulas' analysis with what the simulation has added to it. */
function showRefined(): void {
  const { byFormula } = useSolution.getState()
  const { run } = useSimulation.getState()
  const result = byFormula?.analysis.result
  if (!byFormula || !result) return useSolution.setState({ solution: byFormula })
  const { model, analysis } = byFormula
  if (hasTimeline(model)) return useSolution.setState({ solution: analysisInStep(byFormula) })
  const problems = run?.problems && behavesAlike(run.model, model) ? run.problems : undefined
  const refined = problems
    ? { ...analysis, result: undefined, errors: problems }
    : withSimulation(model, { ...analysis, result }, usableResult(model))
  useSolution.setState({ solution: { model, analysis: refined } })
}

let timer: number | undefined

function simulateIfInDoubt(): void {
  window.clearTimeout(timer)
  const { byFormula, isStale } = useSolution.getState()
  const formula = byFormula?.analysis.result
  if (isStale || !formula || !usePreferences.getState().simulates) return
  const { model } = byFormula
  if (hasTimeline(model)) return
  const { run } = useSimulation.getState()
  const isCovered =
    run && behavesAlike(run.model, model, true) && (run.controller ?? run.isUsable ?? run.problems)
  if (!isCovered && isInDoubt(formula, watchedMetrics(model)))
    timer = window.setTimeout(() => start(model, true, AUTOMATIC_TIME_LIMIT), pauseFor(model))
}

export function simulateAfterEveryEdit(): void {
  useDocument.subscribe(({ opening, model }, before) => {
    const { run } = useSimulation.getState()
    if (model !== before.model && run?.controller && !behavesAlike(run.model, model)) {
      cancelSimulation()
    }
    if (opening === before.opening) return
    cancelSimulation()
    useSimulation.setState({ run: undefined })
  })
  useSolution.subscribe(({ byFormula, isStale }, before) => {
    if (byFormula !== before.byFormula) showRefined()
    if (byFormula?.model !== before.byFormula?.model || isStale !== before.isStale) simulateIfInDoubt()
  })
  useSimulation.subscribe(
    ({ run }, before) => run !== before.run && !useSolution.getState().isStale && showRefined(),
  )
  useTimeline.subscribe(({ solved, problems, step }, before) => {
    if (solved !== before.solved || problems !== before.problems || step !== before.step) showRefined()
  })
  usePreferences.subscribe(({ simulates }, before) => {
    if (simulates === before.simulates) return
    if (!simulates && useSimulation.getState().run?.isAutomatic) {
      cancelSimulation()
      useSimulation.setState({ run: undefined })
    }
    simulateIfInDoubt()
  })
}

/** What the planning tasks are given, so that they simulate only if the user lets them. */
export const verdictSettings = (simulates: boolean): VerdictOptions => (simulates ? {} : { simulate: false })
export const useVerdictSettings = () => verdictSettings(usePreferences((state) => state.simulates))
