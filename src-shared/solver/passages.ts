// The time of a job along its whole journey, by the class that it completes as.
// With f the flow through a stage and T its time, the elapsed time and its square are carried along like flows:
// a stage adds f·E[T] to the first, and 2·(elapsed on arrival)·E[T] + f·E[T²] to the second.
// The means are exact. The squares take the visits to be independent, and those to queues exponential.
import { sumOf } from '../base/sums.js'
import { serviceOf } from '../model/lookup.js'
import { carriedAlong, type Journey, type Stage } from '../network/journeys/journey.js'
import { scvOf } from '../network/moments.js'
import type { Network } from '../network/network.js'
import { stationsByPlace } from '../network/routing-graph.js'
import type { Passage, StationSolution } from './solution.js'

export interface StageTime {
  mean: number
  scv: number
}

/** By stage: what has been gathered on arrival there, where each stage adds `own`. */
function gathered(journey: Journey, own: number[]): Float64Array {
  const entry = new Float64Array(own.length)
  for (const { from, to, share } of journey.steps) entry[to] += share * own[from]
  return carriedAlong(journey, entry)
}

/** `throughputs` are of each class's chain, and `forkTimes` are by the place of each fork that waits for a join. */
export function passagesOf(
  network: Network,
  stations: StationSolution[],
  throughputs: number[],
  forkTimes = new Map<number, StageTime>(),
): Passage[] {
  const stationAt = stationsByPlace(network)
  const timeAt = ({ c, place }: Stage): StageTime => {
    const k = stationAt[place]
    if (k < 0 || network.stations[k].isThink) return forkTimes.get(place) ?? { mean: 0, scv: 0 }
    const { isDelay, node } = network.stations[k]
    return {
      mean: stations[k].responseTimes[c],
      scv: isDelay ? scvOf(serviceOf(node, network.workloads[c].id)) : 1,
    }
  }
  const sumsOf = (journey: Journey) => {
    const flows = carriedAlong(journey, journey.entry)
    const times = journey.stages.map((stage, at) =>
      journey.ends.includes(at) ? { mean: 0, scv: 0 } : timeAt(stage),
    )
    const spent = times.map(({ mean }, at) => flows[at] * mean)
    const elapsed = gathered(journey, spent)
    const squares = gathered(
      journey,
      times.map(({ mean, scv }, at) => 2 * elapsed[at] * mean + spent[at] * mean * (1 + scv)),
    )
    return { spent, elapsed, squares }
  }
  const known = new Map<Journey, ReturnType<typeof sumsOf>>()
  return network.workloads.map(({ chain }, c) => {
    if (!chain) throw new Error('A class that is given by its visits has no journey.')
    const { journey, completions } = chain
    const { spent, elapsed, squares } = known.get(journey) ?? sumsOf(journey)
    known.set(journey, { spent, elapsed, squares })
    const ends = journey.ends.filter((at) => journey.stages[at].c === c)
    const [mean, square] = [elapsed, squares].map(
      (sums) => sumOf(ends.map((at) => sums[at])) / completions[c],
    )
    return {
      throughput: throughputs[c] * completions[c],
      jobs: throughputs[c] * sumOf(spent.filter((_, at) => journey.stages[at].c === c)),
      responseTime: completions[c] > 0 ? mean : null,
      scv: Math.max(0, square / mean ** 2 - 1) || 0,
    }
  })
}
