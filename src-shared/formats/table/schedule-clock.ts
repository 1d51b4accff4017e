// The one grammar of times. A cell may give a weekday, a date, a time of day, or a span of them.
// The whole cell must be understood, since a part that is passed over could be a "PM".
import { SECONDS_IN } from '../../base/units.js'
import { textOf, type GridCell } from './grid.js'

export const HOUR = SECONDS_IN.h
export const DAY = SECONDS_IN.d
export const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ')

export interface WrittenDate {
  year?: number
  month: number
  day: number
  /** As 03/02/2026, whose day and month may be the other way round. */
  canSwap?: boolean
  /** As 03.02.2026, whose day is nearly always first. */
  isDotted?: boolean
}

export interface When {
  date?: WrittenDate
  /** 0 is Monday. */
  weekday?: number
  /** Of a column that numbers the days. */
  dayNumber?: number
  /** Seconds after midnight. */
  clock?: number
  /** Seconds after a start that is no time of day. */
  elapsed?: number
  /** Seconds ahead of UTC. */
  zone?: number
  end?: When
}

const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)(?:day|s|sday|nesday|rs?|rsday|urday)?(?![a-z])\.?[ ,]*/
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ')
/** How each month's name begins in the languages of western Europe. */
const MONTH_STEMS =
  'jan|jän|ene|gen feb|fev|fév mar|mär|mrz|maa|mrt apr|avr|abr may|mai|mei|maj|mag jun|juin|giu jul|juil|lug aug|ago|aoû sep|set oct|okt|out|ott nov dec|dez|déc|dic'.split(
    ' ',
  )
/** So loose a name is a month only between a day and a year or a clock. */
const ANY_MONTH = `(${MONTH_STEMS.join('|')})[a-zç]{0,7}\\.?`
const MONTH = `(${MONTHS.join('|')})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\\.?`
const DAY_OF_MONTH = String.raw`(\d\d?)(?:st|nd|rd|th)?`
const YEAR = String.raw`(?:[ ,./-]+(\d{4})|[ /-](\d\d)(?=,? \d\d?:)|[/-](\d\d))?`
const AFTER_DATE = String.raw`(?:$|t(?=\d)|,? (?:at|@) |,? (?:- )?|[,_]|[:-](?=\d\d:\d\d))`
const dated = (pattern: string) => new RegExp(`^${pattern}${AFTER_DATE}`)
const yearOf = (text?: string) => (text ? Number(text) + (text.length === 2 ? 2000 : 0) : undefined)
const monthOf = (name: string) => MONTH_STEMS.findIndex((stems) => stems.split('|').includes(name)) + 1

const DATES: [RegExp, (parts: string[]) => WrittenDate][] = [
  [
    dated(String.raw`(\d{4})(?:[-/._ ]|\. )(\d\d?)(?:[-/._ ]|\. )(\d\d?)\.?`),
    ([y, m, d]) => ({ year: +y, month: +m, day: +d }),
  ],
  [dated(String.raw`(199\d|20\d\d)(\d\d)(\d\d)`), ([y, m, d]) => ({ year: +y, month: +m, day: +d })],
  [
    dated(String.raw`(\d\d?)\. ?(\d\d?)\. ?(\d{4}|\d\d)?`),
    ([d, m, y]) => ({ year: yearOf(y), month: +m, day: +d, isDotted: true }),
  ],
  [
    dated(String.raw`(\d\d?)(?:/(\d\d?)(?:/(\d{4}|\d\d))?|[-_ ](\d\d?)[-_ ](\d{4}|(?<=-)\d\d))`),
    ([d, m, y, m2, y2]) => ({ year: yearOf(y ?? y2), month: +(m ?? m2), day: +d, canSwap: true }),
  ],
  [
    dated(String.raw`(\d{4})[ /-]${ANY_MONTH}[ /-](\d\d?)`),
    ([y, m, d]) => ({ year: +y, month: monthOf(m), day: +d }),
  ],
  [
    dated(String.raw`(\d\d?)[ ./-]*(?:de )?${ANY_MONTH}(?:[ ,/-]*(?:de )?(\d{4})|(?= \d\d?:))`),
    ([d, m, y]) => ({ year: yearOf(y), month: monthOf(m), day: +d }),
  ],
  [
    dated(`${DAY_OF_MONTH}[ ./-]*${MONTH}${YEAR}`),
    ([d, m, ...years]) => ({ year: yearOf(years.find(Boolean)), month: monthOf(m), day: +d }),
  ],
  [
    dated(`${MONTH}[ ./-]${DAY_OF_MONTH}${YEAR}`),
    ([m, d, ...years]) => ({ year: yearOf(years.find(Boolean)), month: monthOf(m), day: +d }),
  ],
]

const CLOCK =
  /^(?:(\d{1,3}):([0-5]\d)(?::((?:[0-5]\d|60)(?:[.,]\d+)?))?|(\d\d?)(?:(?:[.,]| ?h ?)?([0-5]\d))?) ?(?:([ap])\.? ?(?:m\.?)?|h|hrs?|uhr)?$/
/** A zone's name, such as IST, may stand for several offsets, so only UTC's gives one. */
const ZONE =
  / ?(?:(z|utc|gmt)|(?:utc|gmt)? ?([+-])(\d\d?):?(\d\d)?|(?<![a-z])(?!sat)(?:[a-z]{2}[sd]?t|[ecmp]t|mes?z|msk|wib|wita|local|[a-z ]+ (?:standard|daylight|summer) time|[a-z]+\/[a-z_/]+))$/
const BETWEEN = / ?(?:-+>?|→|~) ?| (?:to|until|till|bis|à) |\/(?=\d{4}-)/g
const LONGEST_CELL = 100

/** Other ways to write a time, each turned into one that the patterns above read. */
const RESPELLINGS: [RegExp, string][] = [
  // JavaScript, Java and Go name the zone after its offset.
  [/(:\d\d\S*(?: gmt| ?)[+-]\d\d:?\d\d|\dz)(?: ?[([].*| (?![ap]m)[a-z]{3,5})$/, '$1'],
  [/^(?:'|="|from )|"$|[()[\]]/g, ''],
  [/[‐-―−]/g, '-'],
  [/(?:12(?::00)? ?)?noon/g, '12pm'],
  [/(?:12(?::00)? ?)?midnight/g, '12am'],
  // Chinese, Japanese and Korean put a unit after each number, and the half of the day first.
  [
    /(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일],? ?(?:(?:星期|周|週). ?|[月火水木金土日월화수목금토일](?:曜日|요일)? ?)?/g,
    '$1-$2-$3 ',
  ],
  [/(?<=[时時点點시分분] ?)\d(?=[分분秒초])/g, '0$&'],
  [/[分분] ?(\d\d)[秒초]/g, ':$1'],
  [/[时時点點시] ?(\d\d)[分분]?/g, ':$1'],
  [/(?<=\d)[时時点點시]/g, ':00'],
  [/(?:上午|午前|오전) ?([\d:.]+)/g, '$1am'],
  [/(?:下午|午後|오후) ?([\d:.]+)/g, '$1pm'],
  // ISO 8601 may leave out the colons, and some logs put one before the milliseconds.
  [/^(\d{8}t\d\d)(\d\d)(\d\d)/, '$1:$2:$3'],
  [/(?<![\d:])(\d\d?:\d\d:\d\d):(\d{3})/, '$1.$2'],
  // Unix's `date` puts the year last, and some put the whole date there.
  [/^(.*[a-z] \d\d?)( \d\d?:.*) (\d{4})$/, '$1 $3$2'],
  [/^(\d\d?:[\d:.]+(?: ?[ap]m)?),? (\d+[/.-]\d+[/.-]\d+)$/, '$2 $1'],
]

/** Excel's days do not divide into whole seconds, and drift as a cell is dragged down. */
export function tidySeconds(seconds: number): number {
  const whole = Math.round(seconds)
  return Math.abs(seconds - whole) < 0.0095 ? whole : Math.round(1000 * seconds) / 1000
}

interface Part extends When {
  half?: string
  /** As 8, 0800 or 8.30, which could be any number. */
  isBare?: boolean
}

function clockIn(text: string): Part | undefined {
  const found = CLOCK.exec(text)
  if (!found) return undefined
  const [hours, minutes] = [Number(found[1] ?? found[4]), Number(found[2] ?? found[5] ?? 0)]
  const half = found.at(6)
  if (hours > (half === 'a' ? 12 : found[1] ? Infinity : 24)) return undefined
  const hour = half ? (hours % 12) + (half === 'p' ? 12 : 0) : hours
  const seconds = Number(found.at(3)?.replace(',', '.') ?? 0)
  return { clock: HOUR * hour + 60 * minutes + seconds, half, isBare: /^[\d.,]+$/.test(text) }
}

function partIn(text: string): Part | undefined {
  const part: Part = {}
  let rest = text
  const takeWeekday = () => {
    const found = WEEKDAY.exec(rest)
    if (!found) return
    part.weekday = WEEKDAYS.findIndex((name) => name.toLowerCase().startsWith(found[1]))
    rest = rest.slice(found[0].length)
  }
  takeWeekday()
  for (const [pattern, read] of DATES) {
    const found = pattern.exec(rest)
    if (!found) continue
    part.date = read(found.slice(1))
    rest = rest.slice(found[0].length)
    takeWeekday()
    break
  }
  if (!rest) return rest === text ? undefined : part
  const zone = rest.includes(':') ? ZONE.exec(rest) : null
  // Only after a "T" or seconds is "-09:30" a zone, and not the end of a span.
  if (zone?.[0].startsWith('-') && !(part.date && /\dt\d|:\d\d:\d\d/.test(text))) return undefined
  if (zone?.[0].startsWith(' -') && !part.date) return undefined
  if (zone?.[1]) part.zone = 0
  if (zone?.[2]) part.zone = Number(`${zone[2]}1`) * (HOUR * Number(zone[3]) + 60 * Number(zone[4] ?? 0))
  const clock = clockIn(rest.slice(0, zone?.index))
  return clock && { ...part, ...clock, isBare: clock.isBare && rest === text }
}

/** In "11:30-12:00 PM" the bare side takes the half of the day that makes the span shortest. */
function spanOf(start: Part, end: Part): When | undefined {
  if (start.clock === undefined || end.clock === undefined)
    return start.date && end.date && start.clock === end.clock ? { ...start, end } : undefined
  const within = (seconds: number) => (seconds + 2 * DAY) % (DAY / 2) || DAY / 2
  const length = within(end.clock - start.clock)
  if (end.half && !start.half && start.clock < 13 * HOUR)
    return { ...start, clock: (end.clock - length + DAY) % DAY, end }
  if (start.half && !end.half && end.clock < 13 * HOUR)
    return { ...start, end: { ...end, clock: (start.clock + length) % DAY } }
  return { ...start, end }
}

/** A lone number is never a time here: only its column can tell. */
export function whenIn(cell: GridCell | undefined): When | undefined {
  const written = textOf(cell)
  if (
    !/\d|^\W*(mon|tue|wed|thu|fri|sat|sun|noon|midn|from)/i.test(written) ||
    written.length > LONGEST_CELL ||
    /^\d{0,7}([.,]\d*)?$/.test(written)
  )
    return undefined
  const text = RESPELLINGS.reduce(
    (each, [pattern, spelling]) => each.replace(pattern, spelling),
    written.normalize('NFKC').toLowerCase(),
  ).trim()
  const whole = partIn(text)
  if (whole) return whole.isBare || (/^\d+$/.test(text) && !isDate(whole.date)) ? undefined : whole
  for (const { index, 0: between } of text.matchAll(BETWEEN)) {
    const [start, end] = [partIn(text.slice(0, index)), partIn(text.slice(index + between.length))]
    if (start && end) return spanOf(start, end)
  }
  return undefined
}

/** Days since 1970; NaN for a date that the calendar lacks. */
export function daysOf(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day))
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 / DAY : NaN
}

const isDate = (date?: WrittenDate) => !!date?.year && !Number.isNaN(daysOf(date.year, date.month, date.day))

export const isDayOnly = (when?: When) => !!when && when.clock === undefined && when.elapsed === undefined

export const dateText = (seconds: number) => new Date(1000 * seconds).toISOString().slice(0, 10)

/** "08:00", or "08:00:10" where there are seconds. */
export function clockText(seconds: number): string {
  return new Date(Math.round(1000 * seconds))
    .toISOString()
    .slice(-13, -1)
    .replace(/(:00)?\.000$/, '')
}
