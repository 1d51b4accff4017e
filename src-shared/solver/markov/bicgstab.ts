// Van der Vorst's BiCGSTAB, preconditioned by incomplete LU factors with no fill, for equations of the form
//   diagonal(i)·x(i) − Σ links(i,j)·x(j) = b(i).
// It promises nothing. `iteration.ts` checks what it gives.
import type { Budget } from './budget.js'
import type { Sparse } from './sparse.js'

/** The last pivot of a singular system would be 0. */
const MIN_PIVOT = 1e-10
const MAX_ITERATIONS = 600

export class Equations {
  readonly size: number
  /** By row: its first entry right of the diagonal. */
  private readonly middles: Int32Array
  /** Single precision is enough to precondition, and a large chain is short of memory. */
  private readonly factors: Float32Array
  private readonly inversePivots: Float64Array
  private readonly vectors: Float64Array[]

  /** The rows of `links` are sorted. */
  constructor(
    readonly links: Sparse,
    readonly diagonal: Float64Array,
  ) {
    const { size, starts } = links
    this.size = size
    this.middles = new Int32Array(size)
    this.factors = new Float32Array(starts[size])
    this.inversePivots = new Float64Array(size)
    this.vectors = Array.from({ length: 6 }, () => new Float64Array(size))
    this.factorise()
  }

  /** To be called again whenever the links change. */
  factorise(): void {
    const { factors, middles, inversePivots, diagonal } = this
    const { size, starts, columns, values } = this.links
    const entryOf = new Int32Array(size).fill(-1)
    factors.set(values.subarray(0, factors.length))
    for (let i = 0; i < size; i++) {
      let pivot = diagonal[i]
      let at = starts[i]
      for (let each = at; each < starts[i + 1]; each++) entryOf[columns[each]] = each
      for (; at < starts[i + 1] && columns[at] < i; at++) {
        const k = columns[at]
        factors[at] *= inversePivots[k]
        for (let upper = middles[k]; upper < starts[k + 1]; upper++) {
          const j = columns[upper]
          if (j === i) pivot -= factors[at] * factors[upper]
          else if (entryOf[j] >= starts[i]) factors[entryOf[j]] += factors[at] * factors[upper]
        }
      }
      middles[i] = at
      inversePivots[i] = 1 / Math.max(pivot, MIN_PIVOT * diagonal[i])
    }
  }

  multiply(x: Float64Array, product: Float64Array): void {
    const { diagonal } = this
    const { size, starts, columns, values } = this.links
    for (let i = 0, at = 0; i < size; i++) {
      let sum = diagonal[i] * x[i]
      for (const end = starts[i + 1]; at < end; at++) sum -= values[at] * x[columns[at]]
      product[i] = sum
    }
  }

  precondition(b: Float64Array, x: Float64Array): void {
    const { factors, middles, inversePivots } = this
    const { size, starts, columns } = this.links
    for (let i = 0; i < size; i++) {
      let sum = b[i]
      for (let at = starts[i], end = middles[i]; at < end; at++) sum += factors[at] * x[columns[at]]
      x[i] = sum
    }
    for (let i = size - 1; i >= 0; i--) {
      let sum = x[i]
      for (let at = middles[i], end = starts[i + 1]; at < end; at++) sum += factors[at] * x[columns[at]]
      x[i] = sum * inversePivots[i]
    }
  }

  /** A Gauss-Seidel sweep each way. It only adds, so it mends the smallest values, which BiCGSTAB neglects. */
  smooth(b: Float64Array, x: Float64Array): void {
    const { size, starts, columns, values } = this.links
    for (let step = 0; step < 2 * size; step++) {
      const i = step < size ? step : 2 * size - 1 - step
      let sum = b[i]
      for (let at = starts[i]; at < starts[i + 1]; at++) sum += values[at] * x[columns[at]]
      x[i] = sum / this.diagonal[i]
    }
  }

  /** Moves x until no residual, times its weight, is above `target`, or until it can do no more. */
  improve(b: Float64Array, x: Float64Array, weights: Float64Array, target: number, budget: Budget): void {
    const { size } = this
    const [r, shadow, p, v, t, y] = this.vectors
    const cost = 4 * this.links.starts[size] + 16 * size
    this.multiply(x, r)
    let rho = 0
    for (let i = 0; i < size; i++) {
      r[i] = b[i] - r[i]
      p[i] = r[i]
      // A residual may lie in a few states, and as the shadow it would soon be orthogonal to the next.
      shadow[i] = weights[i] * ((Math.imul(i + 1, 0x9e3779b1) ^ Math.imul(i, i)) / 2 ** 31)
      rho += shadow[i] * r[i]
    }
    for (let iteration = 0; iteration < MAX_ITERATIONS && budget.steps > 0; iteration++) {
      budget.steps -= cost
      this.precondition(p, y)
      this.multiply(y, v)
      const alpha = rho / dot(shadow, v)
      if (!Number.isFinite(alpha)) return
      if (advance(x, r, alpha, y, v, weights) <= target) return
      this.precondition(r, y)
      this.multiply(y, t)
      const omega = projection(r, t, weights)
      if (!Number.isFinite(omega)) return
      if (advance(x, r, omega, y, t, weights) <= target) return
      const next = dot(shadow, r)
      const beta = (next / rho) * (alpha / omega)
      for (let i = 0; i < size; i++) p[i] = r[i] + beta * (p[i] - omega * v[i])
      rho = next
    }
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i]
  return sum
}

/** The multiple of t that is nearest to r. */
function projection(r: Float64Array, t: Float64Array, weights: Float64Array): number {
  let along = 0
  let square = 0
  for (let i = 0; i < r.length; i++) {
    const weighted = t[i] * weights[i]
    along += weighted * (r[i] * weights[i])
    square += weighted * weighted
  }
  return along / square
}

/** Takes a step along y, whose image is given, and returns the largest weighted residual. */
function advance(
  x: Float64Array,
  r: Float64Array,
  step: number,
  y: Float64Array,
  image: Float64Array,
  weights: Float64Array,
): number {
  let largest = 0
  for (let i = 0; i < x.length; i++) {
    x[i] += step * y[i]
    r[i] -= step * image[i]
    const weighted = Math.abs(r[i]) * weights[i]
    if (weighted > largest) largest = weighted
  }
  return largest
}
