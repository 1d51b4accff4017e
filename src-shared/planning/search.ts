// Finds the end of the range of values for which some conditions hold. It assumes that the range is in one piece,
// but not that it holds the start: two conditions may pull opposite ways, and the start may be saturated.
import type { Trial } from './trial.js'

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
}

const TOLERANCE = 1e-9

/** Steps that double at first and then lengthen, from `start` to `end`. */
export function ladder(start: number, end: number, isWhole: boolean): number[] {
  const values: number[] = []
  const isRising = end > start
  for (let value = start, step = 0; value !== end; step++) {
    const factor = step < 6 ? 2 : isWhole ? 4 : 30
    value = isRising
      ? Math.min(end, value * factor)
      : Math.max(end, isWhole ? Math.floor(value / factor) : value / factor)
    values.push(value)
  }
  return values
}

export function findEdge(
  { start, below, above, isWhole }: Axis,
  side: 'min' | 'max',
  run: (value: number) => Trial,
): Edge {
  const probes = new Map<number, Probe>()
  const probe = (value: number) => {
    const known = probes.get(value) ?? { ...run(value), value }
    probes.set(value, known)
    return known
  }
  const middle = (a: number, b: number) => {
    if (isWhole) return Math.abs(a - b) > 1 ? Math.floor((a + b) / 2) : undefined
    return Math.abs(a - b) > TOLERANCE * Math.max(a, b, 1e-12 * start) ? (a + b) / 2 : undefined
  }
  /** Between two bad values there can be a good one only if they are bad for different reasons. */
  const hidden = (a: Probe, b: Probe): Probe | undefined => {
    const isHopeless =
      a.isStable && b.isStable ? a.met.some((met, at) => !met && !b.met[at]) : a.isStable === b.isStable
    const value = isHopeless ? undefined : middle(a.value, b.value)
    if (value === undefined) return undefined
    const between = probe(value)
    return between.isGood ? between : (hidden(a, between) ?? hidden(between, b))
  }

  let good = probe(start).isGood ? probe(start) : undefined
  for (let step = 0; !good && step < Math.max(below.length, above.length); step++) {
    for (const values of [below, above]) {
      if (good || step >= values.length) continue
      const next = probe(values[step])
      good = next.isGood ? next : hidden(probe(step ? values[step - 1] : start), next)
    }
  }
  if (!good) return { probes: [...probes.values()] }

  let bad: Probe | undefined
  const sign = side === 'max' ? 1 : -1
  for (const value of [...below, start, ...above].sort((a, b) => sign * (a - b))) {
    if (bad || sign * (value - good.value) <= 0) continue
    if (probe(value).isGood) good = probe(value)
    else bad = probe(value)
  }
  for (
    let value = bad && middle(good.value, bad.value);
    bad && value !== undefined;
    value = middle(good.value, bad.value)
  ) {
    if (probe(value).isGood) good = probe(value)
    else bad = probe(value)
  }
  // 1.3 is a better answer than 1.3000000007, if it is good too.
  const found = good.value
  const round = [6, 7, 8]
    .map((digits) => Number(found.toPrecision(digits)))
    .find((value) => Math.abs(value - found) < 1e-7 * found && probe(value).isGood)
  return {
    good: bad && !isWhole && round !== undefined ? probe(round) : good,
    bad,
    probes: [...probes.values()],
  }
}
