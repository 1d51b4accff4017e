// The tallies of a run, by replication and in order of time. When there are 16 of each, neighbours merge, so batches
// lengthen and memory does not grow.
import { sumOf } from '../base/sums.js'
import { correlationOf, scatterOf, warmUpOf } from './statistics.js'
import { OF_CLASS, type TallyLayout } from './tally.js'

export const MIN_BATCHES = 8
const MAX_CORRELATION = 0.3
/** No chance gives so high a correlation: the replications are in different regimes, or are still on their way. */
const APART = 0.7
/** Batches that differ by less than this are as good as equal, however they are correlated. */
const NEGLIGIBLE_SCATTER = 0.001

export function addTo(total: Float64Array, tally: Float64Array, weight = 1, start = 0): void {
  for (let at = 0; at < total.length; at++) total[at] += weight * tally[start + at]
}

export interface SteadyPart {
  /** How many batches of each replication were dropped as warm-up. */
  cut: number
  /** The rest, or whole replications if those disagree. */
  parts: Float64Array[]
  areIndependent: boolean
  areApart: boolean
}

export class Batches {
  private rows: Float64Array[][] = []

  /** `length` is the simulated time of a batch, and `classes` are those that have any jobs. */
  constructor(
    private readonly layout: TallyLayout,
    private readonly classes: number[],
    public length: number,
  ) {}

  /** In each replication. */
  get count(): number {
    return this.rows.at(0)?.length ?? 0
  }

  get elapsed(): number {
    return this.count * this.length
  }

  add(byReplication: Float64Array[][]): void {
    for (const tally of byReplication.flat())
      for (const each of this.layout.histograms) each.takeExtremes(tally)
    this.rows = byReplication.map((tallies, r) => [...(this.rows.at(r) ?? []), ...tallies])
  }

  mergeIfFull(): void {
    if (this.count < 2 * MIN_BATCHES) return
    for (const row of this.rows) for (let at = 0; at < row.length; at += 2) addTo(row[at], row[at + 1])
    this.rows = this.rows.map((row) => row.filter((_, at) => at % 2 === 0))
    this.length *= 2
  }

  /** Each class's completions, jobs and response time, by replication and batch. */
  private series(): number[][][] {
    return this.classes.flatMap((c) => {
      const at = this.layout.classes[c]
      const readings = [
        (tally: Float64Array) => tally[at + OF_CLASS.completed],
        (tally: Float64Array) => tally[at + OF_CLASS.area],
        (tally: Float64Array) => tally[at + OF_CLASS.time] / tally[at + OF_CLASS.completed] || 0,
      ]
      return readings.map((read) => this.rows.map((row) => row.map(read)))
    })
  }

  /** The first batch always goes, since it starts from a state that was made up. */
  steady(): SteadyPart {
    const series = this.series()
    const overReplications = (rows: number[][]) => rows[0].map((_, at) => sumOf(rows.map((row) => row[at])))
    const cut = series.reduce((most, rows) => Math.max(most, warmUpOf(overReplications(rows))), 1)
    const correlations = series
      .map((rows) => rows.map((row) => row.slice(cut)))
      .map((rows) => (scatterOf(rows.flat()) < NEGLIGIBLE_SCATTER ? 0 : correlationOf(rows)))
    const areApart = correlations.some((correlation) => correlation > APART)
    const kept = this.rows.map((row) => row.slice(cut))
    const whole = (row: Float64Array[]) => {
      const total = new Float64Array(this.layout.size)
      for (const tally of row) addTo(total, tally)
      return total
    }
    // With many classes, some series looks correlated by chance, so nine in ten will do.
    const correlated = correlations.filter((correlation) => correlation >= MAX_CORRELATION).length
    return {
      cut,
      parts: areApart ? kept.map(whole) : kept.flat(),
      areIndependent: !areApart && correlated <= 0.1 * series.length,
      areApart,
    }
  }
}
