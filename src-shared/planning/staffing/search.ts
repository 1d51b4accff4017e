// The search for the fewest servers in each step. Servers are added until every step meets the goals, and then taken away,
// a few at a time and all over the timeline, until one fewer in any step would break a goal somewhere.

export interface Limits {
  /** By step. */
  least: number[]
  most: number
}

/** The steps that miss a goal with this staffing. */
export type Misses = (staffing: number[]) => number[]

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

/** Gives the steps that still miss when they have all the servers that could help. */
export function raise(staffing: number[], misses: Misses, most: number): number[] {
  const strides = staffing.map(() => 1)
  for (;;) {
    const missed = misses(staffing)
    const open = missed.filter((step) => staffing[step] < most)
    if (!open.length) return missed
    for (const step of open) {
      staffing[step] = Math.min(most, staffing[step] + Math.floor(strides[step]))
      strides[step] *= 1.7
    }
  }
}

/** Gives whether it was done in time. The staffing meets the goals either way. */
export function lower(staffing: number[], misses: Misses, least: number[], hasTime: () => boolean): boolean {
  const cuts = new Cuts(staffing, least)
  const steps = [...staffing.keys()]
  for (let turn = 0; steps.some((step) => cuts.at(step, staffing) > 0); turn++) {
    if (!hasTime()) return false
    const tried = steps.filter((step) => step % SPACING === turn % SPACING && cuts.at(step, staffing) > 0)
    const kept = new Set(tried)
    const trial = () =>
      staffing.map((servers, step) => (kept.has(step) ? servers - cuts.at(step, staffing) : servers))
    for (
      let missed = kept.size ? misses(trial()) : [];
      missed.length;
      missed = kept.size ? misses(trial()) : []
    ) {
      // A cut that its own step misses is at fault. Only if there is none does the blame go further afield.
      const cut = [...kept]
      const own = missed.filter((step) => kept.has(step))
      const near = missed.flatMap((step) => [step - 1, step + 1]).filter((step) => kept.has(step))
      const far = missed.map((step) => cut.findLast((each) => each < step) ?? cut[cut.length - 1])
      for (const step of [own, near, far].find((some) => some.length) ?? []) kept.delete(step)
    }
    const next = trial()
    for (const step of tried) {
      staffing[step] = next[step]
      cuts.record(step, next[step], kept.has(step))
    }
  }
  return true
}
