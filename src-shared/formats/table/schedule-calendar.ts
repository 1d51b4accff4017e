// Puts a schedule's rows on one line of time, from dates, weekdays or times of day alone.
import { ModelError, type Problem } from '../../base/problems.js'
import { clockText, dateText, DAY, daysOf, HOUR, tidySeconds, WEEKDAYS, type When } from './schedule-clock.js'

/** One value's time, as written. */
export interface Entry {
  when: When
  /** "Row 7" */
  place: string
  /** Undefined for a blank cell. */
  value?: number
  cell: string
  /** In a table with a row for each queue. */
  queue?: string
}

export interface Slot extends Entry {
  /** In seconds. */
  time: number
  length?: number
}

export interface Calendar {
  /** Earliest first, unless the table is out of order. */
  slots: Slot[]
  /** For messages. */
  show: (time: number) => string
  /** As `Schedule.start`. */
  startAt: (time: number) => string | undefined
  warnings: Problem[]
}

const modulo = (value: number, period: number) => ((value % period) + period) % period
const risesOf = (values: number[]) => values.slice(1).map((value, at) => value - values[at])
export const namesDay = ({ date, weekday, dayNumber }: When) => (date ?? weekday ?? dayNumber) !== undefined

/** With a period, a long fall is a short rise into the next day or week. */
function mostlyFall(rises: number[], period?: number): boolean {
  const signed = rises.map((rise) =>
    period && Math.abs(rise) >= period / 2 ? (modulo(rise, period) > period / 2 ? -1 : 1) : Math.sign(rise),
  )
  return signed.reduce((sum, sign) => sum + sign, 0) < 0
}

/** Dates without a year get one that has their 29 February, and the next after December. */
function daysUnder(entries: Entry[], isSwapped: boolean): { days: number[]; ends: number[] } {
  const ordered = ({ date }: When = {}) =>
    date && (isSwapped && date.canSwap ? { ...date, month: date.day, day: date.month } : date)
  const dates = entries.map(({ when }) => ordered(when))
  let year = dates.some((date) => date?.month === 2 && date.day === 29) ? 2004 : 2002
  let month = dates[0]?.month ?? 0
  const ends: number[] = []
  const days = dates.map((date, at) => {
    if (!date) return NaN
    if (Math.abs(date.month - month) === 11) year += Math.sign(month - date.month)
    month = date.month
    const end = ordered(entries[at].when.end)
    if (end) ends[at] = daysOf(end.year ?? year + Number(end.month < month), end.month, end.day)
    return daysOf(date.year ?? year, date.month, date.day)
  })
  return { days, ends }
}

/** Of day first and month first: the one that fits the calendar and the weekdays, then the one that keeps the rows closer. */
function datedDays(entries: Entry[], warnings: Problem[]) {
  const [best, other] = [false, true]
    .map((isSwapped) => {
      const { days, ends } = daysUnder(entries, isSwapped)
      const invalid = entries.filter((_, at) => Number.isNaN(days[at]) || Number.isNaN(ends[at]))
      const misnamed = entries.filter(
        ({ when }, at) =>
          when.date?.year && when.weekday !== undefined && modulo(days[at] + 3, 7) !== when.weekday,
      ).length
      const span = risesOf(days).reduce((sum, rise) => sum + Math.abs(rise), 0)
      return { isSwapped, days, ends, invalid, misnamed, span }
    })
    .sort((a, b) => a.invalid.length - b.invalid.length || a.misnamed - b.misnamed || a.span - b.span)
  if (best.invalid.length)
    throw new ModelError(`${best.invalid[0].place} has a date that is not in the calendar.`)
  const isInDoubt = !other.invalid.length && other.misnamed === best.misnamed
  if (isInDoubt && best.days.some((day, at) => day !== other.days[at]))
    warnings.push({
      message: `The dates were read with the ${best.isSwapped ? 'month' : 'day'} first, but could be the other way round. Dates such as 2026-03-02 leave no doubt.`,
    })
  return best
}

function weekdayDays(entries: Entry[]): number[] {
  const weekdays = entries.map(({ when }) => when.weekday ?? 0)
  const direction = mostlyFall(risesOf(weekdays), 7) ? -1 : 1
  let day = weekdays[0]
  return weekdays.map((weekday, at) => {
    const jump = at ? modulo(direction * (weekday - weekdays[at - 1]), 7) : 0
    if (jump > 4)
      throw new ModelError(
        `${entries[at].place}: ${WEEKDAYS[weekday]} follows ${WEEKDAYS[weekdays[at - 1]]}. Put the days in order, or give dates.`,
      )
    return (day += direction * jump)
  })
}

/** "12:30, 1:00" would otherwise be a night with twelve hours missing. */
function refuseTwelveHours(entries: Entry[]): void {
  const clocks = entries.flatMap(({ when, place }) =>
    [when.clock, when.end?.clock].flatMap((clock) => (clock === undefined ? [] : [{ clock, place }])),
  )
  if (clocks.some(({ clock }) => clock < HOUR || clock >= 13 * HOUR)) return
  const fall = clocks.find(({ clock }, at) => clock < 2 * HOUR && clocks[at - 1]?.clock >= 12 * HOUR)
  if (fall)
    throw new ModelError(
      `${fall.place}: the time falls from 12 to 1 with no AM or PM. Add those, or use the 24-hour clock.`,
    )
}

function lengthOf({ clock = 0, elapsed, end, zone = 0 }: When, daysToEnd?: number): number | undefined {
  if (!end) return undefined
  if (elapsed !== undefined) return (end.elapsed ?? NaN) - elapsed
  const length = tidySeconds(end.clock ?? 0) - tidySeconds(clock) + zone - (end.zone ?? zone)
  return daysToEnd === undefined ? modulo(length, DAY) || DAY : length + DAY * daysToEnd
}

/** A day that is named only on its first row holds for those below. */
export function withDaysCarried(entries: Entry[]): Entry[] {
  let last = entries[0].when
  const kindOf = ({ date, dayNumber }: When) => (date ? (date.year ? 3 : 2) : Number(dayNumber !== undefined))
  return entries.map((entry) => {
    const { when, place } = entry
    if (!namesDay(when)) return { ...entry, when: { ...last, end: undefined, ...when } }
    if (!namesDay(last) || kindOf(when) !== kindOf(last))
      throw new ModelError(`${place} does not name its day as the first row does.`)
    last = when
    return entry
  })
}

export function calendarOf(written: Entry[]): Calendar {
  const warnings: Problem[] = []
  refuseTwelveHours(written)
  const entries = withDaysCarried(written)
  const { date, weekday, dayNumber, clock, elapsed, zone = 0 } = entries[0].when
  const dated = date && datedDays(entries, warnings)
  const days =
    dated?.days ??
    (dayNumber === undefined ? weekdayDays(entries) : entries.map(({ when }) => when.dayNumber ?? 0))
  const within = entries.map(
    ({ when }) => tidySeconds(when.clock ?? when.elapsed ?? 0) + zone - (when.zone ?? zone),
  )
  const wraps = clock !== undefined && entries.every(({ when }) => (when.clock ?? 0) <= DAY)

  const order = entries.map((_, at) => at)
  const risesInDay = risesOf(within).filter((_, at) => days[at] === days[at + 1])
  const daysFall = mostlyFall(risesOf(days))
  if (risesInDay.length ? mostlyFall(risesInDay, wraps ? DAY : undefined) : daysFall) order.reverse()
  // Some reports put the newest day first, but its hours in order.
  if (risesOf(order.map((at) => days[at])).every((rise) => rise <= 0)) order.sort((a, b) => days[a] - days[b])

  let nights = 0
  const slots = order.map((at, i): Slot => {
    const before = order[i - 1]
    const fall = i && days[at] === days[before] ? within[before] - within[at] : 0
    if (i && days[at] !== days[before]) nights = 0
    const isUnnamed = !namesDay(written[Math.max(at, before)]?.when ?? {})
    // Any other fall is a row out of order.
    const startsAgain = !namesDay(entries[0].when) && within[at] === within[order[0]]
    if (wraps && isUnnamed && fall > 0 && (fall >= DAY / 2 || startsAgain)) nights++
    const endDay = dated?.ends[at]
    return {
      ...entries[at],
      time: DAY * (days[at] + nights) + within[at],
      length: lengthOf(entries[at].when, endDay === undefined ? undefined : endDay - days[at]),
    }
  })
  // Messages and the start go by the clock of the earliest row.
  const shift = (slots[0].when.zone ?? zone) - zone
  const moved = slots.find(({ when }) => (when.zone ?? zone) !== zone + shift)
  if (moved)
    warnings.push({ message: `${moved.place}: the clocks change. Later steps keep to the earlier clock.` })

  const dayText = (time: number) => {
    const day = Math.floor(time / DAY)
    if (date) return date.year ? dateText(time) : new Date(1000 * time).toUTCString().slice(5, 11)
    if (dayNumber !== undefined) return `day ${day}`
    return weekday === undefined ? '' : WEEKDAYS[modulo(day, 7)]
  }
  const show = (time: number) =>
    elapsed === undefined
      ? `${dayText(time + shift)} ${clock === undefined ? '' : clockText(time + shift)}`.trim()
      : spanText(time)
  const startAt = (time: number) =>
    date?.year
      ? `${dateText(time + shift)} ${clockText(time + shift)}`
      : clock === undefined
        ? undefined
        : clockText(time + shift)
  return { slots, show, startAt, warnings }
}

/** In the largest unit that leaves a whole number, so that nothing is rounded away. */
export function spanText(seconds: number): string {
  const units = [
    [DAY, 'd'],
    [HOUR, 'h'],
    [60, 'min'],
  ] as const
  const [size, unit] = units.find(([each]) => seconds && seconds % each === 0) ?? [1, 's']
  return `${Number((seconds / size).toFixed(3))} ${unit}`
}
