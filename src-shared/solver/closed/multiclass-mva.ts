// Exact mean value analysis for several classes, on single servers and delays.
// Cost: O(classes × queues × Π(population + 1)); memory for that product without its largest factor.
import { Lattice } from './lattice.js'
import type { Receiver, Subnetwork } from './subnetwork.js'

export function solveMulticlassMva({ populations, delays, queues }: Subnetwork, receive: Receiver): number[] {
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

  for (let state = 1; state < lattice.size; state++) {
    lattice.step(counts)
    const here = (state % kept) * width
    lengths.fill(0, here, here + width)
    for (let c = 0; c < classCount; c++) {
      if (counts[c] === 0) continue
      const before = ((state - lattice.strides[c]) % kept) * width
      let cycle = delays[c]
      for (let k = 0; k < width; k++)
        cycle += residence[k] = demands[c * width + k] * (1 + lengths[before + k])
      const throughput = (throughputs[c] = counts[c] / cycle)
      for (let k = 0; k < width; k++) lengths[here + k] += throughput * residence[k]
    }
  }
  queues.forEach((queue, k) => {
    const excess = populations.map(
      (_, c) => lengths[((lattice.size - 1 - lattice.strides[c]) % kept) * width + k],
    )
    receive(queue, { excess }, throughputs)
  })
  return throughputs
}
