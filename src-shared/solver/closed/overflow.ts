// Closed jobs that find a buffer full wait in the stations before it. This moves them there, and keeps the throughputs.
import { sumOf } from '../../base/sums.js'
import type { Network, Workload } from '../../network/network.js'
import { placeCount, routingGraphOf, stationsByPlace } from '../../network/routing-graph.js'

const MAX_ROUNDS = 500

/** By place: the places that feed it with jobs of one class, and their shares of that flow. */
function feedersOf(network: Network, workload: Workload, stationAt: Int32Array) {
  const feeders = Array.from({ length: placeCount(network) }, (): { from: number; share: number }[] => [])
  for (const { from, to, share } of routingGraphOf(network, workload).links) {
    const visits = workload.path?.visits[from] ?? (stationAt[from] < 0 ? 1 : workload.visits[stationAt[from]])
    if (from !== to) feeders[to].push({ from, share: visits * share })
  }
  return feeders.map((list) =>
    list.map(({ from, share }) => ({ from, share: share / sumOf(list.map((each) => each.share)) })),
  )
}

/** The mean of a geometric queue of this mean, cut off at the capacity. */
const keptWithin = (jobs: number, capacity: number) => -jobs * Math.expm1(-capacity * Math.log1p(1 / jobs))

/**
 * `waiting` is by closed class and station: the jobs that may be moved, and it is changed in place.
 * `fixed` is by station: those that may not, being in service or open.
 */
export function pushUpstream(
  network: Network,
  classes: number[],
  waiting: Float64Array[],
  fixed: number[],
): void {
  const { stations, workloads } = network
  const stationAt = stationsByPlace(network)
  const feeders = classes.map((c) => feedersOf(network, workloads[c], stationAt))
  const passing = classes.map(() => new Float64Array(stationAt.length))
  const total = sumOf(waiting.map(sumOf))
  const moveBack = (c: number, place: number, jobs: number) => {
    for (const { from, share } of feeders[c][place]) {
      if (stationAt[from] < 0) passing[c][from] += jobs * share
      else waiting[c][stationAt[from]] += jobs * share
    }
  }
  for (let round = 0, moved = Infinity; moved > 1e-13 * total && round < MAX_ROUNDS; round++) {
    moved = 0
    for (let place = stationAt.length - 1; place >= 0; place--) {
      const k = stationAt[place]
      const movable =
        k < 0 ? 0 : sumOf(waiting.map((jobs, c) => (feeders[c][place].length ? Math.max(0, jobs[k]) : 0)))
      const present = k < 0 ? 0 : fixed[k] + sumOf(waiting.map((jobs) => jobs[k]))
      const capacity = k < 0 ? Infinity : stations[k].capacity
      const limit = round === 0 && capacity < Infinity ? keptWithin(present, capacity) : capacity
      const share = movable && Math.min(1, Math.max(0, present - limit) / movable)
      classes.forEach((_, c) => {
        const source = k < 0 ? passing[c] : waiting[c]
        const jobs = !feeders[c][place].length ? 0 : k < 0 ? source[place] : share * Math.max(0, source[k])
        source[k < 0 ? place : k] -= jobs
        moveBack(c, place, jobs)
        moved += jobs
      })
    }
  }
  // Any still on their way stay in proportion.
  waiting.forEach((jobs, c) => {
    const [left, placed] = [sumOf(passing[c]), sumOf(jobs.map(Math.abs))]
    if (left > 0 && placed > 0) jobs.forEach((count, k) => (jobs[k] += (left * Math.abs(count)) / placed))
  })
}
