// A model from a table of stations, a routing matrix or a list of routes.
import { ModelError } from '../../base/problems.js'
import { shortList } from '../../base/suggestions.js'
import { patched } from '../../model/edits/edits.js'
import { LIMITS, pastLimit } from '../../model/limits.js'
import { isStation, quoted } from '../../model/lookup.js'
import * as ranges from '../../model/ranges.js'
import type { Imported } from '../imported.js'
import { textOf, type Grid, type GridRow } from './grid.js'
import { columnsOf } from './headers.js'
import { byRoutes, byVisits, type Link, type Load } from './network.js'
import { CellReader } from './numbers.js'
import { kindOf, type Reading } from './reading.js'
import { readStationRows, type Columns, type StationRow } from './stations.js'

export type { Load }

/** Names that differ only in case or spacing are one. */
function speller(): (cell: unknown) => string {
  const spellings = new Map<string, string>()
  return (cell) => {
    const key = String(cell).toLowerCase().replace(/\s/g, '')
    return spellings.get(key) ?? spellings.set(key, String(cell)).get(key) ?? ''
  }
}

function stationsIn(
  reader: CellReader,
  reading: Reading,
  columns: Columns,
  rows: GridRow[],
  spell: (cell: unknown) => string,
  needsTimes: boolean,
) {
  const stations = new Map<string, StationRow>()
  if (rows.length > LIMITS.nodes)
    throw new ModelError(pastLimit('Too many stations', rows.length, LIMITS.nodes))
  readStationRows(reader, reading, columns, rows).forEach((station, at) => {
    const name = spell(rows[at].cells[columns.name ?? 0])
    if (stations.has(name))
      throw new ModelError(`${reader.placeOf(rows[at], columns.name ?? 0)}: "${name}" is listed twice.`)
    if (needsTimes && !station.hasTime)
      throw new ModelError(
        `${reader.placeOf(rows[at], columns.serviceTime ?? columns.demand ?? columns.serviceRate ?? 0)} is blank, so "${name}" has no service time.`,
      )
    stations.set(name, station)
  })
  return stations
}

/** In a list, a row's times are those of the station that the route leaves. One of its rows is enough to give them. */
function stationsLeft(
  reader: CellReader,
  reading: Reading,
  columns: Columns,
  rows: GridRow[],
  spell: (cell: unknown) => string,
) {
  const stations = new Map<string, StationRow>()
  const described = (station: StationRow) => JSON.stringify(station.make({ id: '' }))
  readStationRows(
    reader,
    reading,
    { ...columns, visits: undefined, demand: undefined, type: undefined },
    rows,
  ).forEach((station, at) => {
    if (!station.hasTime) return
    const name = spell(textOf(rows[at].cells[columns.from ?? 0]))
    if (described(stations.get(name) ?? station) !== described(station))
      throw new ModelError(
        `${reader.placeOf(rows[at], columns.from ?? 0)}: "${name}" has another time or size in an earlier row.`,
      )
    stations.set(name, station)
  })
  return stations
}

export function modelFromTable(grid: Grid, reading: Reading, load: Load): Imported {
  const { sheet } = reading
  const kind = kindOf(reading)
  const reader = new CellReader(grid, sheet, reading.decimal)
  const columns: Columns = columnsOf(
    sheet,
    reading.columns.map(({ role }) => (role === 'target' ? undefined : role)),
  )
  const targets = reading.columns.flatMap(({ role }, column) =>
    role === 'target' && kind === 'matrix' ? [column] : [],
  )
  const rows = reader.namedRows((kind === 'list' ? columns.from : columns.name) ?? 0)
  const spell = speller()
  const stations =
    kind === 'list'
      ? stationsLeft(reader, reading, columns, rows, spell)
      : stationsIn(reader, reading, columns, rows, spell, kind === 'stations')
  const chances = (list: number[]) =>
    reader.shares(list, rows, reading.columns[list[0]]?.unit, ranges.probability)

  let links: Link[] = []
  if (kind === 'matrix') {
    links = chances(targets).flatMap((column, at) =>
      column.flatMap((probability, i) =>
        probability
          ? [
              {
                from: spell(rows[i].cells[columns.name ?? 0]),
                to: spell(sheet.headings[targets[at]].text),
                probability,
              },
            ]
          : [],
      ),
    )
  } else if (kind === 'list') {
    const [probabilities = []] = columns.probability === undefined ? [] : chances([columns.probability])
    const seen = new Set<string>()
    links = rows.map((row, at) => {
      reader.refuseError(row, columns.to ?? 0)
      const [from, to] = [columns.from, columns.to].map((column) => spell(textOf(row.cells[column ?? 0])))
      if (!to || seen.size === seen.add(`${from}\n${to}`).size)
        throw new ModelError(
          `${reader.placeOf(row, columns.to ?? 0)} ${to ? 'repeats an earlier route' : 'is empty'}.`,
        )
      return { from, to, probability: probabilities[at] }
    })
  }
  const isUsed = (role: string) =>
    kind === 'list'
      ? /^(from|to|probability)$/.test(role) || (stations.size > 0 && /^(serv|capacity)/.test(role))
      : !/^(from|to|probability)$/.test(role) && (kind === 'stations' || role !== 'visits')
  reader.warnOfUnused([
    ...targets,
    ...Object.entries(columns).flatMap(([role, column]) => (isUsed(role) ? [column] : [])),
  ])
  const { warnings } = reader
  const model = kind === 'stations' ? byVisits(stations, load) : byRoutes(links, stations, load, warnings)
  if (kind === 'list' && stations.size)
    warnings.push({ message: 'Each row’s service time is taken to be that of the station it leaves.' })
  const timeless = model.nodes.filter((node) => isStation(node) && !node.service)
  if (timeless.length)
    warnings.push({ message: `The table gives no service time for ${shortList(timeless.map(quoted))}.` })
  return { model: patched(model, { name: sheet.title }), warnings, unsupported: [] }
}
