// Reads and fits tables of measurements, in a worker: a month of monitoring takes seconds.
import type { OnProgress } from '../../src-shared/base/progress.js'
import { fitDemands, fittedValues } from '../../src-shared/estimation/regression.js'
import { readGrid } from '../../src-shared/formats/import.js'
import type { Grid } from '../../src-shared/formats/table/grid.js'
import {
  guessIntervalRoles,
  hasSeries,
  intervalSheet,
  readIntervalColumns,
  type IntervalColumn,
} from '../../src-shared/formats/table/intervals.js'
import { looksObserved, readObservedStations } from '../../src-shared/formats/table/measurements.js'
import { fitPoints } from '../../src-shared/report/plan-charts.js'

/** A file's bytes, or pasted cells. */
export type TableSource = string | Uint8Array

/** A column without a role is not used. */
export type ColumnChoice = Partial<IntervalColumn> & { column: number; heading: string; name: string }

export interface IntervalChoices {
  columns: ColumnChoice[]
  interval?: number
}

const gridIn = (source: TableSource) =>
  readGrid(source, (grid: Grid) => looksObserved(grid) || hasSeries(grid))

/** The stations of one period, or a guess at the columns of a monitoring export. */
export function measurementsIn(source: TableSource) {
  const grid = gridIn(source)
  if (looksObserved(grid)) return readObservedStations(grid)
  const sheet = intervalSheet(grid)
  const roles = guessIntervalRoles(sheet)
  const columns = sheet.headings
    .map(({ text, name }, column): ColumnChoice => ({ column, heading: text, name, role: roles[column] }))
    .filter(({ heading }) => heading)
  return { choices: { columns } }
}

export function fitTo(source: TableSource, { columns, interval }: IntervalChoices, onProgress: OnProgress) {
  const grid = gridIn(source)
  onProgress(1 / 3)
  const used = columns.flatMap(({ role, ...rest }) => (role ? [{ role, ...rest }] : []))
  const read = readIntervalColumns(grid, intervalSheet(grid), used, { interval })
  onProgress(2 / 3)
  const fit = fitDemands(read)
  const series = Object.values(fit.stations).map((station, k) => ({
    name: read.utilizations[k].name,
    points: fitPoints(read.utilizations[k].values, fittedValues(station, read.throughputs)),
  }))
  return {
    fit,
    warnings: [...read.warnings, ...fit.warnings],
    series,
    readings: read.columns,
    interval: read.interval,
  }
}
