// Tells a log with a row for each job from a table with a row for each interval.
import { orFault } from '../../base/problems.js'
import { textOf, type Grid } from './grid.js'
import { isRateUnit, sheetFrom } from './headers.js'
import { DAY, daysOf, whenIn } from './schedule-clock.js'
import { isAmount, layoutOf } from './schedule-layout.js'
import { wordsOf } from './series.js'

const ROWS_SAMPLED = 200
const JOB_ID =
  /^(call|ticket|request|req|case|job|order|event|contact|chat|customer|patient|incident|transaction)[ :.-]*(id|no\.?|number|ref|key|#)?$/
const OF_A_JOB = /\b(wait\w*|handl\w+|talk|duration|elapsed|latency|took|time|status|outcome)\b/
/** Only many jobs together have a count, a mean or a share. */
const OF_AN_INTERVAL =
  /%|\b(calls|requests|tickets|jobs|orders|arrivals|offered|answered|count|volume|rate|throughput|users|agents|cpu|util\w*|aht|avg|average|mean|p\d\d)\b/

const isMostly = <T>(items: T[], test: (item: T) => unknown) => items.filter(test).length > 0.7 * items.length

/** In seconds. The order of day and month does not matter here. */
function momentIn(text: string): number {
  if (/^1\d{9}(\d{3}|\.\d+)?$/.test(text)) return Number(text) / (Number(text) > 1e12 ? 1000 : 1)
  const when = whenIn(text)
  if (!when || when.end || (!when.date && when.clock === undefined)) return NaN
  const { year = 2000, month = 1, day = 1 } = when.date ?? {}
  return DAY * (daysOf(year, month, day) || daysOf(year, day, month)) + (when.clock ?? 0)
}

/** Intervals are equally far apart, and have equally many rows. */
function isRegular(moments: number[]): boolean {
  const counts = new Map<number, number>()
  for (const moment of moments.toSorted((a, b) => a - b)) counts.set(moment, (counts.get(moment) ?? 0) + 1)
  const times = [...counts.keys()]
  const steps = times.slice(1).map((time, at) => time - times[at])
  return [steps, [...counts.values()]].every((values) => {
    const median = values.toSorted((a, b) => a - b)[values.length >> 1]
    return values.length < 3 || isMostly(values, (value) => Math.abs(value / median - 1) < 0.15)
  })
}

/** Whether each row is one call, ticket, request or event. */
export function holdsJobLog(grid: Grid): boolean {
  const rows = grid.rows.slice(0, ROWS_SAMPLED)
  // A log may hold no number at all, and then its first row is the headings.
  const layout = orFault(() => layoutOf({ ...grid, rows })).value
  const { headings, rows: body } = layout ?? sheetFrom({ ...grid, rows }, 0)
  const columns = headings.map((heading, column) => {
    const texts = body.map(({ cells }) => textOf(cells[column])).filter(Boolean)
    const moments = texts.map(momentIn).filter(Number.isFinite)
    const isTime = moments.length > 0.7 * body.length
    return { heading, words: wordsOf(heading), texts, moments, isTime }
  })
  const times = columns.filter(({ isTime }) => isTime)
  const amounts = columns.filter(({ isTime, texts }) => !isTime && isMostly(texts, isAmount))
  if (
    !times.length ||
    amounts.some(({ heading, words }) => isRateUnit(heading.unit) || OF_AN_INTERVAL.test(words))
  )
    return false
  const isId = ({ words, texts }: (typeof columns)[number]) =>
    // "Call" alone may head a count.
    JOB_ID.test(words) &&
    (!!JOB_ID.exec(words)?.[2] || (new Set(texts).size === texts.length && !texts.some(isAmount)))
  if (columns.some(isId)) return true
  const isOfJobs = !amounts.length || times.length > 1 || amounts.some(({ words }) => OF_A_JOB.test(words))
  const isRound = (moment: number) => moment % 300 === 0
  return isOfJobs && times.some(({ moments }) => !moments.every(isRound) && !isRegular(moments))
}
