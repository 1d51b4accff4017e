// The text that sar prints: a banner with the date, then sections whose lines start with a time of day.
import { ModelError } from '../../base/problems.js'
import { dateOf, DAY, likeliestOf } from '../table/timestamps.js'
import { SysstatSamples } from './sysstat-columns.js'
import type { MeasuredTable } from './table.js'

const BANNER = /^Linux \S+ +\(.*?\)\s+(\S.*?)(?:\s+_\w+_|\s+\(\d+ CPU|\t|$)/
const HALF = '[AP]M|[ap]m|[上下]午|午[前後]|오[전후]'
const AFTERNOON = /^(pm|下午|午後|오후)$/i
/** The headings of keys, and the words of a restart or a comment, also follow a clock in capitals. */
const ZONE = String.raw`(?!(?:CPU|DEV|IFACE|TTY|INTR|FAN|TEMP|BUS|LINUX|COM|[AP]M)\b)[A-Z]{3,5}|[+-]\d\d(?:\d\d)?`
/** The locale's time of day, as glibc writes it: "10:00:00 PM IST", "22时00分00秒", "22시 00분 00초". */
const LINE = new RegExp(
  String.raw`^(?:(${ZONE}) )?(?:(${HALF}) ?)?(\d\d?)[:.时時點시] ?(\d\d)[:.分분] ?(\d\d)[秒초]?(?: ?(${HALF}))?(?: (${ZONE}))?\s+(.*)$`,
)
const ISO_ADVICE = 'Run sar with S_TIME_FORMAT=ISO.'
/** A clock that falls by more than summer time can explain has passed midnight. */
const MIDNIGHT_FALL = 2 * 3600

/** Its columns are lined up with spaces, where a spreadsheet would have tabs. */
export const isSar = (head: string) =>
  (/^\s*Linux \S+ +\(/m.test(head) &&
    /^[^\d\n]{0,12}\d\d?[^\d\n]{1,4}\d\d[^\d\n]{1,4}\d\d[^,;\n]*\s(%\w|\w+\/s|tps)/m.test(head)) ||
  /^\s*\d\d[^\d\n/-]{1,4}\d\d[^\d\n]{1,4}\d\d[^\s,;]{0,3}( \S{2,5}){0,2} {2,}[a-z%].*(%\w|\/s)/im.test(head)

/** `sar -h` ends a percentage in its sign, and a size in a power of 1024 bytes. */
function plainCell(cell: string, field = ''): string {
  const [, digits, unit] = /^([\d.,]+)([BkMGTP])$/.exec(cell) ?? []
  if (!unit || !field.includes('kB')) return cell.replace(/%$/, '')
  return String(Number(digits.replace(',', '.')) * 1024 ** ('BkMGTP'.indexOf(unit) - 1))
}

/** Seconds to add for UTC. A name such as IST stands for several zones, and tells nothing. */
function toUtcOf(zone = ''): number | undefined {
  const [, sign, hours, minutes = '0'] =
    /^([+-])(\d\d)(\d\d)?$/.exec(zone.replace(/^(UTC|GMT)$/, '+00')) ?? []
  return sign ? (sign === '+' ? -60 : 60) * (60 * Number(hours) + Number(minutes)) : undefined
}

interface Section {
  fields: string[]
  /** Of its latest line, in seconds from the midnight before the banner. */
  time: number
}

export function readSar(lines: string[]): Omit<MeasuredTable, 'name'> {
  const samples = new SysstatSamples()
  // Each section goes through the day anew, and its headings may be repeated.
  const sections = new Map<string, Section>()
  let section: Section | undefined
  let date = ''
  const zones = new Set<string | undefined>()
  lines.forEach((line, at) => {
    samples.noteCpus(line)
    const banner = BANNER.exec(line)
    if (banner) {
      date = banner[1].replace(/^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?).*/, '$1-$2-$3')
      if (Number.isNaN(dateOf(date, true)) && Number.isNaN(dateOf(date, false)))
        throw new ModelError(`Line ${at + 1}: "${date}" is not a date. ${ISO_ADVICE}`)
      sections.clear()
    }
    const parts = LINE.exec(line)
    if (!parts) return
    const [, zoneBefore, halfBefore, hours, minutes, seconds, half = halfBefore, zone = zoneBefore, rest] =
      parts
    if (/^(LINUX RESTART|COM )/.test(rest)) return
    // An unknown word for the afternoon would put half of the day 12 hours out.
    if (/^(\P{ASCII}|[ap]\. ?m\.)/u.test(rest))
      throw new ModelError(`Line ${at + 1}: the word after its time is not known. ${ISO_ADVICE}`)
    zones.add(zone)
    const hour = half ? (Number(hours) % 12) + (AFTERNOON.test(half) ? 12 : 0) : Number(hours)
    const clock = 3600 * hour + 60 * Number(minutes) + Number(seconds)
    const cells = rest.split(/\s+/)
    if (cells.length > 1 && !cells.some((cell) => /^[\d.,-]+[%BkMGTP]?$/.test(cell))) {
      section = sections.get(cells.join()) ?? { fields: cells, time: clock }
      sections.set(cells.join(), section)
    } else if (section) {
      section.time = clock + DAY * Math.ceil((section.time - MIDNIGHT_FALL - clock) / DAY)
      if (section.time < 0) section.time += DAY
      const { fields, time } = section
      const plain = cells.map((cell, column) => plainCell(cell, fields[column]))
      samples.addLine(`${time} ${date}`, fields, plain, at + 1)
    } else samples.skip(at + 1)
  })
  if (!zones.size)
    throw new ModelError(`No line of this report of sar starts with a time that is known. ${ISO_ADVICE}`)
  const { times, ...read } = samples.finish()
  // Without a locale, sar writes the month first.
  const readings = (date.includes('.') ? [true] : [false, true]).map((isDayFirst) =>
    times.map((text) => {
      const [seconds, day] = text.split(/ (.*)/)
      return day ? dateOf(day, isDayFirst) + Number(seconds) : Number(seconds) % DAY
    }),
  )
  const toUtc = zones.size === 1 ? toUtcOf([...zones][0]) : undefined
  return { ...read, toUtc, tool: 'sar', stamps: { columns: [], ...likeliestOf(readings) }, stampsMark: 'end' }
}
