// Iteration with a proof. That the steps have become small proves nothing: in a stiff chain they are small from the
// start. But these equations A·x = b have A⁻¹ ≥ 0, so if the residual is at most ε·f, state by state, and some z has
// A·z ≥ f/2, then the error is at most 2ε·z. Both conditions are checked by multiplying out, however x and z were found.
import { Equations } from './bicgstab.js'
import type { Budget } from './budget.js'
import type { Sparse } from './sparse.js'

/** The relative error that every value is proved to be within. It is usually some thousand times smaller. */
export const PROVED_ERROR = 1e-6
/** Flows below this share of the largest are known only to be that small. */
const NEGLIGIBLE = 1e-30
/** The relative residual to aim for, and what rounding may hide in working it out. */
const RESIDUAL = 1e-12
const ROUNDING = 2e-15
const MAX_ROUNDS = 12

const largestOf = (values: Float64Array) => values.reduce((most, value) => Math.max(most, value), 0)

/** By state: 1 over the flow through it, or over `floor` times the largest flow if that is more. */
function weigh({ diagonal, size }: Equations, x: Float64Array, floor: number, weights: Float64Array): void {
  for (let i = 0; i < size; i++) weights[i] = diagonal[i] * x[i]
  const least = floor * largestOf(weights)
  for (let i = 0; i < size; i++) weights[i] = 1 / (weights[i] + least)
}

function residualOf(equations: Equations, b: Float64Array, x: Float64Array, weights: Float64Array): number {
  const product = new Float64Array(x.length)
  equations.multiply(x, product)
  return product.reduce((most, value, i) => Math.max(most, Math.abs(b[i] - value) * weights[i]), 0)
}

/** Each round weighs the residuals by the flows that the last one found, and so reaches down to smaller ones. */
function refine(equations: Equations, b: Float64Array, x: Float64Array, budget: Budget): void {
  const weights = new Float64Array(x.length)
  for (let round = 0; round < MAX_ROUNDS && budget.steps > 0; round++) {
    for (let i = 0; i < x.length; i++) x[i] = Math.abs(x[i])
    equations.smooth(b, x)
    weigh(equations, x, NEGLIGIBLE, weights)
    if (!(residualOf(equations, b, x, weights) > RESIDUAL)) return
    if (round === 0) weigh(equations, x, 1e-3, weights)
    equations.improve(b, x, weights, RESIDUAL / 2, budget)
  }
}

function isProved(equations: Equations, b: Float64Array, x: Float64Array, budget: Budget): boolean {
  const weights = new Float64Array(x.length)
  weigh(equations, x, NEGLIGIBLE, weights)
  const residual = residualOf(equations, b, x, weights) + ROUNDING
  if (!(residual < PROVED_ERROR)) return false
  const flows = weights.map((weight) => 1 / weight)
  const z = new Float64Array(x.length)
  for (let round = 0; round < MAX_ROUNDS && budget.steps > 0; round++) {
    equations.improve(flows, z, weights, 0.4, budget)
    if (residualOf(equations, flows, z, weights) <= 0.5)
      return z.every((bound, i) => 2 * residual * bound * equations.diagonal[i] <= PROVED_ERROR * flows[i])
  }
  return false
}

/** Solves diagonal(i)·x(i) − Σ links(i,j)·x(j) = b(i), for b ≥ 0 and a chain that every state leads out of. */
export function solveTransient(
  links: Sparse,
  diagonal: Float64Array,
  b: Float64Array,
  budget: Budget,
): Float64Array | undefined {
  const equations = new Equations(links, diagonal)
  const x = new Float64Array(links.size)
  refine(equations, b, x, budget)
  return isProved(equations, b, x, budget) ? x : undefined
}

/** Weights in proportion to the stationary probabilities of an irreducible chain, from the rates into and out of each state. */
export function iterateBalance(
  into: Sparse,
  leaving: Float64Array,
  budget: Budget,
  guess?: Float64Array,
): Float64Array | undefined {
  const equations = new Equations(into, leaving)
  const b = new Float64Array(into.size)
  const x = guess ?? leaving.map((rate) => 1 / rate)
  refine(equations, b, x, budget)
  // Holding the busiest state's weight fixed leaves equations with one solution, which can be bounded.
  const pinned = x.reduce((best, value, i) => (value * leaving[i] > x[best] * leaving[best] ? i : best), 0)
  const rates = into.values.slice(into.starts[pinned], into.starts[pinned + 1])
  into.values.fill(0, into.starts[pinned], into.starts[pinned + 1])
  b[pinned] = leaving[pinned] * x[pinned]
  equations.factorise()
  const isRight = isProved(equations, b, x, budget)
  into.values.set(rates, into.starts[pinned])
  return isRight ? x : undefined
}
