// The runs of one search through timelines, which share one time limit and one report of progress.
import { Deadline } from '../../base/deadline.js'
import type { OnProgress } from '../../base/progress.js'
import type { Model } from '../../model/schema.js'
import type { Condition } from '../../results/conditions.js'
import type { TimelineResult } from '../../results/timeline.js'
import { timeLimitOf, type VerdictOptions } from '../evaluator.js'
import { timelineBasis } from './goals.js'
import { steadily } from './progress.js'
import { solveTimeline, type TimelineRequest } from './solve.js'

/** By purpose: the share of the time that is left which a run may take. */
const SHARES = { trial: 0.25, candidate: 0.7, verdict: 0.9, estimate: 1 }
/** This share of the time limit is kept for the verdict on the answer. */
const KEPT = 0.35
/** In seconds: how long past the limit the formulas may look for an answer, if there is none yet. */
const GRACE = 0.2

export class TimelineTrials {
  readonly deadline: Deadline
  readonly onProgress: OnProgress
  /** Whether any trial was approximate for want of time. */
  isCutShort = false
  private count = 0
  private keepsToFormulas = false

  constructor(
    private readonly conditions: Condition[],
    private readonly options: VerdictOptions,
  ) {
    this.deadline = new Deadline(timeLimitOf(options))
    this.onProgress = steadily(options.onProgress, this.deadline)
  }

  /** Whether the search may go on, and still have its answer judged. */
  get hasTime(): boolean {
    return this.deadline.left() > KEPT * this.deadline.seconds && !this.deadline.isPast
  }

  get isOver(): boolean {
    return Date.now() > this.deadline.end + 1000 * GRACE
  }

  /** Brief, to guide the search. If the first can only be approximate, the rest do not try for more. */
  trial(model: Model): TimelineResult {
    const result = this.run(model, this.keepsToFormulas ? 'estimate' : 'trial')
    if (timelineBasis(result) !== 'approximate') return result
    this.keepsToFormulas ||= this.count === 1
    this.isCutShort ||= !!result.isRough
    return result
  }

  run(model: Model, purpose: keyof typeof SHARES): TimelineResult {
    const { conditions, options, deadline, onProgress } = this
    // The number of runs is not known, but is seldom above a few dozen.
    const done = 1 - 0.95 ** this.count++
    const request: TimelineRequest = { ...options, conditions, purpose, onProgress: () => onProgress(done) }
    return solveTimeline(model, { ...request, timeLimit: deadline.left(SHARES[purpose]) })
  }
}
