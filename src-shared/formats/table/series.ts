// A column of measurements as numbers. It is parsed once, whatever role and unit it is later given.
import { ModelError, orFault, type Problem } from '../../base/problems.js'
import { parseQuantity } from '../../base/units.js'
import type { ColumnReading } from '../../estimation/regression.js'
import * as ranges from '../../model/ranges.js'
import { isErrorCell, textOf, type GridRow } from './grid.js'
import type { Heading } from './headers.js'
import type { CellReader, DecimalMark } from './numbers.js'

export type SeriesRole = 'throughput' | 'utilization'
export type CellUnit = 'rate' | 'percent' | 'millicores' | 'nanocores' | 'cores'

/** What the tool that wrote a column is known to mean by it. */
export interface ColumnFacts {
  role?: SeriesRole
  unit?: string
  /** The heading is a query that could not be followed, so its words do not tell the unit. */
  isUnitUnknown?: boolean
  /** Of its class or station, in place of the heading. */
  name?: string
  /** A shorter name to show, which leaves the id alone. */
  label?: string
  servers?: number
  /** To be said if the user does not give the servers. */
  serversNote?: string
  /** To be said whenever the column is used. */
  note?: string
}

export interface NumberColumn {
  heading: Heading
  /** By row; NaN for a blank or an error. A rate is per second. */
  numbers: Float64Array
  /** By row, if any cell has a unit of its own. */
  units?: (CellUnit | undefined)[]
  /** The first such cell. */
  example?: string
  /** The cells that hold an error such as #N/A. */
  errors: { at: number; text: string }[]
  /** Why the column cannot be used. */
  fault?: string
  warnings: Problem[]
  facts?: ColumnFacts
  /** The decimal mark that was taken, if its table leaves that in doubt. */
  guessedMark?: DecimalMark
  /** The other reading, where only the lack of any sign spoke for a point. */
  withComma?: NumberColumn
}

export interface SeriesSource {
  column: NumberColumn
  placeOf: (at: number) => string
  /** The user's, in place of the heading's. */
  unit?: string
  /** Is added to. */
  warnings: Problem[]
}

export interface ReadSeries extends Omit<ColumnReading, 'heading' | 'role'> {
  /** By row; NaN where there is none. */
  values: Float64Array
}

/** In lower case, with "RequestCount" and "request_count" as two words. Most of Prometheus's labels are only names. */
export const wordsOf = ({ text, unit = '' }: Heading) =>
  `${text.slice(0, 1000)} ${unit}`
    .replace(/\b(?!__name__|mode|state|unit)\w+(=~?|![=~])"[^"]*"/g, '')
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|_/g, ' ')
    .toLowerCase()
    .trim()

/** Kubernetes writes a quarter of a core as 250m. */
const CELL_UNITS: [RegExp, CellUnit][] = [
  [/^(%|percent|pct)$/i, 'percent'],
  [/^(m|m(illi)?[ -]?(cores?|cpus?))$/i, 'millicores'],
  [/^(n|n(ano)?[ -]?cores?)$/, 'nanocores'],
  [/^(cores?|v?cpus?)$/i, 'cores'],
]

/** Digits that mean the same under either decimal mark, as 1.234 does not. Most cells are such. */
const UNAMBIGUOUS = /^(?:\d+|0\.\d+|\d+\.(?:\d\d?|\d{4,}))$/

const MAX_FAULTS = 5

function numberIn(text: string): number {
  const plain = Number(text)
  return Number.isFinite(plain) ? plain : parseQuantity(text, 'number')
}

export function parseColumn(
  reader: CellReader,
  heading: Heading,
  position: number,
  rows: GridRow[],
): NumberColumn {
  const numbers = new Float64Array(rows.length).fill(NaN)
  const column: NumberColumn = { heading, numbers, errors: [], warnings: [] }
  const write = reader.writer(position, rows)
  const parseCell = (row: GridRow, at: number) => {
    const cell = textOf(row.cells[position])
    if (cell.length < 30 && UNAMBIGUOUS.test(cell)) return Number(cell)
    if (isErrorCell(cell)) {
      column.errors.push({ at, text: cell })
      return NaN
    }
    const written = write(row)
    if (!written) return NaN
    const { text, unit } = written
    return reader.value(written, position, ranges.notNegative, () => {
      if (!unit) return numberIn(text)
      const own = CELL_UNITS.find(([pattern]) => pattern.test(unit))?.[1] ?? 'rate'
      column.units ??= rows.map(() => undefined)
      column.units[at] = own
      column.example ??= text
      if (own !== 'rate') return numberIn(text.slice(0, -unit.length))
      // Grafana writes counts and packets as c/s, c/m and p/s.
      return parseQuantity(text.replace(/ ?(?<![a-jl-z])[cp](?=\/[sm]$)/, ' counts'), 'rate')
    })
  }
  // Reading on a little past a fault tells a column with a stray word from one of words.
  for (let at = 0, faults = 0; at < rows.length && faults < MAX_FAULTS; at++) {
    const { value = NaN, fault } = orFault(() => parseCell(rows[at], at))
    numbers[at] = value
    column.fault ??= fault
    if (fault) faults++
  }
  column.guessedMark = reader.guessedMarks.get(position)
  column.warnings = reader.takeWarnings()
  return column
}

/** Readies a column for use. @throws {ModelError} at a cell that is no number, or whose own unit is not among these. */
export function checkCells(
  { column, placeOf, warnings }: SeriesSource,
  units: CellUnit[],
  what: string,
): void {
  if (column.fault) throw new ModelError(column.fault)
  const at = column.units?.findIndex((unit) => unit && !units.includes(unit)) ?? -1
  const unit = at < 0 ? undefined : column.units?.[at]
  if (unit)
    throw new ModelError(`${placeOf(at)} holds ${unit === 'rate' ? 'a rate' : unit}, which is not ${what}.`)
  warnings.push(...column.warnings)
  if (column.facts?.note)
    warnings.push({ message: `The column "${column.heading.text}" ${column.facts.note}` })
}
