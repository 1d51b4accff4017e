// The load at which a model's times were measured.
import { sumOf } from '../../base/sums.js'
import { setParameters } from '../../model/edits/set-parameters.js'
import { arrivalRateOf, sourcesOf } from '../../model/lookup.js'
import type { Model, OpenClass } from '../../model/schema.js'
import { steadyOf } from '../../model/timeline.js'

export type MeasuredClass = OpenClass & Required<Pick<OpenClass, 'measured'>>

export const measuredClassesOf = (model: Model) =>
  model.classes.filter(
    (each): each is MeasuredClass =>
      each.kind === 'open' && !!each.measured && sourcesOf(model, each.id).length > 0,
  )

export const measuredRateOf = (model: Model) =>
  sumOf(measuredClassesOf(model).map(({ measured }) => measured.rate))

/** The model itself, if it is at that load. */
export function atMeasuredLoad(model: Model): Model {
  const steady = steadyOf(model)
  const changed = measuredClassesOf(steady).filter(
    ({ id, measured }) => arrivalRateOf(steady, id) !== measured.rate,
  )
  return changed.length
    ? setParameters(
        steady,
        Object.fromEntries(changed.map(({ id, measured }) => [`${id}.rate`, measured.rate])),
      )
    : steady
}

/** Corrects the rate of all requests together, both as measured and as modelled. */
export function withMeasuredRate(model: Model, rate: number): Model {
  const factor = rate / measuredRateOf(model)
  const classes = model.classes.map((each) =>
    each.kind === 'open' && each.measured
      ? {
          ...each,
          measured: { ...each.measured, rate: Number((factor * each.measured.rate).toPrecision(12)) },
        }
      : each,
  )
  return atMeasuredLoad({ ...model, classes })
}
