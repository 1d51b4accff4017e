// What reading one column of a monitoring export takes and gives.
import type { ColumnReading } from '../../estimation/regression.js'
import type { GridRow } from './grid.js'
import type { Heading } from './headers.js'
import type { CellReader } from './numbers.js'

export interface SeriesSource {
  reader: CellReader
  heading: Heading
  column: number
  rows: GridRow[]
  /** The user's, in place of the heading's. */
  unit?: string
}

export interface ReadSeries extends Omit<ColumnReading, 'heading' | 'role'> {
  /** By row. */
  values: (number | undefined)[]
}

/** In lower case, with "RequestCount" and "request_count" as two words. */
export const wordsOf = ({ text, unit = '' }: Heading) =>
  `${text} ${unit}`
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|_/g, ' ')
    .toLowerCase()
    .trim()
