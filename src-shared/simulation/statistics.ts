// What a series of batch means says about the warm-up, and about how far its mean can be trusted.
import { meanOf } from '../base/sums.js'

const squaresOf = (values: number[], mean = meanOf(values)) =>
  values.reduce((sum, value) => sum + (value - mean) ** 2, 0)

/** White's marginal standard error rule (MSER): the cut, within the first half, that leaves the narrowest interval. */
export function warmUpOf(series: number[]): number {
  const errors = Array.from(
    { length: (series.length >> 1) + 1 },
    (_, cut) => squaresOf(series.slice(cut)) / (series.length - cut) ** 2,
  )
  // Noise alone moves the least error about, and cutting for it would drop the long queues, so a cut must earn its keep.
  return errors.findIndex((error) => error <= 2 * Math.min(...errors))
}

/**
 * Von Neumann's estimate of the correlation between neighbours, over several series of one quantity. Near 0 once batches
 * are long enough to be independent, and near 1 if the series lie at different levels.
 */
export function correlationOf(rows: number[][]): number {
  const steps = rows.flatMap((row) => row.slice(1).map((value, at) => (value - row[at]) ** 2))
  const all = rows.flat()
  return 1 - meanOf(steps) / ((2 * squaresOf(all)) / (all.length - 1)) || 0
}

/** The standard deviation over the mean. */
export function scatterOf(series: number[]): number {
  return Math.sqrt(squaresOf(series) / series.length) / meanOf(series) || 0
}

const FEW_DEGREES = [12.706, 4.303, 3.182, 2.776, 2.571]

/** The 97.5th percentile of Student's t, by the Cornish-Fisher expansion. */
export function studentT(degrees: number): number {
  return (
    FEW_DEGREES.at(degrees - 1) ??
    1.959964 + 2.372272 / degrees + 2.822499 / degrees ** 2 + 2.555851 / degrees ** 3
  )
}
