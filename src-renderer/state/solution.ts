// Solves on every edit, in a worker. A newer edit cancels an older solve.
import { create } from 'zustand'
import { messageOf } from '../../src-shared/base/problems.js'
import type { Analysis } from '../../src-shared/evaluation/analysis.js'
import { withoutDrawing } from '../../src-shared/model/edits/edits.js'
import type { Model } from '../../src-shared/model/schema.js'
import { runTask } from '../workers/pool.js'
import { useDocument } from './document.js'
import { useView } from './view.js'

export interface AnalysedModel {
  /** The model that the analysis belongs to. */
  model: Model
  analysis: Analysis
}

interface SolutionState {
  /** What is shown: `byFormula`, with what a simulation has added. */
  solution?: AnalysedModel
  byFormula?: AnalysedModel
  /** The model has changed since. */
  isStale: boolean
  /** It has been so for long enough to be seen. Most solves end sooner, and must not flicker. */
  isSlow: boolean
}

export const useSolution = create<SolutionState>(() => ({ isStale: true, isSlow: false }))

const FADE_AFTER = 120

let running: AbortController | undefined
let fading: number | undefined

function startSolving(model: Model, classId: string | undefined): void {
  running?.abort()
  running = new AbortController()
  useSolution.setState({ isStale: true })
  fading ??= window.setTimeout(() => useSolution.setState({ isSlow: true }), FADE_AFTER)
  const show = (analysis: Analysis) => {
    window.clearTimeout(fading)
    fading = undefined
    useSolution.setState({ byFormula: { model, analysis }, isStale: false, isSlow: false })
  }
  runTask('analyse', model, classId, { signal: running.signal, onProgress: show }).then(
    show,
    (error: unknown) =>
      show({ errors: [{ message: `The solver failed on this model: ${messageOf(error)}` }], warnings: [] }),
  )
}

export function solveOnEveryEdit(): void {
  let last: { model?: Model; classId?: string; key?: string; opening?: number } = {}
  const update = () => {
    const { model, opening } = useDocument.getState()
    const { classId } = useView.getState()
    if (model === last.model && classId === last.classId) return
    // Moving a node changes no number.
    const key = JSON.stringify([opening, classId, withoutDrawing(model)])
    if (opening !== last.opening) useSolution.setState({ byFormula: undefined })
    if (key !== last.key) startSolving(model, classId)
    last = { model, classId, key, opening }
  }
  useDocument.subscribe(update)
  useView.subscribe(update)
}
