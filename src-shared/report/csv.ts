// The result as one rectangular table, so that a spreadsheet can filter it and a script can read it.
import type { Dimension } from '../base/units.js'
import { writeCsv, type CsvStyle } from '../formats/csv.js'
import { nameOf, own } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { STATION_METRICS } from '../results/metrics.js'
import type { Result } from '../results/result.js'
import {
  classTable,
  joinTable,
  regionTable,
  stationClassTable,
  stationTable,
  tableOf,
  verdictOf,
  type Table,
} from './tables.js'

const UNITS: Record<Dimension, string> = { time: ' (s)', rate: ' (1/s)', fraction: ' (fraction)', number: '' }

export const headerOf = ({ label, csvLabel = label, dimension }: Table['columns'][number]) =>
  csvLabel + (dimension ? UNITS[dimension] : '')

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

/** A number cannot carry a mark, so estimates get columns of their own. */
function withEstimatesApart({ subject, columns, rows }: Table): Table {
  const apart = (key: string) => `estimated ${key}`
  const moved = rows.map((row) => ({
    ...row,
    cells: Object.fromEntries(
      Object.entries(row.cells).map(([key, cell]) => [row.estimated?.includes(key) ? apart(key) : key, cell]),
    ),
  }))
  const doubled = columns.flatMap((column) => {
    if (!rows.some(({ estimated }) => estimated?.includes(column.key))) return column
    const estimate = { ...column, key: apart(column.key), label: `Estimated ${column.label}` }
    return moved.some(({ cells }) => cells[column.key] !== undefined) ? [column, estimate] : estimate
  })
  return { subject, columns: doubled, rows: moved }
}

export type CsvPart = [scope: string, Table]

/** Tables as one. A column that several have is shared. */
export function tablesCsv(given: CsvPart[], solution?: string, style?: CsvStyle): string {
  const parts = given.map(([scope, table]): CsvPart => [scope, withEstimatesApart(table)])
  const headers = new Map<string, string>()
  for (const column of parts.flatMap(([, table]) => table.columns)) {
    if (!headers.has(column.key)) headers.set(column.key, headerOf(column))
  }
  const rows = parts.flatMap(([scope, table]) =>
    table.rows.map(({ id, classId, name, csvName, tag, cells }) => [
      csvName ?? name,
      classId ? `${id}.${classId}` : id,
      scope,
      ...[...headers.keys()].map((key) => cells[key]),
      tag,
      cells.solution ?? solution,
    ]),
  )
  return writeCsv([['Name', 'Id', 'Scope', ...headers.values(), 'Note', 'Solution'], ...rows], style)
}

export function tableCsv(table: Table, style?: CsvStyle): string {
  const { subject, columns, rows } = withEstimatesApart(table)
  return writeCsv(
    [
      [subject, ...columns.map(headerOf)],
      ...rows.map(({ name, csvName, cells }) => [csvName ?? name, ...columns.map(({ key }) => cells[key])]),
    ],
    style,
  )
}

export function resultParts(model: Model, result: Result): CsvPart[] {
  return [
    ['station', stationTable(model, result)],
    ['station and class', stationClassTable(model, result)],
    ['region', regionTable(model, result)],
    ['join', joinTable(model, result)],
    ['class', classTable(model, result)],
    ['jobs present', chanceTable(model, result)],
  ]
}

export function resultCsv(model: Model, result: Result, style?: CsvStyle): string {
  return tablesCsv(resultParts(model, result), verdictOf(result), style)
}
