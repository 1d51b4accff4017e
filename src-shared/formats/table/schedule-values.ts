// Which column of a schedule holds the arrivals or the servers, and in what unit.
import { ModelError, type Problem } from '../../base/problems.js'
import { shortList } from '../../base/suggestions.js'
import { parseQuantity } from '../../base/units.js'
import { LIMITS } from '../../model/limits.js'
import * as ranges from '../../model/ranges.js'
import { isErrorCell, textOf, type Grid, type GridRow } from './grid.js'
import { columnLabel, columnNamed, headingOf, isRateUnit, unitOf, type Heading } from './headers.js'
import { CellReader, type DecimalMark } from './numbers.js'
import { isDayOnly, whenIn } from './schedule-clock.js'
import { isAmount, isBlank, type Layout } from './schedule-layout.js'
import { wordsOf } from './series.js'
import { COUNT, COUNTED, multipleOf, rateUnitOf } from './throughputs.js'

export type Kind = 'arrivals' | 'servers'

const MEASURE =
  /%|\b(aht|asa|att|acw|sl|sla|level|occupancy|shrinkage|util\w*|cpu|memory|latency|duration|time|wait\w*|talk|hold|speed|percent\w*|pct|p\d\d|cost|id|year|month|erlangs?|bytes)\b/
const LOST =
  /\b(aband\w*|abn|aban|lost|missed|dropped|blocked|errors?|fail\w*|rejected|transferred|outbound)\b/
const STAFF =
  /\b(agents?|staff\w*|servers?|ftes?|headcount|heads|operators?|workers?|people|employees|seats|tellers?|cashiers?|nurses|doctors|instances|replicas|pods|threads|roster\w*)\b/
const OFFERED = /\b(offered|arrivals?|arrived|arriving|incoming|inbound|received|presented|demand|nco)\b/
const SERVED = /\b(answered|handled|completed|completions|served|processed|resolved|nch)\b/
const THINGS = /\b(calls?|customers|patients|visitors|emails|cases|forecast|anrufe|appels|llamadas)\b/
const PERIODS: Record<string, string | undefined> = { hourly: '/h', daily: '/day' }

const isCounted = (words: string) =>
  [OFFERED, SERVED, THINGS, COUNT, COUNTED].some((each) => each.test(words))
const rateIn = (heading: Heading) =>
  rateUnitOf(heading) ?? PERIODS[/\b(hourly|daily) rate\b/.exec(wordsOf(heading))?.[1] ?? '']

/** Whether a row's label names something measured, such as "Answered", and no queue. */
export const isMeasure = (label: string) =>
  [MEASURE, LOST, STAFF, OFFERED, SERVED, /\b(forecast|actuals?|plan\w*|budget)\b/].some((each) =>
    each.test(label.toLowerCase()),
  )

const RANK = { other: 0, unknown: 1, served: 2, likely: 3, named: 4 }

function rankOf(heading: Heading, kind: Kind): number {
  const words = wordsOf(heading)
  const isDuration = /^(ms|s|secs?|seconds|mins?|minutes)$/.test(heading.unit ?? '') && !isCounted(words)
  if (MEASURE.test(words) || LOST.test(words) || isDuration) return RANK.other
  const isTraffic = isCounted(words.replace(COUNT, '').replace('total', '')) || !!rateIn(heading)
  if (kind === 'servers') {
    if (STAFF.test(words)) return /\bper\b|\//.test(words) && isTraffic ? RANK.other : RANK.named
    return isTraffic
      ? RANK.other
      : /\b(scheduled|required|on duty)\b/.test(words)
        ? RANK.likely
        : RANK.unknown
  }
  if (STAFF.test(words) && (!isTraffic || /(per |\/ ?)(agent|server|fte)/.test(words))) return RANK.other
  if (OFFERED.test(words)) return RANK.named
  if (SERVED.test(words)) return RANK.served
  return isCounted(words) || isTraffic || /\brate\b/.test(words) ? RANK.likely : RANK.unknown
}

export interface ValueColumns {
  /** Several where each is a day. */
  used: number[]
  /** What a user may choose by. */
  names: string[]
  name?: string
  warnings: Problem[]
}

export function valueColumnsOf(layout: Layout, taken: number[], kind: Kind, wanted?: string): ValueColumns {
  const { rows } = layout
  const headings = layout.headings.map((heading, column) =>
    heading.text ? heading : headingOf(columnLabel(layout, column)),
  )
  const isDay = (column: number) => isDayOnly(whenIn(headings[column].text))
  const free = headings.map((_, column) => column).filter((column) => !taken.includes(column))
  const rank = (column: number) => rankOf(headings[column], kind)
  // A column that is well named is not passed over for being empty or spoilt.
  const numeric = free.filter(
    (column) =>
      rows.some(({ cells }) => isAmount(cells[column]) || isErrorCell(cells[column])) ||
      ((isDay(column) || rank(column) === RANK.named) && rows.every(({ cells }) => isBlank(cells[column]))),
  )
  const fitting = numeric.filter(rank)
  const namesOf = (columns: number[]) => columns.map((column) => headings[column].text)
  const quoted = (columns: number[]) =>
    shortList(
      namesOf(columns).map((name) => `"${name.slice(0, 60)}"`),
      6,
    )
  if (wanted !== undefined) {
    const column = columnNamed({ ...layout, headings }, wanted)
    if (taken.includes(column))
      throw new ModelError(`The table's column "${wanted}" holds times or the names of queues, not ${kind}.`)
    const names = namesOf(free.filter((each) => each === column || fitting.includes(each)))
    return { used: [column], names, name: headings[column].text, warnings: [] }
  }
  const names = namesOf(fitting)
  const days = fitting.filter(isDay)
  if (days.length > 1 && taken.length) return { used: days, names, warnings: [] }
  if (!fitting.length)
    throw new ModelError(
      numeric.length
        ? `The table has no column of ${kind}, only ${quoted(numeric)}. Choose a column if it is one of these.`
        : `The table has no column of numbers for the ${kind}.`,
    )
  if (fitting.length > 1 && !taken.length && fitting.every((column) => rank(column) === RANK.unknown))
    throw new ModelError(`The table has no times, and several columns: ${quoted(fitting)}. Choose one.`)
  const best = fitting.reduce((found, column) => (rank(column) > rank(found) ? column : found))
  const rivals = fitting.filter(
    (column) => column !== best && rank(column) >= Math.min(rank(best), RANK.likely),
  )
  const messages = [
    rivals.length && `The ${kind} were taken from ${quoted([best])}, but could be in ${quoted(rivals)}.`,
    rank(best) === RANK.served &&
      `${quoted([best])} leaves out those who gave up or were turned away, so the arrivals may be higher.`,
  ]
  return {
    used: [best],
    names,
    name: layout.headings[best].text || (fitting.length > 1 ? headings[best].text : undefined),
    warnings: messages.flatMap((message) => (message ? [{ message }] : [])),
  }
}

function chosenUnit(unit: string): string {
  const spelled = unitOf(unit)
  const known = [spelled, `/${spelled}`].find((each) => each === 'count' || isRateUnit(each))
  if (known) return known
  throw new ModelError(`"${unit}" is no unit for a table of arrivals. Use count, or a rate such as /h or /s.`)
}

/** The unit of plain numbers, and a warning if it is a guess. */
function unitFor(heading: Heading, { above }: Layout): { unit: string; doubt?: string } {
  const words = wordsOf(heading)
  const subject = heading.text && !whenIn(heading.text) ? `"${heading.text}"` : 'Each number'
  if (/\b(cumulative|running total)\b/.test(words) || heading.text.endsWith('_total'))
    throw new ModelError(
      `The table's ${subject} is a running total. Give the count in each step, or choose its unit.`,
    )
  const named = rateIn(heading)
  if (named) return { unit: named }
  const titles = above.map(headingOf)
  const title = titles.find(rateIn)
  if (/\b(rate|throughput|lambda)\b|λ/.test(words) && !title)
    throw new ModelError(
      `The table's ${subject} is a rate with no unit. End the heading with one, such as "(/h)", or choose the unit.`,
    )
  const isCount = isCounted(words) && !/\brate\b/.test(words)
  if (title && !isCount)
    return { unit: rateIn(title) ?? '', doubt: `${subject} was read as a rate, as "${title.text}" says.` }
  const hasOtherPeriod =
    /(\/|\bper\b|\bpro\b|\bpar\b|\bpor\b)(?! ?(interval|period|row|step))|hourly|daily/.test(words)
  const isPlain = isCount
    ? !title && !hasOtherPeriod
    : subject === 'Each number' && titles.some((each) => isCounted(wordsOf(each)))
  const doubt = `${subject} was read as a count in each step. If it is a rate, choose its unit.`
  return { unit: 'count', doubt: isPlain ? undefined : doubt }
}

class PlacedReader extends CellReader {
  constructor(
    grid: Grid,
    private readonly layout: Layout,
    decimal?: DecimalMark,
  ) {
    super({ ...grid, warnings: [] }, layout, decimal)
  }

  override placeOf(row: GridRow, column: number): string {
    return this.layout.placeOf(row, column)
  }
}

export interface Values {
  /** By column and row: counts, or per second. Undefined for a blank cell. */
  numbers: (number | undefined)[][]
  unit: string
  warnings: Problem[]
}

export function readValues(
  grid: Grid,
  layout: Layout,
  { used }: ValueColumns,
  options: { kind: Kind; unit?: string; decimal?: DecimalMark },
): Values {
  // Times such as 08.30 say nothing of the decimal mark.
  const rows = layout.rows.map(({ number, cells }) => ({
    number,
    cells: cells.map((cell, column) => (column < used[0] && /^\d\d?\.\d\d$/.test(textOf(cell)) ? '' : cell)),
  }))
  const reader = new PlacedReader(grid, { ...layout, rows }, options.decimal)
  const heading = layout.headings[used[0]]
  const columns = used.map((column) => reader.written(column, rows))
  const cells = columns.flat().filter((cell) => !!cell)
  const isServers = options.kind === 'servers'
  const isNoun = (unit: string) => /^\p{L}+$/u.test(unit) && (isServers ? STAFF.test(unit) : isCounted(unit))
  const isRate = ({ unit }: { unit: string }) => !isServers && !!unit && !isNoun(unit)
  const own = cells.find(isRate)
  const plain = cells.find((cell) => !isRate(cell) && Number(cell.text) !== 0)
  if (own && plain && !options.unit && !rateIn(heading)) {
    const column = used[columns.findIndex((each) => each.includes(own))]
    throw new ModelError(
      `${layout.placeOf(own.row, column)}: "${own.text}" has a unit, but other numbers have none. Write them all alike.`,
    )
  }
  const ownUnit = own && [unitOf(own.unit), '/s'].find(isRateUnit)
  const { unit, doubt } = isServers
    ? { unit: 'count' }
    : ownUnit && !plain
      ? { unit: ownUnit }
      : options.unit
        ? { unit: chosenUnit(options.unit) }
        : unitFor(heading, layout)
  const period = unit === 'count' ? 1 : 1 / parseQuantity(`1 ${unit}`, 'rate')
  const range = isServers ? ranges.wholeNumber(0, LIMITS.servers) : ranges.notNegative
  const multiple = multipleOf(heading)
  const numbers = columns.map((written, at) =>
    written.map(
      (cell) =>
        cell &&
        reader.value(cell, used[at], range, () => {
          if (isRate(cell) && unit === 'count') throw new ModelError(`"${cell.text}" is not a count.`)
          if (isRate(cell)) return parseQuantity(cell.text, 'rate')
          const text = isNoun(cell.unit) ? cell.text.slice(0, -cell.unit.length) : cell.text
          return (multiple * parseQuantity(text, 'number')) / period
        }),
    ),
  )
  return { numbers, unit, warnings: [...reader.warnings, ...(doubt ? [{ message: doubt }] : [])] }
}
