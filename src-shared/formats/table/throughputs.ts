// A column of throughputs: rates, counts in each interval, or a running total.
import { formatQuantity } from '../../base/display.js'
import { ModelError } from '../../base/problems.js'
import { parseQuantity } from '../../base/units.js'
import { headingOf, isRateUnit, unitOf, type Heading } from './headers.js'
import { checkCells, wordsOf, type ReadSeries, type SeriesSource } from './series.js'
import { isTimeOfDay } from './timestamps.js'

export const THROUGHPUT_UNITS: Record<string, string> = {
  '/s': 'per second',
  '/min': 'per minute',
  '/h': 'per hour',
  count: 'count in each interval',
  total: 'running total',
}

export const COUNT =
  /\b((?:request|req|call|hit)?counts?|cnt|sum|number of|num|volume|(per|each) (interval|period|row))\b|#|\/(interval|period)/
/** Things that are counted, though a dashboard may also call their rate so. */
export const COUNTED =
  /\b(total|hits|calls|requests|reqs|transactions|txns?|queries|orders|jobs|messages|events|completions|completed|arrivals|offered|handled|answered|contacts|chats|tickets|invocations|operations|visits|sessions|(page ?)?views)\b/
const RATE = /\b(i?rate|throughput|tput)\b/

export const namesThroughput = (heading: Heading) =>
  !!rateUnitOf(heading) || [COUNT, COUNTED, RATE].some((pattern) => pattern.test(wordsOf(heading)))

/** It may stand before a remark: "req/min (host a)", "rpm checkout". */
export function rateUnitOf(heading: Heading): string | undefined {
  const inside =
    /\b[rqt]p[smh]\b|(?:\/|\bper )(?:\d+ ?)?(?:s|sec|second|min|minute|h|hr|hour|day)(?=$|[ ),\]])/
  const words = wordsOf(heading)
    .replace(/\b(?:an?|each|every) (?=(?:second|minute|hour|day)\b)/, 'per ')
    .replace(/\b(?:(?:req|rec|rows|[cemw])p(?=[sm]\b)|op(?=m\b))/, 'rp')
  const units = [heading.unit, headingOf(heading.name).unit, unitOf(inside.exec(words)?.[0] ?? '')]
  return units.find(isRateUnit)
}

/** "Requests (thousands)" and "k req/s" scale every plain number. */
export function multipleOf(heading: Heading): number {
  const words = wordsOf(heading)
  if (/\bthousands?\b|[([]'?(k|000s?|x ?1,?000)[)\]]|\bk ?(req|ops|[rqt]p[sm])/.test(words)) return 1e3
  return /\bmillions?\b/.test(words) ? 1e6 : 1
}

export interface Timing {
  /** By row, in seconds. */
  times?: number[]
  interval?: number
  /** The name of its file, for a column that is only headed "value". */
  subject?: string
}

/** The rows' positions, earliest first. Times of day may pass midnight, so only their direction counts. */
function inTimeOrder(count: number, times: number[] = []): number[] {
  const positions = Array.from({ length: count }, (_, at) => at)
  if (!isTimeOfDay(times) && times.every(Number.isFinite))
    return positions.sort((a, b) => times[a] - times[b])
  const falls = times.filter((time, at) => time < times[at - 1]).length
  return 2 * falls >= count ? positions.reverse() : positions
}

function guessUnit(
  heading: Heading,
  numbers: number[],
  { interval, subject = '' }: Timing,
): Pick<ReadSeries, 'unit' | 'basis'> {
  const words = wordsOf(heading)
  const named = rateUnitOf(heading)
  if (named) return { unit: named, basis: 'heading' }
  if (RATE.test(words)) return { unit: '/s', basis: 'guess' }
  if (/\b(cumulative|running total)\b/.test(words)) return { unit: 'total', basis: 'heading' }
  // A few rising counts may be a ramp, but Prometheus ends only its counters in "_total".
  const falls = numbers.filter((value, at) => value < numbers[at - 1]).length
  const isCounter = /_(total|seconds_count)\b/.test(heading.text)
    ? falls <= numbers.length / 10
    : /\b(total|counter)\b/.test(words) && numbers.length >= 10 && !falls
  if (isCounter) return { unit: 'total', basis: 'guess' }
  if (COUNT.test(words)) return { unit: 'count', basis: 'heading' }
  const about = `${words} ${wordsOf(headingOf(subject))}`
  const isCounted = interval && (COUNTED.test(about) || COUNT.test(about)) && numbers.every(Number.isInteger)
  return { unit: isCounted ? 'count' : '/s', basis: 'guess' }
}

/** The first row has no rate, nor has one at which the counter was reset. */
function ratesOfTotal(totals: Float64Array, times: number[] | undefined, interval: number) {
  const rates = totals.map(() => NaN)
  inTimeOrder(totals.length, times).forEach((at, i, order) => {
    const [now, before] = [totals[at], i ? totals[order[i - 1]] : NaN]
    const elapsed = times ? times[at] - times[order[i - 1]] : interval
    if (now >= before) rates[at] = (now - before) / (elapsed > 0 ? elapsed : interval)
  })
  return rates
}

function chosenUnit(unit: string, { text }: Heading): string {
  const spelled = unitOf(unit)
  const known = [spelled, `/${spelled}`].find(
    (each) => Object.hasOwn(THROUGHPUT_UNITS, each) || isRateUnit(each),
  )
  if (known) return known
  throw new ModelError(
    `"${unit}" is no unit for the throughput "${text}". Use count, total, or a period such as /s, /min or /5min.`,
  )
}

/** Per second. */
export function readThroughputs(source: SeriesSource, timing: Timing): ReadSeries {
  const { heading, units, example, facts } = source.column
  const { times, interval } = timing
  checkCells(source, ['rate'], 'a throughput')
  const multiple = multipleOf(heading)
  const numbers = source.column.numbers.map((value, at) => (units?.[at] ? value : multiple * value))
  const plain = inTimeOrder(numbers.length, times)
    .filter((at) => !units?.[at] && !Number.isNaN(numbers[at]))
    .map((at) => numbers[at])
  const chosen = source.unit && chosenUnit(source.unit, heading)
  if (example && !plain.some(Boolean)) {
    if (chosen)
      throw new ModelError(
        `The cells of "${heading.text}" have their own unit, as in "${example}", so no other can be chosen.`,
      )
    return { values: numbers, unit: 'cells', meaning: `rate, as in "${example}"`, basis: 'cells' }
  }

  const known = facts?.role === 'utilization' ? undefined : facts?.unit
  const { unit, basis } = chosen
    ? { unit: chosen, basis: 'chosen' as const }
    : example && !rateUnitOf(heading)
      ? { unit: '/s', basis: 'guess' as const }
      : known && (known === 'count' || known === 'total' || isRateUnit(known))
        ? { unit: known, basis: 'heading' as const }
        : facts?.isUnitUnknown
          ? { unit: heading.text.includes('increase') ? 'count' : '/s', basis: 'guess' as const }
          : guessUnit(heading, plain, timing)
  const period = isRateUnit(unit) ? 1 / parseQuantity(`1 ${unit}`, 'rate') : interval
  if (!period)
    throw new ModelError(
      `The column "${heading.text}" holds counts, and no column of times tells how long a row is. Give the interval, or the column’s unit.`,
    )
  const length = formatQuantity(period, 'time')
  const meaning =
    unit === 'count'
      ? `count in ${length}`
      : (THROUGHPUT_UNITS[unit.replace(/^\/sec.*/, '/s')] ?? `per ${length}`)
  if (basis === 'guess') {
    const other =
      unit === '/s'
        ? `counts${interval ? ` in ${formatQuantity(interval, 'time')}` : ''} or another rate`
        : unit === 'count'
          ? 'a rate'
          : 'counts in each interval'
    source.warnings.push({
      message: `The column "${heading.text}" names no unit, and was read as ${unit === '/s' ? 'a rate' : 'a'} ${meaning}. If it holds ${other}, choose its unit.`,
    })
  }
  const values =
    unit === 'total'
      ? ratesOfTotal(numbers, times, period)
      : numbers.map((value, at) => (units?.[at] ? value : value / period))
  return {
    values,
    unit,
    meaning: multiple > 1 ? `${meaning}, in ${multiple > 1e3 ? 'millions' : 'thousands'}` : meaning,
    basis,
  }
}
