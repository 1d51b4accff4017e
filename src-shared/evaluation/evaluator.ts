// What planning sees of the solver and the simulator: variations of one model go in, and the wanted figures come out,
// each with how it is known. The model is not checked or routed again for each.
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
import type { SimulatedResult, StopRule } from '../simulation/steady-state.js'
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

/** In seconds: what a simulation gets even when the time is spent. */
const MIN_TIME = 0.05

export class Evaluator {
  readonly network: Network
  /** Of instant evaluations. */
  count = 0
  readonly precision: number
  private readonly timeLimit: number
  private spent = 0
  private readonly percentiles: SolveRequest['percentiles']
  private series: { classIndex: number; algorithm: ClosedAlgorithm | undefined } | undefined

  /** @throws {ModelError} if the model itself has errors, or an option is out of range. */
  constructor(
    model: Model,
    private readonly metrics: MetricRef[] = [],
    private readonly options: EvaluatorOptions = {},
  ) {
    const { precision, timeLimit } = checkedOptions(options)
    this.network = networkOf(model)
    this.precision = precision
    this.timeLimit = timeLimit
    this.percentiles = metrics.some(needsDistributions) ? 'all' : (options.percentiles ?? 'none')
  }

  /** The time limit is for all the simulations of one question together. */
  get hasTime(): boolean {
    return this.spent < this.timeLimit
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
   * At once, by the formulas.
   * @throws {ModelError} if the variation has errors.
   */
  evaluate(variation = this.network.model): Evaluation {
    this.count++
    const { percentiles, metrics, series } = this
    const network = retuned(this.network, variation)
    const algorithm = series && network.workloads[series.classIndex].load > 0 ? series.algorithm : undefined
    return this.withFigures({
      formula: answerFor(network, { percentiles, metrics, algorithm }, this.options.visits ?? VISITS.many)
        .result,
    })
  }

  /** Whether `settle` would simulate. */
  wouldSimulate({ formula }: Evidence): boolean {
    return this.options.simulate ?? isInDoubt(formula, this.metrics)
  }

  /**
   * By simulation where the formulas are not exact. Every variation meets the same random numbers.
   * `share` is the most of the time limit that it may take.
   * @throws {ModelError} if the variation has errors or deadlocks.
   */
  settle(
    variation: Model,
    until: StopRule,
    share = 1,
    onProgress?: (soFar: SimulatedResult) => void,
  ): Evaluation {
    const instant = this.evaluate(variation)
    if (!this.wouldSimulate(instant)) return instant
    const { seed, maxVisits, simulate: isForced } = this.options
    const { metrics, precision } = this
    const start = Date.now()
    try {
      const simulated = simulateNetwork(retuned(this.network, variation), {
        seed,
        precision,
        maxVisits,
        timeLimit: Math.max(MIN_TIME, Math.min(share * this.timeLimit, this.timeLimit - this.spent)),
        metrics,
        isSettled: (figures, ...rest) => until(this.withExact(instant, figures), ...rest),
        onProgress,
      })
      return this.withFigures({ formula: instant.formula, simulated, isForced })
    } finally {
      this.spent += (Date.now() - start) / 1000
    }
  }

  /** A run need not go on for a figure that is known already. */
  private withExact(instant: Evaluation, simulated: SimulatedFigure[]): SimulatedFigure[] {
    return instant.figures.map(({ value = null, basis }, at) => {
      const isKnown = isBound(this.metrics[at]) || (basis === 'exact' && !this.options.simulate)
      return isKnown ? { value, interval: value === null ? undefined : [value, value] } : simulated[at]
    })
  }
}
