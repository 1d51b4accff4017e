// Complex arithmetic, as far as Laplace transforms need it.

export interface Complex {
  re: number
  im: number
}

export const complex = (re: number, im = 0): Complex => ({ re, im })
export const times = (a: Complex, b: Complex) => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)
/** a + b·z */
export const affine = (a: number, b: number, z: Complex) => complex(a + b * z.re, b * z.im)
/** a + b·z */
export const plus = (a: Complex, b: number, z: Complex) => complex(a.re + b * z.re, a.im + b * z.im)
const sizeOf = ({ re, im }: Complex) => Math.abs(re) + Math.abs(im)

export function over(a: Complex, b: Complex): Complex {
  const size = b.re * b.re + b.im * b.im
  return complex((a.re * b.re + a.im * b.im) / size, (a.im * b.re - a.re * b.im) / size)
}

/** 1/(1 + b·z) */
export function damped(b: number, z: Complex): Complex {
  const re = 1 + b * z.re
  const im = b * z.im
  const size = re * re + im * im
  return complex(re / size, -im / size)
}

/** e^(b·z) */
export function exp(b: number, z: Complex): Complex {
  const size = Math.exp(b * z.re)
  return size < 1e-100 ? complex(0) : complex(size * Math.cos(b * z.im), size * Math.sin(b * z.im))
}

export const log1p = ({ re, im }: Complex) =>
  complex(Math.log1p(re * (2 + re) + im * im) / 2, Math.atan2(im, 1 + re))

/** The root in the right half-plane, of a number in it. */
export function sqrt({ re, im }: Complex): Complex {
  const real = Math.sqrt((Math.hypot(re, im) + re) / 2)
  return complex(real, im / (2 * real))
}

/** Subnormal numbers are slow, and a transform this small adds nothing. */
export const shrunk = (z: Complex) => (sizeOf(z) < 1e-100 ? complex(0) : z)

const SMALL = 0.1

/** e^(−z) − 1 + z, without cancellation. */
export function expExcess(z: Complex): Complex {
  if (sizeOf(z) > SMALL) return plus(affine(-1, 1, z), 1, exp(-1, z))
  let sum = complex(1)
  for (let n = 11; n > 2; n--) sum = affine(1, -1 / n, times(z, sum))
  return affine(0, 0.5, times(times(z, z), sum))
}

/** z − ln(1 + z), likewise. */
export function logExcess(z: Complex): Complex {
  if (sizeOf(z) > SMALL) return plus(z, -1, log1p(z))
  let sum = complex(0)
  for (let n = 17; n >= 2; n--) sum = affine(1 / n, -1, times(z, sum))
  return times(times(z, z), sum)
}
