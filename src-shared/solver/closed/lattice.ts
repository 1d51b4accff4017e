// The population vectors from 0 to N, numbered so that one job fewer of class c is always `strides[c]` places back.

export class Lattice {
  readonly size: number
  readonly strides: Int32Array

  constructor(readonly populations: number[]) {
    this.strides = new Int32Array(populations.length)
    // The largest class counts slowest, which keeps the longest stride, and so MVA's memory, least.
    const order = [...populations.keys()].sort((a, b) => populations[a] - populations[b])
    this.size = 1
    for (const c of order) {
      this.strides[c] = this.size
      this.size *= populations[c] + 1
    }
    this.order = Int32Array.from(order)
  }

  private readonly order: Int32Array

  origin(): Int32Array {
    return new Int32Array(this.populations.length)
  }

  /** Moves `counts` on to the next vector. */
  step(counts: Int32Array): void {
    for (let at = 0; at < counts.length; at++) {
      const c = this.order[at]
      if (++counts[c] <= this.populations[c]) return
      counts[c] = 0
    }
  }
}

export function latticeSize(populations: number[]): number {
  return populations.reduce((size, population) => size * (population + 1), 1)
}
