// How well a model reproduces the traces that it was made from.
import type { VerdictOptions } from '../../evaluation/evaluator.js'
import { Evaluator } from '../../evaluation/evaluator.js'
import { untilPrecise } from '../../evaluation/stopping.js'
import { nameOf } from '../../model/lookup.js'
import type { Model } from '../../model/schema.js'
import type { Result } from '../../results/result.js'
import { findMetric } from '../../results/metric-refs.js'
import { atMeasuredLoad, measuredClassesOf, type MeasuredClass } from './measured-load.js'

export interface Agreement {
  id: string
  name: string
  measured: MeasuredClass['measured']
  /** At the measured load. Null where the model is saturated there. */
  modelled: Record<'mean' | 'p50' | 'p95', number | null>
}

/** `result` must be of the model at its measured load. */
export function agreementIn(model: Model, result: Result): Agreement[] {
  return measuredClassesOf(model).map((jobClass) => {
    const { id, measured } = jobClass
    const { responseTime, percentiles, estimatedPercentiles } = result.classes[id]
    const { p50 = null, p95 = null } = percentiles ?? estimatedPercentiles ?? {}
    return { id, name: nameOf(jobClass), measured, modelled: { mean: responseTime, p50, p95 } }
  })
}

/** @throws {ModelError} if the model has errors. */
export function agreementOf(model: Model, options: VerdictOptions = {}): Agreement[] {
  const metrics = measuredClassesOf(model).flatMap(({ id }) =>
    ['responseTime', 'p95'].map((field) => findMetric(model, `${id}.${field}`)),
  )
  if (!metrics.length) return []
  const measured = atMeasuredLoad(model)
  const { precision = 0.01, maxVisits = 2e6 } = options
  const evaluator = new Evaluator(measured, metrics, { ...options, precision, maxVisits })
  return agreementIn(model, evaluator.settle(measured, untilPrecise(evaluator.precision)).result)
}
