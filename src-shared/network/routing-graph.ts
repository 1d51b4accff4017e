// Where a class's jobs can go, as links between places. The places are the model's nodes, then one gate before
// each station and a last one, which only classes given by their visits use.
import type { Network, Workload } from './network.js'
import { startsOf } from './visits.js'

export interface Link {
  from: number
  to: number
  share: number
}

export interface RoutingGraph {
  /** By place: the share of jobs that start there. */
  starts: Float64Array
  links: Link[]
}

export const placeCount = ({ model, stations }: Network) => model.nodes.length + stations.length + 1

/**
 * Visits say nothing of order, so one is assumed: the stations in the order of the file, each entered with
 * the chance V if that is below 1, and repeated with the chance 1 − 1/V if it is above.
 */
function graphByVisits(network: Network, { jobClass, isOpen, visits }: Workload): RoutingGraph {
  const { model, stations } = network
  const starts = new Float64Array(placeCount(network))
  const visited = stations.flatMap((_, k) => (visits[k] > 0 ? [k] : []))
  const gate = (at: number) => model.nodes.length + (visited.at(at) ?? stations.length)
  const links = visited.flatMap((k, at) => {
    const [node, count] = [stations[k].nodeIndex, visits[k]]
    return [
      { from: gate(at), to: node, share: Math.min(1, count) },
      { from: gate(at), to: gate(at + 1), share: 1 - count },
      { from: node, to: node, share: 1 - 1 / count },
      { from: node, to: gate(at + 1), share: Math.min(1, 1 / count) },
    ]
  })
  if (isOpen) {
    starts.set(startsOf(model, jobClass))
    starts.forEach((share, from) => share > 0 && links.push({ from, to: gate(0), share: 1 }))
  } else {
    starts[gate(0)] = 1
    links.push({ from: gate(visited.length), to: gate(0), share: 1 })
  }
  return { starts, links: links.filter(({ share }) => share > 0) }
}

export function routingGraphOf(network: Network, workload: Workload): RoutingGraph {
  if (!workload.path) return graphByVisits(network, workload)
  const { from, to, share, reached } = workload.path.routing
  const starts = new Float64Array(placeCount(network))
  starts.set(workload.path.starts)
  const links: Link[] = []
  for (let r = 0; r < share.length; r++) {
    if (share[r] > 0 && reached[from[r]]) links.push({ from: from[r], to: to[r], share: share[r] })
  }
  return { starts, links }
}

/** By place: the index of the station that stands there, or −1. */
export function stationsByPlace(network: Network): Int32Array {
  const stationAt = new Int32Array(placeCount(network)).fill(-1)
  network.stations.forEach(({ nodeIndex }, k) => (stationAt[nodeIndex] = k))
  return stationAt
}
