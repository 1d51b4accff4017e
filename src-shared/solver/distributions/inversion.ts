// A distribution function from its Laplace transform, by Abate and Whitt's Euler summation.
// It samples the transform only in the right half-plane, so no pole can mislead it as one can Talbot's contour.
// The absolute error is about 1e-10. Cost: O(√phases) values of the transform.

export interface Complex {
  re: number
  im: number
}

export const complex = (re: number, im = 0): Complex => ({ re, im })
export const times = (a: Complex, b: Complex) => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)
/** a + b·z */
export const affine = (a: number, b: number, z: Complex) => complex(a + b * z.re, b * z.im)

export function over(a: Complex, b: Complex): Complex {
  const size = b.re * b.re + b.im * b.im
  return complex((a.re * b.re + a.im * b.im) / size, (a.im * b.re - a.re * b.im) / size)
}

const DAMPING = 23
const AVERAGED = 18

/** P(X ≤ t), given E[e^(−sX)]. The more phases in a row, the sharper X can be and the more terms it needs. */
export function invert(transform: (s: Complex) => Complex, t: number, phases: number): number {
  const terms = 24 + Math.ceil(6 * Math.sqrt(phases))
  let [partial, total, weight] = [0, 0, 2 ** -AVERAGED]
  // F(t) ≈ e^(A/2)/t · Σ (−1)ᵏ·Re F̂((A + 2kπi)/2t), the first term halved and the last partial sums averaged binomially.
  for (let k = 0; k <= terms + AVERAGED; k++) {
    const s = complex(DAMPING / (2 * t), (k * Math.PI) / t)
    partial += (k === 0 ? 0.5 : k % 2 ? -1 : 1) * over(transform(s), s).re
    if (k < terms) continue
    total += weight * partial
    weight *= (AVERAGED - (k - terms)) / (k - terms + 1)
  }
  return (total * Math.exp(DAMPING / 2)) / t
}
