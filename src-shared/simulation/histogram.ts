// Times counted in bins that widen in step with them, 32 to an octave, so that memory is fixed and the relative error even.
// A histogram is a stretch of a tally: each bin's count, and then its sum. The first bin holds times of exactly 0.

const PER_OCTAVE = 32
const OCTAVES = 28
/** How many octaves below the typical time the bins begin. */
const BELOW = 11
const BINS = PER_OCTAVE * OCTAVES
export const HISTOGRAM_SIZE = 2 * BINS

const bits = new Float32Array(1)
const words = new Int32Array(bits.buffer)

/** Of a positive time, over the typical one. A float's exponent and first five bits of mantissa need no logarithm. */
export function binOf(relativeTime: number): number {
  bits[0] = relativeTime
  return Math.min(BINS - 1, Math.max(1, (words[0] >> 18) - (127 - BELOW) * PER_OCTAVE))
}

const edgeOf = (bin: number, typical: number) =>
  bin < 2 ? 0 : typical * 2 ** (Math.floor(bin / PER_OCTAVE) - BELOW) * (1 + (bin % PER_OCTAVE) / PER_OCTAVE)

/** A sketch keeps only how many times lie below every eighth bin, which is enough to tell how runs differ. */
const SKETCH_STRIDE = 8
export const SKETCH_SIZE = BINS / SKETCH_STRIDE

export function writeSketch(tally: Float64Array, start: number, sketch: Float64Array): void {
  for (let bin = 0, below = 0; bin < BINS; bin++) {
    below += tally[start + 2 * bin]
    sketch[(bin / SKETCH_STRIDE) | 0] = below
  }
}

export class Histogram {
  readonly total: number = 0
  /** The first and the last bin that hold anything. */
  private readonly first: number = BINS - 1
  private readonly last: number = 0

  constructor(
    private readonly cells: Float64Array,
    private readonly typical: number,
  ) {
    for (let bin = 0; bin < BINS; bin++) {
      if (!cells[2 * bin]) continue
      this.total += cells[2 * bin]
      this.first = Math.min(this.first, bin)
      this.last = bin
    }
  }

  /** A quantile's bin, and the share of that bin which lies below it. */
  private locate(probability: number): { bin: number; within: number } {
    const { cells } = this
    let bin = this.first
    let left = Math.max(0, probability) * this.total
    for (; bin < this.last && left > cells[2 * bin]; bin++) left -= cells[2 * bin]
    return { bin, within: Math.min(1, left / cells[2 * bin]) }
  }

  quantile(probability: number): number {
    const [low, high] = this.quantileRange(probability)
    return (low + high) / 2
  }

  /** The least and the most that the bins allow a quantile to be. They differ only at a spike. */
  quantileRange(probability: number): [number, number] {
    const { cells, typical } = this
    const { bin, within } = this.locate(probability)
    if (bin === 0) return [0, 0]
    const here = cells[2 * bin]
    const from = edgeOf(bin, typical)
    const width = edgeOf(bin + 1, typical) - from
    const beside = Math.max(cells[2 * bin - 2], cells[2 * bin + 2] ?? 0)
    if (here <= 4 * beside && bin < BINS - 1) return [from + within * width, from + within * width]
    // A bin far fuller than those beside it holds one value many times, as constant service gives, and a few others.
    const mean = cells[2 * bin + 1] / here
    const blur = Math.min(mean, (width * beside) / here)
    return [mean - blur, mean + blur]
  }

  /** By tally: how many more of its times lie below this histogram's quantile than the probability would have it. */
  excessesBelow(probability: number, tallies: Float64Array[], start: number): Float64Array {
    const { bin, within } = this.locate(probability)
    const excesses = new Float64Array(tallies.length)
    tallies.forEach((tally, b) => {
      let below = within * tally[start + 2 * bin]
      let above = tally[start + 2 * bin] - below
      for (let at = this.first; at < bin; at++) below += tally[start + 2 * at]
      for (let at = bin + 1; at <= this.last; at++) above += tally[start + 2 * at]
      excesses[b] = below - probability * (below + above)
    })
    return excesses
  }

  /** The share of times in each of `bars` equal ranges from 0. A bin that straddles two is split between them. */
  shares(width: number, bars: number): number[] {
    const shares = Array<number>(bars).fill(0)
    shares[0] = this.cells[0] / this.total
    for (let bin = Math.max(1, this.first); bin <= this.last; bin++) {
      const [from, to] = [edgeOf(bin, this.typical) / width, edgeOf(bin + 1, this.typical) / width]
      for (let bar = Math.floor(from); bar < Math.min(bars, to); bar++)
        shares[bar] +=
          ((this.cells[2 * bin] / this.total) * (Math.min(to, bar + 1) - Math.max(from, bar))) / (to - from)
    }
    return shares
  }
}
