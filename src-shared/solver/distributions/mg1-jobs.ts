// The chance of n jobs in an M/G/1 queue, from the chain embedded at departures. Each step balances the
// crossings of one level, which takes only positive terms. Cost: O(n²).
import type { Mix, Part } from '../../network/mix.js'
import { branchesOf, isConstant, logMomentsOf, type Branch } from '../../network/moments.js'
import { poisson, type Occupancy } from '../birth-death.js'

const LEVELS = 2000
const LOGNORMAL_STEP = 0.005

// Each of these adds `weight` × the chance of more than j arrivals during one service to `more[j]`.

function addConstant(more: Float64Array, weight: number, arrivals: number): void {
  const head = arrivals < 2 * LEVELS ? poisson(arrivals).head : undefined
  if (!head) return more.forEach((_, j) => (more[j] += weight))
  for (let j = head.length - 2, tail = 0; j >= 0; j--) {
    tail += head[j + 1]
    if (j < LEVELS) more[j] += weight * tail
  }
}

function addPhases(more: Float64Array, weight: number, rate: number, { chance, means, goOn }: Branch): void {
  const rest = new Float64Array(LEVELS)
  for (let i = means.length - 1; i >= 0; i--) {
    const arrivesFirst = (rate * means[i]) / (1 + rate * means[i])
    const movesOn = (goOn[i] ?? 0) / (1 + rate * means[i])
    for (let j = 0, before = 1; j < LEVELS && before > 1e-200; j++) {
      rest[j] = arrivesFirst * before + movesOn * rest[j]
      before = rest[j]
    }
  }
  rest.forEach((tail, j) => (more[j] += weight * chance * tail))
}

function addPart(more: Float64Array, rate: number, { share, mean, shape }: Part): boolean {
  if (mean === 0 || isConstant(shape)) addConstant(more, share, rate * mean)
  else if (shape?.distribution === 'lognormal') {
    const { centre, spread } = logMomentsOf(mean, shape.scv ?? 1)
    for (let z = -8; z < 8 + spread; z += LOGNORMAL_STEP) {
      const weight = (LOGNORMAL_STEP * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI)
      addConstant(more, share * weight, rate * Math.exp(centre + spread * z))
    }
  } else {
    const branches = branchesOf(shape, mean)
    if (!branches) return false
    for (const branch of branches) addPhases(more, share, rate, branch)
  }
  return true
}

/** Undefined if a shape says too little. */
export function mg1Occupancy({ rate, load, parts }: Mix): Occupancy | undefined {
  const more = new Float64Array(LEVELS)
  if (!parts.every((part) => addPart(more, rate, part))) return undefined
  const head = new Float64Array(LEVELS)
  head[0] = 1 - load
  let left = 1 - head[0]
  let n = 1
  // Level crossing: P(n)·P(A = 0) = P(0)·P(A > n−1) + Σ P(i)·P(A > n−i) over 0 < i < n, with A the arrivals in a service.
  for (; n < LEVELS && left > 1e-13; n++) {
    let upward = head[0] * more[n - 1]
    for (let i = 1; i < n; i++) upward += head[i] * more[n - i]
    head[n] = upward / (1 - more[0])
    left -= head[n]
  }
  return { head: head.slice(0, n), tailRatio: 0, unlisted: Math.max(0, left) }
}
