// Which places can affect which, over the courses of all classes together.
import { loadChanges, uses } from './features.js'
import type { Network } from './network.js'
import { placeCount, routingGraphOf, stationsByPlace } from './routing-graph.js'

export class Topology {
  private readonly next: Set<number>[]
  private readonly before: Set<number>[]

  constructor(network: Network) {
    const sets = () => Array.from({ length: placeCount(network) }, () => new Set<number>())
    ;[this.next, this.before] = [sets(), sets()]
    const join = (from: number, to: number) => {
      this.next[from].add(to)
      this.before[to].add(from)
    }
    for (const workload of network.workloads) {
      for (const { from, to } of routingGraphOf(network, workload).links) join(from, to)
      // The true order of a class given by its visits is unknown, so any of its stations may follow any other.
      const visited = workload.path ? [] : network.stations.filter((_, k) => workload.visits[k] > 0)
      if (visited.length > 1) join(visited[visited.length - 1].nodeIndex, visited[0].nodeIndex)
    }
  }

  private static spread(
    links: Set<number>[],
    places: number[],
    passes: (place: number) => boolean,
  ): Set<number> {
    const reached = new Set(places.flatMap((place) => [...links[place]]))
    for (const place of reached) if (passes(place)) for (const further of links[place]) reached.add(further)
    return reached
  }

  /** The places that jobs get to after one of these. The search goes on only from those that `passes`. */
  below(places: number[], passes: (place: number) => boolean = () => true): Set<number> {
    return Topology.spread(this.next, places, passes)
  }

  above(places: number[], passes: (place: number) => boolean = () => true): Set<number> {
    return Topology.spread(this.before, places, passes)
  }

  isInLoop(place: number): boolean {
    return this.below([place]).has(place)
  }
}

const known = new WeakMap<object, Topology>()

/** Most models never need it, so it is made on first use. Networks that differ only in load share it. */
export function topologyOf(network: Network): Topology {
  const topology = known.get(network.stations) ?? new Topology(network)
  known.set(network.stations, topology)
  return topology
}

/** The places of the full buffers that lose nothing, because every job comes from a station that can hold it. */
export function losslessBuffers(network: Network): Set<number> {
  if (!uses(network, 'blocking')) return new Set()
  const stationAt = stationsByPlace(network)
  const isFedBySource = (place: number) =>
    [...topologyOf(network).above([place], (before) => stationAt[before] < 0)].some(
      (before) => network.model.nodes.at(before)?.kind === 'source',
    )
  return new Set(
    network.stations.flatMap(({ blocks, nodeIndex }) =>
      blocks && !isFedBySource(nodeIndex) ? nodeIndex : [],
    ),
  )
}

/** The places whose load is not what the visit ratios give, because jobs are lost, redirected or sent again. */
export function placesOfUnknownLoad(network: Network): Set<number> {
  const changes = loadChanges(network)
  if (!changes.length) return new Set()
  if (uses(network, 'timeout')) return new Set(network.model.nodes.keys())
  const members = network.regions.flatMap(({ drops, places }) => (drops ? places : []))
  const lossless = losslessBuffers(network)
  const nodes = changes.flatMap(({ feature, nodeIndex }) =>
    nodeIndex < 0 || (feature === 'blocking' && lossless.has(nodeIndex)) ? [] : [nodeIndex],
  )
  return new Set([...members, ...topologyOf(network).below([...members, ...nodes])])
}
