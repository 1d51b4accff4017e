// Windows Performance Monitor's CSV: "(PDH-CSV 4.0) (zone)(bias)", then counters named \\HOST\Object(instance)\Counter.
import type { ColumnFacts, NumberColumn } from '../table/series.js'
import { coresListed } from './sysstat-columns.js'
import type { MeasuredTable } from './table.js'

const COUNTER = /^(?:\\\\([^\\]+))?\\([^\\(]+)(?:\((.*)\))?\\([^\\]+)$/

const CLOCK_HEADING = /PDH.?[CT]SV/i

/** By its first heading or, if that was renamed, by its counters. */
export const isPerfmon = ({ columns }: MeasuredTable) =>
  columns.some(({ heading }) => CLOCK_HEADING.test(heading.text)) ||
  columns.filter((column) => counterOf(column).counter).length > 1

function counterOf({ heading }: NumberColumn) {
  const [, host = '', object = '', instance = '', counter = ''] =
    COUNTER.exec(heading.text.normalize('NFKC')) ?? []
  return { host, object, instance, counter }
}

function factsOf(
  { host, object, instance, counter }: ReturnType<typeof counterOf>,
  all: ReturnType<typeof counterOf>[],
): ColumnFacts {
  const isWhole = /^_+total_*$/i.test(instance)
  const owner = all.some((other) => other.host && other.host !== host) ? `${host} ` : ''
  const part = instance && !isWhole ? ` ${instance}` : ''
  if (/^processor( information)?$/i.test(object) && counter.startsWith('%')) {
    const cores = all.filter(
      (other) => other.host === host && other.object === object && /^[\d,]+$/.test(other.instance),
    )
    return {
      label: `${owner}CPU${part}`,
      role: isWhole && /^% processor time$/i.test(counter) ? 'utilization' : undefined,
      ...(isWhole && coresListed(new Set(cores.map((core) => core.instance)).size)),
    }
  }
  if (/^process( v2)?$/i.test(object) && counter.startsWith('%'))
    return { label: `${owner}${instance}`, unit: 'core-percent' }
  if (/disk$/i.test(object) && counter.startsWith('%'))
    return {
      label: `${owner}Disk${part}`,
      role: /idle/i.test(counter) && !isWhole ? 'utilization' : undefined,
      note: /^% disk/i.test(counter)
        ? 'is the queue length times 100, which overstates how busy a disk is. "% Idle Time" gives its utilisation.'
        : undefined,
    }
  return { label: counter && `${owner}${counter.replace(/\/sec$/i, '')}${part}` }
}

export function withPerfmonFacts(table: MeasuredTable): MeasuredTable {
  const counters = table.columns.map(counterOf)
  // Totals and their parts would count the same requests twice, so only one counter is suggested.
  const requests = counters.flatMap(({ counter }, at) =>
    /(requests|transactions)\/sec$/i.test(counter) ? [at] : [],
  )
  const suggested = requests.find((at) => /total/i.test(counters[at].instance)) ?? requests.at(0)
  const columns = table.columns.map((column, at): NumberColumn => ({
    ...column,
    facts: { ...factsOf(counters[at], counters), ...(at === suggested && { role: 'throughput' }) },
  }))
  const clock = columns.find(({ heading }) => CLOCK_HEADING.test(heading.text))?.heading.text ?? ''
  const bias = /\((-?\d+)\)$/.exec(clock)?.[1]
  return {
    ...table,
    tool: 'perfmon',
    columns,
    stampsMark: 'end',
    toUtc: bias ? 60 * Number(bias) : undefined,
  }
}
