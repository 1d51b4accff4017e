// The normal distribution, and the fit to two moments that is built on it.
import { findRoot } from '../../base/roots.js'
import { PERCENTILES } from '../../results/figures.js'

/** Φ(z) by its Taylor series, whose terms share one sign. */
export function normalCdf(z: number): number {
  if (Math.abs(z) > 8.5) return z > 0 ? 1 : 0
  let sum = 0
  for (let k = 1, term = z; sum + term !== sum; k += 2, term *= (z * z) / k) sum += term
  return 0.5 + (sum * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI)
}

const solveNormal = (chance: number) => findRoot((x) => normalCdf(x - 9) - chance, 0, 18, 1e-14) - 9
const USUAL = new Map(Object.values(PERCENTILES).map((chance) => [chance, solveNormal(chance)]))

export const normalQuantile = (chance: number) => USUAL.get(chance) ?? solveNormal(chance)

// Wilson and Hilferty: the cube root of a gamma time is nearly normal, with the mean 1 − c²/9 and the variance c²/9.
// That fails for a large c², so the time is then zero for all but a share of the jobs.
const MAX_SCV = 4
const shareOf = (scv: number) => Math.min(1, (1 + MAX_SCV) / (1 + scv))

export function fittedTail(mean: number, scv: number, t: number): number {
  const [share, variance] = [shareOf(scv), Math.min(scv, MAX_SCV) / 9]
  return share * normalCdf((1 - variance - Math.cbrt((t * share) / mean)) / Math.sqrt(variance))
}

export function fittedQuantile(mean: number, scv: number, chance: number): number {
  const share = shareOf(scv)
  if (chance <= 1 - share) return 0
  const variance = Math.min(scv, MAX_SCV) / 9
  const z = normalQuantile(share < 1 ? 1 - (1 - chance) / share : chance)
  const root = Math.max(0, 1 - variance + z * Math.sqrt(variance))
  return (mean / share) * root * root * root
}
