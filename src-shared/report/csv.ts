// The result as one rectangular table, so that a spreadsheet can filter it and a script can read it.
import { writeCsv } from '../formats/csv.js'
import type { Model } from '../model/schema.js'
import type { Dimension } from '../model/units.js'
import type { Result } from '../solver/result.js'
import type { Metric } from './metrics.js'
import { classTable, stationTable, verdictOf, type Table } from './tables.js'

const UNITS: Record<Dimension, string> = { time: ' (s)', rate: ' (1/s)', fraction: ' (fraction)', number: '' }

const headerOf = ({ label, dimension }: Metric) => label + (dimension ? UNITS[dimension] : '')

export function resultCsv(model: Model, result: Result): string {
  const parts: [scope: string, Table][] = [
    ['station', stationTable(model, result)],
    ['class', classTable(model, result)],
  ]
  const headers = new Map<string, string>()
  for (const column of parts.flatMap(([, table]) => table.columns)) {
    if (!headers.has(column.key)) headers.set(column.key, headerOf(column))
  }
  const rows = parts.flatMap(([scope, table]) =>
    table.rows.map(({ id, name, tag, cells }) => [
      name,
      id,
      scope,
      ...[...headers.keys()].map((key) => cells[key]),
      tag,
      verdictOf(result),
    ]),
  )
  return writeCsv([['Name', 'Id', 'Scope', ...headers.values(), 'Note', 'Solution'], ...rows])
}
