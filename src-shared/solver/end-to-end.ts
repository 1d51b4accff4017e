// The distribution of a class's response time, in the cases where it is known exactly.
import { sumOf } from '../base/sums.js'
import { isAlike, possibleMix } from '../network/mix.js'
import type { Network, Workload } from '../network/network.js'
import { isSingleServer } from '../network/station.js'
import type { TimeDistribution } from './distributions/time-distribution.js'
import type { Solution } from './solution.js'

/** Whether every job takes the same way, so that it visits each of its stations once. */
function hasOneWay({ path, visits }: Workload): boolean {
  if (!visits.every((count) => count === 0 || Math.abs(count - 1) < 1e-12)) return false
  return (
    !path ||
    path.routing.share.every(
      (share, r) => share === 0 || share === 1 || !path.routing.reached[path.routing.from[r]],
    )
  )
}

/** For an exact solution. */
export function responseDistribution(
  network: Network,
  solution: Solution,
  c: number,
): TimeDistribution | undefined {
  const { stations, workloads } = network
  const workload = workloads[c]
  if (!(workload.isOpen || workload.load > 0) || !hasOneWay(workload)) return undefined
  const visited = [...stations.keys()].filter((k) => workload.visits[k] > 0 && !stations[k].isThink)
  const isOwn = (k: number) => workloads.every((other) => other === workload || other.visits[k] === 0)
  if (visited.length === 1) {
    const [k] = visited
    // Closed classes each find a different queue on arrival.
    const isCommon = workloads.every(({ isOpen }) => isOpen) && isAlike(possibleMix(network, k))
    return isOwn(k) || isCommon ? solution.stations[k].distribution : undefined
  }
  // In a line of M/M/1 queues no job overtakes another, and its times at them are independent (Reich).
  const isMM1 = (k: number) =>
    isSingleServer(stations[k]) && solution.stations[k].distribution?.kind === 'exponential'
  const isPlain = stations.every(
    ({ isThink, capacity }, k) => workload.visits[k] === 0 || (!isThink && capacity === Infinity),
  )
  if (
    !workload.isOpen ||
    !workload.path ||
    !visited.length ||
    !isPlain ||
    !visited.every((k) => isOwn(k) && isMM1(k))
  )
    return undefined
  const means = visited.map((k) => solution.stations[k].responseTimes[c])
  return { kind: 'stages', means, mean: sumOf(means) }
}
