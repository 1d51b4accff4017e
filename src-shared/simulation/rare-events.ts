// Intervals for probabilities near 0 or 1. Losses and long waits come in clumps, so n jobs are far fewer than n trials.
import { batchMoments, serviceOf } from '../model/lookup.js'
import { scvOf, thirdMomentOf } from '../network/moments.js'
import { lastingRate } from '../network/station.js'
import type { Interval } from './sample.js'
import { OF_VISITOR, SPAN, type TallyLayout } from './tally.js'

const Z_SQUARED = 1.96 ** 2
const FULLEST = 0.99
/** Past this load, losses and long waits are the rule, and more arrivals make no larger clumps of them. */
const SWAMPED = 2
/** After this many clumps, the sample's own scatter counts for as much as the model's guess. */
const TELLING_CLUMPS = 5

/**
 * By station: a generous guess at the variance of a count of rare events over its mean. For losses from M/M/1/K that is
 * (1 + ρ) / (1 − ρ). Bursts multiply it, and so do the arrivals during one long service, of length E[S³] / 3E[S²].
 */
export function clumpSizes(layout: TallyLayout, total: Float64Array): number[] {
  const { model, stations, workloads } = layout.network
  const bursts = model.nodes.reduce(
    (most, node) =>
      Math.max(
        most,
        node.kind === 'source'
          ? scvOf(node.interarrival) * (batchMoments(node)[1] / batchMoments(node)[0])
          : 1,
      ),
    1,
  )
  return stations.map((station, k) => {
    if (station.isDelay) return 1
    const perServer = (counter: number) =>
      layout.visitCount(total, counter, k) / total[SPAN] / lastingRate(station)
    const load = Math.min(FULLEST, perServer(OF_VISITOR.work) + perServer(OF_VISITOR.forfeitedWork))
    const longest = workloads.reduce((most, { id, service }) => {
      const shape = serviceOf(station.node, id)
      const scv = scvOf(shape)
      const third = thirdMomentOf(shape) ?? (1 + scv) * (1 + 2 * scv)
      return Math.max(most, (service[k] * third) / (3 * (1 + scv)))
    }, 0)
    const quickest = Math.min(...workloads.map(({ service }) => service[k] || Infinity))
    const arrivals = Math.min(perServer(OF_VISITOR.admitted), SWAMPED / quickest)
    return ((1 + load) / (1 - load)) * Math.max(bursts, longest * arrivals)
  })
}

/**
 * Wilson's limit for a count whose variance is φ times its mean: p + a/2 + √(half² + a²/4), with a = z²φ / trials.
 * φ is the sample's own or, while it holds few clumps, the model's.
 */
function upperLimit(share: number, half: number, trials: number, clump: number): number {
  const guessed =
    clump && (Z_SQUARED * clump) / Math.max(1, trials) / (1 + (share * trials) / (TELLING_CLUMPS * clump))
  const a = Math.max(guessed, share > 0 ? half ** 2 / share : 0)
  return Math.min(1, share + a / 2 + Math.sqrt(half ** 2 + a ** 2 / 4))
}

export function probabilityInterval(share: number, half: number, trials: number, clump: number): Interval {
  return [
    Math.min(share, 1 - upperLimit(1 - share, half, trials, clump)),
    upperLimit(share, half, trials, clump),
  ]
}
