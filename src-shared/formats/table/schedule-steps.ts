// The one length of a schedule's steps, and where the rows depart from it.
import { ModelError } from '../../base/problems.js'
import { LIMITS, pastLimit } from '../../model/limits.js'
import { spanText, type Calendar, type Slot } from './schedule-calendar.js'
import { DAY, isDayOnly } from './schedule-clock.js'

export interface Steps {
  step: number
  /** Of the first step, on the calendar's line. */
  start: number
  /** By step; undefined where it has no row. */
  slots: (Slot | undefined)[]
  /** A sentence for each run of steps without a row. */
  gaps: string[]
}

/** So many like gaps in a row are longer steps, which filling would halve. */
const GAPS_THAT_ARE_STEPS = 3

const toMilliseconds = (seconds: number) => Math.round(1000 * seconds) / 1000

export function refuseTooMany(count: number): void {
  if (count > LIMITS.steps)
    throw new ModelError(pastLimit('Too many steps in the table', count, LIMITS.steps))
}

/** The shortest of the most common. */
function commonest(lengths: number[]): number | undefined {
  const counts = new Map<number, number>()
  for (const length of lengths) counts.set(length, (counts.get(length) ?? 0) + 1)
  return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || a - b).at(0)?.[0]
}

/** 08:00-08:29 and 08:00:00-08:29:59 name their last minute or second, and a span of dates its last day. */
function lengthsOf(slots: Slot[]): (number | undefined)[] {
  const meet = slots.filter(({ time, length }, at) => length && time + length === slots[at + 1]?.time).length
  return slots.map(({ length, when }) => {
    if (length === undefined) return undefined
    if (isDayOnly(when)) return meet ? length : length + DAY
    const fits = (tick: number, round: number) => !meet && toMilliseconds(length + tick) % round === 0
    const last = fits(60, 300) ? 60 : fits(1, 5) ? 1 : 0
    // A day's last step often ends at 23:59, even where the others meet.
    const toMidnight = [60, 1].find((tick) => when.end?.clock === DAY - tick && (length + tick) % 300 === 0)
    return toMilliseconds(length + (toMidnight ?? last))
  })
}

export function stepsOf({ slots, show }: Calendar, areEnds: boolean, chosenStep?: number): Steps {
  const rises = slots.slice(1).map(({ time }, at) => toMilliseconds(time - slots[at].time))
  const fault = (at: number, cause: string) => new ModelError(`${slots[at].place}: ${cause}`)
  const earlier = (at: number) => slots[at - 1].place.replace(/^./, (letter) => letter.toLowerCase())
  rises.forEach((rise, before) => {
    const at = before + 1
    if (rise === 0)
      throw fault(at, `${show(slots[at].time)} is repeated from ${earlier(at)}. Keep one row for each step.`)
    if (rise < 0)
      throw fault(
        at,
        `${show(slots[at].time)} follows ${show(slots[before].time)}. Put the times in order, and give each day its date.`,
      )
  })
  const lengths = lengthsOf(slots)
  const backwards = lengths.findIndex((length) => length !== undefined && !(length > 0))
  if (backwards >= 0) throw fault(backwards, 'the step does not end after it starts.')
  const step =
    commonest(lengths.filter((length) => length !== undefined)) ??
    commonest(rises) ??
    chosenStep ??
    (isDayOnly(slots[0].when) ? DAY : undefined)
  if (!step) throw fault(0, 'one time alone does not tell how long a step is. Give the length of a step.')

  const uneven = `where the other steps are ${spanText(step)}. All steps must be of one length.`
  const shift = areEnds && lengths[0] === undefined ? step : 0
  const positions = [0]
  const gaps: string[] = []
  slots.forEach(({ time }, at) => {
    const length = lengths[at] ?? step
    if (length !== step) throw fault(at, `the step from ${show(time)} lasts ${spanText(length)}, ${uneven}`)
    if (!at) return
    const rise = rises[at - 1]
    const count = Math.round(rise / step)
    const previousEnd = slots[at - 1].time + step
    if (rise < step && lengths[at - 1])
      throw fault(
        at,
        `the step from ${show(time)} overlaps ${earlier(at)}, which ends at ${show(previousEnd)}.`,
      )
    const run = rises.slice(at - 1, at - 1 + GAPS_THAT_ARE_STEPS).filter((each) => each === rise)
    const isLonger = count > 1 && !lengths[at] && run.length === GAPS_THAT_ARE_STEPS
    if (isLonger || !count || Math.abs(rise - count * step) > 1e-4)
      throw fault(at, `${show(time)} is ${spanText(rise)} after ${earlier(at)}, ${uneven}`)
    if (count > 1)
      gaps.push(
        `${slots[at].place}: the table has nothing from ${show(previousEnd - shift)} to ${show(time - shift)}, a gap of ${spanText(rise - step)}.`,
      )
    positions.push(positions[at - 1] + count)
  })
  const count = positions[positions.length - 1] + 1
  refuseTooMany(count)
  const filled = new Array<Slot | undefined>(count).fill(undefined)
  positions.forEach((position, at) => (filled[position] = slots[at]))
  return { step, start: slots[0].time - shift, slots: filled, gaps }
}
