// When a simulation has said enough for the question that it was run for.
import { holds, type Condition } from '../results/conditions.js'
import { precisionOf } from '../simulation/intervals.js'
import type { StopRule } from '../simulation/steady-state.js'
import type { Figure } from './figures.js'

/** A run looks many times, and would stop at its luckiest look, so an early stop needs this much more than the interval. */
export const MARGIN = 1.5
/** Once the verdict is in, a closer value is worth no more visits than this. */
const POLISHING = 4e7

/** Whether the limit lies outside the interval, widened by `margin`. */
export function clears(
  condition: Condition,
  { value, interval }: Pick<Figure, 'value' | 'interval'>,
  margin = 1,
): boolean {
  if (typeof value !== 'number' || !interval) return false
  const ends = interval.map((end) => holds(condition, value + margin * (end - value)))
  return ends[0] === ends[1]
}

export const untilPrecise =
  (precision: number): StopRule =>
  (figures, isSound, visits) =>
    isSound &&
    figures.every(
      (figure) => precisionOf(figure) <= (visits > POLISHING ? Infinity : precision) || !figure.value,
    )

/** For a verdict that is shown with its value. The conditions are on the first of the figures. */
export const untilDecided =
  (conditions: Condition[], precision: number): StopRule =>
  (figures, isSound, visits) =>
    untilPrecise(precision)(figures, isSound, visits) &&
    conditions.every((condition, at) => figures[at].value === null || clears(condition, figures[at], MARGIN))

/** For one candidate of a search: one clear miss is enough, and what is still open at `precision` is too close to call. */
export const untilSorted =
  (conditions: Condition[], precision: number): StopRule =>
  (figures, isSound) => {
    const isMissed = (each: Condition, at: number) =>
      !holds(each, figures[at].value) && clears(each, figures[at], MARGIN)
    const isClosed = (each: Condition, at: number) =>
      figures[at].value === null || clears(each, figures[at], MARGIN) || precisionOf(figures[at]) <= precision
    return isSound && (conditions.some(isMissed) || conditions.every(isClosed))
  }
