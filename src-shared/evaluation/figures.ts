// A figure is the best of what the formulas and a simulation say, with how it is known.
import { own } from '../model/lookup.js'
import { estimateOf, leafOf, metricValue, type MetricRef } from '../results/metric-refs.js'
import type { ClassResult, Result, StationResult } from '../results/result.js'
import { intervalOf, type Interval } from '../simulation/intervals.js'
import { isSimulated, type SimulatedResult } from '../simulation/steady-state.js'

export type { Interval }

export type Basis = 'exact' | 'approximate' | 'simulated'

export interface Figure {
  /** Null where it is unbounded; undefined where nothing gives it. */
  value: number | null | undefined
  basis: Basis
  interval?: Interval
}

/** All that is known of one model. */
export interface Evidence {
  formula: Result
  simulated?: SimulatedResult
  /** Whether the simulation counts even where a formula is exact. */
  isForced?: boolean
}

/** Bounds follow from the demands, so a simulation has nothing to add to them. */
export const isBound = ({ field }: MetricRef) => field === 'throughputMax' || field === 'responseTimeMin'

export const basisOf = (result: Result): Basis =>
  result.exact ? 'exact' : isSimulated(result) ? 'simulated' : 'approximate'

function figureIn(result: Result, metric: MetricRef): Figure {
  const value = metricValue(result, metric)
  if (isSimulated(result)) return { value, basis: 'simulated', interval: intervalOf(result, metric) }
  const isEstimate =
    value === undefined || (leafOf(result, metric) === undefined && estimateOf(result, metric) !== undefined)
  return { value, basis: result.exact && !isEstimate ? 'exact' : 'approximate' }
}

export function figureOf({ formula, simulated, isForced }: Evidence, metric: MetricRef): Figure {
  const figure = figureIn(formula, metric)
  if (!simulated || isBound(metric) || (figure.basis === 'exact' && !isForced)) return figure
  const better = figureIn(simulated, metric)
  return better.value === undefined ? figure : better
}

/** Whether a simulation would tell anything about these metrics that is not known exactly. */
export function isInDoubt(formula: Result, metrics: MetricRef[]): boolean {
  return (
    !formula.exact ||
    metrics.some((metric) => !isBound(metric) && figureIn(formula, metric).basis !== 'exact')
  )
}

/** The result to show. Where the means are exact they stay, and only the estimates give way to the simulation. */
export function bestResult({ formula, simulated, isForced }: Evidence): Result {
  if (!simulated) return formula
  if (!formula.exact || isForced) return simulated
  const refined = <T extends ClassResult | StationResult>(
    solved: Record<string, T>,
    measured: Record<string, T>,
  ) =>
    Object.fromEntries(
      Object.entries(solved).map(([id, figures]) => {
        const estimatedPercentiles = figures.estimatedPercentiles && own(measured, id)?.percentiles
        return [id, estimatedPercentiles ? { ...figures, estimatedPercentiles } : figures]
      }),
    )
  const estimates = Object.entries(formula.estimatedMetrics ?? {}).map(
    ([name, estimate]) => [name, own(simulated.metrics, name) ?? estimate] as const,
  )
  return {
    ...formula,
    classes: refined(formula.classes, simulated.classes),
    stations: refined(formula.stations, simulated.stations),
    ...(estimates.length > 0 && { estimatedMetrics: Object.fromEntries(estimates) }),
  }
}

/** The retry storm that a run which starts in it was not seen to recover from, if any. */
export const stormOf = ({ formula, simulated }: Evidence) =>
  (simulated ?? (isSimulated(formula) ? formula : undefined))?.storm

/** The least sure of some bases. */
export function weakestBasis(bases: Basis[]): Basis {
  return bases.includes('approximate') ? 'approximate' : bases.includes('simulated') ? 'simulated' : 'exact'
}
