// The text that sar prints: a banner with the date, then sections whose lines start with a time of day.
import { ModelError } from '../../base/problems.js'
import { dateOf, DAY, likeliestOf } from '../table/timestamps.js'
import { SysstatSamples } from './sysstat-columns.js'
import type { MeasuredTable } from './table.js'

const BANNER = /^Linux \S+ +\(.*?\)\s+(\S+)/
const LINE = /^(\d\d?)[:.](\d\d)[:.](\d\d)(?: ?([AP])M)?\s+(.*)$/i
/** A clock that falls by more than summer time can explain has passed midnight. */
const MIDNIGHT_FALL = 2 * 3600

/** Its columns are lined up with spaces, where a spreadsheet would have tabs. */
export const isSar = (head: string) =>
  (/^\s*Linux \S+ +\(/m.test(head) &&
    /^\s*\d\d?[:.]\d\d[:.]\d\d(\s?[AP]M)?\s+(?![AP]M\b)[a-z%]/im.test(head)) ||
  /^\s*\d\d[:.]\d\d[:.]\d\d( [AP]M)? {2,}[a-z%].*(%\w|\/s)/im.test(head)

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
  lines.forEach((line, at) => {
    samples.noteCpus(line)
    const banner = BANNER.exec(line)
    if (banner) {
      date = banner[1]
      if (Number.isNaN(dateOf(date, true)) && Number.isNaN(dateOf(date, false)))
        throw new ModelError(`Line ${at + 1}: "${date}" is not a date. Run sar with S_TIME_FORMAT=ISO.`)
      sections.clear()
    }
    const parts = LINE.exec(line)
    if (!parts || /^(LINUX RESTART|COM )/.test(parts[5])) return
    const hour = parts[4] ? (Number(parts[1]) % 12) + (/p/i.test(parts[4]) ? 12 : 0) : Number(parts[1])
    const clock = 3600 * hour + 60 * Number(parts[2]) + Number(parts[3])
    const cells = parts[5].split(/\s+/)
    if (cells.length > 1 && !cells.some((cell) => /^[\d.,-]+%?$/.test(cell))) {
      section = sections.get(cells.join()) ?? { fields: cells, time: clock }
      sections.set(cells.join(), section)
    } else if (section) {
      section.time = clock + DAY * Math.ceil((section.time - MIDNIGHT_FALL - clock) / DAY)
      if (section.time < 0) section.time += DAY
      // `sar -h` writes a percent sign after each percentage.
      const plain = cells.map((cell) => cell.replace(/%$/, ''))
      samples.addLine(`${date} ${section.time}`, section.fields, plain, at + 1)
    } else samples.skip(at + 1)
  })
  const { times, ...read } = samples.finish()
  // Without a locale, sar writes the month first.
  const readings = (date.includes('.') ? [true] : [false, true]).map((isDayFirst) =>
    times.map((text) => {
      const [day, seconds] = text.split(' ')
      return day ? dateOf(day, isDayFirst) + Number(seconds) : Number(seconds) % DAY
    }),
  )
  return { ...read, tool: 'sar', stamps: { columns: [], ...likeliestOf(readings) }, stampsMark: 'end' }
}
