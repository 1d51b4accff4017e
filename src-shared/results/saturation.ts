// An open network in which a queue gets more work than it can do has no steady state.
// The operational laws still give its demands, offered loads and bounds.
import { formatQuantity, plural } from '../base/display.js'
import type { Problem } from '../base/problems.js'
import { patienceOf, quoted, ruleOf, serviceOf } from '../model/lookup.js'
import { violationsOf } from '../network/assumptions.js'
import { FEATURES, type FeatureUse } from '../network/features.js'
import { isConstant } from '../network/moments.js'
import type { Network } from '../network/network.js'
import { leastLoadOf, type Enclosure } from '../network/regions.js'
import { routingGraphOf } from '../network/routing-graph.js'
import { lastingRate, type Station } from '../network/station.js'
import { placesOfUnknownLoad } from '../network/topology.js'
import { boundsOf, highest, isOverloaded, openLoads } from './bounds.js'
import { reasonsFrom, withRegionsAsBottlenecks } from './figures.js'
import type { Result, StationResult } from './result.js'

const NEARLY_FULL = 1 - 1e-9

/** The places of the routing graphs at which a time or a route is drawn at random, and all that they lead to. */
export function randomPlacesOf(network: Network): Set<number> {
  const { model, stations, workloads } = network
  const random = new Set<number>()
  const onward = new Map<number, number[]>()
  for (const workload of workloads.filter(({ load }) => load > 0)) {
    for (const { from, to, share } of routingGraphOf(network, workload).links) {
      const node = model.nodes.at(from)
      if (node?.kind === 'source' && (!isConstant(node.interarrival) || Array.isArray(node.batch)))
        random.add(from)
      if (share < 1 && ruleOf(workload.path && node) !== 'round-robin') random.add(to)
      const targets = onward.get(from) ?? []
      targets.push(to)
      onward.set(from, targets)
    }
    stations.forEach(({ node, nodeIndex }, k) => {
      if (workload.visits[k] > 0 && !isConstant(serviceOf(node, workload.id))) random.add(nodeIndex)
    })
  }
  for (const place of random) for (const to of onward.get(place) ?? []) random.add(to)
  return random
}

/** The overloaded stations, but for those at exactly 100% that nothing random or closed reaches: D/D/1 keeps up there. */
export function certainOverloads(network: Network, loads: Float64Array): Station[] {
  let random: Set<number> | undefined
  return network.stations.filter((station, k) => {
    if (!isOverloaded(station, loads[k])) return false
    if (loads[k] > lastingRate(station) * (1 + 1e-12)) return true
    random ??= randomPlacesOf(network)
    return (
      random.has(station.nodeIndex) ||
      network.workloads.some(({ isOpen, load, visits }) => !isOpen && load * visits[k] > 0)
    )
  })
}

function clockworkReasons(network: Network, loads: Float64Array): Problem[] {
  if (certainOverloads(network, loads).length) return []
  return network.stations
    .filter((station, k) => isOverloaded(station, loads[k]))
    .map(({ node, id }) => ({
      message: `${quoted(node)} is offered exactly what it can do, and nothing random reaches it, so it may just keep up.`,
      node: id,
    }))
}

function overloadWarning(
  { model, workloads }: Network,
  station: Station,
  offered: number,
  isProportional: boolean,
): Problem {
  const arrivals = workloads.reduce((total, { isOpen, load }) => total + (isOpen ? load : 0), 0)
  const rate = (value: number) => formatQuantity(value, 'rate', model)
  const limit = `It keeps up only below an arrival rate of ${rate(arrivals / offered)}, and the rate is ${rate(arrivals)}. `
  const needed = Math.floor(offered * station.servers * (1 + 1e-12)) + 1
  const servers =
    isProportional && !station.speedups ? `give it at least ${plural(needed, 'server')}` : 'add servers'
  return {
    message: `${quoted(station.node)} is saturated: it is offered ${formatQuantity(offered, 'fraction')} of what it can do, so its queue grows without end. ${isProportional ? limit : ''}Lower the rate, speed it up or ${servers}.`,
    node: station.id,
  }
}

/** By region: the slots that open jobs need at the least, where that is known. */
export function leastRegionLoads(network: Network): number[] {
  const unknown = network.regions.length ? placesOfUnknownLoad(network) : undefined
  return network.regions.map((region) =>
    region.places.some((place) => unknown?.has(place)) ? 0 : leastLoadOf(network, region),
  )
}

/** Whether the routes alone overload a station or a region, with nothing before it that could spare it. */
export function isSurelyOverloaded(network: Network): boolean {
  const spared = placesOfUnknownLoad(network)
  const loads = openLoads(network)
  return (
    network.stations.some(
      (station, k) => isOverloaded(station, loads[k]) && !spared.has(station.nodeIndex),
    ) || hasOverloadedRegion(network)
  )
}

export const hasOverloadedRegion = (network: Network) =>
  leastRegionLoads(network).some((load, r) => load >= network.regions[r].limit * (1 - 1e-12))

function regionWarning({ id, region, limit }: Enclosure, load: number): Problem {
  return {
    message: `The region ${quoted(region)} is saturated: its jobs need at least ${formatQuantity(load / limit, 'fraction', { digits: 3 })} of its ${plural(limit, 'slot')}, so its queue grows without end. Lower the rate, speed up what is inside, or raise its limit to ${Math.floor(load * (1 + 1e-12)) + 1} or more.`,
    node: id,
  }
}

const UNBOUNDED = { throughput: null, jobs: null, waitingJobs: null, responseTime: null, waitingTime: null }

/** `loads` is by station, in servers kept busy, and `slots` likewise by region. */
export function saturatedResult(
  network: Network,
  loads: Float64Array,
  areLoadsKnown = true,
  slots = leastRegionLoads(network),
): Result {
  const { workloads } = network
  const isDoubtful = ({ feature }: FeatureUse) =>
    !FEATURES[feature].keepsLoads || FEATURES[feature].violates === 'routing'
  const doubts = violationsOf(network, network.features.filter(isDoubtful))
  const offeredAt = (k: number) =>
    workloads.reduce((sum, { isOpen, load, demand }) => sum + (isOpen ? load * demand[k] : 0), 0)
  const overloads: [offered: number, Problem][] = []
  const stations: Result['stations'] = {}
  network.stations.forEach((station, k) => {
    let utilization = station.isDelay ? loads[k] : loads[k] / lastingRate(station)
    // A finite buffer sheds what it cannot do, so it is never saturated by jobs that it may drop.
    if (station.capacity < Infinity || workloads.some(({ id }) => patienceOf(station.node, id)))
      utilization = Math.max(utilization, Math.min(NEARLY_FULL, offeredAt(k) / lastingRate(station)))
    if (isOverloaded(station, loads[k])) {
      utilization = Math.max(1, utilization)
      overloads.push([
        utilization,
        overloadWarning(network, station, utilization, areLoadsKnown && !doubts.length),
      ])
    }
    const classes: StationResult['classes'] = {}
    for (const { id, visits, demand } of workloads) {
      if (visits[k] > 0)
        classes[id] = { visits: visits[k], demand: demand[k], jobs: null, residenceTime: null }
    }
    stations[station.id] = { utilization, ...UNBOUNDED, classes }
  })
  const regions = network.regions.map((region, r) => {
    const utilization =
      slots[r] >= region.limit * (1 - 1e-12) ? Math.max(1, slots[r] / region.limit) : slots[r] / region.limit
    if (utilization >= 1) overloads.push([utilization, regionWarning(region, slots[r])])
    return [region.id, { utilization, ...UNBOUNDED }] as const
  })
  const classes: Result['classes'] = {}
  for (const workload of workloads) {
    classes[workload.id] = {
      throughput: null,
      jobs: null,
      responseTime: null,
      bounds: boundsOf(network, workload),
    }
  }
  const reasons = [...reasonsFrom(doubts), ...clockworkReasons(network, loads)]
  return withRegionsAsBottlenecks<Result>({
    status: 'saturated',
    exact: !reasons.length,
    method: 'Operational laws',
    reasons,
    warnings: [...overloads.sort(([a], [b]) => b - a).map(([, warning]) => warning), ...network.warnings],
    bottlenecks: highest(network.stations, ({ isDelay, id }) => (isDelay ? 0 : stations[id].utilization)),
    classes,
    stations,
    ...(regions.length > 0 && { regions: Object.fromEntries(regions) }),
  })
}
