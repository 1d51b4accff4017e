// Solves on every edit, in a worker. A newer edit cancels an older solve.
import { create } from 'zustand'
import { withoutDrawing } from '../../src-shared/model/edits.js'
import type { Model } from '../../src-shared/model/schema.js'
import type { Analysis } from '../../src-shared/solver/analysis.js'
import { useDocument } from './document.js'
import type { SolveReply, SolveRequest } from './solver.worker.js'
import { useView } from './view.js'

export interface Solution {
  /** The model that the analysis belongs to. */
  model: Model
  analysis: Analysis
}

interface SolutionState {
  solution?: Solution
  /** The model has changed since. */
  isStale: boolean
  /** It has been so for long enough to be seen. Most solves end sooner, and must not flicker. */
  isSlow: boolean
}

export const useSolution = create<SolutionState>(() => ({ isStale: true, isSlow: false }))

/** Starting a worker costs about this, so a solve that ends sooner is left to end. */
const PATIENCE = 120
const FADE_AFTER = 120

class Solver {
  private worker = this.spawn()
  private running?: SolveRequest
  private waiting?: SolveRequest
  private timer?: number
  private fading?: number

  solve(request: SolveRequest): void {
    useSolution.setState({ isStale: true })
    this.fading ??= window.setTimeout(() => useSolution.setState({ isSlow: true }), FADE_AFTER)
    this.waiting = request
    if (!this.running) return this.startNext()
    this.timer ??= window.setTimeout(() => this.restart(), PATIENCE)
  }

  private spawn(): Worker {
    const worker = new Worker(new URL('./solver.worker.ts', import.meta.url), { type: 'module' })
    worker.onmessage = ({ data }: MessageEvent<SolveReply>) => worker === this.worker && this.receive(data)
    worker.onerror = () => {
      this.receive({
        errors: [{ message: 'The solver stopped unexpectedly. Edit the model to try again.' }],
        warnings: [],
      })
    }
    return worker
  }

  private restart(): void {
    this.worker.terminate()
    this.worker = this.spawn()
    this.startNext()
  }

  private startNext(): void {
    window.clearTimeout(this.timer)
    ;[this.running, this.waiting, this.timer] = [this.waiting, undefined, undefined]
    if (this.running) this.worker.postMessage(this.running)
  }

  private receive(analysis: SolveReply): void {
    if (!analysis) return this.startNext()
    if (!this.running || this.waiting) return
    window.clearTimeout(this.fading)
    this.fading = undefined
    useSolution.setState({ solution: { model: this.running.model, analysis }, isStale: false, isSlow: false })
  }
}

export function solveOnEveryEdit(): void {
  const solver = new Solver()
  let last: Partial<SolveRequest> & { key?: string; opening?: number } = {}
  const update = () => {
    const { model, opening } = useDocument.getState()
    const { classId } = useView.getState()
    if (model === last.model && classId === last.classId) return
    // Moving a node changes no number.
    const key = JSON.stringify([opening, classId, withoutDrawing(model)])
    if (opening !== last.opening) useSolution.setState({ solution: undefined })
    if (key !== last.key) solver.solve({ model, classId })
    last = { model, classId, key, opening }
  }
  useDocument.subscribe(update)
  useView.subscribe(update)
}
