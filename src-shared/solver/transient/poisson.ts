// The probabilities of 0, 1, 2 … events, as far as they are not negligible.

const NEGLIGIBLE = 1e-12

export interface PoissonWeights {
  /** The count that the first weight is of. */
  first: number
  weights: number[]
}

/** Works outwards from the mode and scales at the end, since exp(−mean) underflows. Costs O(√mean). */
export function poissonWeights(mean: number): PoissonWeights {
  let first = Math.floor(mean)
  let weight = 1
  for (; first > 0 && weight > NEGLIGIBLE; first--) weight *= first / mean
  const weights = [weight]
  let total = weight
  for (let count = first + 1; count <= mean || weight > NEGLIGIBLE; count++) {
    weight *= mean / count
    weights.push(weight)
    total += weight
  }
  for (let at = 0; at < weights.length; at++) weights[at] /= total
  return { first, weights }
}

/** A count that a Poisson variable of this mean next to never passes. */
export const poissonCeiling = (mean: number) => Math.ceil(mean + 8 * Math.sqrt(mean) + 16)
