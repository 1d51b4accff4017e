// The stationary distribution by the elimination of Grassmann, Taksar and Heyman (GTH). It never subtracts, so every
// probability is right to its last digits however stiff the chain. States in breadth-first order keep to a band.
// Cost: the sum of the band's squared widths.
import type { Sparse } from './sparse.js'

const HUGE = 1e150

export interface Band {
  /** By state: the first that it or any later state is linked with. */
  low: Int32Array
  steps: number
  /** Numbers held. */
  memory: number
}

export function bandOf({ size, starts, columns }: Sparse): Band {
  const low = new Int32Array(size)
  for (let i = 0; i < size; i++) low[i] = i
  for (let i = 0; i < size; i++) {
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      const j = columns[at]
      low[Math.max(i, j)] = Math.min(low[Math.max(i, j)], i, j)
    }
  }
  let [steps, memory] = [0, size]
  for (let i = size - 1; i > 0; i--) {
    low[i - 1] = Math.min(low[i - 1], low[i])
    steps += (i - low[i]) ** 2
    memory += 2 * (i - low[i])
  }
  return { low, steps, memory }
}

/** Four at a time, which is where nearly all the time goes. */
function addMultiple(band: Float64Array, to: number, from: number, count: number, factor: number): void {
  let j = 0
  for (; j + 3 < count; j += 4) {
    band[to + j] += factor * band[from + j]
    band[to + j + 1] += factor * band[from + j + 1]
    band[to + j + 2] += factor * band[from + j + 2]
    band[to + j + 3] += factor * band[from + j + 3]
  }
  for (; j < count; j++) band[to + j] += factor * band[from + j]
}

/** `into` holds the rates into each state of an irreducible chain. The weights are in proportion to the probabilities. */
export function eliminate(into: Sparse, { low, memory }: Band): Float64Array {
  const { size, starts, columns, values } = into
  // The rate from j to i is band[origin[i] + j].
  const band = new Float64Array(memory)
  const origin = new Int32Array(size)
  for (let i = 0, high = 0, used = 0; i < size; i++) {
    while (high + 1 < size && low[high + 1] <= i) high++
    origin[i] = used - low[i]
    used += high - low[i] + 1
    for (let at = starts[i]; at < starts[i + 1]; at++) band[origin[i] + columns[at]] = values[at]
  }
  // Without state k, q(j,i) gains q(j,k)·q(k,i)/S, where S = Σ q(k,i) over i < k.
  for (let k = size - 1; k > 0; k--) {
    const own = origin[k]
    let first = low[k]
    let leaving = 0
    for (let i = first; i < k; i++) leaving += band[origin[i] + k]
    while (first < k && band[own + first] === 0) first++
    for (let j = first; j < k; j++) band[own + j] /= leaving
    for (let i = low[k]; i < k; i++) {
      const row = origin[i]
      const rate = band[row + k]
      if (rate > 0) addMultiple(band, row + first, own + first, k - first, rate)
    }
  }
  // π(k) = Σ π(j)·q(j,k)/S over j < k.
  const weights = new Float64Array(size)
  weights[0] = 1
  for (let k = 1, first = 0; k < size; k++) {
    for (let j = low[k]; j < k; j++) weights[k] += weights[j] * band[origin[k] + j]
    if (weights[k] < HUGE) continue
    while (weights[first] === 0) first++
    for (let j = first; j <= k; j++) weights[j] /= HUGE
  }
  return weights
}
