// Reads quantities as people type them: "80 ms", "30/min", "25%".
import { own } from './lookup.js'
import { ModelError } from './problems.js'
import type { TimeUnit } from './schema.js'

export type Dimension = 'time' | 'rate' | 'fraction' | 'number'

export const SECONDS_IN: Record<TimeUnit, number> = { us: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, d: 86400 }

const SPELLINGS: [seconds: number, words: string][] = [
  [1e-9, 'ns nanosecond nanoseconds'],
  [SECONDS_IN.us, 'us µs μs usec microsecond microseconds'],
  [SECONDS_IN.ms, 'ms msec msecs millisecond milliseconds'],
  [SECONDS_IN.s, 's sec secs second seconds'],
  [SECONDS_IN.min, 'min mins minute minutes'],
  [SECONDS_IN.h, 'h hr hrs hour hours'],
  [SECONDS_IN.d, 'd day days'],
]
const SECONDS_BY_WORD = Object.fromEntries(
  SPELLINGS.flatMap(([seconds, words]) => words.split(' ').map((word) => [word, seconds])),
)

const EXAMPLES: Record<Dimension, string> = {
  time: 'a time, such as 80 ms, 1.5 s or 2 min',
  rate: 'a rate, such as 2/s, 30/min or 7200/h',
  fraction: 'a share, such as 25% or 0.25',
  number: 'a number',
}

const QUANTITY = /^([+-]?(?:\d[\d,]*\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(.*)$/

function parseNumber(digits: string): number {
  if (!digits.includes(',')) return Number(digits)
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    const [whole, decimal] = [digits.replace(',', ''), digits.replace(',', '.')]
    throw new ModelError(`"${digits}" could mean ${whole} or ${Number(decimal)}. Write it without the comma.`)
  }
  const isGrouped = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits)
  return Number(isGrouped ? digits.replaceAll(',', '') : digits.replace(',', '.'))
}

/** Shifts the decimal point where it can, so that "80 ms" is the same double as 0.08. */
export function scaled(value: number, factor: number): number {
  if (factor === 1) return value
  const power = Math.round(Math.log10(factor))
  if (Math.abs(factor / 10 ** power - 1) > 1e-12) return value * factor
  const [mantissa, exponent] = value.toExponential().split('e')
  return Number(`${mantissa}e${Number(exponent) + power}`)
}

function inBaseUnit(value: number, unit: string, dimension: Dimension): number {
  if (!unit) return value
  if (dimension === 'fraction' && unit === '%') return scaled(value, 0.01)
  if (dimension === 'number' && /^[x×]$/.test(unit)) return value
  const word = dimension === 'rate' ? /^(?:jobs?|req|requests?)? ?(?:\/|per) ?(\S+)$/.exec(unit)?.[1] : unit
  const seconds = own(SECONDS_BY_WORD, word ?? '')
  if (seconds === undefined) return NaN
  if (dimension === 'rate') return seconds > 1 ? value / seconds : scaled(value, 1 / seconds)
  return dimension === 'time' ? scaled(value, seconds) : NaN
}

/** In seconds, per second or as a fraction. A bare number is already in those. */
export function parseQuantity(text: string, dimension: Dimension): number {
  const match = QUANTITY.exec(text.trim().toLowerCase().replace('−', '-').replace(/\s+/g, ' '))
  const value = match ? inBaseUnit(parseNumber(match[1]), match[2], dimension) : NaN
  if (!Number.isFinite(value)) throw new ModelError(`"${text.trim()}" is not ${EXAMPLES[dimension]}.`)
  return value + 0
}

/** A count, in which a comma can only separate thousands. */
export function parseCount(text: string): number {
  const value = parseQuantity(text.replace(/(?<=\d)[, ](?=\d{3}(?!\d))/g, ''), 'number')
  if (!Number.isInteger(value)) throw new ModelError(`"${text.trim()}" is not a whole number.`)
  return value
}
