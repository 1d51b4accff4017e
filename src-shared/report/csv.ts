// The result as one rectangular table, so that a spreadsheet can filter it and a script can read it.
import { writeCsv } from '../formats/csv.js'
import { nameOf, own } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import type { Dimension } from '../model/units.js'
import type { Result } from '../solver/result.js'
import { STATION_METRICS, type Metric } from './metrics.js'
import { classTable, stationClassTable, stationTable, tableOf, verdictOf, type Table } from './tables.js'

const UNITS: Record<Dimension, string> = { time: ' (s)', rate: ' (1/s)', fraction: ' (fraction)', number: '' }

const headerOf = ({ label, dimension }: Metric) => label + (dimension ? UNITS[dimension] : '')

function chanceTable(model: Model, result: Result): Table {
  const rows = model.nodes.flatMap((node) =>
    (own(result.stations, node.id)?.jobsDistribution ?? []).map((chance, jobs) => ({
      id: node.id,
      name: nameOf(node),
      cells: { jobs, chance },
    })),
  )
  return tableOf(
    'Station',
    { jobs: STATION_METRICS.jobs, chance: { label: 'Chance', hint: '', dimension: 'fraction' } },
    rows,
  )
}

export function resultCsv(model: Model, result: Result): string {
  const parts: [scope: string, Table][] = [
    ['station', stationTable(model, result)],
    ['station and class', stationClassTable(model, result)],
    ['class', classTable(model, result)],
    ['jobs present', chanceTable(model, result)],
  ]
  const headers = new Map<string, string>()
  for (const column of parts.flatMap(([, table]) => table.columns)) {
    if (!headers.has(column.key)) headers.set(column.key, headerOf(column))
  }
  const rows = parts.flatMap(([scope, table]) =>
    table.rows.map(({ id, classId, name, tag, cells }) => [
      name,
      classId ? `${id}.${classId}` : id,
      scope,
      ...[...headers.keys()].map((key) => cells[key]),
      tag,
      verdictOf(result),
    ]),
  )
  return writeCsv([['Name', 'Id', 'Scope', ...headers.values(), 'Note', 'Solution'], ...rows])
}
