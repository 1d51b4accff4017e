// What a network's Markov chain is made of: phases, stations, sources and junctions, and where each lies in a state.
// A state is a row of integers: a number for each station's own state, each source's phase, and each round-robin turn.
import { sumOf } from '../../base/sums.js'
import { ruleOf, serviceOf } from '../../model/lookup.js'
import type { PriorityRule, RoutingRule, Shape } from '../../model/schema.js'
import { uses } from '../../network/features.js'
import { branchesOf, isExponential } from '../../network/moments.js'
import type { Network, Workload } from '../../network/network.js'
import { routingGraphOf, stationsByPlace, type Link } from '../../network/routing-graph.js'
import type { Station } from '../../network/station.js'
import { topologyOf } from '../../network/topology.js'

export const NONE = -1

/** An exponential phase: the probability of starting in it, its rate, and the probability of the next after it. */
export interface Phase {
  start: number
  rate: number
  goOn: number
}

export interface StationLayout {
  station: Station
  /** By class. Empty for one that never comes. */
  phases: Phase[][]
  /** A delay after which jobs meet nothing else changes no other station, so the chain passes it in no time. */
  isPassed: boolean
  /**
   * By class, where only Poisson sources feed the queue. The class of a waiting job is then independent of all else, so
   * it is drawn when service starts, and the order of the queue need not be kept.
   */
  classShares?: number[]
  /** By class, if the queue serves by priority. */
  priorities?: number[]
  /** The stations that are cut as one with this, itself included. Only jobs from elsewhere are stopped at their cuts. */
  cutWith: number[]
}

export interface SourceLayout {
  place: number
  classIndex: number
  phases: Phase[]
  /** Where its phase lies in a state. */
  slot: number
}

export interface Junction {
  rule: RoutingRule
  ways: Link[]
  /** Where its last turn lies in a state, under round-robin. */
  slot: number
}

export interface Layout {
  network: Network
  stations: StationLayout[]
  sources: SourceLayout[]
  /** By class and place. There is none where jobs leave. */
  junctions: (Junction | undefined)[][]
  /** By class: the place at which a closed one completes. */
  references: number[]
  stationAt: Int32Array
  /** The length of a state. */
  width: number
}

/** A walk from one station to the next branches into no more ways than this. */
const MAX_WAYS = 200
/** With more, not even a few jobs make a small chain. */
const MAX_STATIONS = 64

function phasesOf(shape: Shape | undefined, mean: number): Phase[] | undefined {
  if (!(mean > 0 && 1 / mean < Infinity)) return undefined
  const phases = branchesOf(isExponential(shape) ? {} : shape, mean)?.flatMap(({ chance, means, goOn }) =>
    means.map((own, at) => ({ start: at ? 0 : chance, rate: 1 / own, goOn: goOn[at] ?? 0 })),
  )
  return phases?.every(({ rate }) => rate > 0 && rate < Infinity) ? phases : undefined
}

/** Visits give no order, except to a job that has one station to go to, or two to alternate between. */
export function hasTrueOrder({ path, visits, isOpen, load }: Workload): boolean {
  if (path || load === 0) return true
  return visits.every((count) => count === 0 || count === 1) && sumOf(visits) <= (isOpen ? 1 : 2)
}

function junctionsOf(network: Network, workload: Workload): (Junction | undefined)[] {
  const { starts, links } = routingGraphOf(network, workload)
  const ways = Array.from(starts, (): Link[] => [])
  for (const link of links) ways[link.from].push(link)
  return ways.map((out, place) => {
    const rule = out.length > 1 ? ruleOf(workload.path && network.model.nodes.at(place)) : 'probability'
    return out.length ? { rule, ways: out, slot: NONE } : undefined
  })
}

/** Whether every walk between stations ends, by few enough ways to list. A loop of routers has no end of them. */
function hasShortWalks({ junctions, stationAt, stations }: Layout): boolean {
  return junctions.every((byPlace) =>
    byPlace.every((junction) => {
      const pending = [...(junction?.ways ?? [])]
      for (let at = 0; at < pending.length && pending.length <= MAX_WAYS; at++) {
        const { to } = pending[at]
        if (stationAt[to] === NONE || stations[stationAt[to]].isPassed)
          pending.push(...(byPlace[to]?.ways ?? []))
      }
      return pending.length <= MAX_WAYS
    }),
  )
}

/** By station: whether it is a delay for open jobs that nothing depends on. */
export function trailingDelays(network: Network): boolean[] {
  const { stations, workloads, features } = network
  const topology = topologyOf(network)
  const choosers = features.filter(({ feature }) => feature === 'shortestQueue').map((use) => use.nodeIndex)
  const compared = topology.below(choosers, () => false)
  const matters = ({ isDelay, nodeIndex }: Station, k: number) =>
    !isDelay ||
    compared.has(nodeIndex) ||
    workloads.some(({ isOpen, visits }) => !isOpen && visits[k] > 0) ||
    topology.isInLoop(nodeIndex)
  const kept = stations.filter(matters).map(({ nodeIndex }) => nodeIndex)
  const before = topology.above(kept)
  return stations.map(({ nodeIndex }) => !kept.includes(nodeIndex) && !before.has(nodeIndex))
}

function priorityRuleAt({ features, stations }: Network, k: number): PriorityRule | undefined {
  const { node } = stations[k]
  const isHeeded = features.some((use) => use.feature === 'priorities' && use.node === node.id)
  return isHeeded && node.kind === 'queue' ? node.priorities : undefined
}

function classSharesAt({ network, sources, junctions, stationAt }: Layout, k: number): number[] | undefined {
  const { stations, workloads } = network
  if (workloads.filter(({ visits }) => visits[k] > 0).length < 2 || stations[k].isDelay) return undefined
  if (priorityRuleAt(network, k)) return undefined
  const isPoisson = (place: number) =>
    stationAt[place] === NONE &&
    junctions.every((byPlace) => (byPlace[place]?.rule ?? 'probability') === 'probability') &&
    sources.every((source) => source.place !== place || source.phases.length === 1)
  if (![...topologyOf(network).above([stations[k].nodeIndex])].every(isPoisson)) return undefined
  if (workloads.some(({ isOpen, visits }) => !isOpen && visits[k] > 0)) return undefined
  const flows = workloads.map(({ load, visits }) => load * visits[k])
  const total = sumOf(flows)
  return total > 0 ? flows.map((flow) => flow / total) : undefined
}

/**
 * A cut that stopped jobs inside a loop could bring it to a standstill that the network never comes to. That takes a job
 * with no other way out: one that is blocked, or whose turn or class decides its way.
 */
function cutWith(network: Network, k: number): number[] {
  if (!uses(network, 'blocking', 'roundRobin', 'severalClasses')) return [k]
  const topology = topologyOf(network)
  const own = [network.stations[k].nodeIndex]
  const [before, after] = [topology.above(own), topology.below(own)]
  return network.stations.flatMap(({ nodeIndex }, other) =>
    other === k || (before.has(nodeIndex) && after.has(nodeIndex)) ? [other] : [],
  )
}

/** Undefined if the network is not a Markov chain: some time has no phases, or some class no order or no arrivals.
 * Pre-emption is left to the simulator too. */
export function layoutOf(network: Network): Layout | undefined {
  const { model, workloads } = network
  if (network.stations.length > MAX_STATIONS) return undefined
  if (!workloads.every((each) => hasTrueOrder(each) && (each.load > 0 || !each.isOpen))) return undefined
  const isPassed = trailingDelays(network)
  const stations: StationLayout[] = []
  for (const [k, station] of network.stations.entries()) {
    const phases = workloads.map(({ id, load, visits, service }) =>
      isPassed[k] || load * visits[k] === 0 ? [] : phasesOf(serviceOf(station.node, id), service[k]),
    )
    const rule = priorityRuleAt(network, k)
    if (!phases.every((each) => !!each) || rule === 'preemptive') return undefined
    const priorities = rule && workloads.map(({ jobClass }) => jobClass.priority ?? 0)
    stations.push({ station, phases, priorities, isPassed: isPassed[k], cutWith: cutWith(network, k) })
  }
  let width = stations.length
  const sources: SourceLayout[] = []
  for (const [place, node] of model.nodes.entries()) {
    if (node.kind !== 'source' || !node.rate) continue
    const phases = phasesOf(node.interarrival, 1 / node.rate)
    if (!phases) return undefined
    sources.push({
      place,
      phases,
      classIndex: workloads.findIndex(({ id }) => id === node.class),
      slot: width,
    })
    width++
  }
  const junctions = workloads.map((workload) => junctionsOf(network, workload))
  for (const junction of junctions.flat()) {
    if (junction?.rule !== 'round-robin') continue
    junction.slot = width
    width++
  }
  const references = workloads.map((each) =>
    each.isOpen ? NONE : routingGraphOf(network, each).starts.indexOf(1),
  )
  const stationAt = stationsByPlace(network)
  const layout = { network, stations, sources, junctions, references, stationAt, width }
  stations.forEach((each, k) => (each.classShares = classSharesAt(layout, k)))
  return hasShortWalks(layout) ? layout : undefined
}
