// Writes quantities for people: a few significant digits and a fitting unit.
import { scaled, SECONDS_IN, type Dimension, type TimeUnit } from './units.js'

export interface DisplayOptions {
  /** The model's `timeUnit`. Without one, each value gets the unit that suits it. */
  timeUnit?: TimeUnit
  digits?: number
}

export const NO_VALUE = '–'

const formats = new Map<number, Intl.NumberFormat>()

/** For a number outside the range from `least` to 10¹², in which it can be read in full. */
export function powerOfTen(
  value: number,
  digits: number,
  least: number,
): [mantissa: string, exponent: string] | undefined {
  const size = Math.abs(value)
  if (size === 0 || !Number.isFinite(size) || (size >= least && size < 1e12)) return undefined
  const [mantissa, exponent] = Number(value.toPrecision(digits)).toExponential().split(/e\+?/)
  return [mantissa, exponent]
}

const superscript = (exponent: string) =>
  exponent.replace(/./g, (sign) => (sign === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(sign)]))

export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value)
  const power = powerOfTen(value, digits, 1e-7)
  if (power) return `${power[0]} × 10${superscript(power[1])}`
  if (!Number.isFinite(value)) return String(value)
  // Digits before the point are never rounded away.
  const shown = Math.max(digits, Math.floor(Math.log10(size)) + 1)
  const format = formats.get(shown) ?? new Intl.NumberFormat('en-US', { maximumSignificantDigits: shown })
  formats.set(shown, format)
  return format.format(value + 0)
}

/** To so many significant digits, never passing the value on the other side but for rounding error. */
export function roundedToward(value: number, digits: number, way: 'up' | 'down'): number {
  const nearest = Number(value.toPrecision(digits))
  const sign = way === 'up' ? 1 : -1
  if (sign * (nearest - value) >= -1e-13 * Math.abs(value)) return nearest
  const step = 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits)
  return Number((nearest + sign * step).toPrecision(digits))
}

export function timeUnitFor(seconds: number): TimeUnit {
  const size = Math.abs(seconds)
  if (size === 0) return 's'
  if (size < 0.9995e-3) return 'us'
  if (size < 0.9995) return 'ms'
  if (size < 120) return 's'
  return size < 7200 ? 'min' : size < 172_800 ? 'h' : 'd'
}

export function rateUnitFor(perSecond: number): TimeUnit {
  if (perSecond === 0 || perSecond >= 0.1) return 's'
  return perSecond >= 1 / 60 ? 'min' : perSecond >= 1 / 3600 ? 'h' : 'd'
}

/** The unit in which to show `value`, and what to multiply the value by. */
export function displayUnit(value: number, dimension: Dimension, timeUnit?: TimeUnit): [string, number] {
  if (dimension === 'fraction') return ['%', 100]
  if (dimension === 'number') return ['', 1]
  if (dimension === 'time') {
    const unit = timeUnit ?? timeUnitFor(value)
    return [unit === 'us' ? 'µs' : unit, 1 / SECONDS_IN[unit]]
  }
  // Nobody counts jobs per millisecond.
  const unit = timeUnit === undefined ? rateUnitFor(value) : SECONDS_IN[timeUnit] < 1 ? 's' : timeUnit
  return [`/${unit}`, SECONDS_IN[unit]]
}

export function formatQuantity(
  value: number | null | undefined,
  dimension: Dimension,
  { timeUnit, digits }: DisplayOptions = {},
): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return NO_VALUE
  const [unit, factor] = displayUnit(value, dimension, timeUnit)
  return formatNumber(value * factor, digits) + (dimension === 'time' ? ' ' : '') + unit
}

/** The text of an input field: no digit that the user typed is lost, and `parseQuantity` reads it back. */
export function formatForEditing(value: number, dimension: Dimension, timeUnit?: TimeUnit): string {
  const written = (unit?: TimeUnit) => {
    const [label, factor] = displayUnit(value, dimension, unit)
    return `${Number(scaled(value, factor).toPrecision(12))}${dimension === 'time' ? ' ' : ''}${label}`
  }
  // 100/min is kept as that, not shown as 1.66666666667/s.
  const spellings = timeUnit ? [written(timeUnit)] : [written(), written('s'), written('min'), written('h')]
  return spellings.find((spelling) => spelling.length < 12) ?? spellings[0]
}

export function plural(count: number, noun: string, nouns = `${noun}s`, digits?: number): string {
  const shown = formatNumber(count, digits)
  return `${shown} ${shown === '1' ? noun : nouns}`
}
