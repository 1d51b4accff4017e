// A report with a row for each queue in each interval: which column names the queues, and their sum.
import { plural } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { shortList } from '../../base/suggestions.js'
import { textOf, type GridRow } from './grid.js'
import { columnsNamed, keyOf } from './headers.js'
import { namesDay, withDaysCarried, type Entry } from './schedule-calendar.js'
import type { When } from './schedule-clock.js'
import { isAmount, type Layout } from './schedule-layout.js'
import type { RowTimes } from './schedule-times.js'
import { isMeasure } from './schedule-values.js'
import { wordsOf } from './series.js'

const QUEUE =
  /^(?:\w+ )?(queue|skill|split|team|department|channel|site|group|line|service|campaign|region|host|csq|vdn)(?:[ /](name|id|no|number|group|skill))?$/
const ALL_QUEUES = /^(all( \w+s)?|sum|summe|gesamt|overall)[:.]?$|\b(sub)?totals?\b/i

export interface Queues {
  /** Those that name a row's queue: a site and a skill, say. */
  columns: number[]
  names: string[]
  nameOf: (row: GridRow) => string
  /** The one that the user asked for. */
  chosen?: string
  /** What the user's choice says of the column of values. */
  heading?: string
  isRead: (row: GridRow) => boolean
}

/** Equal for entries of the same day and time. */
const momentsOf = (entries: Entry[]) =>
  withDaysCarried(entries).map(({ when: { date, weekday, dayNumber, clock, elapsed, zone } }) =>
    JSON.stringify([date ?? weekday ?? dayNumber, clock, elapsed, zone]),
  )

/** Undefined unless rows share a time and differ in a name. `wanted` is a heading, a queue, or "heading: queue". */
export function queuesOf(layout: Layout, timing: RowTimes, wanted?: string): Queues | undefined {
  const { headings, lineOf } = layout
  const timed = layout.rows.flatMap((row, at) => {
    const when: When | undefined = timing.times[at]
    return when ? [{ row, when, place: lineOf(row), cell: '' }] : []
  })
  if (!timed.length || !headings.some(({ text }) => text)) return undefined
  const moments = momentsOf(timed)
  const isNamed = (column: number) => QUEUE.test(wordsOf(headings[column]))
  const pairsBy = (columns: number[]) =>
    new Set(timed.map(({ row }, at) => [moments[at], ...columns.map((each) => row.cells[each])].join('\n')))
      .size
  const distinct = pairsBy([])
  if (distinct === timed.length) return undefined
  // Times that start again further down may be another day's, under a name such as "Week 2".
  const areShared = moments.filter((moment, at) => moment === moments[at - 1]).length >= timed.length / 4
  const candidates = [...headings.keys()].filter((column) => {
    const isWorded = timed.every(
      ({ row }) => /\p{L}/u.test(textOf(row.cells[column])) && !isAmount(row.cells[column]),
    )
    const mayName = isNamed(column) || (isWorded && (areShared || !!timed[0].when.date))
    return mayName && !timing.columns.includes(column) && pairsBy([column]) > distinct
  })
  if (!candidates.length) return undefined
  const most = pairsBy(candidates)
  const alone = [...candidates.filter(isNamed), ...candidates].find((column) => pairsBy([column]) === most)
  const columns = alone === undefined ? candidates : [alone]
  const nameOf = ({ cells }: GridRow) => columns.map((column) => textOf(cells[column])).join(' / ')
  const isTotal = ({ cells }: GridRow) => columns.some((column) => ALL_QUEUES.test(textOf(cells[column])))
  // A row without a name could be a total as well as the queue above it.
  for (const { row } of timed) {
    const blank = columns.find((column) => !textOf(row.cells[column]))
    if (blank !== undefined && !isTotal(row))
      throw new ModelError(`${layout.placeOf(row, blank)} is blank. Name the row's queue, or remove the row.`)
  }
  const names = [...new Set(timed.map(({ row }) => nameOf(row)))]

  const named = (text = '') =>
    names.find((name) => name === text) ?? names.find((name) => !!keyOf(name) && keyOf(name) === keyOf(text))
  const [, before, after] = /^(.+?): (.+)$/.exec(wanted ?? '') ?? []
  const isHeading = wanted === undefined || columnsNamed(headings, wanted).length > 0
  const chosen = isHeading ? undefined : (named(wanted) ?? named(after))
  const listed = shortList(
    names.map((name) => `"${name}"`),
    12,
  )
  if (!isHeading && chosen === undefined)
    throw new ModelError(`The table has no column or queue "${wanted}". Its queues are ${listed}.`)
  if (chosen === undefined && !columns.some(isNamed) && names.some(isMeasure))
    throw new ModelError(
      `Each time has several rows, ${listed}, which are not queues and cannot be added up. Choose one as the column.`,
    )
  return {
    columns,
    names,
    nameOf,
    chosen,
    heading: isHeading ? wanted : named(wanted) ? undefined : before,
    isRead: (row) => (chosen === undefined ? !isTotal(row) : nameOf(row) === chosen),
  }
}

/** One entry for each time. A queue's second row at a time is kept apart: it is another day's, or a fault. */
export function addedUp(entries: Entry[], { names }: Queues): { sums: Entry[]; warnings: Problem[] } {
  const moments = momentsOf(entries)
  const seen = new Map<string, number>()
  const sums = new Map<string, Entry>()
  entries.forEach((entry, at) => {
    const own = `${moments[at]} ${entry.queue}`
    seen.set(own, (seen.get(own) ?? 0) + 1)
    const key = `${moments[at]} ${seen.get(own)}`
    const sum = sums.get(key)
    if (!sum) sums.set(key, { ...entry })
    else if (JSON.stringify(sum.when.end) !== JSON.stringify(entry.when.end))
      throw new ModelError(`${entry.place} starts with ${sum.place.toLowerCase()}, but ends at another time.`)
    else if (entry.value !== undefined) sum.value = (sum.value ?? 0) + entry.value
  })
  const added = new Set(entries.map(({ queue }) => queue))
  const list = (isAdded: boolean) =>
    shortList(
      names.flatMap((name) => (added.has(name) === isAdded ? [`"${name}"`] : [])),
      12,
    )
  const absent = added.size * sums.size - entries.length
  const messages = [
    `The rows for ${list(true)} were added up. For one of them alone, choose it as the column.`,
    added.size < names.length && `The rows for ${list(false)} were left out as totals.`,
    absent > 0 && `A queue has no row for a step in ${plural(absent, 'place')}, and adds nothing there.`,
  ]
  // A time that the first queue lacks is found last. Within one day, the clock puts it in its place.
  const timeOf = ({ when }: Entry) => when.clock ?? when.elapsed ?? 0
  const isOneDay = entries.every(
    (entry, at) =>
      !namesDay(entry.when) &&
      (entry.queue !== entries[at - 1]?.queue || timeOf(entry) > timeOf(entries[at - 1])),
  )
  const isByQueue = entries.filter(({ queue }, at) => queue !== entries[at - 1]?.queue).length === added.size
  const ordered = [...sums.values()].sort((a, b) => (isOneDay && isByQueue ? timeOf(a) - timeOf(b) : 0))
  return { sums: ordered, warnings: messages.flatMap((message) => (message ? [{ message }] : [])) }
}
