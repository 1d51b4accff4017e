// What planning sees of the solver and the simulator: variations of one model go in, and the wanted figures come out,
// each with how it is known. The model is not checked or routed again for each.
import type { Model } from '../model/schema.js'
import { networkOf, retuned, type Network } from '../network/network.js'
import { metricValue, needsDistributions, type MetricRef } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import { intervalOf, type Interval } from '../simulation/intervals.js'
import { isSimulated } from '../simulation/steady-state.js'
import { populationSeries } from '../solver/closed/population-series.js'
import type { ClosedAlgorithm } from '../solver/closed/subnetwork.js'
import type { SolveRequest } from '../solver/solution.js'
import { answerFor } from './solve.js'

export type Basis = 'exact' | 'approximate' | 'simulated'

export interface Figure {
  /** Null where it is unbounded; undefined where the method cannot give it. */
  value: number | null | undefined
  basis: Basis
  interval?: Interval
}

export interface Evaluation {
  result: Result
  /** By metric. */
  figures: Figure[]
}

export function figureOf(result: Result, metric: MetricRef): Figure {
  const value = metricValue(result, metric)
  if (isSimulated(result)) return { value, basis: 'simulated', interval: intervalOf(result, metric) }
  return { value, basis: result.exact ? 'exact' : 'approximate' }
}

export class Evaluator {
  readonly network: Network
  count = 0
  private readonly percentiles: SolveRequest['percentiles']
  private series: ClosedAlgorithm | undefined
  private seriesClass = -1

  /**
   * `isFull` adds to each result the percentiles that cost little, wanted or not.
   * @throws {ModelError} if the model itself has errors.
   */
  constructor(
    model: Model,
    private readonly metrics: MetricRef[] = [],
    isFull = false,
  ) {
    this.network = networkOf(model)
    this.percentiles = metrics.some(needsDistributions) ? 'all' : isFull ? 'cheap' : 'none'
  }

  /** Says that the variations differ in one class's population alone, so that one pass can serve them all. */
  expectPopulations(classId: string, populations: number[]): void {
    const c = this.network.workloads.findIndex(({ id }) => id === classId)
    this.series = populationSeries(this.network, c, populations, this.percentiles === 'all')
    this.seriesClass = c
  }

  /** @throws {ModelError} if the variation has errors. */
  evaluate(variation = this.network.model): Evaluation {
    this.count++
    const network = retuned(this.network, variation)
    const algorithm = network.workloads[this.seriesClass]?.load > 0 ? this.series : undefined
    const { result } = answerFor(network, { percentiles: this.percentiles, metrics: this.metrics, algorithm })
    return { result, figures: this.metrics.map((metric) => figureOf(result, metric)) }
  }
}
