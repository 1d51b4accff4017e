// Times counted in bins that widen in step with them, 32 to an octave, so that memory is fixed and the relative error even.
// A histogram is a stretch of a tally: each bin's count, and then its sum. The first bin holds times of exactly 0.

const PER_OCTAVE = 32
const OCTAVES = 28
/** How many octaves below the typical time the bins begin. */
const BELOW = 11
const BINS = PER_OCTAVE * OCTAVES
export const HISTOGRAM_SIZE = 2 * BINS

/** A bin is a spike if the density beside it accounts for less than this share of its times. */
const SPIKE = 0.25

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
    /** The shortest time above 0 that was seen, and the longest. */
    private readonly extremes: [number, number],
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
    return this.read(probability)[1]
  }

  /** The least and the most that the bins allow a quantile to be. They differ only where times fill a bin unevenly. */
  quantileRange(probability: number): [number, number] {
    const [low, , high] = this.read(probability)
    return [low, high]
  }

  private read(probability: number): [low: number, value: number, high: number] {
    const { cells, typical, extremes } = this
    const { bin, within } = this.locate(probability)
    if (bin === 0) return [0, 0, 0]
    // No quantile lies past a time that was seen, so none passes a hard limit such as a constant patience.
    const [start, end] = [edgeOf(bin, typical), edgeOf(bin + 1, typical)]
    const to = bin === BINS - 1 ? extremes[1] : Math.min(end, extremes[1])
    const from = Math.min(to, Math.max(start, extremes[0]))
    const inBin = (time: number) => Math.min(to, Math.max(from, time))
    const width = to - from
    if (!width) return [to, to, to]
    const here = cells[2 * bin]
    const mean = inBin(cells[2 * bin + 1] / here)
    // The share of the bin's times that the density beside it accounts for.
    const beside = Math.max(0, bin > 1 ? cells[2 * bin - 2] : 0, cells[2 * bin + 2] ?? 0)
    const even = (beside * width) / (end - start) / here
    if (even >= SPIKE) {
      const noise = 1 / Math.sqrt(Math.max(1, here))
      const lean = Math.abs((2 * (mean - from)) / width - 1)
      const blur = width * (Math.max(0, lean - 1.5 * noise) + Math.max(0, 1 - even - 3 * noise))
      const value = from + within * width
      return [inBin(value - blur), value, inBin(value + blur)]
    }
    // The bin holds one value many times, as constant service gives, and others spread evenly on each side of it.
    const [below, above] = even
      ? [from + (within / even) * width, to - ((1 - within) / even) * width]
      : [to, from]
    const value = inBin(Math.max(above, Math.min(below, mean)))
    if (from === start && to === end) return [inBin(value - even * width), value, inBin(value + even * width)]
    // At either end of the histogram it may instead hold a narrow distribution, which Markov's inequality bounds.
    const [low, high] = [to - (to - mean) / within, from + (mean - from) / (1 - within)]
    return [Math.min(value, inBin(low || from)), value, Math.max(value, inBin(high || to))]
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
