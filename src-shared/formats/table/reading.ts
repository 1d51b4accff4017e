// How a table is to be understood. It is guessed first, and the user may correct it.
import { ModelError } from '../../base/problems.js'
import { isErrorCell, textOf, type Grid, type GridRow } from './grid.js'
import { findSheet, keyOf, rolesOf, sheetFrom, type Heading, type Sheet } from './headers.js'
import type { DecimalMark } from './numbers.js'
import { rolesAmong } from './roles.js'

export const STATION_ROLES = [
  'serviceTime',
  'serviceRate',
  'visits',
  'demand',
  'servers',
  'type',
  'capacity',
] as const
export const MODEL_ROLES = rolesAmong('name', ...STATION_ROLES, 'from', 'to', 'probability')

/** `target` is a column of a routing matrix. */
export type ColumnRole = keyof typeof MODEL_ROLES | 'target'

export interface Reading {
  sheet: Sheet
  /** By column. A unit stands in for the heading's. */
  columns: { role?: ColumnRole; unit?: string }[]
  decimal?: DecimalMark
}

export const SOURCE_NAME = /^(source\d*|in|start|arrivals?|entry|input|outside|external)$/
export const SINK_NAME =
  /^(sink\d*|out|exit|end|done|leave|leaves|output|departures?|finish|outside|external)$/

/** A matrix's columns carry the names of its rows. */
function asMatrix(grid: Grid, nameColumn: number): Reading | undefined {
  const names = new Set(grid.rows.map(({ cells }) => keyOf(textOf(cells[nameColumn]))))
  const isTarget = ({ text }: Heading, column: number) =>
    column !== nameColumn && !!keyOf(text) && (names.has(keyOf(text)) || SINK_NAME.test(keyOf(text)))
  const sheet = findSheet(grid, (headings) => {
    const count = headings.filter(isTarget).length
    return count > 1 &&
      !headings.some(({ text }) => /^[\d.,]+%?$/.test(text) && !names.has(keyOf(text))) &&
      2 * count >= headings.filter(({ text }) => text).length - 1
      ? count
      : 0
  })
  if (!sheet) return undefined
  // A station that jobs only go to has a column and no row.
  const holdsShares = ({ text }: Heading, column: number) =>
    !!text &&
    !/^(total|sum)/i.test(text) &&
    !sheet.rows.some(({ cells }) => /^\p{L}{2}/u.test(textOf(cells[column])) && !isErrorCell(cells[column]))
  const stationRoles = rolesOf(sheet.headings, rolesAmong(...STATION_ROLES))
  const roleAt = (heading: Heading, column: number): ColumnRole | undefined => {
    if (column === nameColumn) return 'name'
    if (isTarget(heading, column)) return 'target'
    return stationRoles[column] ?? (holdsShares(heading, column) ? 'target' : undefined)
  }
  return { sheet, columns: sheet.headings.map((heading, column) => ({ role: roleAt(heading, column) })) }
}

const firstColumnOf = ({ rows }: Grid) =>
  Math.min(...rows.slice(0, 50).map(({ cells }) => cells.findIndex((cell) => cell !== '')))

export function guessReading(grid: Grid): Reading {
  const rolesIn = (headings: Heading[]) => rolesOf(headings, MODEL_ROLES)
  const sheet =
    findSheet(grid, (headings) => new Set(rolesIn(headings).filter(Boolean)).size) ?? sheetFrom(grid, 0)
  const roles: (ColumnRole | undefined)[] = rolesIn(sheet.headings)
  // "Service" heads names as often as it heads times.
  const service = sheet.headings.findIndex(({ text }) => keyOf(text) === 'service')
  const isName = ({ cells }: GridRow) =>
    /^[^\d.,]*\p{L}/u.test(textOf(cells[service])) && !isErrorCell(cells[service])
  if (service >= 0 && 2 * sheet.rows.filter(isName).length > sheet.rows.length)
    roles[service] = roles.includes('name') ? undefined : 'name'
  const isList = roles.includes('from') && roles.includes('to')
  const named = roles.findIndex((role) => role === 'name' || role === 'from')
  const matrix = isList
    ? undefined
    : (asMatrix(grid, firstColumnOf(grid)) ?? (named > 0 ? asMatrix(grid, named) : undefined))
  if (matrix) return matrix
  // Whatever the column of names is called, it is the first that holds words.
  const worded = sheet.headings.findIndex(
    (_, column) => !roles[column] && /^\p{L}/u.test(textOf(sheet.rows.at(0)?.cells[column])),
  )
  if (!isList && !roles.includes('name') && worded >= 0) roles[worded] = 'name'
  return { sheet, columns: roles.map((role) => ({ role })) }
}

export function kindOf({ sheet, columns }: Reading): 'stations' | 'matrix' | 'list' {
  const has = (...roles: ColumnRole[]) => columns.some(({ role }) => role && roles.includes(role))
  if (has('from') && has('to')) return 'list'
  if (has('name') && has('target')) return 'matrix'
  if (has('name') && has('serviceTime', 'serviceRate', 'demand')) return 'stations'
  const found = sheet.headings
    .map(({ text }) => text.slice(0, 30))
    .filter(Boolean)
    .slice(0, 12)
    .join(', ')
  throw new ModelError(
    `Row ${sheet.headerRow} has the headings: ${found}. A model needs stations with service times or demands ("Station,Service time (ms),Visits"), a routing matrix, or a list ("From,To,Probability").`,
  )
}
