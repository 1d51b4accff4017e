// Exact mean value analysis for several classes, on single servers and delays.
// Cost: O(classes × queues × Π(population + 1)); memory for that product without its largest factor.
import { Lattice } from './lattice.js'
import type { Receiver, Subnetwork } from './subnetwork.js'

/** What mean value analysis knows at one population. */
export interface MeanValues {
  throughputs: number[]
  /** By queue and class: the jobs that an arrival finds. */
  found: number[][]
}

/** The mean values at the full populations, with class `varied` at each `wanted` count in turn. They lie on the way. */
export function meanValuesAt(
  { populations, delays, queues }: Subnetwork,
  varied: number,
  wanted: number[],
): Map<number, MeanValues> {
  const lattice = new Lattice(populations)
  const [classCount, width] = [populations.length, queues.length]
  const demands = new Float64Array(classCount * width).map(
    (_, at) => queues[at % width].demands[Math.floor(at / width)],
  )
  // Only the vectors within the longest stride are ever looked at again.
  const kept = Math.max(...lattice.strides) + 1
  const lengths = new Float64Array(kept * width)
  const residence = new Float64Array(width)
  const throughputs = populations.map(() => 0)
  const counts = lattice.origin()
  const stops = new Set(
    wanted.map((count) => lattice.size - 1 - (populations[varied] - count) * lattice.strides[varied]),
  )
  const values = new Map<number, MeanValues>()

  // Reiser and Lavenberg: R(c,k) = D(c,k)·(1 + Q(k; N − 1c)),  X(c) = N(c) / (Z(c) + Σk R(c,k)),  Q(k) = Σc X(c)·R(c,k).
  for (let state = 1; state < lattice.size; state++) {
    lattice.step(counts)
    const here = (state % kept) * width
    lengths.fill(0, here, here + width)
    for (let c = 0; c < classCount; c++) {
      if (counts[c] === 0) continue
      const before = ((state - lattice.strides[c]) % kept) * width
      let cycle = delays[c]
      for (let k = 0; k < width; k++) {
        residence[k] = demands[c * width + k] * (1 + lengths[before + k])
        cycle += residence[k]
      }
      const throughput = counts[c] / cycle
      throughputs[c] = throughput
      for (let k = 0; k < width; k++) lengths[here + k] += throughput * residence[k]
    }
    if (counts[varied] === 0 || !stops.has(state)) continue
    const found = queues.map((_, k) =>
      populations.map((__, c) => lengths[((state - lattice.strides[c]) % kept) * width + k]),
    )
    values.set(counts[varied], { throughputs: [...throughputs], found })
  }
  return values
}

export function handOver(
  { queues }: Subnetwork,
  values: MeanValues | undefined,
  receive: Receiver,
): number[] {
  const { throughputs = [], found = [] } = values ?? {}
  found.forEach((excess, k) => receive(queues[k], { excess }, throughputs))
  return throughputs
}

export function solveMulticlassMva(subnetwork: Subnetwork, receive: Receiver): number[] {
  const [population] = subnetwork.populations
  return handOver(subnetwork, meanValuesAt(subnetwork, 0, [population]).get(population), receive)
}
