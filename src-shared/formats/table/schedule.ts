// A table of arrivals or servers by interval, as people have them.
import { plural } from '../../base/display.js'
import { ModelError, orFault, type Problem } from '../../base/problems.js'
import { LARGEST_QUANTITY } from '../../model/limits.js'
import { textOf, type Grid, type GridRow } from './grid.js'
import { columnLabel, unusedColumns, warningOfUnused } from './headers.js'
import { holdsJobLog } from './job-log.js'
import type { DecimalMark } from './numbers.js'
import { calendarOf, spanText, type Entry } from './schedule-calendar.js'
import { whenIn, type When } from './schedule-clock.js'
import { layoutOf } from './schedule-layout.js'
import { addedUp, queuesOf } from './schedule-queues.js'
import { refuseTooMany, stepsOf } from './schedule-steps.js'
import { rowTimesOf, timeColumnsOf } from './schedule-times.js'
import { readValues, valueColumnsOf } from './schedule-values.js'
import { THROUGHPUT_UNITS } from './throughputs.js'

export interface ScheduleOptions {
  /** What the values are. Arrivals come out per second; servers as whole numbers, 0 allowed. */
  kind: 'arrivals' | 'servers'
  /** The heading of the column of values. In a table with a row for each queue, also a queue or "heading: queue". */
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

const HANDLE_TIME = /(?<![a-z])(aht|att)(?![a-z])|(handl(e|ing)|talk|service)[ _]?(time|\()/i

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
  const queues = timing && queuesOf(layout, timing, options.column)
  const times = timing?.times.filter((_, at) => queues?.isRead(layout.rows[at]) ?? true)
  if (queues) layout.rows = layout.rows.filter(queues.isRead)
  const { rows } = layout
  const taken = [...(timing?.columns ?? []), ...(queues?.columns ?? [])]
  const columns = valueColumnsOf(layout, taken, kind, queues ? queues.heading : options.column)
  const added = queues?.chosen === undefined ? queues : undefined
  const { used } = columns
  refuseTooMany(
    Math.ceil((used.length * (times?.filter(Boolean) ?? rows).length) / (added?.names.length ?? 1)),
  )
  const { numbers, unit, warnings } = readValues(grid, layout, columns, options)
  if (!timing && !chosenStep)
    throw new ModelError('The table has no column of times. Add one, or give the length of a step.')

  const entries = used.flatMap((column, i) => {
    const day = timing && whenIn(headings[column].text)
    return rows.flatMap((row, at): Entry[] => {
      const when: When | undefined = times ? times[at] : { elapsed: at * (chosenStep ?? 0) }
      const cell = placeOf(row, column)
      const place = used.length > 1 ? cell : lineOf(row)
      return when
        ? [{ when: { ...day, ...when }, place, cell, value: numbers[i][at], queue: queues?.nameOf(row) }]
        : []
    })
  })
  if (entries.every(({ value }) => value === undefined))
    throw new ModelError(`The table has no values for the ${kind}.`)
  const total = added && addedUp(entries, added)
  const calendar = calendarOf(total?.sums ?? entries)
  // A time that the first queue lacks comes after all of that queue's rows.
  if (total?.sums.every(({ when }) => when.date)) calendar.slots.sort((a, b) => a.time - b.time)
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
    message: `${gap}${more} 0 was taken for ${added ? 'each gap' : plural(missing, 'step')}.`,
  }))

  const start = calendar.startAt(steps.start)
  const mayBeEnds = step === 3600 && start === '01:00' && values.length === 24 && !timing?.areEnds
  const from = start || entries[0].when.elapsed === undefined ? ` from ${calendar.show(steps.start)}` : ''
  const subject = columns.name
    ? `"${columns.name}"`
    : used.length > 1
      ? 'Each column is a day, and each number'
      : 'Each number'
  const read = [...(timing?.used ?? []), ...(queues?.columns ?? []), ...used].sort((a, b) => a - b)
  const unused = unusedColumns(layout, read)
  const handleTimes = unused
    .filter((label) => kind === 'arrivals' && HANDLE_TIME.test(label))
    .map((label) => ({
      message: `"${label}" holds handle times by interval, which are not read. The model's own service times hold in every step.`,
    }))
  // A choice of queue keeps the column of values that the user chose.
  const choiceOf = (queue: string) => (queues?.heading ? `${queues.heading}: ${queue}` : queue)
  const column = queues?.chosen === undefined ? columns.name : choiceOf(queues.chosen)
  const scope = queues ? `, for ${added ? 'all queues together' : `"${queues.chosen}"`}` : ''
  return {
    step,
    ...(start && { start }),
    values,
    ...(column && { column }),
    choices: [...columns.names, ...(queues?.names.map(choiceOf) ?? [])],
    columns: { used: read.map((each) => columnLabel(layout, each)), unused },
    unit,
    summary: `${plural(values.length, 'step')} of ${spanText(step)}${from}. ${subject} is ${meaningOf(kind, unit)}${scope}.`,
    warnings: [
      layout,
      timing,
      columns,
      total,
      { warnings: [...warnings, ...warningOfUnused(unused), ...handleTimes] },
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
