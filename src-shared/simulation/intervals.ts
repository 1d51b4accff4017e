// 95% confidence intervals for every figure of a result at once.
import type { Network } from '../network/network.js'
import { isOnRequest, leafOf, type MetricRef } from '../results/metric-refs.js'
import { figuresOf, outcomesOf, type Figures } from './figures.js'
import { halfWidthOf } from './statistics.js'
import type { SimulatedResult } from './steady-state.js'
import type { TallyLayout } from './tally.js'

export type Interval = [low: number, high: number]
export type ConfidenceIntervals<T = Figures> = {
  [Key in keyof T]?: NonNullable<T[Key]> extends number ? Interval : ConfidenceIntervals<NonNullable<T[Key]>>
}

type Tree = number | null | undefined | { [key: string]: Tree }

export function sumOfTallies(tallies: Float64Array[]): Float64Array {
  const total = new Float64Array(tallies[0].length)
  for (const tally of tallies) for (let at = 0; at < total.length; at++) total[at] += tally[at]
  return total
}

/** The total without each of its parts in turn. One array is reused. */
export function eachLeftOut<T>(
  parts: Float64Array[],
  total: Float64Array,
  measure: (rest: Float64Array) => T,
): T[] {
  const rest = new Float64Array(total.length)
  return parts.map((part) => {
    for (let at = 0; at < rest.length; at++) rest[at] = total[at] - part[at]
    return measure(rest)
  })
}

/** With none of `count` events seen, the chance may still be this much (the rule of three). */
const unseen = (count: number) => Math.min(1, 3 / Math.max(1, count))

function intervalsIn(whole: Tree, leftOut: Tree[], key: string, events: number): unknown {
  if (typeof whole === 'number') {
    if (!leftOut.every((value) => typeof value === 'number')) return undefined
    const isChance = key.endsWith('Probability')
    const half = Math.max(halfWidthOf(leftOut), isChance && (whole === 0 || whole === 1) ? unseen(events) : 0)
    return [Math.max(0, whole - half), Math.min(isChance ? 1 : Infinity, whole + half)]
  }
  if (!whole) return undefined
  const below = (tree: Tree, name: string) => (tree && typeof tree === 'object' ? tree[name] : undefined)
  const own = typeof whole.throughput === 'number' ? whole.throughput * events : events
  const entries = Object.keys(whole).map(
    (name) =>
      [
        name,
        intervalsIn(
          whole[name],
          leftOut.map((tree) => below(tree, name)),
          name,
          own,
        ),
      ] as const,
  )
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

/** `span` is the simulated time of all the parts together. */
export function intervalsOf(
  network: Network,
  layout: TallyLayout,
  parts: Float64Array[],
  figures: Figures,
  span: number,
): ConfidenceIntervals {
  if (parts.length < 2) return { classes: {}, stations: {} }
  const leftOut = eachLeftOut(parts, sumOfTallies(parts), (rest) => figuresOf(network, layout, rest))
  const { metrics, ...fixed } = figures
  const intervals = intervalsIn(
    fixed as unknown as Tree,
    leftOut as unknown as Tree[],
    '',
    span,
  ) as ConfidenceIntervals
  if (!metrics) return intervals
  const total = sumOfTallies(parts)
  const requested = layout.metrics.filter(isOnRequest).flatMap((metric) => {
    const { name, dimension } = metric
    const { k, c } = layout.indicesOf(metric)
    const key = dimension === 'fraction' ? 'Probability' : ''
    const interval = intervalsIn(
      metrics[name],
      leftOut.map((each) => each.metrics?.[name]),
      key,
      outcomesOf(layout, total, k, c),
    )
    return interval ? [[name, interval as Interval] as const] : []
  })
  return { ...intervals, metrics: Object.fromEntries(requested) }
}

export const intervalOf = ({ intervals }: SimulatedResult, metric: MetricRef) =>
  leafOf(intervals, metric) as Interval | undefined
