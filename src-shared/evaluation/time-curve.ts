// The distribution of a response time, as points to draw. Where no formula gives it, it is traced by its percentiles.
import type { Model } from '../model/schema.js'
import { PERCENTILES } from '../results/figures.js'
import { findMetric } from '../results/metric-refs.js'
import { Evaluator, type VerdictOptions } from './evaluator.js'
import type { Figure } from './figures.js'
import { untilPrecise } from './stopping.js'

export interface TimeCurve {
  /** Rising in both. */
  points: { time: number; chance: number }[]
  marks: { time: number; chance: number }[]
}

const PERCENTS = [
  1,
  2.5,
  ...Array.from({ length: 18 }, (_, at) => 5 * (at + 1)),
  92.5,
  95,
  96,
  97,
  98,
  99,
  99.5,
]
const P95 = PERCENTS.indexOf(95)
/** A chart needs less than a verdict does. */
const BRIEF = { precision: 0.03, timeLimit: 10 }

/** Of a class or a station, with its p95 to say how it is known. Undefined if no job gets there, or none gets through. */
export function tracedCurve(
  model: Model,
  id: string,
  options: VerdictOptions = {},
): { curve: TimeCurve; p95: Figure } | undefined {
  const metrics = PERCENTS.map((percent) => findMetric(model, `${id}.p${percent}`))
  const evaluator = new Evaluator(model, metrics, { ...BRIEF, ...options })
  const isPrecise = untilPrecise(evaluator.precision)
  const { figures } = evaluator.settle(model, (look) => isPrecise({ ...look, figures: [look.figures[P95]] }))
  const points = figures.flatMap(({ value }, at) =>
    typeof value === 'number' ? [{ time: value, chance: PERCENTS[at] / 100 }] : [],
  )
  if (points.length < PERCENTS.length) return undefined
  const marks = points.filter(({ chance }) => Object.values<number>(PERCENTILES).includes(chance))
  return { curve: { points, marks }, p95: figures[P95] }
}

/** The probability of being done within `time`, between the points. Beyond them only a bound is known. */
export function readCurve(
  { points }: TimeCurve,
  time: number,
): { chance: number; bound?: 'upper' | 'lower' } {
  const next = points.findIndex((point) => point.time > time)
  if (next === 0) return { chance: points[0].chance, bound: 'upper' }
  if (next < 0) return { chance: points[points.length - 1].chance, bound: 'lower' }
  const [from, to] = [points[next - 1], points[next]]
  return { chance: from.chance + ((to.chance - from.chance) * (time - from.time)) / (to.time - from.time) }
}
