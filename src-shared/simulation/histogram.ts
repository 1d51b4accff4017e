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

/** A float's exponent and first five bits of mantissa are its bin, with no logarithm to take. */
export function count(tally: Float64Array, start: number, typical: number, time: number): void {
  bits[0] = time / typical
  const bin = Math.min(BINS - 1, Math.max(Number(time > 0), (words[0] >> 18) - (127 - BELOW) * PER_OCTAVE))
  tally[start + 2 * bin]++
  tally[start + 2 * bin + 1] += time
}

const edgeOf = (bin: number, typical: number) =>
  bin < 2 ? 0 : typical * 2 ** (Math.floor(bin / PER_OCTAVE) - BELOW) * (1 + (bin % PER_OCTAVE) / PER_OCTAVE)

export class Histogram {
  readonly total: number = 0

  constructor(
    private readonly cells: Float64Array,
    private readonly typical: number,
  ) {
    for (let bin = 0; bin < BINS; bin++) this.total += cells[2 * bin]
  }

  quantile(chance: number): number {
    const { cells, typical } = this
    let [bin, left] = [0, chance * this.total]
    while (bin < BINS - 1 && left > cells[2 * bin]) left -= cells[2 * bin++]
    const here = cells[2 * bin]
    // A bin far fuller than those beside it holds one value many times, as constant service gives.
    const isSpike = here > 4 * Math.max(cells[2 * bin - 2] ?? 0, cells[2 * bin + 2] ?? 0)
    if (bin === 0) return 0
    if (isSpike || bin === BINS - 1) return Math.max(0, cells[2 * bin + 1] / here)
    return edgeOf(bin, typical) + (left / here) * (edgeOf(bin + 1, typical) - edgeOf(bin, typical))
  }

  /** The share of times in each of `bars` equal ranges from 0. A bin that straddles two is split between them. */
  shares(width: number, bars: number): number[] {
    const shares = Array<number>(bars).fill(0)
    shares[0] = this.cells[0] / this.total
    for (let bin = 1; bin < BINS; bin++) {
      const [from, to] = [edgeOf(bin, this.typical) / width, edgeOf(bin + 1, this.typical) / width]
      for (let bar = Math.floor(from); bar < Math.min(bars, to); bar++)
        shares[bar] +=
          ((this.cells[2 * bin] / this.total) * (Math.min(to, bar + 1) - Math.max(from, bar))) / (to - from)
    }
    return shares
  }
}
