// Finds the least or greatest value on an axis at which some conditions hold. The good values may lie in several
// pieces, each narrower than the steps tried, so wherever the miss dips the search looks closer.
import { SATURATED_MISS, type Trial } from './trial.js'

export interface Axis {
  start: number
  /** The values to try on either side of the start, nearest first and ending at the ends of the axis. */
  below: number[]
  above: number[]
  isWhole: boolean
}

export type Probe = Trial & { value: number }

export interface Edge {
  /** The last good value, if any is good. */
  good?: Probe
  /** The first bad value past it. Absent if all are good to the end of the axis. */
  bad?: Probe
  probes: Probe[]
  /** Whether the time ran out, so that the true edge may lie elsewhere. */
  isCutShort?: boolean
}

const TOLERANCE = 1e-9
/** Misses that differ by less than this differ by rounding. */
const FLAT = 1e-9
/** A dip is given up once it could be this many times as steep as it looks and still not reach the limit. */
const STEEPNESS = 8
/** Large counts are slow to solve, so the climb ends after this many steps that come no nearer. */
const HOPELESS_STEPS = 8
/** The same where each step is a brief simulation, on any axis. */
const SIMULATED_HOPELESS_STEPS = 3
/** A true dip takes a few dozen, but the noise of an iterative method looks like dips without end. */
const MAX_DIP_PROBES = 1000
/** Where no formula applies, a probe is a brief simulation. Its noise hides any dip, and any edge finer than this. */
const SIMULATED_TOLERANCE = 0.01

const isSimulated = ({ basis }: Probe) => basis === 'simulated'

/** Steps of √2 at first and then longer ones, from `start` to `end`. */
export function ladder(start: number, end: number, isWhole: boolean): number[] {
  const values: number[] = []
  const isRising = end > start
  for (let value = start, step = 0; value !== end; step++) {
    const factor = step < 12 || (isWhole && !isRising) ? Math.SQRT2 : isWhole ? 4 : 30
    const next = isRising ? value * factor : value / factor
    const rounded = !isWhole ? next : isRising ? Math.ceil(next) : Math.floor(next)
    value = isRising ? Math.min(end, rounded) : Math.max(end, rounded)
    values.push(value)
  }
  return values
}

class OutOfTime extends Error {}

export class Search {
  private readonly probes = new Map<number, Probe>()
  /** 1 when the greatest value is wanted, and −1 for the least. */
  private readonly sign: number

  constructor(
    private readonly axis: Axis,
    side: 'min' | 'max',
    private readonly run: (value: number) => Trial,
    private readonly hasTime = () => true,
  ) {
    this.sign = side === 'max' ? 1 : -1
  }

  private probe(value: number): Probe {
    if (this.probes.size && !this.probes.has(value) && !this.hasTime()) throw new OutOfTime()
    const known = this.probes.get(value) ?? { ...this.run(value), value }
    this.probes.set(value, known)
    return known
  }

  /** What has been tried, ending at the wanted end of the axis. */
  private get ordered(): Probe[] {
    return [...this.probes.values()].sort((a, b) => this.sign * (a.value - b.value))
  }

  private get lastGood(): Probe | undefined {
    return this.ordered.findLast(({ isGood }) => isGood)
  }

  /** Undefined once the two are as near as values can be. */
  private middle(a: number, b: number): number | undefined {
    const [low, high] = [Math.min(a, b), Math.max(a, b)]
    const { isWhole, start } = this.axis
    if (high - low <= (isWhole ? 1 : TOLERANCE * Math.max(high, 1e-12 * start))) return undefined
    const middle = low > 0 && high > 2 * low ? Math.sqrt(low * high) : (low + high) / 2
    return isWhole ? Math.max(low + 1, Math.floor(middle)) : middle
  }

  private climb(values: number[]): void {
    let last = this.probe(this.axis.start)
    const mayStop = this.axis.isWhole && values[0] > last.value
    let hopeless = 0
    for (const value of values) {
      const next = this.probe(value)
      // Away from the wanted end, the first good value will do.
      const isBack = this.sign * (value - last.value) < 0
      if (next.isGood && isBack) return
      hopeless = !next.isGood && next.miss >= last.miss - FLAT ? hopeless + 1 : 0
      if (mayStop && hopeless >= HOPELESS_STEPS) return
      if (!isBack && isSimulated(next) && hopeless >= SIMULATED_HOPELESS_STEPS) return
      last = next
    }
  }

  /** Values beside each bad probe, past the last good one, that misses by less than its neighbours. */
  private valuesInDips(): number[] {
    const { ordered } = this
    const lastGood = ordered.findLastIndex(({ isGood }) => isGood)
    return ordered.flatMap((probe, at) => {
      const neighbours = [ordered[at - 1], ordered[at + 1]].filter(Boolean)
      const rises = neighbours.map(({ miss }) => miss - probe.miss)
      const isDip = rises.every((rise) => rise >= -FLAT) && rises.some((rise) => rise > FLAT)
      if (at <= lastGood || !isDip || [probe, ...neighbours].some(isSimulated)) return []
      const gaps = neighbours.map(({ value }) => Math.abs(value - probe.value))
      const slope = Math.max(...rises.map((rise, side) => rise / gaps[side]))
      const toGo = probe.isStable ? probe.miss : probe.miss - SATURATED_MISS
      if (toGo > STEEPNESS * slope * Math.max(...gaps)) return []
      return neighbours.flatMap(({ value }) => this.middle(value, probe.value) ?? [])
    })
  }

  private searchDips(): void {
    const budget = this.probes.size + MAX_DIP_PROBES
    let values = this.valuesInDips()
    while (values.length && this.probes.size < budget) {
      for (const value of values) this.probe(value)
      values = this.valuesInDips()
    }
  }

  /** The end of the range that holds `inside`, where nothing that has been tried is good past the first bad value. */
  private edgePast(inside: Probe | undefined): Edge {
    let good = inside
    let bad = inside && this.ordered.find(({ value }) => this.sign * (value - inside.value) > 0)
    while (good && bad) {
      const isLostInNoise =
        !this.axis.isWhole &&
        isSimulated(good) &&
        Math.abs(bad.value - good.value) <= SIMULATED_TOLERANCE * good.value
      if (isLostInNoise) break
      const value = this.middle(good.value, bad.value)
      if (value === undefined) {
        good = this.axis.isWhole ? good : this.rounded(good)
        break
      }
      if (this.probe(value).isGood) good = this.probe(value)
      else bad = this.probe(value)
    }
    return { good, bad, probes: [...this.probes.values()] }
  }

  /** 1.3 is a better answer than 1.3000000007, if it is good too. */
  private rounded(found: Probe): Probe {
    const round = [6, 7, 8]
      .map((digits) => Number(found.value.toPrecision(digits)))
      .find((value) => Math.abs(value - found.value) < 1e-7 * found.value && this.probe(value).isGood)
    return round === undefined ? found : this.probe(round)
  }

  /** What has been found when the time runs out stands in for the edge. */
  private inTime(find: () => Edge): Edge {
    try {
      return find()
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error
      const { lastGood: good, ordered } = this
      return { good, bad: good && ordered[ordered.indexOf(good) + 1], probes: ordered, isCutShort: true }
    }
  }

  /** The last good value on the whole axis. */
  extreme(): Edge {
    return this.inTime(() => this.wholeAxis())
  }

  private wholeAxis(): Edge {
    const { below, above } = this.axis
    const [onward, back] = this.sign > 0 ? [above, below] : [below, above]
    // A bad start most often has its answer behind it, which is worth having if the time runs out.
    if (!this.probe(this.axis.start).isGood) this.climb(back)
    this.climb(onward)
    this.searchDips()
    // "Out of reach" is said only of the whole axis.
    if (!this.lastGood && !this.ordered.some(isSimulated)) for (const value of above) this.probe(value)
    this.searchDips()
    return this.edgePast(this.lastGood)
  }

  /** The end of the range that holds the start or, if the start is bad, the last good value. */
  firstEdge(): Edge {
    const { start, below, above } = this.axis
    if (!this.probe(start).isGood) return this.extreme()
    return this.inTime(() => {
      ;(this.sign > 0 ? above : below).every((value) => this.probe(value).isGood)
      return this.edgePast(this.lastGood)
    })
  }
}
