// A table of arrivals or servers by interval, as people have them.
import { plural } from '../../base/display.js'
import { ModelError, orFault, type Problem } from '../../base/problems.js'
import { LARGEST_QUANTITY } from '../../model/limits.js'
import { textOf, type Grid, type GridRow } from './grid.js'
import { holdsJobLog } from './job-log.js'
import type { DecimalMark } from './numbers.js'
import { calendarOf, spanText, type Entry } from './schedule-calendar.js'
import { whenIn, type When } from './schedule-clock.js'
import { layoutOf } from './schedule-layout.js'
import { refuseTooMany, stepsOf } from './schedule-steps.js'
import { rowTimesOf, timeColumnsOf } from './schedule-times.js'
import { readValues, valueColumnsOf } from './schedule-values.js'
import { THROUGHPUT_UNITS } from './throughputs.js'

export interface ScheduleOptions {
  /** What the values are. Arrivals come out per second; servers as whole numbers, 0 allowed. */
  kind: 'arrivals' | 'servers'
  /** The heading of the column of values, where several could be. */
  column?: string
  /** 'count' (in each interval) or a rate unit such as '/h', in place of what the heading tells. */
  unit?: string
  /** Seconds; used only where the table has no times, or one row with no end. */
  step?: number
  /** Takes intervals that have no row, and blank cells, as 0. Without it they are an error. */
  fillGaps?: boolean
  decimal?: DecimalMark
}

export interface Schedule {
  /** Seconds. */
  step: number
  /** "08:00", "08:00:10", or with a date "2026-03-02 08:00". Absent if the table has no clock times. */
  start?: string
  values: number[]
  /** The heading that was used. Absent if there is none, or if each column is a day. */
  column?: string
  /** What `column` could have been. */
  choices: string[]
  /** By heading. The columns of times are among those used. */
  columns: { used: string[]; unused: string[] }
  /** 'count', or the rate unit that was used. */
  unit: string
  summary: string
  warnings: Problem[]
}

/** Thrown only where `fillGaps` would make the table readable. */
export class GapError extends ModelError {}

function meaningOf(kind: ScheduleOptions['kind'], unit: string): string {
  if (kind === 'servers') return 'the number of servers in each step'
  if (unit === 'count') return 'a count in each step'
  return `a rate ${THROUGHPUT_UNITS[unit] ?? `per ${unit.slice(1)}`}`
}

/** Where only its place gives a row its time, one that is blank must keep that place. */
function withBlankRows(rows: GridRow[]): GridRow[] {
  const byNumber = new Map(rows.map((row) => [row.number, row]))
  const first = rows.at(0)?.number ?? 1
  const count = (rows.at(-1)?.number ?? 0) - first + 1
  refuseTooMany(count)
  return Array.from(
    { length: count },
    (_, at) => byNumber.get(first + at) ?? { number: first + at, cells: [] },
  )
}

const HOURS_FROM_ONE = {
  message:
    'The hours run from 1 to 24, and were taken as starts. If they are ends, head the column "Hour ending".',
}

/** @throws {ModelError} naming the row or cell, and the cause. */
export function readSchedule(grid: Grid, options: ScheduleOptions): Schedule {
  const { kind, step: chosenStep } = options
  if (chosenStep !== undefined && !(chosenStep >= 0.001 && chosenStep <= 1e9))
    throw new ModelError('The length of a step must be from 1 ms to 30 years.')
  if (options.column === undefined && holdsJobLog(grid))
    throw new ModelError(
      'This is a log with a row for each call, ticket or request, and such logs are not read. Count its rows in each interval, as a pivot table does, and give those counts.',
    )
  const layout = layoutOf(grid)
  const { headings, lineOf, placeOf } = layout
  const timing = rowTimesOf(layout, chosenStep)
  if (!timing) layout.rows = withBlankRows(layout.rows)
  const { rows } = layout
  const columns = valueColumnsOf(layout, timing?.columns ?? [], kind, options.column)
  const { used } = columns
  refuseTooMany(used.length * (timing?.times.filter(Boolean) ?? rows).length)
  const { numbers, unit, warnings } = readValues(grid, layout, columns, options)
  if (!timing && !chosenStep)
    throw new ModelError('The table has no column of times. Add one, or give the length of a step.')

  const entries = used.flatMap((column, i) => {
    const day = timing && whenIn(headings[column].text)
    return rows.flatMap((row, at): Entry[] => {
      const when: When | undefined = timing ? timing.times[at] : { elapsed: at * (chosenStep ?? 0) }
      const cell = placeOf(row, column)
      const place = used.length > 1 ? cell : lineOf(row)
      return when ? [{ when: { ...day, ...when }, place, cell, value: numbers[i][at] }] : []
    })
  })
  if (entries.every(({ value }) => value === undefined))
    throw new ModelError(`The table has no values for the ${kind}.`)
  const calendar = calendarOf(entries)
  const steps = timing
    ? stepsOf(calendar, timing.areEnds, chosenStep)
    : { step: chosenStep ?? 0, start: 0, slots: calendar.slots, gaps: [] }
  const { step, slots } = steps
  const period = kind === 'arrivals' && unit === 'count' ? step : 1
  const values = slots.map((slot) => {
    const value = (slot?.value ?? 0) / period
    if (value > LARGEST_QUANTITY) throw new ModelError(`${slot?.cell} is too large.`)
    return value
  })

  const blanks = entries.filter(({ value }) => value === undefined).map(({ cell }) => `${cell} is blank.`)
  const gaps = [...steps.gaps, ...blanks]
  const more = gaps.length > 1 ? ` The table has ${plural(gaps.length - 1, 'more gap')}.` : ''
  if (gaps.length && !options.fillGaps) throw new GapError(gaps[0] + more)
  const missing = slots.filter((slot) => slot?.value === undefined).length
  const filled = gaps.slice(0, 1).map((gap) => ({
    message: `${gap}${more} 0 was taken for ${plural(missing, 'step')}.`,
  }))

  const start = calendar.startAt(steps.start)
  const mayBeEnds = step === 3600 && start === '01:00' && values.length === 24 && !timing?.areEnds
  const from = start || entries[0].when.elapsed === undefined ? ` from ${calendar.show(steps.start)}` : ''
  const subject = columns.name
    ? `"${columns.name}"`
    : used.length > 1
      ? 'Each column is a day, and each number'
      : 'Each number'
  const read = [...(timing?.columns ?? []), ...used]
  const headingsWhere = (isRead: boolean) =>
    headings.flatMap(({ text }, column) => (text && read.includes(column) === isRead ? [text] : []))
  return {
    step,
    ...(start && { start }),
    values,
    ...(columns.name && { column: columns.name }),
    choices: columns.names,
    columns: { used: headingsWhere(true), unused: headingsWhere(false) },
    unit,
    summary: `${plural(values.length, 'step')} of ${spanText(step)}${from}. ${subject} is ${meaningOf(kind, unit)}.`,
    warnings: [
      layout,
      timing,
      columns,
      { warnings },
      calendar,
      { warnings: mayBeEnds ? [HOURS_FROM_ONE, ...filled] : filled },
    ].flatMap((part) => part?.warnings ?? []),
  }
}

const ROWS_SAMPLED = 200
const OF_A_MODEL = /^(stations?|probability)$/i

/** Whether a grid has a column of times and one of values, for choosing a workbook's sheet or routing a dropped file. */
export function holdsSchedule(grid: Grid): boolean {
  const { value } = orFault(() => {
    const layout = layoutOf({ ...grid, rows: grid.rows.slice(0, ROWS_SAMPLED) })
    if (layout.headings.some(({ text }) => OF_A_MODEL.test(text))) return false
    const times = timeColumnsOf(layout)
    const taken = times.map(({ column }) => column)
    // Lengths of time beside a name for each row are service times. An elapsed time would start from 0.
    const namesRows = (column: number) => {
      const names = layout.rows.map(({ cells }) => textOf(cells[column]))
      return names.every((name) => /^\p{L}/u.test(name)) && new Set(names).size === names.length
    }
    if (times.every(({ first }) => first.elapsed) && layout.headings.some((_, at) => namesRows(at)))
      return false
    const holds = (kind: ScheduleOptions['kind']) => !orFault(() => valueColumnsOf(layout, taken, kind)).fault
    return taken.length > 0 && (holds('arrivals') || holds('servers'))
  })
  return !!value && !holdsJobLog(grid)
}
