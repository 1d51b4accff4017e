// What planning sees of the solver and the simulator: variations of one model go in, and the wanted figures come out,
// each with how it is known. The model is not checked or routed again for each.
import { Deadline } from '../base/deadline.js'
import type { OnProgress } from '../base/progress.js'
import type { Model } from '../model/schema.js'
import { networkOf, retuned, type Network } from '../network/network.js'
import { needsDistributions, type MetricRef } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import {
  checkedOptions,
  simulateNetwork,
  type SimulatedFigure,
  type SimulateOptions,
} from '../simulation/simulate.js'
import { isSimulated, type StopRule } from '../simulation/steady-state.js'
import { populationSeries } from '../solver/closed/population-series.js'
import type { ClosedAlgorithm } from '../solver/closed/subnetwork.js'
import type { SolveRequest } from '../solver/solution.js'
import { bestResult, figureOf, isBound, isInDoubt, type Evidence, type Figure } from './figures.js'
import { answerFor, VISITS } from './solve.js'

export interface VerdictOptions extends SimulateOptions {
  /** By default, what is not exact is simulated. True always simulates, and false keeps to the formulas. */
  simulate?: boolean
  onProgress?: OnProgress
}

/** Some functions also take the progress callback alone. */
export const verdictOptionsOf = (given: VerdictOptions | OnProgress = {}): VerdictOptions =>
  typeof given === 'function' ? { onProgress: given } : given

/** @throws {ModelError} if an option is out of range. */
export const timeLimitOf = (options: VerdictOptions) => checkedOptions(options).timeLimit

/** Shares one question's time limit, and its progress, among its parts. */
export class Allowance {
  readonly deadline: Deadline
  private done = 0

  /** @throws {ModelError} if an option is out of range. */
  constructor(
    private readonly options: VerdictOptions,
    byDefault?: number,
  ) {
    this.deadline = new Deadline(timeLimitOf({ timeLimit: options.timeLimit ?? byDefault }))
  }

  /** For the next part, which may take this share of the time that is left, and at most `seconds`. */
  part(share = 1, seconds = Infinity): VerdictOptions {
    const { seed, precision, maxVisits, simulate, onProgress } = this.options
    const [from, span] = [this.done, (1 - this.done) * share]
    this.done += span
    return {
      seed,
      precision,
      maxVisits,
      simulate,
      timeLimit: Math.min(seconds, this.deadline.left(share)),
      onProgress: onProgress && ((part) => onProgress(from + span * part)),
    }
  }
}

export interface Evaluation extends Evidence {
  /** The best of the evidence. */
  result: Result
  /** By metric. */
  figures: Figure[]
}

export interface EvaluatorOptions extends VerdictOptions {
  /** The percentiles that each result gets, wanted or not. By default, none. */
  percentiles?: SolveRequest['percentiles']
  /** Of each instant evaluation that no formula covers. */
  visits?: number
}

export class Evaluator {
  readonly network: Network
  /** Of instant evaluations. */
  count = 0
  readonly precision: number
  /** For all its evaluations together. */
  readonly deadline: Deadline
  private progress = 0
  /** A variation is estimated just before it is settled. */
  private last: { variation: Model; evaluation: Evaluation } | undefined
  private readonly percentiles: SolveRequest['percentiles']
  private series: { classIndex: number; algorithm: ClosedAlgorithm | undefined } | undefined

  /** @throws {ModelError} if the model itself has errors, or an option is out of range. */
  constructor(
    model: Model,
    private readonly metrics: MetricRef[] = [],
    private readonly options: EvaluatorOptions = {},
  ) {
    const { precision, timeLimit } = checkedOptions(options)
    this.deadline = new Deadline(timeLimit)
    this.network = networkOf(model)
    this.precision = precision
    this.percentiles = metrics.some(needsDistributions) ? 'all' : (options.percentiles ?? 'none')
  }

  get hasTime(): boolean {
    return !this.deadline.isPast
  }

  /** Tells of this share of the work, or of the share of the time that is spent if that is more. */
  report(share = 0): void {
    const { deadline } = this
    this.progress = Math.min(1, Math.max(this.progress, share, 1 - deadline.left() / deadline.seconds))
    this.options.onProgress?.(this.progress)
  }

  /** Says that the variations differ in one class's population alone, so that one pass can serve them all. */
  expectPopulations(classId: string, populations: number[]): void {
    const classIndex = this.network.workloads.findIndex(({ id }) => id === classId)
    const algorithm = populationSeries(this.network, classIndex, populations, this.percentiles === 'all')
    this.series = { classIndex, algorithm }
  }

  private withFigures(evidence: Evidence): Evaluation {
    const figures = this.metrics.map((metric) => figureOf(evidence, metric))
    return { ...evidence, result: bestResult(evidence), figures }
  }

  /**
   * At once, by the formulas. Where none applies, a brief simulation takes at most `share` of the time that is left.
   * @throws {ModelError} if the variation has errors.
   */
  evaluate(variation = this.network.model, share = 0.5): Evaluation {
    if (this.last?.variation === variation) return this.last.evaluation
    this.count++
    this.report()
    const { percentiles, metrics, series, deadline, options } = this
    const network = retuned(this.network, variation)
    const algorithm = series && network.workloads[series.classIndex].load > 0 ? series.algorithm : undefined
    // A large Markov chain takes a second or two.
    const effort = deadline.isPast ? 'brief' : undefined
    const request = { percentiles, metrics, algorithm, effort } as const
    const { result } = answerFor(network, request, options.visits ?? VISITS.many, deadline.left(share))
    this.last = { variation, evaluation: this.withFigures({ formula: result }) }
    return this.last.evaluation
  }

  /** Whether `settle` would simulate. */
  wouldSimulate({ formula }: Evidence): boolean {
    return this.options.simulate ?? isInDoubt(formula, this.metrics)
  }

  /**
   * By simulation where the formulas are not exact. Every variation meets the same random numbers.
   * It takes at most `seconds`. `onProgress` is given the evidence so far.
   * @throws {ModelError} if the variation has errors or deadlocks.
   */
  settle(
    variation: Model,
    until: StopRule,
    seconds = Infinity,
    onProgress?: (soFar: Required<Pick<Evidence, 'formula' | 'simulated'>>) => void,
  ): Evaluation {
    const own = new Deadline(Math.min(seconds, this.deadline.left()))
    const instant = this.evaluate(variation, own.seconds / this.deadline.left() / 2)
    if (!this.wouldSimulate(instant)) return instant
    const { seed, maxVisits, simulate: isForced } = this.options
    const { metrics, precision } = this
    const { formula } = instant
    // What little more could be simulated would say less than the brief run that stands in for a formula.
    if (own.isPast && isSimulated(formula)) {
      const cutShort = formula.status === 'solved' && !formula.converged
      return this.withFigures({ formula, simulated: { ...formula, cutShort } })
    }
    const simulated = simulateNetwork(retuned(this.network, variation), {
      seed,
      precision,
      maxVisits,
      timeLimit: own.left(),
      metrics,
      isSettled: (look) => {
        this.report()
        return until({ ...look, figures: this.withExact(instant, look.figures) })
      },
      onProgress: onProgress && ((soFar) => onProgress({ formula, simulated: soFar })),
    })
    return this.withFigures({ formula, simulated, isForced })
  }

  /** A run need not go on for a figure that is known already. */
  private withExact(instant: Evaluation, simulated: SimulatedFigure[]): SimulatedFigure[] {
    return instant.figures.map(({ value = null, basis }, at) => {
      const isKnown = isBound(this.metrics[at]) || (basis === 'exact' && !this.options.simulate)
      if (!isKnown) return simulated[at]
      return { value, basis: 'exact', interval: value === null ? undefined : [value, value] }
    })
  }
}
