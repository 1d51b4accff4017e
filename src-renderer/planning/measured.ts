// Reads and fits tables of measurements, in a worker: a month of monitoring takes seconds.
import { readGrid } from '../../src-shared/formats/import.js'
import {
  guessIntervalRole,
  intervalSheet,
  looksObserved,
  readIntervals,
  readObservedStations,
} from '../../src-shared/formats/table/measurements.js'
import { fitDemands, fittedValues } from '../../src-shared/planning/regression.js'
import type { OnProgress } from '../../src-shared/planning/trial.js'
import { fitPoints } from '../../src-shared/report/plan-charts.js'

/** A file's bytes, or pasted cells. */
export type TableSource = string | Uint8Array
export type IntervalRole = 'throughput' | 'utilization' | 'unused'
export type ColumnRoles = [column: string, IntervalRole][]

/** The stations of one period, or a guess at the columns of a monitoring export. */
export function measurementsIn(source: TableSource) {
  const grid = readGrid(source)
  if (looksObserved(grid)) return readObservedStations(grid)
  const roles: ColumnRoles = intervalSheet(grid)
    .headings.filter(({ text }) => text)
    .map((heading) => [heading.text, guessIntervalRole(heading) ?? 'unused'])
  return { roles }
}

export function fitTo(source: TableSource, roles: ColumnRoles, onProgress: OnProgress) {
  const having = (wanted: IntervalRole) =>
    roles.filter(([, role]) => role === wanted).map(([column]) => column)
  const grid = readGrid(source)
  onProgress(1 / 3)
  const read = readIntervals(grid, { throughput: having('throughput'), utilization: having('utilization') })
  onProgress(2 / 3)
  const fit = fitDemands(read)
  const series = Object.values(fit.stations).map((station, k) => ({
    name: read.utilizations[k].name,
    points: fitPoints(read.utilizations[k].values, fittedValues(station, read.throughputs)),
  }))
  return { fit, warnings: [...read.warnings, ...fit.warnings], series }
}
