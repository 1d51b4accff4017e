// What a workbook's number means under its format: a share, a date, a duration or an amount with a unit.
import { orFault } from '../../base/problems.js'
import { parseQuantity, scaled, type Dimension } from '../../base/units.js'
import type { GridCell } from './grid.js'

const BUILT_IN: [ids: number[], code: string][] = [
  [[9, 10], '0%'],
  [[14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58], 'yyyy'],
  [[18, 20], 'h:mm'],
  // From 34 on, these are times in some East Asian locales and dates in others, and their values tell which.
  [[19, 21, 32, 33, 45, 47, 34, 35, 52, 53, 55, 56], 'h:mm:ss'],
  [[46], '[h]:mm:ss'],
]
export const builtInFormat = (id: number) => BUILT_IN.find(([ids]) => ids.includes(id))?.[1]

/** Quoted or escaped text, padding, something in brackets, or one character. */
const TOKEN = /"[^"]*"|[\\_*].|\[[^\]]*\]|general|./gis
const CONDITION = /^\[([<>=]+) *(-?[\d.]+)\]$/
/** A value with more days than this is a date, even under a format that hides it. */
const LONGEST_DURATION = 10_000

type Shown = (value: number) => GridCell

/** Three decimals and no more could be taken for a group of thousands. */
const digitsOf = (value: number) => String(Number(value.toPrecision(15))).replace(/\.\d{3}$/, '$&0')

function clockOf(milliseconds: number, isInDoubt: boolean): string {
  const hours = Math.floor(milliseconds / 3.6e6)
  const rest = new Date(milliseconds % 3.6e6).toISOString().slice(14, 23).replace('.000', '')
  return isInDoubt && rest.endsWith(':00') ? `${hours}:${rest.slice(0, 2)} h` : `${hours}:${rest}`
}

function asTime(code: string, epoch: number): Shown {
  // Beside hours, "d" alone counts the days of a duration. An "m" is a month unless hours or seconds adjoin it.
  const isDate = /y|ddd|mmm|d\W*m|m\W*d/.test(code) || !/[hs[]/.test(code)
  // Excel takes a typed 4:30 as hours and minutes, and gives it this format.
  const isInDoubt = /h\]?:m/.test(code) && !code.includes('s')
  return (value) => {
    if (!(value >= 0 && value < 2958466)) return '#####'
    const milliseconds = Math.round(value * 864e5)
    if (!isDate && (value <= LONGEST_DURATION || code.includes('['))) return clockOf(milliseconds, isInDoubt)
    return new Date(epoch + milliseconds)
      .toISOString()
      .replace('T', ' ')
      .replace(/(\.000)?Z/, '')
  }
}

function sectionOf(tokens: string[], epoch: number): Shown {
  const code = tokens
    .filter((token) => token.length === 1 || /^\[(h+|m+|s+)\]$/i.test(token))
    .join('')
    .toLowerCase()
  if (code.includes('%')) return (value) => `${digitsOf(scaled(value, 100))}%`
  if (/[ydhms]/.test(code) && !/[0#?]/.test(code.replace(/[.,]0+/, ''))) return asTime(code, epoch)
  const unit = tokens
    .slice(tokens.findLastIndex((token) => /^([0#?]|general)$/i.test(token)) + 1)
    .filter((token) => !/^[[_*,]/.test(token))
    .map((token) => token.replace(/^["\\]|"$/g, ''))
    .join('')
    .trim()
    .replace(/\.$/, '')
  const is = (dimension: Dimension) => !orFault(() => parseQuantity(`1 ${unit}`, dimension)).fault
  if (
    !/[0#?]|general/i.test(tokens.join('')) ||
    is('number') ||
    !(['time', 'rate', 'fraction'] as const).some(is)
  )
    return (value) => value
  // Each comma after the digits divides what is shown by 1,000.
  const commas = /[0#?](,+)[^0#?]*$/.exec(code)?.[1].length ?? 0
  return (value) => `${digitsOf(scaled(value, 1000 ** -commas))} ${unit}`
}

/**
 * Excel holds 18% as 0.18 and a duration in days. Writing them out with their units keeps a heading's from being applied twice.
 * `epoch` is day 0 of the workbook's calendar, in milliseconds.
 */
export function shownUnder(format: string, epoch: number): Shown {
  const parts: string[][] = [[]]
  for (const token of format.match(TOKEN) ?? []) {
    if (token === ';') parts.push([])
    else parts[parts.length - 1].push(token)
  }
  // Without conditions, the later sections only dress negative numbers, zero and text.
  const sections = parts.map((tokens) => {
    const [, test = '', bound] = tokens.map((token) => CONDITION.exec(token)).find(Boolean) ?? []
    const holds = (value: number) => !test || test.includes('<=>'[Math.sign(value - Number(bound)) + 1])
    return { holds, shown: sectionOf(tokens, epoch) }
  })
  return (value) => sections.find(({ holds }) => holds(value))?.shown(value) ?? value
}
