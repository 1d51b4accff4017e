// Distributions of a response time, as plain data that can cross from a worker.
import { findRootFrom } from '../../base/roots.js'
import type { Shape } from '../../model/schema.js'
import { branchesOf, isConstant, isExponential, logMomentsOf, type Branch } from '../../network/moments.js'
import { percentilesBy } from '../../results/figures.js'
import { affine, complex, invert, over } from './inversion.js'
import { constantQueueCdf, phaseQueueCdf } from './mg1-times.js'

export type TimeDistribution = { mean: number } & (
  | { kind: 'exponential' }
  /** Independent exponential times, one after another. */
  | { kind: 'stages'; means: number[] }
  /** M/M/m: with some chance an exponential wait, then an exponential service. */
  | { kind: 'pool'; service: number; waitProbability: number; wait: number }
  /** With some chance an exponential wait, and otherwise none. */
  | { kind: 'wait'; waitProbability: number; wait: number }
  /** A random number of exponential steps, perhaps none. `beyond[j]` is the chance of more than j, and goes on falling by `ratio`. */
  | { kind: 'steps'; rate: number; beyond: Float64Array; ratio: number }
  /** M/PH/1. With no arrivals it is the service time alone. */
  | { kind: 'phases'; branches: Branch[]; arrivalRate: number; load: number }
  /** M/D/1, likewise. */
  | { kind: 'constant'; service: number; load: number }
  | { kind: 'lognormal'; scv: number }
)

/** The distribution of a service time itself. A `general` shape has none. */
export function distributionOfShape(shape: Shape | undefined, mean: number): TimeDistribution | undefined {
  if (mean === 0 || isConstant(shape)) return { kind: 'constant', mean, service: mean, load: 0 }
  if (isExponential(shape)) return { kind: 'exponential', mean }
  if (shape?.distribution === 'lognormal') return { kind: 'lognormal', mean, scv: shape.scv ?? 1 }
  const branches = branchesOf(shape, mean)
  return branches && { kind: 'phases', mean, branches, arrivalRate: 0, load: 0 }
}

/** Φ(z) by its Taylor series, whose terms share one sign. */
function normalCdf(z: number): number {
  if (Math.abs(z) > 8.5) return z > 0 ? 1 : 0
  let sum = 0
  for (let k = 1, term = z; sum + term !== sum; k += 2, term *= (z * z) / k) sum += term
  return 0.5 + (sum * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI)
}

/** The chance that two exponential times together exceed t. It holds when their means are equal, too. */
function twoStagesBeyond(first: number, second: number, t: number): number {
  const slow = t / Math.max(first, second)
  const gap = t / Math.min(first, second) - slow
  return Math.exp(-slow) * (1 + slow * (gap > 0 ? -Math.expm1(-gap) / gap : 1))
}

/** Uniformisation: the Poisson weights are summed outward from their peak. */
function stepsBeyond({ rate, beyond, ratio }: TimeDistribution & { kind: 'steps' }, t: number): number {
  const last = beyond.length - 1
  const mean = rate * t
  if (mean > 2 * last + 200 && ratio ** (mean / 2 - last) < 1e-18) return 0
  const at = (j: number) => (j <= last ? beyond[j] : beyond[last] * ratio ** (j - last))
  const peak = Math.floor(mean)
  let [total, weighted] = [1, at(peak)]
  // P(T > t) = Σ Poisson(j; rate·t)·P(more than j steps).
  for (let j = peak + 1, term = mean / j; term > 1e-18; j++, term *= mean / j) {
    total += term
    weighted += term * at(j)
  }
  for (let j = peak, term = j / mean; j > 0 && term > 1e-18; j--, term *= j / mean) {
    total += term
    weighted += term * at(j - 1)
  }
  return weighted / total
}

function unclampedCdf(distribution: TimeDistribution, t: number): number {
  if (distribution.kind === 'constant') return constantQueueCdf(distribution.service, distribution.load, t)
  if (t < 0) return 0
  if (distribution.kind === 'wait')
    return 1 - distribution.waitProbability * (t > 0 ? Math.exp(-t / distribution.wait) : 1)
  if (t === 0) return distribution.kind === 'steps' ? 1 - distribution.beyond[0] : 0
  switch (distribution.kind) {
    case 'exponential':
      return -Math.expm1(-t / distribution.mean)
    case 'stages':
      return invert(
        (s) => distribution.means.reduce((rest, mean) => shrunk(over(rest, affine(1, mean, s))), complex(1)),
        t,
        distribution.means.length,
      )
    case 'pool': {
      const { service, waitProbability, wait } = distribution
      return (
        1 -
        (1 - waitProbability) * Math.exp(-t / service) -
        waitProbability * twoStagesBeyond(wait, service, t)
      )
    }
    case 'steps':
      return 1 - stepsBeyond(distribution, t)
    case 'phases':
      return phaseQueueCdf(distribution.branches, distribution.arrivalRate, distribution.load, t)
    case 'lognormal': {
      const { centre, spread } = logMomentsOf(distribution.mean, distribution.scv)
      return normalCdf((Math.log(t) - centre) / spread)
    }
  }
}

/** Subnormal numbers are slow, and a transform this small adds nothing. */
function shrunk(z: ReturnType<typeof complex>) {
  return Math.abs(z.re) + Math.abs(z.im) < 1e-100 ? complex(0) : z
}

/** The chance of being done within `t` seconds. */
export function probabilityWithin(distribution: TimeDistribution, t: number): number {
  return Math.min(1, Math.max(0, unclampedCdf(distribution, t)))
}

export function quantileOf(distribution: TimeDistribution, chance: number): number {
  if (distribution.kind === 'exponential') return -distribution.mean * Math.log1p(-chance)
  if (distribution.kind === 'constant' && chance <= 1 - distribution.load) return distribution.service
  if (chance <= probabilityWithin(distribution, 0)) return 0
  return findRootFrom((t) => probabilityWithin(distribution, t) - chance, distribution.mean)
}

export const percentilesOf = (distribution: TimeDistribution) =>
  percentilesBy((chance) => quantileOf(distribution, chance))
