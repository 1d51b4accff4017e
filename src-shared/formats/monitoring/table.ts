// A table of measurements over time, parsed. It is plain data, so a worker can hand it on and it is never read twice.
import { ModelError, problemsAt, type Problem } from '../../base/problems.js'
import { cellName } from '../table/grid.js'
import type { DecimalMark } from '../table/numbers.js'
import type { NumberColumn, SeriesSource } from '../table/series.js'
import { timeText, type Timestamps } from '../table/timestamps.js'

export interface MeasuredTable {
  /** Of its file. */
  name: string
  /** The tool that wrote it, if that is known. */
  tool?: 'CloudWatch' | 'Grafana' | 'perfmon' | 'Prometheus' | 'sar' | 'sadf'
  columns: NumberColumn[]
  /** Where the rows are in the file. Absent if the file lists one value or device a line. */
  layout?: { headerRow: number; rowNumbers: number[] }
  stamps?: Timestamps
  /** Which end of its interval a timestamp marks, if that is known. */
  stampsMark?: 'start' | 'end'
  /** Seconds to add to its times to give UTC, if they are local and the file names their zone. */
  toUtc?: number
  /** The decimal mark that its cells show, if they do. */
  decimal?: DecimalMark
  warnings: Problem[]
}

export const fileNameOf = ({ name }: Pick<MeasuredTable, 'name'>) => name.replace(/^.*[\\/]/, '')

/** A heading that says nothing, as in a file of one metric. */
export const isGeneric = (heading: string) => /^(values?|average|avg|mean|sum|y)$/i.test(heading)

export function rowName({ layout, stamps }: MeasuredTable, at: number): string {
  return layout ? `row ${layout.rowNumbers[at]}` : `the sample at ${timeText(stamps?.times[at] ?? 0)}`
}

export function placeIn(table: MeasuredTable, position: number, at: number): string {
  const { text } = table.columns[position].heading
  const row = table.layout?.rowNumbers[at]
  return row
    ? `Cell ${cellName(position, row)} (row ${row}, "${text}")`
    : `"${text}" in ${rowName(table, at)}`
}

export const sourceOf = (
  table: MeasuredTable,
  position: number,
  warnings: Problem[],
  unit?: string,
): SeriesSource => ({
  column: table.columns[position],
  placeOf: (at) => placeIn(table, position, at),
  unit,
  warnings,
})

/** Puts a file's name, if there is one, before whatever is wrong with it. */
export function inFile<T>(name: string | undefined, read: () => T): T {
  try {
    return read()
  } catch (error) {
    if (!name || !(error instanceof ModelError)) throw error
    throw new ModelError(problemsAt(name, error), error.warnings)
  }
}
