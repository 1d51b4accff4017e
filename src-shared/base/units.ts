// Reads quantities as people type them: "80 ms", "3m30s", "50 rps", "100/30min", "25%", "11/20".
import { ModelError } from './problems.js'

export type Dimension = 'time' | 'rate' | 'fraction' | 'number'

export const TIME_UNITS = ['us', 'ms', 's', 'min', 'h', 'd'] as const
export type TimeUnit = (typeof TIME_UNITS)[number]

export const SECONDS_IN: Record<TimeUnit, number> = { us: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, d: 86400 }
const YEAR = 365.25 * SECONDS_IN.d

const byWord = (spellings: [value: number, words: string][]) =>
  new Map(spellings.flatMap(([value, words]) => words.split(' ').map((word) => [word, value] as const)))

const SECONDS = byWord([
  [1e-9, 'ns nanosecond nanoseconds'],
  [SECONDS_IN.us, 'us μs usec microsecond microseconds'],
  [SECONDS_IN.ms, 'ms msec msecs millisecond milliseconds'],
  [SECONDS_IN.s, 's sec secs second seconds'],
  [SECONDS_IN.min, 'm min mins minute minutes'],
  [SECONDS_IN.h, 'h hr hrs hour hours'],
  [SECONDS_IN.d, 'd day days'],
  [7 * SECONDS_IN.d, 'w wk wks week weeks'],
  [YEAR / 12, 'mo mth month months'],
  [YEAR, 'y yr yrs year years annum'],
])
const MULTIPLES = byWord([
  [1e3, 'k thousand'],
  [1e6, 'mil mio mn million'],
  [1e9, 'bil bn billion'],
])

const EXAMPLES: Record<Dimension, string> = {
  time: 'a time, such as 80 ms, 1.5 s or 3m30s',
  rate: 'a rate, such as 50/s, 300 calls/hour or 100/30min',
  fraction: 'a share, such as 25%, 0.25 or 1/4',
  number: 'a number',
}

const DIGITS = String.raw`(?:\d[\d,]*\.?\d*|\.\d+)(?:e[+-]?\d+)?`
const LEADING_NUMBER = new RegExp(`^(${DIGITS}) ?(.*)$`)
const LEADING_RATIO = new RegExp(`^(${DIGITS}) ?(?:/|in|of) ?(${DIGITS}) ?(.*)$`)
const TIME_PART = new RegExp(`(${DIGITS}) ?([a-zμ]+) ?`, 'gy')
const CLOCK = /^(?:(\d+):(?=\d\d?:))?(\d+):([0-5]\d(?:[.,]\d+)?) ?([a-z]*)$/
/** An amount, then "/", "per" or the like, and a period. */
const PER = /^(.+?) ?(?:\/|(?<![a-z])(?:per|every|each|an?)(?![a-z])) ?([^/]+)$/
/** rps, qps, tpm, reqps, but not bps. */
const ABBREVIATED_RATE = /(?<=[\d. ]k?)(?:(?:req|[ceopqrtw])p([smhd])|iops|hz)$/
/** Words that count something else than jobs, or would change the number before them. */
const NO_JOBS =
  /^(?:[kmgt]?i?(?:b|bits?|bytes?)|[km](?:req|ops|msg|tx)s?|hundreds?|dozens?|lakhs?|crores?|percent|thousands|millions|billions)$/

function parseNumber(digits: string): number {
  if (!digits.includes(',')) return Number(digits)
  if (/^[1-9]\d{0,2},(?!000)\d{3}$/.test(digits)) {
    const [whole, decimal] = [digits.replace(',', ''), digits.replace(',', '.')]
    throw new ModelError(`"${digits}" could mean ${whole} or ${Number(decimal)}. Write it without the comma.`)
  }
  const isGrouped = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits)
  return Number(isGrouped ? digits.replaceAll(',', '') : digits.replace(',', '.'))
}

/** Shifts the decimal point where it can, so that "80 ms" is the same double as 0.08. */
export function scaled(value: number, factor: number): number {
  if (factor === 1) return value
  const power = Math.round(Math.log10(factor))
  if (!Number.isFinite(value) || !(Math.abs(factor / 10 ** power - 1) <= 1e-12)) return value * factor
  const [mantissa, exponent] = value.toExponential().split('e')
  return Number(`${mantissa}e${Number(exponent) + power}`)
}

// Each reader below takes normalised text without a sign, and gives NaN for what it cannot read.

/** A number or a ratio, and the text that follows it. */
function leadingValue(text: string): [value: number, rest: string] {
  const ratio = LEADING_RATIO.exec(text)
  if (ratio) return [parseNumber(ratio[1]) / parseNumber(ratio[2]), ratio[3]]
  const plain = LEADING_NUMBER.exec(text)
  return plain ? [parseNumber(plain[1]), plain[2]] : [NaN, '']
}

/** "2k calls" is 2,000 and ["calls"]. */
function leadingAmount(text: string): [value: number, words: string[]] {
  const [value, rest] = leadingValue(text)
  const words = rest.split(' ').filter(Boolean)
  const multiple = MULTIPLES.get(words[0])
  return multiple ? [scaled(value, multiple), words.slice(1)] : [value, words]
}

function readClock([, hours, minutes, seconds, unit]: RegExpExecArray): number {
  const value = 3600 * Number(hours ?? 0) + 60 * Number(minutes) + Number(seconds.replace(',', '.'))
  const named = unit ? SECONDS.get(unit) : 1
  if (hours && Number(minutes) > 59) return NaN
  if (named === 3600) return hours ? value : 60 * value
  return named === 1 || named === 60 ? value : NaN
}

/** "1h 30min": the units must fall. */
function readCompoundTime(text: string): number {
  const parts = [...text.matchAll(TIME_PART)]
  const units = parts.map(([, , unit]) => SECONDS.get(unit) ?? NaN)
  const isWhole = parts.length > 1 && parts.map(([part]) => part).join('') === text
  if (!isWhole || units.some((unit, at) => at > 0 && !(unit < units[at - 1]))) return NaN
  return parts.reduce((sum, [, digits], at) => sum + scaled(parseNumber(digits), units[at]), 0)
}

function readTime(text: string): number {
  const clock = CLOCK.exec(text)
  if (clock) return readClock(clock)
  // "5m" is how tools write five minutes, but "5 m" is as likely half of "5 ms".
  if (text.endsWith(' m')) return NaN
  const [value, unit] = leadingValue(text)
  const seconds = unit ? SECONDS.get(unit) : 1
  return seconds ? scaled(value, seconds) : readCompoundTime(text)
}

function readRate(text: string): number {
  const spelledOut = text.replace(ABBREVIATED_RATE, (_, period?: string) => `/${period ?? 's'}`)
  const [, amount, period = 's'] = PER.exec(spelledOut) ?? []
  const [count, nouns] = leadingAmount(amount ?? text)
  const areJobs = nouns.every(
    (noun) =>
      /^\p{L}{2,}\.?$/u.test(noun) && !SECONDS.has(noun) && !MULTIPLES.has(noun) && !NO_JOBS.test(noun),
  )
  if (!areJobs || nouns.length > (amount ? 2 : 0)) return NaN
  const seconds = SECONDS.get(period) ?? readTime(period)
  return seconds >= 1 ? count / seconds : scaled(count, 1 / seconds)
}

function readFraction(text: string): number {
  const [value, unit] = leadingValue(text)
  if (!unit) return value
  return /^(%|percent|pct)$/.test(unit) ? scaled(value, 0.01) : NaN
}

function readNumber(text: string): number {
  const [value, words] = leadingAmount(text)
  return /^[x×]?$/.test(words.join(' ')) ? value : NaN
}

const READERS = { time: readTime, rate: readRate, fraction: readFraction, number: readNumber }

function normalised(text: string, dimension: Dimension): string {
  const plain = text.normalize('NFKC').replace('−', '-').replace('⁄', '/').replace(/\s+/g, ' ').trim()
  // Only its case tells a million from a minute.
  const spelled = dimension === 'time' ? plain : plain.replace(/^([\d.,]+) ?M(?![A-Za-z])/, '$1 million')
  return spelled.toLowerCase().replace(/(?<=^[+-]?\d{1,3}(?:[ '’_]\d{3})*)[ '’_](?=\d{3}(?![\d/]\d))/g, '')
}

/** In seconds, per second or as a fraction. A bare number is already in those. */
export function parseQuantity(text: string, dimension: Dimension): number {
  const plain = normalised(text, dimension)
  const value = READERS[dimension](plain.replace(/^[+-]/, ''))
  if (!Number.isFinite(value)) throw new ModelError(`"${text.trim()}" is not ${EXAMPLES[dimension]}.`)
  return plain.startsWith('-') ? 0 - value : value
}

/** How text that could mean two things was taken, as a sentence to show. */
export function readingOf(text: string, dimension: Dimension): string | undefined {
  if (dimension !== 'time' && dimension !== 'rate') return undefined
  const plain = normalised(text, dimension)
  const said = `"${text.trim()}" was read`
  const [, minutes, seconds] = /(?<![\d:])(\d+):(\d\d(?:[.,]\d+)?)(?: ?s\w*)?$/.exec(plain) ?? []
  if (minutes)
    return `${said} as minutes and seconds: ${Number(minutes)} min ${Number(seconds.replace(',', '.'))} s. For hours and minutes, write ${minutes}:${seconds}:00.`
  if (dimension === 'time' && /^[\d.,]+m$/.test(plain)) return `${said} as minutes.`
  const isMonthly = SECONDS.get(/[a-z]+$/.exec(plain)?.[0] ?? '') === YEAR / 12
  return isMonthly ? `${said} with a month of 30.44 days, a twelfth of a year.` : undefined
}

/** A count, in which a comma can only separate thousands. */
export function parseCount(text: string): number {
  const value = parseQuantity(text.replace(/(?<=\d)[, ](?=\d{3}(?!\d))/g, ''), 'number')
  if (!Number.isInteger(value)) throw new ModelError(`"${text.trim()}" is not a whole number.`)
  return value
}

/** What "+20%", "-10%", "x2", "2x" or "/2" multiplies by. Undefined for any other text. */
export function parseFactor(text: string): number | undefined {
  const plain = normalised(text, 'number')
  const change = /^([+-]) ?(.+%)$/.exec(plain)
  if (change) return (100 + scaled(parseQuantity(change[1] + change[2], 'fraction'), 100)) / 100
  const [, operator, factor] =
    /^([x×*/÷]) ?([\d.].*)$/.exec(plain) ?? /^()([\d.].*?) ?[x×]$/.exec(plain) ?? []
  if (!factor) return undefined
  const value = parseQuantity(factor, 'number')
  return operator === '/' || operator === '÷' ? 1 / value : value
}
