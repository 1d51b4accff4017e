// Non-negative least squares, by Lawson and Hanson's active sets. Each subproblem is solved by Gram-Schmidt
// orthogonalisation, since throughputs that rise and fall together would ruin the normal equations.
import { dot } from '../base/sums.js'

const less = (a: Float64Array, factor: number, b: Float64Array) => a.map((value, i) => value - factor * b[i])

/** The plain least-squares weights, and by column the share of its length that the earlier ones do not explain. */
export function leastSquares(
  columns: Float64Array[],
  target: Float64Array,
): { weights: number[]; independence: number[] } {
  const rest = [...columns, target]
  const factors = columns.map((_, j) => {
    const size = dot(rest[j], rest[j])
    return rest.map((column, later) => {
      const factor = later > j && size > 0 ? dot(rest[j], column) / size : 0
      if (factor) rest[later] = less(column, factor, rest[j])
      return factor
    })
  })
  const weights = columns.map(() => 0)
  for (let j = columns.length - 1; j >= 0; j--)
    weights[j] = factors[j][columns.length] - dot(weights, factors[j])
  return {
    weights,
    independence: columns.map((column, j) => Math.sqrt(dot(rest[j], rest[j]) / dot(column, column)) || 0),
  }
}

export function nonNegativeLeastSquares(columns: Float64Array[], target: Float64Array): number[] {
  let weights = columns.map(() => 0)
  let active: number[] = []
  const noise = 1e-12 * Math.sqrt(dot(target, target))
  for (let round = 0; round < 10 * columns.length; round++) {
    const residual = columns.reduce((left, column, j) => less(left, weights[j], column), target)
    const pulls = columns.map((column, j) =>
      active.includes(j) ? 0 : dot(column, residual) / Math.sqrt(dot(column, column)) || 0,
    )
    const strongest = Math.max(...pulls)
    if (strongest <= noise) break
    active.push(pulls.indexOf(strongest))
    for (;;) {
      const free = leastSquares(
        active.map((j) => columns[j]),
        target,
      ).weights
      const wanted = columns.map((_, j) => free[active.indexOf(j)] ?? 0)
      const reaches = active.map((j) => (wanted[j] < 0 ? weights[j] / (weights[j] - wanted[j]) : Infinity))
      const reach = Math.min(1, ...reaches)
      weights = weights.map((weight, j) =>
        reaches[active.indexOf(j)] === reach ? 0 : Math.max(0, weight + reach * (wanted[j] - weight)),
      )
      if (reach === 1) break
      active = active.filter((_, at) => reaches[at] > reach)
    }
  }
  return weights
}
