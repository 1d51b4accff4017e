// Finds the column that a user names, among several tables: "value", or with its file, "cpu.csv:value".
import { ModelError } from '../../base/problems.js'
import { didYouMean, listInWords, shortList } from '../../base/suggestions.js'
import { stemOf } from '../table/read-grid.js'
import { columnNamed, columnsNamed } from '../table/headers.js'
import { fileNameOf, inFile, type MeasuredTable } from './table.js'

type Named = Pick<MeasuredTable, 'name'>

const spellingsOf = (table: Named) =>
  [table.name, fileNameOf(table), stemOf(table.name)].flatMap((name) => (name ? [name.toLowerCase()] : []))

/** What follows the table's name and a colon, if `wanted` starts so. */
export function withoutFile(table: Named, wanted: string): string | undefined {
  const prefix = spellingsOf(table).find((name) => wanted.toLowerCase().startsWith(`${name}:`))
  return prefix && wanted.slice(prefix.length + 1).trim()
}

/** By its path, its file's name, or that without the extension. */
export function tableNamed(tables: Named[], wanted: string): number {
  const found = [...tables.keys()].filter((at) => spellingsOf(tables[at]).includes(wanted.toLowerCase()))
  if (found.length === 1) return found[0]
  throw new ModelError(
    `"${wanted}" names ${found.length ? 'more than one' : 'none'} of the tables: ${listInWords(tables.map(({ name }) => name))}.`,
  )
}

const headingsOf = ({ columns }: MeasuredTable) => columns.map(({ heading }) => heading)

export function columnIn(table: MeasuredTable, wanted: string): number {
  const headings = headingsOf(table)
  const matches = columnsNamed(headings, wanted).map((at) => `"${headings[at].text}"`)
  // Gathered columns have no cells to point to.
  if (!table.layout && matches.length > 1)
    throw new ModelError(
      `"${wanted}" matches ${matches.length} columns: ${shortList(matches, 6)}. Give the whole heading.`,
    )
  return columnNamed({ headings, headerRow: table.layout?.headerRow ?? 0, rows: [] }, wanted)
}

/** @throws {ModelError} unless exactly one column has the name. */
export function findColumn(tables: MeasuredTable[], wanted: string): { table: number; column: number } {
  const all = tables.map((table, at) => ({ at, table, name: wanted }))
  const exact = all.filter(({ table }) => headingsOf(table).some(({ text }) => text === wanted))
  const prefixed = all.flatMap((each) => {
    const name = withoutFile(each.table, wanted)
    return name ? [{ ...each, name }] : []
  })
  const loose = all.filter(
    ({ table }) => tables.length === 1 || columnsNamed(headingsOf(table), wanted).length,
  )
  const found = [exact, prefixed, loose].find(({ length }) => length)
  if (!found) {
    const texts = tables.map((table) => headingsOf(table).flatMap(({ text }) => text || []))
    const lists = tables.map((table, at) => `${fileNameOf(table)} has ${shortList(texts[at], 10)}`)
    throw new ModelError(
      `No table has a column "${wanted}".${didYouMean(wanted, texts.flat(), 3) || ` ${lists.join('; ')}.`}`,
    )
  }
  if (found.length > 1) {
    const options = found.map(({ table, name }) => `"${table.name}:${name}"`)
    throw new ModelError(
      `"${wanted}" is a column of ${found.length} tables. Name it with its file: ${listInWords(options, 'or')}.`,
    )
  }
  const [{ at, table, name }] = found
  return {
    table: at,
    column: inFile(tables.length > 1 ? fileNameOf(table) : undefined, () => columnIn(table, name)),
  }
}
