// Which columns of a schedule tell the time, and what each row's cells say together.
import { ModelError, orFault, type Problem } from '../../base/problems.js'
import { parseQuantity } from '../../base/units.js'
import { textOf, type GridRow } from './grid.js'
import { isRateUnit, type Heading } from './headers.js'
import { DAY, HOUR, isDayOnly, tidySeconds, whenIn, type When } from './schedule-clock.js'
import type { Layout } from './schedule-layout.js'
import { wordsOf } from './series.js'

const TIME_WORDS =
  /^(?:(?:time|timestamp|ts|t|date|datetime|day|hours?|hr|minutes?|min|seconds?|secs?|s|interval|period|slot|step|elapsed|offset|epoch|unix|start|starts|starting|begin|beginning|from|end|ends|ending|to|until|of|the|half|local|utc|no|number|index|week|zeit|uhrzeit|stunde|datum|von|bis|heure|hora|fecha) ?)+$/
const DURATION =
  /\b(aht|asa|att|acw|avg|average|mean|duration|length|response|wait\w*|handl\w+|talk|hold|wrap)\b/
const END = /\b(end|ends|ending|to|until|finish|stop|bis|ende|fin)\b/
const START = /\b(start\w*|from|begin\w*)\b/
const COUNTER = /^(interval|period|slot|step|index|no|number)\b/
const ELAPSED = /^(\d+(?:[.,]\d+)?) ?([a-z]*)(?: ?(?:-|–|to) ?(\d+(?:[.,]\d+)?) ?([a-z]*))?$/i
const EXCEL_DAYS_TO_1970 = 25569

interface Reader {
  read: (text: string) => When | undefined
  guess?: string
}

const numberIn = (text: string) => (/^\d+([.,]\d+)?(e[+-]?\d+)?$/i.test(text) ? +text.replace(',', '.') : NaN)
const secondsIn = (unit?: string) =>
  unit ? orFault(() => parseQuantity(`1${unit}`, 'time')).value : undefined
const nameOf = ({ name }: Heading) =>
  wordsOf({ text: name, name })
    .replace(/[^\p{L}]+/gu, ' ')
    .trim()
const isMostly = <T>(items: T[], test: (item: T) => unknown) => items.filter(test).length > items.length / 2

function byNumber(read: (value: number) => When | undefined, guess?: string): Reader {
  return { read: (text) => (numberIn(text) < 1e20 ? read(numberIn(text)) : undefined), guess }
}

function sinceEpoch(seconds: number): When | undefined {
  const date = new Date(1000 * seconds)
  if (!(date.getUTCFullYear() < 3000)) return undefined
  return {
    date: { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() },
    clock: tidySeconds(seconds % DAY),
  }
}

/** Of 830 for 08:30. */
const packedClock = (value: number): When | undefined =>
  Number.isInteger(value) && value <= 2400 && value % 100 < 60
    ? { clock: HOUR * Math.floor(value / 100) + 60 * (value % 100) }
    : undefined

function elapsedReader(unit?: number): Reader {
  const read = (text: string): When | undefined => {
    const [, from, fromUnit, to, toUnit] = ELAPSED.exec(text) ?? []
    const at = (digits: string, own: string) =>
      tidySeconds(numberIn(digits) * ((own ? secondsIn(own) : unit) ?? NaN))
    const elapsed = from ? at(from, fromUnit || toUnit) : NaN
    const end = to ? { elapsed: at(to, toUnit || fromUnit) } : undefined
    return elapsed + (end?.elapsed ?? 0) < 1e12 ? { elapsed, end } : undefined
  }
  return { read }
}

/** Plain numbers are times only by their heading, or by a form that counts do not have. */
function numberReader(heading: Heading, texts: string[], step?: number): Reader | undefined {
  const name = nameOf(heading)
  const numbers = texts.map(numberIn).filter(Number.isFinite)
  const all = (test: (value: number) => boolean) => numbers.every(test)
  const ticks = [1, 1e3, 1e6, 1e9].find((each) => numbers[0] / each > 6e8 && numbers[0] / each < 4e9)
  if (ticks) return byNumber((value) => sinceEpoch(value / ticks))
  const unit = secondsIn(heading.unit) ?? name.split(' ').map(secondsIn).find(Boolean)
  if (name && !heading.unit && all((value) => value > 30_000 && value < 70_000) && (!unit || unit === DAY))
    return byNumber((value) => {
      const when = sinceEpoch(Math.round((value - EXCEL_DAYS_TO_1970) * DAY))
      return when && Number.isInteger(value) ? { date: when.date } : when
    })
  if (unit === DAY && all(Number.isInteger))
    return byNumber((value) => (value < 1e6 ? { dayNumber: value } : undefined))
  if ((unit && unit !== HOUR) || (unit && /elapsed|offset/.test(name))) return elapsedReader(unit)

  const isPacked = texts.some((text) => /^0\d{3}$/.test(text)) || (!!name && numbers.some((n) => n >= 100))
  // Seconds without a unit rise by tens, and so pass 60.
  if (isPacked && isMostly(numbers, packedClock) && numbers.every((n) => n % 100 < 60 || n > 2400))
    if (all((value) => value % 5 === 0) || texts.every((text) => text.length === 4))
      return byNumber(
        packedClock,
        texts.every((text) => text.length === 4) ? undefined : 'as times of day, with 830 for 08:30',
      )
  const isNearMinute = (value: number) => Math.abs(1440 * value - Math.round(1440 * value)) < 0.08
  if (name && !unit && all((n) => n < 2 && isNearMinute(n)) && texts.some((text) => /[.,]\d{3}/.test(text)))
    return byNumber((value) => ({ clock: 60 * Math.round(1440 * value) }))
  const isWhole = all(Number.isInteger)
  const isDotted = texts.every((text) => /^\d\d?[.,]\d\d$/.test(text))
  if (COUNTER.test(name) && !unit && isWhole && !isDotted && numbers[0] <= 1) {
    if (!step)
      throw new ModelError(`The table's "${heading.text}" only numbers the steps. Give their length.`)
    return byNumber((value) => (value < 1e9 ? { elapsed: value * step } : undefined))
  }
  if (!all((value) => value <= 24)) return unit ? elapsedReader(unit) : undefined
  if (!all((value) => Number.isInteger(4 * value))) {
    if (!name && !isDotted) return undefined
    const guess = isDotted ? undefined : 'as times of day, with 8.3 for 08:30'
    return byNumber((value) => packedClock(Number((100 * value).toFixed(6))), guess)
  }
  const counts = isMostly(
    numbers.slice(1).map((n, at) => n - numbers[at]),
    (rise) => rise === 1,
  )
  if (!unit && !isDotted && !counts && (!name || isWhole)) return undefined
  const guess = unit || (isDotted && isWhole) ? undefined : 'as hours of the day'
  return byNumber((value) => ({ clock: value * HOUR }), guess)
}

function readerOf(heading: Heading, texts: string[], isFirst: boolean, step?: number): Reader | undefined {
  if (!texts.length || isRateUnit(heading.unit) || DURATION.test(wordsOf(heading))) return undefined
  const isNamed = TIME_WORDS.test(nameOf(heading))
  const sample = texts.slice(0, 50)
  if (/^m+:ss$/.test(heading.unit ?? ''))
    return { read: (text) => ({ elapsed: orFault(() => parseQuantity(text, 'time')).value ?? NaN }) }
  const unit = secondsIn(heading.unit) ?? nameOf(heading).split(' ').map(secondsIn).find(Boolean)
  const elapsed = elapsedReader(unit && unit < HOUR ? unit : undefined)
  const isNumeric = isMostly(sample, (text) => numberIn(text) >= 0 && !whenIn(text))
  if (
    !isNumeric &&
    (isNamed || isFirst) &&
    isMostly(sample, (text) => !/h/i.test(text) && elapsed.read(text))
  )
    return elapsed
  if (isMostly(sample, whenIn) && (isNamed || isFirst || !/^\d+$/.test(texts[0]))) return { read: whenIn }
  if (!isNumeric || !(isNamed || (isFirst && !heading.text))) return undefined
  const reader = numberReader(heading, texts, step)
  if (reader || !isNamed || !isFirst) return reader
  throw new ModelError(
    `The table's "${heading.text}" has plain numbers and no unit. End the heading with one, as in "Time (min)", or write times such as 08:30.`,
  )
}

interface TimeColumn extends Reader {
  column: number
  first: When
  /** No cell has a time of day. */
  isDays: boolean
  isEnd: boolean
}

export interface RowTimes {
  /** All that hold times, and those that were needed. */
  columns: number[]
  used: number[]
  /** By row; undefined for a row that only names the day of those below it. */
  times: (When | undefined)[]
  /** The times are when each step ends. */
  areEnds: boolean
  warnings: Problem[]
}

export function timeColumnsOf({ headings, rows }: Layout, step?: number): TimeColumn[] {
  const used = headings.flatMap((_, column) =>
    rows.some(({ cells }) => textOf(cells[column])) ? [column] : [],
  )
  if (used.length < 2) return []
  const found: TimeColumn[] = []
  for (const column of used) {
    const heading = headings[column]
    const texts = rows.map(({ cells }) => textOf(cells[column])).filter(Boolean)
    const isFirst = used.indexOf(column) === found.length && found.every(({ isDays }) => isDays)
    // With no heading, the last column is the values, however much it looks like hours.
    if (!heading.text && column === used.at(-1) && !texts.some(whenIn)) continue
    const { value: reader, fault } = orFault(() => readerOf(heading, texts, isFirst, step))
    if (fault && !rows[0].cells.some((cell) => whenIn(cell)?.clock !== undefined)) throw new ModelError(fault)
    const times = reader ? texts.slice(0, 200).flatMap((text) => reader.read(text) ?? []) : []
    if (!reader || !times.length) continue
    const words = wordsOf(heading)
    // Excel shows a date with its midnight.
    const isDays = times.every((when) => isDayOnly(when) || (!!when.date && when.clock === 0 && !when.end))
    found.push({ ...reader, column, first: times[0], isDays, isEnd: END.test(words) && !START.test(words) })
  }
  return found
}

/** Undefined if the table has no times. */
export function rowTimesOf(layout: Layout, step?: number): RowTimes | undefined {
  const { headings, rows, placeOf } = layout
  const found = timeColumnsOf(layout, step)
  if (!found.length) return undefined
  const areEnds =
    found.every(({ isEnd, isDays }) => isEnd || isDays) && found.some((each) => each.isEnd && !each.isDays)
  const starts = areEnds || found.every(({ isEnd }) => isEnd) ? found : found.filter(({ isEnd }) => !isEnd)
  const within = starts.filter(({ isDays }) => !isDays)
  // Beside the times there may be a column of their hours, or one that numbers the steps.
  const clocks = within.filter(({ first }) => first.clock !== undefined)
  const clock = clocks.find(({ read }) => read === whenIn) ?? clocks.at(0) ?? within.at(0)
  const days = starts.filter(({ isDays }) => isDays)
  const isMinutes = ({ column }: TimeColumn) => /^min(ute)?$/.test(nameOf(headings[column]))
  const minutes =
    clock && /^(hour|hr)$/.test(nameOf(headings[clock.column])) ? within.find(isMinutes) : undefined
  const end =
    found.find((each) => !starts.includes(each) && each.isDays === !clock) ??
    within.find(({ column }) => clock && column === clock.column + 1 && !headings[column].text)

  const read = (row: GridRow, { column, read }: TimeColumn, mayBeBlank = false): When => {
    const text = textOf(row.cells[column])
    const when = text ? read(text) : mayBeBlank ? {} : undefined
    if (when && !Number.isNaN(when.elapsed) && !((when.elapsed ?? 0) > 1e12)) return when
    const cause = text ? `: "${text.slice(0, 40)}" is not a time like the others` : ' has no time'
    throw new ModelError(`${placeOf(row, column)}${cause}.`)
  }
  let label: When = {}
  const times = rows.map((row) => {
    const filled = row.cells.filter((cell) => cell !== '')
    const lone = clock && filled.length === 1 ? whenIn(filled[0]) : undefined
    if (lone && isDayOnly(lone)) return void (label = lone)
    const when = days.reduceRight<When>((all, each) => ({ ...all, ...read(row, each, !!clock) }), label)
    label = {}
    const own = clock ? read(row, clock) : {}
    // A time column may carry a date of Excel's own making.
    const start: When = {
      ...when,
      clock: undefined,
      ...own,
      ...(when.date && own.date?.year === 1899 && { date: when.date }),
    }
    if (clock && isDayOnly(start)) start.clock = 0
    if (minutes) start.clock = (start.clock ?? 0) + (read(row, minutes).elapsed ?? 0)
    if (end) start.end = { ...read(row, end), ...(!clock && { clock: undefined }) }
    return start
  })
  const warnings = [clock, end].flatMap((each) =>
    each?.guess
      ? [{ message: `${placeOf(rows[0], each.column)} and those like it were read ${each.guess}.` }]
      : [],
  )
  const used = [...days, clock, minutes, end].flatMap((each) => each?.column ?? [])
  return { columns: found.map(({ column }) => column), used, times, areEnds, warnings }
}
