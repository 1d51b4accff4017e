// Settles by simulation the edge that the formulas have found: steps out from it until the simulated edge lies
// between a clearly good value and a clearly bad one, then closes in. What lies between those is too close to call,
// and is never the answer.
import { roundedToward } from '../base/display.js'
import { weakestBasis, type Basis, type Interval } from '../evaluation/figures.js'
import type { Model } from '../model/schema.js'
import { Search, type Axis, type Edge, type Probe } from './search.js'
import { Trials, type Trial } from './trial.js'

export interface SettledEdge extends Edge {
  basis: Basis
  decided: boolean
  /** If simulated: the values between which the true edge lies. */
  interval?: Interval
}

/** Steps double from this share of the value. A dozen cross any axis. */
const FIRST_STEP = 0.03

/** Where to start: the formulas' edge or, if they found none, the nearest of the values that do best. */
function firstGuess({ start }: Axis, { good, bad, probes }: Edge): Probe {
  if (good && bad) return good
  const least = Math.min(...probes.map(({ miss }) => miss))
  const distance = ({ value }: Probe) => Math.abs(Math.log(value / start)) || 0
  const fitting = probes.filter(({ isGood, miss }) => (good ? isGood : miss <= least + 0.01))
  return fitting.reduce((nearest, probe) => (distance(probe) < distance(nearest) ? probe : nearest))
}

class SettledSearch {
  /** In order, ending at the wanted end of the axis. */
  private probes: Probe[] = []
  private readonly steps = { outward: 0, inward: 0 }

  constructor(
    private readonly axis: Axis,
    private readonly sign: number,
    private readonly run: (value: number) => Trial,
    private readonly tolerance: number,
  ) {}

  probe(value: number, run = this.run): void {
    const others = this.probes.filter((probe) => probe.value !== value)
    this.probes = [...others, { ...run(value), value }].sort((a, b) => this.sign * (a.value - b.value))
  }

  /** The value whose verdict would be seen to differ from the answer: the model's own, or the next count. */
  get closeCall(): number | undefined {
    const { good, close, bad } = this.bracket
    const { start, isWhole } = this.axis
    const isBetween =
      (!good || this.sign * (start - good.value) > 0) && !!bad && this.sign * (bad.value - start) > 0
    if (isBetween && (good ?? close.length)) return start
    return isWhole ? close.at(0)?.value : undefined
  }

  /** The last clearly good value, the first clearly bad one past it, and those between. */
  get bracket(): { good?: Probe; close: Probe[]; bad?: Probe } {
    const first = this.probes.findLastIndex(({ isGood, isDecided }) => isGood && isDecided)
    const past = this.probes.slice(first + 1)
    const end = past.findIndex(({ isDecided }) => isDecided)
    return { good: this.probes[first], close: end < 0 ? past : past.slice(0, end), bad: past[end] }
  }

  private step(way: 'outward' | 'inward'): number | undefined {
    const { start, below, above, isWhole } = this.axis
    const { value } = this.probes[way === 'outward' ? this.probes.length - 1 : 0]
    const direction = way === 'outward' ? this.sign : -this.sign
    const doublings = 2 ** this.steps[way]++
    const end = (direction > 0 ? above : below).at(-1) ?? start
    const far = (value || FIRST_STEP * (start || 1)) * Math.exp(direction * FIRST_STEP * doublings)
    const next = isWhole
      ? value + direction * Math.max(doublings, Math.round(Math.abs(far - value)))
      : Number(far.toPrecision(3))
    const within = direction > 0 ? Math.min(end, next) : next < 1e-12 * start ? end : Math.max(end, next)
    return value === end || within === value ? undefined : within
  }

  private middle(a: number, b: number): number | undefined {
    const [low, high] = [Math.min(a, b), Math.max(a, b)]
    if (high - low <= Math.max(Number(this.axis.isWhole), this.tolerance * high, 1e-9 * this.axis.start))
      return undefined
    const middle = low > 0 && high > 2 * low ? Math.sqrt(low * high) : (low + high) / 2
    if (this.axis.isWhole) return Math.max(low + 1, Math.floor(middle))
    const round = Number(middle.toPrecision(3))
    return round > low && round < high ? round : middle
  }

  /** The next value to try, or undefined if the edge is as sharp as it can be. */
  next(mayStepBack: boolean): number | undefined {
    const { good, close, bad } = this.bracket
    const inward = !good && (mayStepBack || close.length) ? this.step('inward') : undefined
    if (inward !== undefined || (!good && !close.length)) return inward
    const outward = bad ? undefined : this.step('outward')
    const inOrder = [good, ...close, bad].map((probe) => probe?.value)
    const [first, last] = [inOrder.slice(0, 2), inOrder.slice(-2)].map(([a, b]) =>
      a === undefined || b === undefined ? undefined : this.middle(a, b),
    )
    return outward ?? first ?? last
  }

  get edge(): SettledEdge {
    const { good, close, bad } = this.bracket
    const { isWhole } = this.axis
    // Some values near a continuous edge are always too close to call, and keeping to their safe side costs little.
    const decided =
      !close.length || (!isWhole && !!good && !!bad && !close.some(({ isCutShort }) => isCutShort))
    const outer = bad ? bad.value - (isWhole ? this.sign : 0) : close.at(-1)?.value
    const inner = good?.value ?? close.at(0)?.value
    const ends = inner === undefined ? [] : [inner, outer ?? inner]
    return {
      good,
      bad: good ? this.probes[this.probes.indexOf(good) + 1] : bad,
      probes: this.probes,
      basis: weakestBasis(this.probes.map(({ basis }) => basis)),
      decided,
      ...(ends.length > 0 && { interval: [Math.min(...ends), Math.max(...ends)] }),
    }
  }
}

/** `found` is the edge by the formulas, and stands if they are exact there. */
function settleEdge(
  axis: Axis,
  side: 'min' | 'max',
  found: Edge,
  trials: Trials,
  variationAt: (value: number) => Model,
): SettledEdge {
  const guess = firstGuess(axis, found)
  const deciding = [guess, found.good, found.bad].flatMap((probe) => probe ?? [])
  if (!deciding.some(({ isInDoubt }) => isInDoubt)) {
    const decided = !found.isCutShort && found.good?.isDecided !== false
    return { ...found, basis: weakestBasis(deciding.map(({ basis }) => basis)), decided }
  }

  const { evaluator } = trials
  const run = (value: number) => trials.settle(variationAt(value))
  const search = new SettledSearch(axis, side === 'max' ? 1 : -1, run, trials.precision / 2)
  // Digits past the third would only be noise.
  const isRounded = !axis.isWhole && found.bad?.isInDoubt && guess.value !== axis.start
  search.probe(isRounded ? roundedToward(guess.value, 3, side === 'max' ? 'down' : 'up') : guess.value)
  if (found.bad && !found.bad.isInDoubt) search.probe(found.bad.value)
  // Where the formulas meet the conditions nowhere, their best value and the model's own are the ones to try.
  if (!found.good && !search.bracket.good && guess.value !== axis.start) search.probe(axis.start)
  const mayStepBack = !!found.good || !!found.isCutShort
  for (let value = search.next(mayStepBack); value !== undefined; value = search.next(mayStepBack)) {
    if (!evaluator.hasTime) return { ...search.edge, decided: false }
    search.probe(value)
  }
  const insisted = new Set<number>()
  for (let value = search.closeCall; value !== undefined; value = search.closeCall) {
    if (insisted.has(value) || !evaluator.hasTime) break
    insisted.add(value)
    search.probe(value, (each) => trials.insist(variationAt(each)))
  }
  return search.edge
}

/** Searches by the formulas, and settles what they find. `find` says which edge is wanted. */
export function findEdge(
  axis: Axis,
  side: 'min' | 'max',
  find: 'extreme' | 'firstEdge',
  trials: Trials,
  variationAt: (value: number) => Model,
): SettledEdge {
  const estimate = (value: number) => trials.estimate(variationAt(value))
  const found = new Search(axis, side, estimate, () => trials.hasTimeToEstimate)[find]()
  return settleEdge(axis, side, found, trials, variationAt)
}
