// Corrects the mean of some batches by control variates, whose true means are 0.
//
// The batches get weights w ∝ exp(λ·c), with λ such that Σ w·c = 0 (exponential tilting). To first order that is the
// usual regression estimate, but no weight is negative: so no time is either, no probability passes 1, percentiles
// stay in order, and Little's law holds among the corrected figures.
import { solveLinear } from '../base/linear.js'
import { dot, meanOf, sumOf } from '../base/sums.js'
import { studentT } from './statistics.js'

/** A run stops when its interval happens to be narrow, and in a queue that goes with a low mean. This makes up for it. */
const STOPPING_ALLOWANCE = 1.1
const BATCHES_FOR_EACH_CONTROL = 6
const MAX_NEWTON_STEPS = 12
/** Weights more uneven than this, by n Σ w², mean that the sample is too unlike the model to be corrected. */
const MAX_UNEVENNESS = 2

/** A control, centred and of length 1, and where its true mean then lies. */
interface Axis {
  values: Float64Array
  truth: number
}

/** Gram-Schmidt. A control that is constant, or that the others explain, is left out. */
function axesOf(controls: Float64Array[]): Axis[] {
  const axes: Axis[] = []
  for (const control of controls) {
    const mean = meanOf(control)
    const values = control.map((value) => value - mean)
    let truth = -mean
    for (const axis of axes) {
      const along = dot(values, axis.values)
      for (let b = 0; b < values.length; b++) values[b] -= along * axis.values[b]
      truth -= along * axis.truth
    }
    const length = Math.sqrt(dot(values, values))
    if (length > 1e-6 * Math.sqrt(dot(control, control)))
      axes.push({ values: values.map((value) => value / length), truth: truth / length })
  }
  return axes
}

/** Newton's method on the convex Σ exp(λ·c). There is no answer if 0 lies outside the batches' controls. */
function tiltedWeights(axes: Axis[], count: number): Float64Array | undefined {
  const controls = axes.map(({ values, truth }) => values.map((value) => value - truth))
  const weights = new Float64Array(count).fill(1 / count)
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const gradient = Float64Array.from(controls, (control) => dot(control, weights))
    if (dot(gradient, gradient) < 1e-14)
      return count * dot(weights, weights) < MAX_UNEVENNESS ? weights : undefined
    const hessian = controls.map((row) => {
      const weighted = row.map((value, b) => value * weights[b])
      return Float64Array.from(controls, (column) => dot(weighted, column))
    })
    const move = solveLinear(hessian, gradient)
    for (let b = 0; b < count; b++) {
      let exponent = 0
      for (let j = 0; j < controls.length; j++) exponent -= move[j] * controls[j][b]
      weights[b] *= Math.exp(exponent)
    }
    const total = sumOf(weights)
    for (let b = 0; b < count; b++) weights[b] /= total
  }
  return undefined
}

export class Regression {
  /** By batch. They add up to 1. */
  readonly weights: Float64Array
  private readonly axes: Axis[]
  /** By batch: its weight over 1 − its leverage. */
  private readonly influences: Float64Array

  /** Each control has a value for each of `count` batches. */
  constructor(count: number, controls: Float64Array[] = []) {
    const axes = axesOf(controls.slice(0, Math.floor(count / BATCHES_FOR_EACH_CONTROL)))
    const tilted = tiltedWeights(axes, count)
    this.axes = tilted ? axes : []
    this.weights = tilted ?? new Float64Array(count).fill(1 / count)
    this.influences = this.weights.map((weight, b) => {
      const leverage = this.axes.reduce((sum, { values }) => sum + values[b] ** 2, 1 / count)
      return weight / Math.max(1e-9, 1 - leverage)
    })
  }

  /**
   * Of the 95% interval for the weighted mean. The variance is Σ (w·e / (1 − h))² over the residuals e and leverages h
   * (HC3), since the batches with long queues scatter most. `values` is overwritten.
   */
  halfWidthOf(values: Float64Array): number {
    const { length } = values
    const mean = meanOf(values)
    for (let b = 0; b < length; b++) values[b] -= mean
    for (const axis of this.axes) {
      const slope = dot(values, axis.values)
      for (let b = 0; b < length; b++) values[b] -= slope * axis.values[b]
    }
    let variance = 0
    for (let b = 0; b < length; b++) variance += (this.influences[b] * values[b]) ** 2
    return (
      STOPPING_ALLOWANCE *
      studentT(length - 1 - this.axes.length) *
      Math.sqrt((variance * (length - 1)) / length)
    )
  }
}
