// An open network in which a queue gets more work than it can do has no steady state.
// The operational laws still give its demands, offered loads and bounds.
import { formatQuantity, plural } from '../base/display.js'
import type { Problem } from '../base/problems.js'
import { patienceOf, quoted, ruleOf, serviceOf } from '../model/lookup.js'
import { violationsOf } from '../network/assumptions.js'
import { FEATURES, uses, type FeatureUse } from '../network/features.js'
import { offeredLoads } from '../network/losses.js'
import { isConstant } from '../network/moments.js'
import type { Network } from '../network/network.js'
import { leastLoadOf, type Enclosure } from '../network/regions.js'
import { routingGraphOf, stationsByPlace } from '../network/routing-graph.js'
import { lastingRate, type Station } from '../network/station.js'
import { strayTaskPlaces } from '../network/stray-tasks.js'
import { losslessBuffers, placesOfUnknownLoad, topologyOf } from '../network/topology.js'
import { boundsOf, highest, isOverloaded, openLoads, TIE } from './bounds.js'
import { reasonsFrom, withRegionsAsBottlenecks } from './figures.js'
import type { Result, StationResult } from './result.js'

export const NEARLY_FULL = 1 - 1e-9
/** Simulated loads of one line that differ by less than this share differ by the jobs on their way. */
const ALIKE = 1e-3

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

/** Whether nothing random or closed reaches these places. Such a flow keeps up at exactly 100%, as D/D/1 does. */
function flowsEvenly(network: Network, places: number[]): boolean {
  const random = randomPlacesOf(network)
  const hasClosedJobs = ({ nodeIndex }: Station, k: number) =>
    places.includes(nodeIndex) &&
    network.workloads.some(({ isOpen, load, visits }) => !isOpen && load * visits[k] > 0)
  return !places.some((place) => random.has(place)) && !network.stations.some(hasClosedJobs)
}

/** Whether a load is more than the servers or slots at these places can keep up with. */
const isTooMuch = (network: Network, load: number, most: number, places: number[]) =>
  load >= most * (1 - TIE) && (load > most * (1 + TIE) || !flowsEvenly(network, places))

/** Whether the routes alone overload a station or a region, with nothing before it that could spare it. */
export function isSurelyOverloaded(network: Network): boolean {
  const loads = certainLoads(network)
  return (
    network.stations.some((station, k) =>
      isTooMuch(network, loads[k], lastingRate(station), [station.nodeIndex]),
    ) ||
    network.regions.some((region) =>
      isTooMuch(network, leastLoadOf(network, region, loads), region.limit, region.places),
    )
  )
}

/** Says which stations and regions seem full, if their flow is so even that they may all just keep up. */
export function evenFlowReasons(network: Network, loads: Float64Array): Problem[] {
  const slots = leastRegionLoads(network)
  const full = [
    ...network.stations
      .filter((station, k) => isOverloaded(station, loads[k]))
      .map(({ node, nodeIndex }) => ({ owner: node, places: [nodeIndex] })),
    ...network.regions
      .filter((region, r) => isFull(region, slots[r]))
      .map(({ region, places }) => ({ owner: region, places })),
  ]
  const isEven = full.every(({ places }) => flowsEvenly(network, places))
  if (!full.length || !isEven || isSurelyOverloaded(network)) return []
  return full.map(({ owner }) => ({
    message: `${quoted(owner)} is offered all that it can do, but nothing random reaches it, so it may just keep up.`,
    node: owner.id,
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

/** By station: the open load that it cannot shed, if none were lost before it. */
export function firmLoads(network: Network): Float64Array {
  const [lossless, loads] = [losslessBuffers(network), openLoads(network)]
  if (!lossless.size) return loads
  return offeredLoads(network).map((load, k) =>
    lossless.has(network.stations[k].nodeIndex) ? load : loads[k],
  )
}

/** By station: the open load that nothing there or before it can shed, and otherwise 0. */
function certainLoads(network: Network): Float64Array {
  const unknown = placesOfUnknownLoad(network)
  return firmLoads(network).map((load, k) => (unknown.has(network.stations[k].nodeIndex) ? 0 : load))
}

/** By region: the slots that open jobs are sure to need. */
export function leastRegionLoads(network: Network): number[] {
  const loads = network.regions.length ? certainLoads(network) : undefined
  return network.regions.map((region) => leastLoadOf(network, region, loads))
}

const isFull = ({ limit }: Enclosure, slots: number) => slots >= limit * (1 - TIE)

export const hasOverloadedRegion = (network: Network) =>
  leastRegionLoads(network).some((load, r) => isFull(network.regions[r], load))

function regionWarning({ id, region, limit }: Enclosure, load: number): Problem {
  return {
    message: `The region ${quoted(region)} is saturated: its jobs need at least ${formatQuantity(load / limit, 'fraction', { digits: 3 })} of its ${plural(limit, 'slot')}, so its queue grows without end. Lower the rate, speed up what is inside, or raise its limit to ${Math.floor(load * (1 + 1e-12)) + 1} or more.`,
    node: id,
  }
}

/** The stations whose full buffers can hold up this one, directly or down the line. */
function blockersOf(network: Network, { nodeIndex }: Station): number[] {
  const stationAt = stationsByPlace(network)
  const blocks = (k: number) => network.stations[k].blocks && network.stations[k].capacity < Infinity
  const line = topologyOf(network).below(
    [nodeIndex],
    (place) => stationAt[place] < 0 || blocks(stationAt[place]),
  )
  return [...line].map((place) => stationAt[place]).filter((k) => k >= 0 && blocks(k))
}

/**
 * A queue grows at the head of a blocked line, wherever the line is too slow. So the blame goes to the stations whose own
 * `work` is too much or, if blocking alone saturates the line, to its busiest. Gives the loads with the blame moved.
 */
function withLinesBlamed(network: Network, loads: Float64Array, work: Float64Array) {
  const { stations } = network
  const blamed = loads.slice()
  const warnings = new Map<number, Problem>()
  const shareAt = (k: number) => work[k] / lastingRate(stations[k])
  const heads = uses(network, 'blocking')
    ? [...stations.keys()].filter((k) => isOverloaded(stations[k], loads[k]))
    : []
  const lines = heads.map((k) => [k, ...blockersOf(network, stations[k])]).filter(({ length }) => length > 1)
  for (const k of lines.flat()) blamed[k] = work[k]
  for (const line of lines) {
    const [head] = line
    const busiest = line.reduce((most, k) => (shareAt(k) > shareAt(most) * (1 + ALIKE) ? k : most))
    const isPart = lines.some((other) => other.length > line.length && other.includes(head))
    if (isPart || isOverloaded(stations[busiest], work[busiest])) continue
    const { id, node } = stations[busiest]
    blamed[busiest] = (loads[head] / lastingRate(stations[head])) * lastingRate(stations[busiest])
    warnings.set(busiest, {
      message: `${quoted(node)} is the busiest station of a line that blocking has saturated, so the queue at ${quoted(stations[head].node)} grows without end. Lower the rate, speed it up, add servers or give the line more room.`,
      node: id,
    })
  }
  return { blamed, warnings }
}

/** A region's utilisation. Jobs keep their slots while they queue inside, so an overloaded station fills them all. */
function regionLoadOf(network: Network, region: Enclosure, slots: number, stations: Result['stations']) {
  const strays = strayTaskPlaces(network)
  const inside = network.stations.filter(
    ({ isDelay, nodeIndex }) => !isDelay && region.places.includes(nodeIndex) && !strays.has(nodeIndex),
  )
  const slowest = inside.sort((a, b) => stations[b.id].utilization - stations[a.id].utilization).at(0)
  const ofSlowest = slowest ? stations[slowest.id].utilization : 0
  const own = slots / region.limit
  // A simulation sees the two as equally overloaded, but for a station's moments of idleness.
  if (slowest && ofSlowest >= Math.max(1, 0.99 * own)) {
    const message = `The region ${quoted(region.region)} is saturated too: its slots fill with jobs that wait for ${quoted(slowest.node)}.`
    return { utilization: ofSlowest, warning: { message, node: region.id } }
  }
  return isFull(region, slots)
    ? { utilization: Math.max(1, own), warning: regionWarning(region, slots) }
    : { utilization: own }
}

const UNBOUNDED = { throughput: null, jobs: null, waitingJobs: null, responseTime: null, waitingTime: null }

/** What a method has found out beyond the loads. */
interface Measured {
  /** By station: its load without the time for which its servers are blocked. */
  work?: Float64Array
  /** By region: the slots that its jobs would keep busy. Only a simulation finds them. */
  slots?: number[]
}

/** `loads` is by station, in servers kept busy. */
export function saturatedResult(
  network: Network,
  loads: Float64Array,
  { work, slots }: Measured = {},
): Result {
  const { workloads } = network
  const isDoubtful = ({ feature }: FeatureUse) =>
    !FEATURES[feature].keepsLoads || FEATURES[feature].violates === 'routing'
  const doubts = violationsOf(network, network.features.filter(isDoubtful))
  const offered = offeredLoads(network)
  const { blamed, warnings } = withLinesBlamed(network, loads, work ?? offered)
  const overloads: [offered: number, Problem][] = []
  const stations: Result['stations'] = {}
  network.stations.forEach((station, k) => {
    let utilization = station.isDelay ? blamed[k] : blamed[k] / lastingRate(station)
    // A station is never saturated by jobs that it, or a region around it, may turn away.
    if (station.capacity < Infinity || workloads.some(({ id }) => patienceOf(station.node, id)))
      utilization = Math.max(utilization, Math.min(NEARLY_FULL, offered[k] / lastingRate(station)))
    const isSpared =
      !slots && network.regions.some(({ drops, places }) => drops && places.includes(station.nodeIndex))
    if (isOverloaded(station, blamed[k])) {
      utilization = isSpared ? NEARLY_FULL : Math.max(1, utilization)
      const warning =
        warnings.get(k) ?? overloadWarning(network, station, utilization, !slots && !doubts.length)
      if (!isSpared) overloads.push([utilization, warning])
    }
    const classes: StationResult['classes'] = {}
    for (const { id, visits, demand } of workloads) {
      if (visits[k] > 0)
        classes[id] = { visits: visits[k], demand: demand[k], jobs: null, residenceTime: null }
    }
    stations[station.id] = { utilization, ...UNBOUNDED, classes }
  })
  const least = leastRegionLoads(network)
  const regions = network.regions.map((region, r) => {
    const held =
      slots?.[r] ?? Math.max(least[r], Math.min(NEARLY_FULL * region.limit, leastLoadOf(network, region)))
    const { utilization, warning } = regionLoadOf(network, region, held, stations)
    if (warning) overloads.push([utilization, warning])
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
  const reasons = [...reasonsFrom(doubts), ...evenFlowReasons(network, loads)]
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
