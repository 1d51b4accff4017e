// The search for the fewest servers in each step. Servers are added until every step meets the goals, and then taken away,
// a few at a time and all over the timeline, until one fewer in any step would break a goal somewhere.

export interface Limits {
  /** By step. */
  least: number[]
  most: number
}

/** The steps that miss a goal with this staffing, and by how much. */
export type Misses = Map<number, number>

/** Changes that are this many steps apart are tried together, since each is felt most in its own step and those beside it. */
const SPACING = 3
/** A first cut is this share of a step's servers. */
const FIRST_CUT = 0.005

/** How many servers to take from each step next. It is 0 once a step can spare none. */
export class Cuts {
  private readonly sizes: number[]
  private readonly hasFailed: boolean[]

  constructor(
    staffing: number[],
    private readonly least: number[],
  ) {
    this.sizes = staffing.map((servers) => Math.max(1, Math.floor(FIRST_CUT * servers)))
    this.hasFailed = staffing.map(() => false)
  }

  at(step: number, staffing: number[]): number {
    return Math.min(this.sizes[step], staffing[step] - this.least[step])
  }

  /** Cuts grow, up to a share of the servers, until one fails. */
  record(step: number, servers: number, isKept: boolean): void {
    this.hasFailed[step] ||= !isKept
    if (!isKept) this.sizes[step] >>= 1
    else if (!this.hasFailed[step])
      this.sizes[step] = Math.max(1, Math.min(2 * this.sizes[step], servers >> 3))
  }
}

/** Servers have helped a step if they have cut its miss to this share. */
const HELPED = 0.9

/**
 * Adds servers for the steps that miss. A job may be served long after the step that it counts for, or wait behind the jobs of
 * an earlier one, so where a step's own servers do not help, ever more steps around it get them too.
 */
export class Raises {
  private readonly tried = new Map<number, { stride: number; reach: number; miss: number }>()

  /** `serving` gives the step whose servers are known to matter to a step, where that is another. */
  constructor(
    private readonly most: number,
    private readonly serving = new Map<number, number>(),
  ) {}

  /** False if no step could take another server. */
  add(staffing: number[], misses: Misses): boolean {
    const { most } = this
    if (staffing.every((servers) => servers >= most)) return false
    const before = [...staffing]
    for (const [step, miss] of misses) {
      const centre = this.serving.get(step) ?? step
      const last = this.tried.get(step)
      const stride = last ? 1.7 * last.stride : 1
      const isStuck = before[centre] >= most || (!!last && !(miss < HELPED * last.miss))
      const reach = Math.min(staffing.length, isStuck ? 2 * (last?.reach ?? 0) + 1 : (last?.reach ?? 0))
      this.tried.set(step, { stride, reach, miss })
      for (let at = centre - (reach >> 1); at <= centre + reach; at++) {
        // The steps wrap round, as they do in a timeline that repeats.
        const other = (at + staffing.length) % staffing.length
        staffing[other] = Math.max(staffing[other], Math.min(most, before[other] + Math.floor(stride)))
      }
    }
    return true
  }
}

/**
 * Takes away the servers that can be spared, until `missesOf` has no more time and gives undefined. The staffing meets the goals
 * either way. `serving` learns which step's cut made another miss.
 */
export function lower(
  staffing: number[],
  missesOf: (staffing: number[]) => Misses | undefined,
  least: number[],
  serving: Map<number, number>,
): boolean {
  const cuts = new Cuts(staffing, least)
  const steps = [...staffing.keys()]
  for (let turn = 0; steps.some((step) => cuts.at(step, staffing) > 0); turn++) {
    const kept = new Set(
      steps.filter((step) => step % SPACING === turn % SPACING && cuts.at(step, staffing) > 0),
    )
    const trial = () =>
      staffing.map((servers, step) => (kept.has(step) ? servers - cuts.at(step, staffing) : servers))
    for (let suspects = new Map<number, number>(); kept.size || suspects.size;) {
      const misses: Misses | undefined = kept.size ? missesOf(trial()) : new Map()
      if (!misses) return false
      // A cut was at fault only if the miss has gone with it. Any other is tried again in its next turn.
      const guilty = [...suspects].filter(([missed]) => !misses.has(missed))
      for (const [missed, step] of guilty) serving.set(missed, step)
      for (const step of new Set(guilty.map(([, each]) => each))) cuts.record(step, staffing[step], false)
      if (!misses.size) break
      suspects = suspectsFor([...misses.keys()], [...kept], serving)
      for (const step of suspects.values()) kept.delete(step)
    }
    const next = trial()
    for (const step of kept) {
      staffing[step] = next[step]
      cuts.record(step, next[step], true)
    }
  }
  return true
}

/** By missed step, the nearest of the steps that were cut. Those that are in a missed step itself are tried first. */
function suspectsFor(missed: number[], cut: number[], serving: Map<number, number>): Map<number, number> {
  const pairs = missed.map((step) => {
    const centre = serving.get(step) ?? step
    const nearest = cut.reduce((a, b) => (Math.abs(b - centre) < Math.abs(a - centre) ? b : a))
    return { step, nearest, isOwn: nearest === centre }
  })
  const own = pairs.filter(({ isOwn }) => isOwn)
  return new Map((own.length ? own : pairs).map(({ step, nearest }) => [step, nearest]))
}
