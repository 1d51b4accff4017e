// How each column of a table of measurements was read.
import { plural } from '../base/display.js'
import type { ColumnReading } from '../estimation/regression.js'
import { ROLES } from '../formats/table/roles.js'
import { tableOf, type Table } from './tables.js'

const LABELS = {
  ...ROLES,
  throughput: { label: 'Throughput' },
  time: { label: 'Time' },
  users: { label: 'Users' },
}

const BASES: Record<ColumnReading['basis'], string> = {
  chosen: 'your choice',
  heading: 'its heading',
  cells: 'its cells',
  guess: 'a guess',
}

export function readingTable(columns: ColumnReading[]): Table {
  const metrics = {
    role: { label: 'Used as', hint: 'What the column measures.' },
    meaning: { label: 'Read as', hint: 'The unit of its numbers.' },
    basis: { label: 'Going by', hint: 'What told the unit.' },
  }
  const rows = columns.map(({ file, heading, role, meaning, basis, servers }, at) => ({
    id: `column ${at}`,
    name: file ? `${file}:${heading}` : heading,
    cells: {
      role: LABELS[role].label,
      meaning: servers ? `${meaning}, on ${plural(servers, 'server')}` : meaning,
      basis: BASES[basis],
    },
  }))
  return tableOf('Column', metrics, rows)
}
