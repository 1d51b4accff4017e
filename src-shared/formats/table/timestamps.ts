// The times of a monitoring export's rows, and the interval between them.
import { formatQuantity } from '../../base/display.js'
import { orFault } from '../../base/problems.js'
import { meanOf } from '../../base/sums.js'
import { parseQuantity } from '../../base/units.js'
import { textOf, type GridRow } from './grid.js'
import { isRateUnit, type Heading } from './headers.js'
import { DAY, daysOf, whenIn, type When, type WrittenDate } from './schedule-clock.js'

export { DAY }
/** Excel's number for 1 January 1970. */
const EXCEL_1970 = 25_569
const TIME_HEADING =
  /time|date|interval|period|epoch|zeit|datum|fecha|heure|^(ts|t|hour|minute|second|day|start)$/i
const PAST_THE_HOUR = /(?<!\d{3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?/

/** In seconds; NaN where the text is none. */
type Parser = (text: string) => number

/** A date without a year gets a leap year. */
function midnightOf(
  { year = 2000, month, day, canSwap, isDotted }: WrittenDate,
  isDayFirst: boolean,
): number {
  return DAY * (!isDayFirst && (canSwap ?? isDotted) ? daysOf(year, day, month) : daysOf(year, month, day))
}

export function dateOf(text: string, isDayFirst: boolean): number {
  const date = whenIn(text)?.date
  return date ? midnightOf(date, isDayFirst) : NaN
}

/** A whole date may follow its weekday in any language. */
function stampIn(text: string): When | undefined {
  const when = whenIn(text) ?? whenIn(text.replace(/^\p{L}+\.?,? (?=.*\d{4}|\d+[./]\d+[./])/u, ''))
  // Among measurements, "1/12", "8-9" and "2 h" are amounts.
  const isSure = when?.date?.year ?? (when?.date && /[a-z]/i.test(text)) ?? false
  return isSure || /[:时時시]|\d ?[ap]m/i.test(text) ? when : undefined
}

/** A date, a time of day, or both. Of a span such as 09:00-09:30, the start. */
function stampOf(text: string, isDayFirst: boolean): number {
  const { date, clock, zone = 0 } = stampIn(text) ?? {}
  return date ? midnightOf(date, isDayFirst) + (clock ?? 0) - zone : (clock ?? NaN)
}

/** Most rows differ from the row before only in minutes and seconds, and so need no parsing of their own. */
function stampParser(isDayFirst: boolean): Parser {
  let last = { before: '', after: '', hour: NaN }
  return (text) => {
    const found = PAST_THE_HOUR.exec(text)
    if (!found) return stampOf(text, isDayFirst)
    const [before, after] = [text.slice(0, found.index), text.slice(found.index + found[0].length)]
    const past = 60 * Number(found[1]) + Number(found.at(2) ?? 0)
    if (before !== last.before || after !== last.after) {
      const time = stampOf(text, isDayFirst)
      last = { before, after, hour: Math.round(1000 * (time - past)) / 1000 }
    }
    return last.hour + past
  }
}

/** Plain numbers are times since 1970, Excel's days, or an elapsed time in the heading's unit. */
function numberParser(
  { text, name, unit }: Heading,
  first: number,
  isFirstColumn: boolean,
): Parser | undefined {
  const isNamed = TIME_HEADING.test(name)
  const times = (seconds: number) => (cell: string) => (cell ? Number(cell.replace(',', '.')) * seconds : NaN)
  const ticks = [1, 1e3, 1e6, 1e9].find((each) => first / each > 6e8 && first / each < 4e9)
  if (ticks && (isNamed || isFirstColumn)) return times(1 / ticks)
  if (!isNamed || /%|resp|serv|wait|proc|cpu|disk|idle|busy|handl|talk|up/i.test(text)) return undefined
  if (!unit && first > 30_000 && first < 70_000) return (cell) => times(DAY)(cell) - EXCEL_1970 * DAY
  const seconds = orFault(() => parseQuantity(`1 ${unit ?? name}`, 'time')).value
  return seconds && isFirstColumn ? times(seconds) : undefined
}

export interface Timestamps {
  columns: number[]
  /** By row, in seconds; NaN where there is none. */
  times: number[]
  /** The time that a row covers, if the rows differ. */
  interval?: number
  /** Why that may be wrong. */
  doubt?: string
  /** The times with day and month the other way round, if they can be read so too. */
  swapped?: number[]
  /** Whether they name their time zone, or count from 1970. */
  isUtc?: boolean
}

const isMostly = (times: number[]) => times.filter(Number.isFinite).length > 0.8 * times.length
export const isTimeOfDay = (times: number[]) => !times.some((time) => time > DAY)

/** Each way of reading a column as times: two where day and month can change places. */
function readingsOf(heading: Heading, texts: string[], isFirstColumn: boolean): number[][] {
  const first = texts.find(Boolean) ?? ''
  if (isRateUnit(heading.unit) || /aht|dur|resp|wait|handl|talk|uptime/i.test(heading.text)) return []
  const number =
    /^(19|20)\d{6}$/.test(first) && /date|day/i.test(heading.text) ? NaN : Number(first.replace(',', '.'))
  // A workbook may show an elapsed time with its unit: "15 s".
  const elapsed = (text: string) => orFault(() => parseQuantity(text, 'time')).value ?? NaN
  if (isFirstColumn && TIME_HEADING.test(heading.name) && /^[\d.]+ (ms|s|sec|min|h)$/.test(first))
    return [texts.map(elapsed)].filter(isMostly)
  const parsers: (Parser | undefined)[] = Number.isNaN(number)
    ? (/^\d{4}\D/.test(first) ? [true] : [true, false]).map(stampParser)
    : [numberParser(heading, number, isFirstColumn)]
  return parsers
    .filter((parse) => !!parse)
    .filter((parse) => texts.slice(0, 5).some((text) => Number.isFinite(parse(text))))
    .map((parse) => texts.map(parse))
    .filter(isMostly)
}

function stepsOf(times: number[]): number[] {
  const known = times.filter(Number.isFinite)
  // Times of day cannot be sorted across midnight.
  const wraps = isTimeOfDay(known)
  if (!wraps) known.sort((a, b) => a - b)
  return known
    .slice(1)
    .map((time, at) => Math.round(1000 * Math.abs(time - known[at])) / 1000)
    .map((step) => (wraps ? Math.min(step, DAY - step) : step))
}

/** The shortest step that is common: a missing row only ever makes a step longer. */
function intervalOf(times: number[]): Pick<Timestamps, 'interval' | 'doubt'> {
  const all = stepsOf(times)
  const steps = all.filter((step) => step > 0).sort((a, b) => a - b)
  if (!steps.length) return {}
  const typical = steps[Math.floor((steps.length - 1) / 5)]
  const alike = steps.filter((step) => Math.abs(step / typical - 1) < 0.15)
  // Clocks jitter and Excel's days are rounded, but intervals are set to whole minutes or seconds.
  const mean = meanOf(alike)
  const round = [3600, 60, 5, 1].map((unit) => unit * Math.round(mean / unit))
  const interval =
    alike[0] === alike.at(-1) ? typical : (round.find((each) => Math.abs(each / mean - 1) < 0.02) ?? mean)
  const isMultiple = (step: number) => Math.abs(step / interval - Math.round(step / interval)) < 0.15
  if (steps.length < 0.9 * all.length) return { interval, doubt: 'several rows have the same time' }
  if (alike.length >= 0.7 * steps.length && steps.every(isMultiple)) return { interval }
  const [least, most] = [steps[0], steps[steps.length - 1]].map((step) => formatQuantity(step, 'time'))
  return { interval, doubt: `the rows are from ${least} to ${most} apart` }
}

export function findTimestamps(
  headings: Heading[],
  rows: GridRow[],
  taken: number[] = [],
): Timestamps | undefined {
  const firstColumn = rows.at(0)?.cells.findIndex((cell) => cell !== '')
  const found = headings.flatMap((heading, column) => {
    if (taken.includes(column)) return []
    const texts = rows.map(({ cells }) => textOf(cells[column]))
    const readings = readingsOf(heading, texts, column === firstColumn)
    return readings.length ? [{ column, readings }] : []
  })
  if (!found.length) return undefined
  const dates = found.find(
    ({ readings: [times] }) => !isTimeOfDay(times) && !times.some((time) => time % DAY > 0),
  )
  const clock = found.find(({ readings: [times] }) => isTimeOfDay(times))
  const isSplit = dates && clock
  const readings = isSplit
    ? dates.readings.map((days) => days.map((day, at) => day + clock.readings[0][at]))
    : found[0].readings
  const columns = isSplit ? [dates.column, clock.column] : [found[0].column]
  const sample = rows.map(({ cells }) => textOf(cells[columns[0]])).find(Boolean) ?? ''
  const { date, zone } = stampIn(sample) ?? {}
  const isUtc = /^\d{9}/.test(sample) || (date ? zone !== undefined : zone === 0)
  return { columns, isUtc, ...likeliestOf(readings) }
}

/** Of day-first and month-first, the one that reads more rows, and then the one that keeps them closer. */
export function likeliestOf(readings: number[][]): Omit<Timestamps, 'columns'> {
  const [best, ...others] = readings
    .map((times) => ({
      times,
      count: times.filter(Number.isFinite).length,
      span: stepsOf(times).reduce((sum, step) => sum + step, 0),
      ...intervalOf(times),
    }))
    .sort((a, b) => b.count - a.count || a.span - b.span)
  const other = others.find(
    ({ count, times }) =>
      count === best.count && times.some((time, at) => Math.abs(time - best.times[at]) > 0),
  )
  const isInDoubt = other && other.interval !== best.interval
  return {
    times: best.times,
    interval: best.interval,
    doubt: isInDoubt ? 'its days and months could be the other way round' : best.doubt,
    swapped: other?.times,
  }
}

/** "2025-03-03 10:05", or only the clock for a time of day. */
export function timeText(time: number): string {
  if (!(Math.abs(time) < 1e11)) return 'a time out of range'
  const text = new Date(1000 * Math.round(time))
    .toISOString()
    .slice(0, 19)
    .replace('T', ' ')
    .replace(/:00$/, '')
  return time < 30 * DAY ? text.slice(11) : text
}
