// The stations of a table, one a row.
import { ModelError } from '../../base/problems.js'
import { patched } from '../../model/edits/edits.js'
import * as ranges from '../../model/ranges.js'
import type { QueueNode, StationNode } from '../../model/schema.js'
import { textOf, type GridRow } from './grid.js'
import { keyOf } from './headers.js'
import type { CellReader } from './numbers.js'
import type { Reading } from './reading.js'
import { ROLES } from './roles.js'

type Settings = { kind: 'delay'; think?: true } | Pick<QueueNode, 'kind' | 'discipline'>

const TYPES: [RegExp, Settings][] = [
  [
    /^(|queue(i?ng)?(station|cent(re|er))?|fcfs|fifo|li|loadindependent|server|station|q)$/,
    { kind: 'queue' },
  ],
  [/^(ps|processorsharing|shared)$/, { kind: 'queue', discipline: 'ps' }],
  [/^(lcfs|lifo)$/, { kind: 'queue', discipline: 'lcfs' }],
  [/^(random|siro)$/, { kind: 'queue', discipline: 'random' }],
  [/^(delay(station|cent(re|er))?|is|infiniteservers?|inf)$/, { kind: 'delay' }],
  [/^(think(ing|time)?|terminals?|users)$/, { kind: 'delay', think: true }],
]

export interface StationRow {
  make: (label: { id: string; name?: string }) => StationNode
  visits: number
  hasTime: boolean
}

export type Columns = Partial<Record<NonNullable<Reading['columns'][number]['role']>, number>>

export function readStationRows(
  reader: CellReader,
  reading: Reading,
  columns: Columns,
  rows: GridRow[],
): StationRow[] {
  const numbers = (role: 'serviceTime' | 'serviceRate' | 'visits' | 'demand', range?: ranges.Range) => {
    const column = columns[role]
    return column === undefined
      ? []
      : reader.column(
          { column, dimension: ROLES[role].dimension, unit: reading.columns[column].unit, range },
          rows,
        )
  }
  const isEndless = (row: GridRow, column = -1) => /^(inf|infinit[ey]|∞)$/i.test(textOf(row.cells[column]))
  const counted = (role: 'servers' | 'capacity', range: ranges.Range) => {
    const column = columns[role]
    const finite = rows.map((row) => (isEndless(row, column) ? { ...row, cells: [] } : row))
    return column === undefined ? [] : reader.column({ column, dimension: 'number', range }, finite)
  }
  const [times, rates, counts, demands] = [
    numbers('serviceTime'),
    numbers('serviceRate', ranges.positive),
    numbers('visits'),
    numbers('demand'),
  ]
  const [serverCounts, capacities] = [
    counted('servers', ranges.serverCount),
    counted('capacity', ranges.capacity),
  ]

  return rows.map((row, at) => {
    const type = textOf(row.cells[columns.type ?? -1])
    const settings =
      isEndless(row, columns.servers) && !type
        ? ({ kind: 'delay' } as const)
        : TYPES.find(([pattern]) => pattern.test(keyOf(type)))?.[1]
    if (!settings)
      throw new ModelError(
        `${reader.placeOf(row, columns.type ?? 0)}: "${type}" is not a type. Use queue, delay, think or ps.`,
      )
    const [rate, demand, servers] = [rates.at(at), demands.at(at), serverCounts.at(at)]
    const time = times.at(at) ?? (rate && 1 / rate)
    if (time !== undefined && rate && Math.abs(time * rate - 1) > 0.02)
      reader.warnings.push({
        message: `${reader.placeOf(row, columns.serviceRate ?? 0)} was not used, and disagrees with the service time.`,
      })
    const visits = counts.at(at) ?? (time && demand !== undefined ? demand / time : 1)
    if (
      columns.visits !== undefined &&
      counts[at] === undefined &&
      demand === undefined &&
      time !== undefined
    )
      reader.warnings.push({
        message: `${reader.placeOf(row, columns.visits)} is blank, and was read as one visit.`,
      })
    const mean = time ?? (demand === undefined ? undefined : demand && demand / visits)
    if (demand !== undefined && mean !== undefined && !(Math.abs(mean * visits - demand) <= 0.02 * demand))
      throw new ModelError(
        `${reader.placeOf(row, columns.demand ?? 0)}: the demand is not the visits times the service time. Mend or remove one of the three.`,
      )
    const make = (label: { id: string; name?: string }): StationNode => {
      const common = { ...label, ...(mean !== undefined && { service: { mean } }) }
      return settings.kind === 'delay'
        ? { ...common, ...settings }
        : patched<QueueNode>(
            { ...common, ...settings },
            { servers: servers === 1 ? undefined : servers, capacity: capacities.at(at) },
          )
    }
    return { make, visits, hasTime: mean !== undefined }
  })
}
