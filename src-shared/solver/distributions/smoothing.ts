// An estimate's distribution from its Laplace transform: that of X/Z, where Z is 1 give or take 4%.
// Z has a density, so the result is a true distribution. It does not ripple at the steps that constant times make,
// as a Fourier series does, and it rises whenever X does. Cost: 24 values of the transform.
import { sumOf } from '../../base/sums.js'
import { affine, complex, exp, over, times, type Complex } from './complex.js'
import type { Transform } from './inversion.js'

/** Z's density is Σ Re(height·e^(−node·z)), and `weight` is height/node. */
type Kernel = { node: Complex; height: Complex; weight: Complex }[]

const PERIOD = 1.3
const DECAY = 7

/** The density e^(−az)·|Σ cⱼ·e^(ijω(z − 1))|², with a Kaiser-like window for c, scaled to a mean of 1. */
function kernelOf(terms: number, taper: number): Kernel {
  const window = Array.from({ length: terms }, (_, j) =>
    Math.exp(taper * Math.sqrt(1 - ((2 * j + 1) / terms - 1) ** 2)),
  )
  const raw = window.map((_, k) => {
    const frequency = (2 * Math.PI * k) / PERIOD
    const size = (k ? 2 : 1) * sumOf(window.slice(k).map((c, j) => c * window[j]))
    const node = complex(DECAY, frequency)
    return { node, weight: over(affine(0, size, exp(frequency, complex(0, 1))), node) }
  })
  const total = sumOf(raw.map(({ weight }) => weight.re))
  const mean = sumOf(raw.map(({ node, weight }) => over(weight, node).re)) / total
  return raw.map((term) => {
    const [node, weight] = [affine(0, mean, term.node), affine(0, 1 / total, term.weight)]
    return { node, weight, height: times(node, weight) }
  })
}

const COARSE = kernelOf(24, 11)
/** For chances below `FAR`, which the coarse kernel's side lobes would swamp. */
const FINE = kernelOf(64, 22)
const FAR = 1e-3

/** P(X > tZ) = Σ Re(weight·(1 − f(node/t))), and very nearly the rate at which that falls with ln t. */
function tailAt(kernel: Kernel, transform: Transform, t: number): { tail: number; fall: number } {
  let [tail, fall] = [0, 0]
  for (const { node, weight, height } of kernel) {
    const { re, im } = transform(complex(node.re / t, node.im / t))
    tail += weight.re * (1 - re) + weight.im * im
    fall += height.re * re - height.im * im
  }
  return { tail, fall }
}

/** A time this much shorter than the mean counts as none. */
const INSTANT = 1e-9

export function smoothedTail(transform: Transform, mean: number, t: number): number {
  const at = Math.max(t, INSTANT * mean)
  const { tail } = tailAt(COARSE, transform, at)
  return tail > FAR ? tail : Math.min(FAR, tailAt(FINE, transform, at).tail)
}

/** Newton's method on the logarithm of the tail, kept within a bracket that starts from Markov's inequality. */
function timeWith(kernel: Kernel, transform: Transform, mean: number, wanted: number, guess: number): number {
  let [low, high] = [INSTANT * mean, (2 * mean) / wanted]
  if (1 - transform(complex(1 / low)).re <= wanted) return 0
  let t = Math.min(high, Math.max(guess, mean / 100))
  for (let step = 0; step < 100 && high > low * (1 + 1e-7); step++) {
    const { tail, fall } = tailAt(kernel, transform, t)
    if (tail > wanted) low = t
    else high = t
    const next = t * (1 + (Math.log(tail / wanted) * tail) / fall)
    if (Math.abs(next - t) < 1e-4 * t) return next
    t =
      next > low && next < high && step < 20
        ? next
        : Math.sqrt(Math.max(low, t / 16) * Math.min(high, 16 * t))
  }
  return t
}

export function smoothedQuantile(transform: Transform, mean: number, chance: number, guess: number): number {
  const near = timeWith(COARSE, transform, mean, Math.max(FAR, 1 - chance), guess)
  return 1 - chance >= FAR ? near : Math.max(near, timeWith(FINE, transform, mean, 1 - chance, guess))
}
