// Distributions of a response time, as plain data that can cross from a worker.
import { branchesOf, isConstant, isExponential, logMomentsOf, type Branch } from '../../model/moments.js'
import type { Shape } from '../../model/schema.js'
import type { Percentiles } from '../result.js'
import { findRootFrom } from '../roots.js'
import { affine, complex, invert, over } from './inversion.js'
import { constantQueueCdf, phaseQueueCdf } from './mg1-times.js'

export type TimeLaw = { mean: number } & (
  | { kind: 'exponential' }
  /** Independent exponential times, one after another. */
  | { kind: 'stages'; means: number[] }
  /** M/M/m: with some chance an exponential wait, then an exponential service. */
  | { kind: 'pool'; service: number; waitChance: number; wait: number }
  /** A random number of exponential steps. `beyond[j]` is the chance of more than j, and goes on falling by `ratio`. */
  | { kind: 'steps'; rate: number; beyond: Float64Array; ratio: number }
  /** M/PH/1. With no arrivals it is the service time alone. */
  | { kind: 'phases'; branches: Branch[]; arrivalRate: number; load: number }
  /** M/D/1, likewise. */
  | { kind: 'constant'; service: number; load: number }
  | { kind: 'lognormal'; scv: number }
)

/** The law of a service time itself. A `general` shape has none. */
export function lawOfShape(shape: Shape | undefined, mean: number): TimeLaw | undefined {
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
function stepsBeyond({ rate, beyond, ratio }: TimeLaw & { kind: 'steps' }, t: number): number {
  const last = beyond.length - 1
  const mean = rate * t
  if (mean > 2 * last + 200 && ratio ** (mean / 2 - last) < 1e-18) return 0
  const at = (j: number) => (j <= last ? beyond[j] : beyond[last] * ratio ** (j - last))
  const peak = Math.floor(mean)
  let [total, weighted] = [1, at(peak)]
  for (let j = peak + 1, term = 1; (term *= mean / j) > 1e-18; j++) {
    total += term
    weighted += term * at(j)
  }
  for (let j = peak, term = 1; j > 0 && (term *= j / mean) > 1e-18; j--) {
    total += term
    weighted += term * at(j - 1)
  }
  return weighted / total
}

function unclampedCdf(law: TimeLaw, t: number): number {
  if (law.kind === 'constant') return constantQueueCdf(law.service, law.load, t)
  if (t <= 0) return 0
  switch (law.kind) {
    case 'exponential':
      return -Math.expm1(-t / law.mean)
    case 'stages':
      return invert(
        (s) => law.means.reduce((rest, mean) => shrunk(over(rest, affine(1, mean, s))), complex(1)),
        t,
        law.means.length,
      )
    case 'pool': {
      const { service, waitChance, wait } = law
      return 1 - (1 - waitChance) * Math.exp(-t / service) - waitChance * twoStagesBeyond(wait, service, t)
    }
    case 'steps':
      return 1 - stepsBeyond(law, t)
    case 'phases':
      return phaseQueueCdf(law.branches, law.arrivalRate, law.load, t)
    case 'lognormal': {
      const { centre, spread } = logMomentsOf(law.mean, law.scv)
      return normalCdf((Math.log(t) - centre) / spread)
    }
  }
}

/** Subnormal numbers are slow, and a transform this small adds nothing. */
function shrunk(z: ReturnType<typeof complex>) {
  return Math.abs(z.re) + Math.abs(z.im) < 1e-100 ? complex(0) : z
}

/** The chance of being done within `t` seconds. */
export function chanceWithin(law: TimeLaw, t: number): number {
  return Math.min(1, Math.max(0, unclampedCdf(law, t)))
}

export function quantileOf(law: TimeLaw, chance: number): number {
  if (law.kind === 'exponential') return -law.mean * Math.log1p(-chance)
  if (law.kind === 'constant' && chance <= 1 - law.load) return law.service
  return findRootFrom((t) => chanceWithin(law, t) - chance, law.mean)
}

export const PERCENTILES = { p50: 0.5, p90: 0.9, p95: 0.95, p99: 0.99 } satisfies Percentiles

export function percentilesBy(quantile: (chance: number) => number): Percentiles {
  const { p50, p90, p95, p99 } = PERCENTILES
  return { p50: quantile(p50), p90: quantile(p90), p95: quantile(p95), p99: quantile(p99) }
}

export const percentilesOf = (law: TimeLaw) => percentilesBy((chance) => quantileOf(law, chance))
