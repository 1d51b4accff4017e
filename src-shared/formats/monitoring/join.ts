// Joins tables on time. The table with the longest rows sets the intervals, and the others are averaged over them.
import { formatQuantity, plural } from '../../base/display.js'
import { ModelError, orFault, type Problem } from '../../base/problems.js'
import { meanOf } from '../../base/sums.js'
import { fitDemands } from '../../estimation/regression.js'
import type { SeriesRole } from '../table/series.js'
import { onOneClock, spanText, type TableValues } from './clocks.js'
import { fileNameOf } from './table.js'
import { endOf, meansOver, overlapOf, startOf, type TimeSeries } from './time-series.js'

export interface JoinPart extends TableValues {
  /** By column. */
  roles: SeriesRole[]
  /** Which end of its interval a timestamp marks. */
  mark?: 'start' | 'end'
}

export interface Joined {
  /** By column, table after table; then by interval. */
  values: number[][]
  interval: number
  warnings: Problem[]
}

/** Enough intervals to judge an alignment by. */
const SAMPLED = 500
/** With fewer, some shift will fit by chance. */
const MIN_JUDGED = 8
/** Another alignment is believed if it leaves at most this much unexplained, and a third of what the present one does. */
const CONVINCING = 0.2
/** Up to 14 hours either way in half hours, nearest first, and Nepal's. */
const ZONE_SHIFTS = [...Array.from({ length: 28 }, (_, at) => 1800 * (at + 1)), 20_700].flatMap((by) => [
  by,
  -by,
])

class Join {
  /** By table: what is added to its times to give the start of each row, on the base's clock. */
  readonly offsets: number[]

  constructor(
    private readonly series: TimeSeries[],
    readonly base: TimeSeries,
    private readonly roles: SeriesRole[],
  ) {
    this.offsets = series.map(() => 0)
  }

  values(offsets = this.offsets, stride = 1): number[][] {
    const { times, step } = this.base
    const columns = this.roles.map((): number[] => [])
    for (let at = 0; at < times.length; at += stride) {
      const row: number[] = []
      this.series.forEach((each, k) => row.push(...(meansOver(each, times[at] - offsets[k], step) ?? [])))
      if (row.length === columns.length) row.forEach((value, column) => columns[column].push(value))
    }
    return columns
  }

  /** The mean of 1 − R² over the stations, with one table at another offset. 1 if too few intervals are left to tell. */
  unexplained(table: number, offset: number): number {
    const shortest = Math.min(...this.series.map((each) => endOf(each) - startOf(each)))
    const possible = Math.min(this.base.times.length, shortest / this.base.step)
    const stride = Math.ceil(possible / SAMPLED)
    const columns = this.values(this.offsets.with(table, offset), stride)
    const isPresent = offset === this.offsets[table]
    if (columns[0].length < Math.max(MIN_JUDGED, isPresent ? 0 : possible / stride / 2)) return 1
    const of = (role: SeriesRole) =>
      columns.flatMap((values, at) => (this.roles[at] === role ? [{ name: `c${at}`, values }] : []))
    const fit = orFault(() =>
      fitDemands({ throughputs: of('throughput'), utilizations: of('utilization') }),
    ).value
    return fit ? meanOf(Object.values(fit.stations).map(({ rSquared }) => 1 - (rSquared ?? 0))) : 1
  }

  /** The offset among these that fits far better than the table's present one, if any does. */
  better(table: number, candidates: number[]): number | undefined {
    const present = this.unexplained(table, this.offsets[table])
    if (present < 1e-9) return undefined
    const scores = candidates.map((offset) => this.unexplained(table, offset))
    const best = Math.min(...scores)
    // A daily cycle fits as well a whole day on, so the nearest of equals is taken.
    return best < Math.min(CONVINCING, present / 3)
      ? candidates[scores.findIndex((score) => score <= best + 1e-9)]
      : undefined
  }
}

const MARKS = ['start', 'end'] as const

/** A table that does not say which end its timestamps mark is taken to do as the other does, unless the fit says not. */
function align(join: Join, parts: JoinPart[], series: TimeSeries[], warnings: Problem[]): void {
  const basePart = parts[series.indexOf(join.base)]
  const others = [...parts.keys()].filter((at) => parts[at] !== basePart)
  const baseMark = basePart.mark ?? parts.find(({ mark }) => mark)?.mark ?? 'start'
  const offsetFor = (at: number, ofBase: string, own: string) =>
    (ofBase === 'end' ? join.base.step : 0) - (own === 'end' ? series[at].step : 0)
  const say = (at: number, [ofBase, own]: readonly string[], why: string) =>
    warnings.push({
      message: `The times of ${fileNameOf(parts[at].table)} were taken to mark the ${own} of each interval, and those of ${fileNameOf(basePart.table)} the ${ofBase}, ${why}.`,
    })
  for (const at of others) join.offsets[at] = offsetFor(at, baseMark, parts[at].mark ?? baseMark)
  for (const at of others) {
    const ways = MARKS.flatMap((ofBase) => MARKS.map((own) => [ofBase, own] as const))
    const offsets = ways.map((way) => offsetFor(at, ...way))
    const isSettled = parts.some(({ shift }) => shift !== undefined)
    const better = isSettled ? undefined : join.better(at, offsets)
    if (better !== undefined) {
      join.offsets[at] = better
      say(
        at,
        ways[offsets.indexOf(better)],
        'which fits far better. To overrule that, give a table a shift, even of 0',
      )
    } else if ((parts[at].mark ?? baseMark) !== baseMark)
      say(at, [baseMark, parts[at].mark ?? baseMark], 'as those tools write them')
  }
}

/** The zone shift that would make the fit good or, failing that, would make two spans the same. */
function zoneShiftOf(join: Join, at: number, series: TimeSeries): number | undefined {
  const offset = join.offsets[at]
  const fitting = join.better(
    at,
    ZONE_SHIFTS.map((shift) => offset + shift),
  )
  if (fitting !== undefined) return fitting - offset
  if (join.unexplained(at, offset) < CONVINCING) return undefined
  const gaps = [startOf(join.base) - startOf(series), endOf(join.base) - endOf(series)]
  return ZONE_SHIFTS.find((shift) =>
    gaps.every((gap) => Math.abs(gap - shift) <= Math.min(600, join.base.step)),
  )
}

/** @throws {ModelError} if the tables have no time in common. */
export function joinOnTime(parts: JoinPart[]): Joined {
  const series = onOneClock(parts)
  const base = series.reduce((a, b) => (b.step > a.step ? b : a))
  const join = new Join(
    series,
    base,
    parts.flatMap(({ roles }) => roles),
  )
  const names = parts.map(({ table }) => fileNameOf(table))
  const baseName = names[series.indexOf(base)]
  const length = formatQuantity(base.step, 'time')
  const warnings: Problem[] = []
  align(join, parts, series, warnings)

  const zones = series.flatMap((each, at): Problem[] => {
    const shift = each === base ? undefined : zoneShiftOf(join, at, each)
    if (!shift) return []
    const total = (shift + (parts[at].shift ?? 0)) / 3600
    return [
      {
        message: `${names[at]} and ${baseName} seem to be in different time zones: they match if ${names[at]} is moved ${Math.abs(shift) / 3600} h ${shift > 0 ? 'later' : 'earlier'}. If so, give it a shift of ${total}h.`,
      },
    ]
  })
  const values = join.values()
  const count = values[0].length
  const spans = `${series.map((each, at) => `${names[at]} runs from ${spanText(each)}`).join('; ')}.`
  if (!count) {
    const cause = series.every((each) => overlapOf(base, each) > 0)
      ? `The tables overlap, but no interval of ${length} is measured throughout in all of them`
      : 'The tables do not overlap in time'
    throw new ModelError([{ message: `${cause}: ${spans}` }, ...zones])
  }
  const possible = Math.min(...series.map(({ times, step }) => (times.length * step) / base.step))
  const missed = base.times.length - count
  if (count < possible / 2)
    warnings.push({
      message: `The tables barely overlap, in only ${plural(count, 'interval')} of ${length}: ${spans} Check their dates and time zones.`,
    })
  else if (missed)
    warnings.push({
      message: `${plural(missed, 'row')} of ${baseName} left out, since another table does not cover the same time.`,
    })
  return { values, interval: base.step, warnings: [...zones, ...warnings] }
}
