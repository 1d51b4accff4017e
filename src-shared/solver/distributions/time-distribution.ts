// Reading a distribution: the chance of a time, and the time for a chance.
import { findRoot } from '../../base/roots.js'
import { logMomentsOf } from '../../network/moments.js'
import { percentilesBy } from '../../results/figures.js'
import { invert } from './inversion.js'
import { inSequence, leastOf, onsetsOf, type OfKind, type TimeDistribution } from './kinds.js'
import { constantQueueTail } from './mg1-times.js'
import { fittedQuantile, fittedTail, normalCdf, normalQuantile } from './normal.js'
import { quickeningTail } from './quickening.js'
import { sharedSpectrum } from './shared-times.js'
import { smoothedQuantile, smoothedTail } from './smoothing.js'
import { transformOf, workOf } from './transforms.js'

export { distributionOfShape, type TimeDistribution } from './kinds.js'

/** P(T > t), for t from 0 up. */
type Tail = (t: number) => number

/** The chance that two exponential times together exceed t. It holds when their means are equal, too. */
function twoStagesBeyond(first: number, second: number, t: number): number {
  const slow = t / Math.max(first, second)
  const gap = t / Math.min(first, second) - slow
  return Math.exp(-slow) * (1 + slow * (gap > 0 ? -Math.expm1(-gap) / gap : 1))
}

/** Uniformisation: the Poisson weights are summed outward from their peak. */
function stepsBeyond({ rate, beyond, ratio }: OfKind<'steps'>, t: number): number {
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

/** Constants that add up to t but for rounding are done within t. */
const ROUNDING = 1e-13

const after =
  (shift: number, tail: Tail): Tail =>
  (t) =>
    t < shift * (1 - ROUNDING) ? 1 : tail(Math.max(0, t - shift))

function inverted(time: TimeDistribution, atZero = 1): Tail {
  const transform = transformOf(time)
  return (t) => (t > 1e-30 * time.mean ? invert(transform, t) : atZero)
}

function tailOf(time: TimeDistribution): Tail {
  const { mean } = time
  switch (time.kind) {
    case 'constant':
      return after(mean, () => 0)
    case 'exponential':
      return (t) => (t > 0 ? Math.exp(-t / mean) : Number(mean > 0))
    case 'wait':
      return (t) => time.waitProbability * (t > 0 ? Math.exp(-t / time.wait) : 1)
    case 'pool': {
      const { service, waitProbability, wait } = time
      return (t) =>
        (1 - waitProbability) * Math.exp(-t / service) + waitProbability * twoStagesBeyond(wait, service, t)
    }
    case 'steps':
      return (t) => stepsBeyond(time, t)
    case 'quickening':
      return (t) => quickeningTail(time, t)
    case 'lognormal': {
      const { centre, spread } = logMomentsOf(mean, time.scv)
      return (t) => normalCdf((centre - Math.log(t)) / spread)
    }
    case 'mg1Wait':
      if (time.service.kind !== 'constant') return inverted(time, time.load)
      return (t) => constantQueueTail(time.load, t / time.service.mean)
    case 'shared': {
      const spectrum = sharedSpectrum(time.load)
      return (t) => spectrum.reduce((sum, { chance, rate }) => sum + chance * Math.exp((-rate * t) / mean), 0)
    }
    case 'sum': {
      const { shift, terms } = time
      if (terms.length === 1) return after(shift, tailOf(terms[0]))
      const none = terms.reduce((product, term) => product && product * (1 - tailOf(term)(0)), 1)
      return after(shift, inverted(inSequence(terms), 1 - none))
    }
    case 'mixture': {
      const tails = time.choices.map((each) => tailOf(each.time))
      return (t) => time.choices.reduce((sum, { chance }, at) => sum + chance * tails[at](t), 0)
    }
    case 'fitted':
      return (t) => fittedTail(mean, time.scv, t)
    case 'routed':
    case 'smoothed': {
      const [transform, least] = [transformOf(time), leastOf(time)]
      return after(least, (t) => smoothedTail(transform, mean - least, t))
    }
    case 'gamma':
    case 'phases':
    case 'busyPeriod':
      return inverted(time)
  }
}

/** The chance of being done within `t` seconds. */
export function probabilityWithin(time: TimeDistribution, t: number): number {
  return t < 0 ? 0 : Math.min(1, Math.max(0, 1 - tailOf(time)(t)))
}

/**
 * A tail is nearly a straight line on a log scale, so its root there takes few steps. Each search starts between the
 * nearest times that have been tried.
 */
function quantilesBySearch(time: TimeDistribution): (chance: number) => number {
  const exactTail = tailOf(time)
  const tried: { t: number; tail: number }[] = []
  const tailAt = (t: number) => {
    const known = tried.find((each) => each.t === t)
    if (known) return known.tail
    const tail = Math.max(0, exactTail(t))
    tried.push({ t, tail })
    return tail
  }
  const onsets = onsetsOf(time).sort((a, b) => a - b)
  const tolerance = workOf(time) > 0 ? 1e-10 : 1e-13
  return (chance) => {
    // A jump is met exactly, and not crept up on: first find the two onsets that the percentile lies between.
    let [early, late] = [-1, onsets.length]
    while (late - early > 1) {
      const middle = (early + late) >> 1
      if (tailAt(onsets[middle]) <= 1 - chance + ROUNDING * Math.min(chance, 1e3 * (1 - chance)))
        late = middle
      else early = middle
    }
    if (early < 0) return onsets[0]
    const gap = (t: number) => {
      const ratio = Math.log((1 - chance) / tailAt(t))
      return Math.abs(ratio) < tolerance * chance ? 0 : ratio
    }
    let [low, high] = [onsets[early], late < onsets.length ? onsets[late] * (1 - 1e-12) : Infinity]
    if (high < Infinity && gap(high) < 0) return onsets[late]
    for (const { t, tail } of tried) {
      if (t <= low || t >= high) continue
      if (tail > 1 - chance) low = t
      else high = t
    }
    for (let step = time.mean - onsets[0] || time.mean; high === Infinity; step *= 2) {
      if (gap(low + step) < 0) low += step
      else high = Math.min(Number.MAX_VALUE, low + step)
    }
    return findRoot(gap, low, high, 1e-14)
  }
}

function quantilesOf(time: TimeDistribution): (chance: number) => number {
  const { mean } = time
  if (mean === 0) return () => 0
  switch (time.kind) {
    case 'exponential':
      return (chance) => -mean * Math.log1p(-chance)
    case 'wait':
      return (chance) => time.wait * Math.max(0, Math.log(time.waitProbability / (1 - chance)))
    case 'lognormal': {
      const { centre, spread } = logMomentsOf(mean, time.scv)
      return (chance) => Math.exp(centre + spread * normalQuantile(chance))
    }
    case 'fitted':
      return (chance) => fittedQuantile(mean, time.scv, chance)
    case 'smoothed': {
      const [transform, least] = [transformOf(time), leastOf(time)]
      return (chance) =>
        least +
        smoothedQuantile(transform, mean - least, chance, fittedQuantile(mean, time.scv, chance) - least)
    }
    default:
      return quantilesBySearch(time)
  }
}

export const quantileOf = (time: TimeDistribution, chance: number) => quantilesOf(time)(chance)

export const percentilesOf = (time: TimeDistribution) => percentilesBy(quantilesOf(time))

/** Whether a percentile is good to six digits. Past these, the rounding of an inversion or a sum shows. */
export const isWithinReach = ({ kind }: TimeDistribution, chance: number) =>
  ['constant', 'exponential', 'wait'].includes(kind) || (chance >= 1e-4 && 1 - chance > 0.99e-8)
