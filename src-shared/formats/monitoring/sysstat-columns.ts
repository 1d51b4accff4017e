// What sar and sadf have in common: the names of their columns, and what those mean.
import { formatQuantity, plural } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { listInWords } from '../../base/suggestions.js'
import { meanOf } from '../../base/sums.js'
import { headingOf } from '../table/headers.js'
import type { ColumnFacts, NumberColumn } from '../table/series.js'
import { Pivot } from './pivot.js'

/** Only rates and percentages can be throughputs or utilisations. */
const isMeasure = (field: string) => /^%|\/s$|tps$/.test(field)
/** CPU, DEV, IFACE and the like say whom a line is about. */
const isKey = (field: string) => /^[A-Z]+$/.test(field)

/** Less waiting for I/O than this, in percent, is not worth a warning. */
const NOTABLE_IOWAIT = 1

function serverFacts(stated: number[], listed: number): ColumnFacts {
  if (stated.length === 1) return { servers: stated[0] }
  if (stated.length)
    return {
      servers: stated[0],
      serversNote: `is of a machine that had ${listInWords(stated.map(String), 'and then')} CPUs, and was given ${stated[0]}. Export a time in which their number does not change.`,
    }
  return coresListed(listed)
}

/** For a mean over all cores, where the file also has a column for each. */
export const coresListed = (count: number): ColumnFacts =>
  count
    ? {
        servers: count,
        serversNote: `was given ${plural(count, 'server')}, as the file lists ${plural(count, 'core')}. If the machine has more, give their number.`,
      }
    : {
        serversNote:
          'is a mean over all cores, and the file does not say how many. It was taken as one server; with more cores the demands are that many times larger, so give their number.',
      }

export class SysstatSamples {
  private readonly pivot = new Pivot()
  private readonly cpuCounts = new Set<number>()
  private readonly skipped: number[] = []

  /** The banner and each restart end in "(8 CPU)". */
  noteCpus(line: string): void {
    const count = Number(/\((\d+) CPU\)/.exec(line)?.[1])
    if (count) this.cpuCounts.add(count)
  }

  skip(line: number): void {
    this.skipped.push(line)
  }

  addValue(time: string, field: string, device: string | undefined, cell: string, line: number): void {
    if (!isMeasure(field)) return
    if (!/^\d{1,20}([.,]\d+)?(e[+-]?\d\d?)?$/i.test(cell))
      throw new ModelError(
        `Line ${line}: "${cell.slice(0, 40)}" under ${field} is not a number of 0 or more.`,
      )
    this.pivot.add(time, device ? `${field} (${device})` : field, Number(cell.replace(',', '.')))
  }

  addLine(time: string, fields: string[], cells: string[], line: number): void {
    if (!fields.some(isMeasure)) return
    if (cells.length !== fields.length) return this.skip(line)
    const key = fields.findIndex(isKey)
    const isCpu = fields[key] === 'CPU'
    if (isCpu && !/^(all|-1|\d+)$/.test(cells[key])) return this.skip(line)
    const device =
      key < 0 || /^(all|-1)$/.test(cells[key]) ? undefined : isCpu ? `cpu ${cells[key]}` : cells[key]
    fields.forEach((field, at) => this.addValue(time, field, device, cells[at], line))
  }

  finish(): { times: string[]; columns: NumberColumn[]; warnings: Problem[] } {
    const { pivot, skipped } = this
    const columns = pivot.columns()
    if (!columns.length) throw new ModelError('The report has no samples of a rate or a percentage.')
    const cores = columns.filter(({ heading }) => heading.text.startsWith('%idle (cpu')).length
    const all = serverFacts([...this.cpuCounts], cores)
    const warnings = [
      skipped.length &&
        `${plural(skipped.length, 'line')} not matching the headings left out, starting with line ${skipped[0]}.`,
      pivot.conflicts &&
        `${plural(pivot.conflicts, 'value')} left out, since another has the same time. The clock may have been set back.`,
    ].flatMap((message) => (message ? [{ message }] : []))
    return {
      times: pivot.times,
      columns: columns.flatMap((column) => explained(column, columns, all)),
      warnings,
    }
  }
}

/** With its facts. Beside %idle comes %busy, since sar counts a CPU that waits for I/O as neither. */
function explained(column: NumberColumn, columns: NumberColumn[], allCpus: ColumnFacts): NumberColumn[] {
  const [, field, suffix = '', device] = /^(\S+)( \((.*)\))?$/.exec(column.heading.text) ?? []
  if (field === '%util') return [{ ...column, facts: { name: device } }]
  if (!/^%(idle|user|usr|nice|system|sys|iowait|steal)$/.test(field)) return [column]
  const facts = suffix ? { name: device } : { name: 'CPU', ...allCpus }
  if (field !== '%idle') return [{ ...column, facts }]
  const iowait = columns.find(({ heading }) => heading.text === `%iowait${suffix}`)?.numbers
  const waiting = iowait ? meanOf(iowait.filter(Number.isFinite)) : 0
  const note =
    waiting > NOTABLE_IOWAIT
      ? `leaves out the ${formatQuantity(waiting / 100, 'fraction', { digits: 2 })} of the time spent waiting for I/O, which so counts as busy. "%busy${suffix}" does not count it.`
      : undefined
  const busy: NumberColumn = {
    ...column,
    heading: headingOf(`%busy${suffix}`),
    numbers: column.numbers.map((idle, at) => Math.max(0, 100 - idle - (iowait?.[at] ?? 0))),
    facts: { ...facts, role: suffix ? undefined : 'utilization' },
  }
  return [{ ...column, facts: { ...facts, note } }, busy]
}
