// Puts the times of several tables on one clock: their dates, their zones and the user's shifts.
import { formatQuantity } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { DAY, isTimeOfDay, timeText } from '../table/timestamps.js'
import { fileNameOf, inFile, type MeasuredTable } from './table.js'
import {
  endOf,
  overlapOf,
  pastMidnight,
  shifted,
  startOf,
  timeSeriesOf,
  type TimeSeries,
} from './time-series.js'

/** The columns of one table that are used, each a rate or a utilisation. */
export interface TableValues {
  table: MeasuredTable
  columns: Float64Array[]
  /** Those with a value in each column. */
  rows: number[]
  /** The user's, in seconds to add to its times. */
  shift?: number
  warnings: Problem[]
}

/** One for each way of reading its dates. */
function readingsOf(
  { table, columns, rows, shift = 0, warnings }: TableValues,
  hasUtc: boolean,
): TimeSeries[] {
  const { stamps, toUtc = 0 } = table
  const step = stamps?.interval
  if (!stamps || !step)
    throw new ModelError(
      stamps
        ? 'All of its rows have one time, so it cannot be joined to another table.'
        : 'It has no column of times, so it cannot be joined to another table.',
    )
  const zone = hasUtc ? toUtc : 0
  if (zone)
    warnings.push({
      message: `Its times were moved ${formatQuantity(Math.abs(zone), 'time', { timeUnit: 'h' })} to UTC, going by the zone that it names.`,
    })
  return [stamps.times, ...(stamps.swapped ? [stamps.swapped] : [])].map((times, at) =>
    shifted(timeSeriesOf(pastMidnight(times, step), step, columns, rows, at ? [] : warnings), zone + shift),
  )
}

/** Of times without dates, on the first day that overlaps `other` most. */
function onDayOf(series: TimeSeries, other: TimeSeries): TimeSeries {
  const first = Math.floor(startOf(other) / DAY) - 1
  const days = Array.from({ length: 3 }, (_, at) => DAY * (first + at))
  const best = days.reduce((a, b) => (overlapOf(other, series, b) > overlapOf(other, series, a) ? b : a))
  return shifted(series, best)
}

/** By table. @throws {ModelError} if one has no times. */
export function onOneClock(parts: TableValues[]): TimeSeries[] {
  const zones = parts.map(({ table }) => (table.stamps?.isUtc ? 0 : table.toUtc))
  // Beside times of no known zone, local times are most likely on the same clock as they stand.
  const hasUtc = new Set(zones.filter((zone) => zone !== undefined)).size > 1
  const readings = parts.map((part) => inFile(fileNameOf(part.table), () => readingsOf(part, hasUtc)))
  const isDated = parts.map(({ table }) => !isTimeOfDay(table.stamps?.times ?? []))
  const certainty = readings.map(({ length }, at) => (isDated[at] ? 3 - length : 0))
  const anchor = certainty.indexOf(Math.max(...certainty))
  const [reference] = readings[anchor]
  return readings.map(([likeliest, ...swapped], at) => {
    const say = (message: string) => parts[at].warnings.push({ message })
    const match = `to match ${fileNameOf(parts[anchor].table)}`
    if (at === anchor) return reference
    if (!isDated[at]) {
      const dated = onDayOf(likeliest, reference)
      if (isDated[anchor])
        say(`It has no dates, and was taken to start at ${timeText(startOf(dated))} ${match}.`)
      return dated
    }
    const other = swapped.find((each) => overlapOf(reference, each) > overlapOf(reference, likeliest))
    const chosen = other ?? likeliest
    if (other && overlapOf(reference, other) < -DAY) return likeliest
    if (other)
      say(`Its days and months could be either way round. It was read as ${spanText(chosen)} ${match}.`)
    return chosen
  })
}

export const spanText = (series: TimeSeries) =>
  `${timeText(startOf(series))} to ${timeText(endOf(series) - series.step)}`
