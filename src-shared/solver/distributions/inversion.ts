// The tail of a distribution from its Laplace transform, by Abate and Whitt's Fourier series.
// It samples the transform only in the right half-plane, so no pole can mislead it as one can Talbot's contour.
// The absolute error is about 1e-10, and 1e-13 in the far tail. Cost: 60 values of the transform, and more for a
// distribution that is sharp or has corners.
import { affine, complex, over, type Complex } from './complex.js'

/** E[e^(−sX)] */
export type Transform = (s: Complex) => Complex

const FIRST_TERMS = 40
/** At a corner itself the error falls only as 1/terms. This many leave 1e-7. */
const MAX_TERMS = 300_000
const FAR = 1e-3

/** A bell-shaped average of the partial sums. Like Euler's, it removes their oscillation, but at any frequency. */
function averaged(partials: number[]): number {
  const [centre, spread] = [0.6 * partials.length, partials.length / 18]
  const middle = partials[Math.floor(centre)]
  let [total, weights] = [0, 0]
  for (let k = Math.floor(partials.length / 6); k < partials.length; k++) {
    const weight = Math.exp(-0.5 * ((k - centre) / spread) ** 2)
    total += weight * (partials[k] - middle)
    weights += weight
  }
  return middle + total / weights
}

/** Too high by e^(−A)·P(X > 3t) + e^(−2A)·P(X > 5t) + …, while rounding errors grow by e^(A/2). */
function series(transform: Transform, t: number, damping: number, tolerance: number): number {
  const partials: number[] = []
  const scale = Math.exp(damping / 2) / t
  // P(X > t) ≈ e^(A/2)/t · Σ (−1)ᵏ·Re((1 − f(s))/s) at s = (A + 2kπi)/2t, the first term halved.
  for (let terms = FIRST_TERMS, partial = 0, before = Infinity; ; terms *= 1.5) {
    for (let k = partials.length; k < terms; k++) {
      const s = complex(damping / (2 * t), (k * Math.PI) / t)
      partial += (k === 0 ? 0.5 : k % 2 ? -1 : 1) * over(affine(1, -1, transform(s)), s).re
      partials.push(partial)
    }
    const tail = scale * averaged(partials)
    if (!(Math.abs(tail - before) > tolerance + 1e-9 * tail) || terms > MAX_TERMS) return tail
    before = tail
  }
}

/** P(X > t), for t above 0. */
export function invert(transform: Transform, t: number): number {
  const tail = series(transform, t, 22, 1e-9)
  if (tail > FAR) return tail
  // Less damping keeps the digits of a small chance, once the leading error is taken off.
  return series(transform, t, 9, 1e-13) - Math.exp(-9) * series(transform, 3 * t, 9, 1e-11)
}
