// When a simulation has decided a condition, and when it has said enough for the question that it was run for.
import { holds, wantsFewer, type Condition } from '../results/conditions.js'
import { precisionOf } from '../simulation/intervals.js'
import type { Soundness } from '../simulation/simulated-result.js'
import type { Look, StopRule } from '../simulation/steady-state.js'
import type { Storm } from '../simulation/storm.js'
import type { Figure } from './figures.js'

export type { StopRule }

/** A run looks many times, and would stop at its luckiest look, so an early stop needs this much more than the interval. */
export const MARGIN = 1.5
/** A search takes a candidate early only by this margin, at which no longer run would turn it down. */
const SEARCH_MARGIN = 2
/** An interval that is not yet honest is widened by this, in proportion, before it is believed. */
const PLAIN_MARGIN = 3
/** Once the verdict is in, a closer value is worth no more visits than these, and no longer queue than this. */
const POLISHING = { sound: 4e7, unsound: 2e6, backlog: 2e5 }

type Estimate = Pick<Figure, 'value' | 'interval'> & Partial<Pick<Figure, 'basis'>>

/** Whether the limit lies outside the interval, widened by `margin`. */
export function clears(condition: Condition, { value, interval }: Estimate, margin = 1): boolean {
  if (typeof value !== 'number' || !interval) return false
  const ends = interval.map((end) => holds(condition, value + margin * (end - value)))
  return ends[0] === ends[1]
}

/** A wide interval is skewed, so each end moves by a power of its ratio to the value. */
function isPlain(condition: Condition, { value, interval }: Estimate): boolean {
  if (!value || !interval) return clears(condition, { value, interval }, PLAIN_MARGIN)
  const [low, high] = interval.map((end) => value * (end / value) ** PLAIN_MARGIN)
  return clears(condition, { value, interval: [low, high] })
}

/** Queues that are still growing can only add to such a miss. */
const isCongested = (condition: Condition, { value }: Estimate) =>
  !holds(condition, value) && !wantsFewer(condition) && condition.metric.field !== 'throughput'

/** The one rule for whether a run has decided a condition. */
export function isSure(condition: Condition, figure: Estimate, soundness: Soundness): boolean {
  if (figure.basis === 'exact') return true
  switch (soundness) {
    case 'sound':
      return figure.value === null || clears(condition, figure, MARGIN)
    case 'rough':
      return isPlain(condition, figure)
    case 'drifting':
      return isPlain(condition, figure) && isCongested(condition, figure)
    case 'short':
      return false
  }
}

/** What is left of a verdict on a run's figures where a retry storm was not seen to end: only a sure miss. */
export function despiteStorm(calm: { met: boolean; decided: boolean }, storm: Storm | undefined) {
  return !storm || (calm.decided && !calm.met)
    ? calm
    : { met: false, decided: storm.decided, collapses: true }
}

const isLong = ({ visits, backlog }: Look) => visits > POLISHING.unsound || backlog > POLISHING.backlog

/** A calm run may fall into a storm at any time, so it might never converge. */
export const untilPrecise =
  (precision: number): StopRule =>
  (look) => {
    const wanted = look.visits > POLISHING.sound ? Infinity : precision
    const isPrecise = look.figures.every((figure) => precisionOf(figure) <= wanted || !figure.value)
    return (look.soundness === 'sound' && isPrecise) || (!!look.storm?.decided && isLong(look))
  }

/** For a verdict that is shown with its value. The conditions are on the first of the figures, and the rest are for show. */
export const untilDecided =
  (conditions: Condition[], precision: number): StopRule =>
  (look) => {
    const { figures, soundness, storm, backlog } = look
    const isDecided = !!storm?.decided || conditions.every((each, at) => isSure(each, figures[at], soundness))
    const isHopeless =
      soundness !== 'sound' &&
      conditions.length > 0 &&
      (figures.length > conditions.length ? backlog > POLISHING.backlog : isLong(look))
    return isDecided && (isHopeless || untilPrecise(precision)(look))
  }

/**
 * For one candidate of a search. One sure miss is enough, and what is still open at `precision` is too close to call.
 * A narrow pass goes on for as long as a verdict on it would, so that the two cannot differ.
 */
export const untilSorted =
  (conditions: Condition[], precision: number, verdictPrecision: number): StopRule =>
  (look) => {
    const { figures, soundness, storm } = look
    const sure = conditions.map((each, at) => isSure(each, figures[at], soundness))
    if (storm || conditions.some((each, at) => sure[at] && !holds(each, figures[at].value))) return true
    if (!conditions.length) return soundness === 'sound' || (soundness === 'rough' && isLong(look))
    if (!sure.every(Boolean))
      return soundness === 'sound' && figures.every((each, at) => sure[at] || precisionOf(each) <= precision)
    const margin = soundness === 'sound' ? SEARCH_MARGIN : SEARCH_MARGIN * PLAIN_MARGIN
    const isWide = conditions.every((each, at) => clears(each, figures[at], margin))
    return isWide || untilDecided(conditions, verdictPrecision)(look)
  }
