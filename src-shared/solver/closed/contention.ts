// Describes each queue to approximate mean value analysis: how likely an arrival is to wait, and for what.
import { sumOf } from '../../base/sums.js'
import { ruleOf, serviceOf } from '../../model/lookup.js'
import { scvOf } from '../../network/moments.js'
import type { Network } from '../../network/network.js'
import { isShared, lastingRate, type Capability, type Station } from '../../network/station.js'
import { meanAbove } from '../birth-death.js'
import { markovOccupancy } from '../open/stations.js'
import { poolingFactor, waitFactorOf } from '../open/two-moment.js'
import type { Contended } from './schweitzer.js'
import type { Queue, Subnetwork } from './subnetwork.js'

type Congestion = Contended['congestion']

const singleServer: Congestion = (load, slope) => {
  slope[0] = load > 0 ? 1 : 0
  return Math.max(0, load)
}

/** Sakasegawa's power law for Erlang's C, ρ^(√(2(m+1)) − 1), steeper when there are few more jobs than servers. */
function pool(servers: number, mostJobs: number): Congestion {
  const power = Math.min(
    servers,
    (Math.sqrt(2 * (servers + 1)) - 1) / Math.sqrt(1 - (servers - 1) / (mostJobs - 1) || 1),
  )
  return (load, slope) => {
    const chance = Math.max(0, load / servers) ** power
    slope[0] = chance && (power * chance) / load
    return chance
  }
}

const POINTS = 128

/** Interpolates a function of the load from 0 to `top`. */
function tabulated(top: number, valueAt: (load: number) => number): Congestion {
  const table = Array.from({ length: POINTS + 1 }, (_, at) =>
    valueAt(top * Math.min(1 - 1e-6, Math.max(1e-9, at / POINTS))),
  )
  return (load, slope) => {
    const place = Math.max(0, (load / top) * POINTS)
    const at = Math.min(POINTS - 1, Math.floor(place))
    slope[0] = ((table[at + 1] - table[at]) * POINTS) / top
    return table[at] + (place - at) * (table[at + 1] - table[at])
  }
}

/** Whatever chance of waiting would give a pool the response time of these speed-ups under Poisson arrivals. */
function loadDependent(queue: Capability): Congestion {
  const top = lastingRate(queue)
  return tabulated(top, (load) => (meanAbove(markovOccupancy(queue, load), 0) / load - 1) * (top - load))
}

/** Jobs that are dealt out in turn, or to the shortest queue, wait less, by the factor that holds in an open network. */
function balanced(network: Network, station: Station, plain: Congestion): Congestion {
  const { model, stations, workloads } = network
  const feeds = workloads.flatMap(({ path, isOpen }) => {
    if (!path || isOpen || model.nodes.every((node) => ruleOf(node) === 'probability')) return []
    const { from, to, share } = path.routing
    const used = [...share.keys()].filter((r) => share[r] > 0)
    return used
      .filter((r) => to[r] === station.nodeIndex)
      .map((r) => {
        const node = model.nodes[from[r]]
        const ways = used.filter((other) => from[other] === from[r]).map((other) => to[other])
        const queues = stations.filter(({ nodeIndex, isDelay }) => !isDelay && ways.includes(nodeIndex))
        return {
          flow: path.visits[from[r]] * share[r],
          rule: ruleOf(node),
          share: share[r],
          queues,
        }
      })
  })
  if (!feeds.some(({ rule, share }) => rule !== 'probability' && share < 1)) return plain
  const factorOf = ({ rule, share, queues }: (typeof feeds)[number], load: number) => {
    if (rule === 'round-robin') return waitFactorOf(station, load / station.servers, share, 1)
    return rule === 'shortest-queue'
      ? poolingFactor(station, load, queues.length, sumOf(queues.map(({ servers }) => servers)))
      : 1
  }
  const total = sumOf(feeds.map(({ flow }) => flow))
  return tabulated(
    station.servers,
    (load) =>
      (plain(load, new Float64Array(1)) * sumOf(feeds.map((feed) => feed.flow * factorOf(feed, load)))) /
      total,
  )
}

/** Speed-ups past the number of jobs that can be present play no part. */
export function reachable({ servers, speedups, mostJobs }: Station): Capability {
  return { servers, speedups: speedups?.slice(0, mostJobs) }
}

export function contendedOf(
  network: Network,
  { classes }: Subnetwork,
  { k, demands }: Queue,
  openLoad: number,
): Contended {
  const station = network.stations[k]
  const { servers, mostJobs } = station
  const capability = reachable(station)
  const shared = isShared(station)
  return {
    rate: lastingRate(capability),
    openLoad,
    demands,
    exposure: shared ? demands : demands.map((_, at) => network.workloads[classes[at]].visits[k]),
    residuals: demands.map((_, at) => (shared ? 1 : network.workloads[classes[at]].service[k])),
    congestion: capability.speedups
      ? loadDependent(capability)
      : balanced(network, station, servers > 1 ? pool(servers, mostJobs) : singleServer),
  }
}

/**
 * The remaining service of the job that an arrival finds in a server, each class counted by its `loads`.
 * `randomness` is 1 for an arrival at a random moment and 0 for one that follows a departure, which finds a fresh service.
 */
export function residualAt(
  { stations, workloads }: Network,
  k: number,
  loads: number[],
  randomness: number,
): number | undefined {
  let [total, weighted] = [0, 0]
  workloads.forEach(({ id, service }, c) => {
    total += loads[c]
    if (loads[c] > 0)
      weighted +=
        loads[c] * service[k] * (1 + (randomness * (scvOf(serviceOf(stations[k].node, id)) - 1)) / 2)
  })
  return total > 0 ? weighted / total : undefined
}
