// How a table is to be understood. It is guessed first, and the user may correct it.
import { ModelError } from '../../model/problems.js'
import { textOf, type Grid } from './grid.js'
import { findSheet, keyOf, roleOf, sheetFrom, type Heading, type Sheet } from './headers.js'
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
function asMatrix(grid: Grid): Reading | undefined {
  const firstOf = (cells: unknown[]) => cells.findIndex((cell) => cell !== '')
  const nameColumn = Math.min(...grid.rows.slice(0, 50).map(({ cells }) => firstOf(cells)))
  const names = new Set(grid.rows.map(({ cells }) => keyOf(textOf(cells[nameColumn]))))
  const isTarget = ({ text }: Heading, column: number) =>
    column > nameColumn && !!keyOf(text) && (names.has(keyOf(text)) || SINK_NAME.test(keyOf(text)))
  const sheet = findSheet(grid, (headings) => {
    const count = headings.filter(isTarget).length
    return count > 1 &&
      !headings.some(({ text }) => /^[\d.,]+%?$/.test(text) && !names.has(keyOf(text))) &&
      2 * count >= headings.filter(({ text }) => text).length - 1
      ? count
      : 0
  })
  const roleAt = (heading: Heading, column: number): ColumnRole | undefined => {
    const role = roleOf(heading, rolesAmong(...STATION_ROLES))
    if (column === nameColumn) return 'name'
    return isTarget(heading, column)
      ? 'target'
      : (role ??
          (column > nameColumn && heading.text && !/^(total|sum)/i.test(heading.text) ? 'target' : undefined))
  }
  return (
    sheet && { sheet, columns: sheet.headings.map((heading, column) => ({ role: roleAt(heading, column) })) }
  )
}

export function guessReading(grid: Grid): Reading {
  const rolesIn = (headings: Heading[]) => headings.map((heading) => roleOf(heading, MODEL_ROLES))
  const sheet =
    findSheet(grid, (headings) => new Set(rolesIn(headings).filter(Boolean)).size) ?? sheetFrom(grid, 0)
  const roles: (ColumnRole | undefined)[] = rolesIn(sheet.headings)
  const isList = roles.includes('from') && roles.includes('to')
  const matrix = isList ? undefined : asMatrix(grid)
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
