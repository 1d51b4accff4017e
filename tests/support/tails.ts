import { networkOf } from '../../src-shared/network/network.js'
import { findMetric, leafOf } from '../../src-shared/results/metric-refs.js'
import { solveNetwork } from '../../src-shared/solver/solve.js'
import { queue } from './models.js'

export const shaped = (id, mean, shape, more = {}) =>
  queue(id, mean, { service: { mean, ...shape }, ...more })

export function ask(model, names, request = {}) {
  const metrics = names.map((name) => findMetric(model, name))
  return { metrics, ...solveNetwork(networkOf(model), { percentiles: 'none', metrics, ...request }) }
}

/** Undefined unless the figure is exact. */
export function exactly(model, name) {
  const { result, metrics } = ask(model, [name])
  return result.exact ? leafOf(result, metrics[0]) : undefined
}

export function erlangTail(phases, rate, t) {
  let [term, beyond] = [Math.exp(-rate * t), 0]
  for (let j = 0; j < phases; term *= (rate * t) / ++j) beyond += term
  return beyond
}

/** Simpson's rule. */
export function integral(f, from, to, steps = 2000) {
  const width = (to - from) / steps
  let total = f(from) + f(to)
  for (let at = 1; at < steps; at++) total += (at % 2 ? 4 : 2) * f(from + at * width)
  return (total * width) / 3
}
