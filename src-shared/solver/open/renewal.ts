// Exponential servers fed by a renewal stream: G/M/m and G/M/m/m, by Takács's formulas. All that they need of the gaps
// is their Laplace transform A*(s) = E[exp(−s·gap)]. Time is counted in mean service times. Cost: O(m).
import { findRoot } from '../../base/roots.js'
import type { Shape } from '../../model/schema.js'
import { branchesOf, isConstant, logMomentsOf, scvOf } from '../../network/moments.js'

/** −ln A*(s), for gaps with a mean of 1. Both A* and 1 − A* follow from it without loss of digits. */
export type Exponent = (s: number) => number

/** From A* and 1 − A*, whichever is the smaller. */
const exponentFrom = (transform: number, rest: number) =>
  transform < 0.5 ? -Math.log(transform) : -Math.log1p(-rest)

const gammaExponent =
  (scv: number): Exponent =>
  (s) =>
    scv > 0 ? Math.log1p(s * scv) / scv : s

/** The trapezoid rule over the normal density, which for a smooth integrand is right to rounding. */
function lognormalExponent(scv: number): Exponent {
  const { centre, spread } = logMomentsOf(1, scv)
  const step = 0.15 / Math.max(1, spread)
  const count = Math.ceil((12 + spread) / step)
  const points = Array.from({ length: 2 * count + 1 }, (_, at) => (at - count) * step)
  const weights = points.map((z) => (step * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI))
  const gaps = points.map((z) => Math.exp(centre + spread * z))
  return (s) => {
    let [transform, rest] = [0, 0]
    for (let at = 0; at < gaps.length; at++) {
      transform += weights[at] * Math.exp(-s * gaps[at])
      rest -= weights[at] * Math.expm1(-s * gaps[at])
    }
    return exponentFrom(transform, rest)
  }
}

/** Undefined for a `general` shape, which gives two moments and no more. */
export function exponentOf(shape: Shape = {}): Exponent | undefined {
  if (isConstant(shape) || shape.distribution === 'erlang') return gammaExponent(scvOf(shape))
  if (shape.distribution === 'lognormal') return lognormalExponent(scvOf(shape))
  const branches = branchesOf(shape, 1)
  if (!branches) return undefined
  return (s) => {
    let [transform, rest] = [0, 0]
    for (const { chance, means, goOn } of branches) {
      let reached = chance
      means.forEach((mean, at) => {
        const passed = reached / (1 + s * mean)
        rest += passed * s * mean
        transform += passed * (1 - (goOn[at] ?? 0))
        reached = passed * (goOn[at] ?? 0)
      })
    }
    return exponentFrom(transform, rest)
  }
}

/** Σ C(m,j)·Π[i ≤ j] (1 − γ(i))/γ(i) × factor(j) over j from 1 to m, where γ(i) = A*(i). Its terms are positive. */
function takacsSum(exponent: Exponent, servers: number, load: number, factor: (j: number) => number): number {
  let [sum, logTerm] = [0, 0]
  for (let j = 1; j <= servers && sum < Infinity; j++) {
    const own = exponent(j / load)
    logTerm += Math.log((servers - j + 1) / j) + own + Math.log(-Math.expm1(-own))
    sum += Math.exp(logTerm) * factor(j)
  }
  return sum
}

/** G/M/m/m: the probability that an arrival finds every server busy. `load` is in servers. */
export function renewalLoss(exponent: Exponent, servers: number, load: number): number {
  return 1 / (1 + takacsSum(exponent, servers, load, () => 1))
}

export interface RenewalQueue {
  /** σ, the root of σ = A*(m·(1 − σ)): the ratio by which the queue that an arrival finds falls. */
  root: number
  /** m·(1 − σ): a job that waits does so for an exponential time with this rate. */
  decay: number
  waitProbability: number
}

/** How near to `decay` a whole number may be before their ratio below is 0/0. */
const NEAR = 1e-4

/** G/M/m, for a load below the servers. */
export function renewalQueue(exponent: Exponent, servers: number, load: number): RenewalQueue {
  const rest = (x: number) => -Math.expm1(-exponent(x / load))
  // Divided by x, to be rid of the root at σ = 1.
  const decay = findRoot((x) => 1 - servers * (x > 0 ? rest(x) / x : 1 / load), 0, servers, 1e-15)
  const ratio = (x: number) => (servers * rest(x) - x) / (decay - x)
  const smoothRatio = (x: number) => {
    if (Math.abs(x - decay) >= NEAR) return ratio(x)
    const [below, above] = [ratio(decay - NEAR), ratio(decay + NEAR)]
    return below + ((above - below) * (x - decay + NEAR)) / (2 * NEAR)
  }
  const root = Math.exp(-exponent(decay / load))
  if (servers === 1) return { root, decay, waitProbability: root }
  // 1/P(wait) = 1 + (1 − σ)·Σ C(m,j)·Π(…)/(1 − γ(j)) · (m·(1 − γ(j)) − j)/(m·(1 − σ) − j).
  const sum = takacsSum(exponent, servers, load, (j) => Math.max(Number.MIN_VALUE, smoothRatio(j) / rest(j)))
  return { root, decay, waitProbability: 1 / (1 + (decay / servers) * sum) }
}
