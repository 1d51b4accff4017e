// The window's first guess at what each column of a monitoring export measures.
import { stemOf } from '../table/read-grid.js'
import { headingOf, isRateUnit } from '../table/headers.js'
import type { NumberColumn, SeriesRole } from '../table/series.js'
import { namesThroughput, rateUnitOf } from '../table/throughputs.js'
import { namesUtilization } from '../table/utilizations.js'
import { isGeneric, type MeasuredTable } from './table.js'

/** Whether it holds numbers, even if a later cell is at fault. */
export const hasNumbers = ({ numbers }: NumberColumn) => numbers.some(Number.isFinite)

function roleOf(column: NumberColumn, table: MeasuredTable): SeriesRole | undefined {
  // These tools record far more than a fit needs.
  if (table.tool === 'sar' || table.tool === 'sadf' || table.tool === 'perfmon') return column.facts?.role
  const heading =
    isGeneric(column.heading.text) && table.name ? headingOf(stemOf(table.name) ?? '') : column.heading
  if (/^[\d.]+%$|mem|byte|error|fail|latency|response ?time|[45]xx/i.test(heading.text)) return undefined
  if (column.facts?.role) return column.facts.role
  // CloudWatch's other statistics would count one metric twice.
  if (table.tool === 'CloudWatch' && column.facts?.note) return undefined
  const own = column.units?.find(Boolean)
  if (isRateUnit(heading.unit) || own === 'rate') return 'throughput'
  if (!own && !heading.text.includes('%') && rateUnitOf(heading)) return 'throughput'
  if (namesUtilization(heading) || own) return 'utilization'
  const isOther =
    /time|date|interval|hour|minute|period|users?\b/i.test(heading.text) || heading.unit === 'ms'
  return isOther || (heading.unit === 's' && !namesThroughput(heading)) ? undefined : 'throughput'
}

/** By column. */
export function suggestedRoles(table: MeasuredTable): (SeriesRole | undefined)[] {
  return table.columns.map((column, position) =>
    hasNumbers(column) &&
    !(table.tool === 'Prometheus' && column.fault) &&
    !table.stamps?.columns.includes(position)
      ? roleOf(column, table)
      : undefined,
  )
}
