// sadf's records: with -d, sections of "host;interval;timestamp;…"; without, one value a line between tabs.
import Papa from 'papaparse'
import { ModelError } from '../../base/problems.js'
import { headingOf } from '../table/headers.js'
import { findTimestamps } from '../table/timestamps.js'
import { SysstatSamples } from './sysstat-columns.js'
import type { MeasuredTable } from './table.js'

/** A spreadsheet may have saved it with another separator, and quotes. */
const HEADINGS = /^ *"? *# ?hostname *"?([;,\t]) *"? *interval *"?\1 *"? *timestamp/m

export const isSadf = (head: string) =>
  HEADINGS.test(head) || /^\S+\t\d+\t\d[\d :-]{8,}( UTC)?\t\S+\t(%\w+|\S+\/s|tps)\t[\d.,]+\s*$/m.test(head)

export function readSadf(lines: string[]): Omit<MeasuredTable, 'name'> {
  const samples = new SysstatSamples()
  const separator = HEADINGS.exec(lines.find((line) => HEADINGS.test(line)) ?? '')?.[1] ?? '\t'
  let fields: string[] | undefined
  let firstHost: string | undefined
  lines.forEach((line, at) => {
    const split = line.includes('"')
      ? Papa.parse<string[]>(line, { delimiter: separator }).data[0]
      : line.split(separator)
    const parts = split.map((part) => part.trim())
    while (parts.at(-1) === '') parts.pop()
    const [host, interval, time, ...cells] = parts
    if (HEADINGS.test(line)) {
      if (line.includes('[...]'))
        throw new ModelError(`Line ${at + 1} does not name every column. Run sadf without -h.`)
      fields = cells
    } else if (Number(interval) === -1) samples.noteCpus(line)
    else if (cells.length && Number(interval) > 0) {
      firstHost ??= host
      if (host !== firstHost)
        throw new ModelError(
          `Line ${at + 1} is of the host ${host}, and earlier ones of ${firstHost}. Give each host a file.`,
        )
      if (fields) samples.addLine(time, fields, cells, at + 1)
      else if (separator === '\t' && cells.length === 3) {
        const device = /^(all|-)$/.test(cells[0]) ? undefined : cells[0].replace(/^cpu(?=\d)/, 'cpu ')
        samples.addValue(time, cells[1], device, cells[2], at + 1)
      } else samples.skip(at + 1)
    } else if (/^[^#]/.test(line) && parts.length > 1) samples.skip(at + 1)
  })
  const { times, ...read } = samples.finish()
  const rows = times.map((time) => ({ number: 0, cells: [time] }))
  const stamps = findTimestamps([headingOf('timestamp')], rows)
  const unread = stamps ? stamps.times.findIndex(Number.isNaN) : 0
  if (!stamps || unread >= 0) throw new ModelError(`The timestamp "${times[unread]}" is not a time.`)
  return { ...read, tool: 'sadf', stamps: { ...stamps, columns: [] }, stampsMark: 'end' }
}
