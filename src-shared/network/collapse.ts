// A retry storm sustains itself: once waits pass the time-out, every attempt fails and is sent again. A model can run
// calmly for a long time before it falls in, so the loads say where one could be, and `simulation/storm.ts` tries it.
import { formatQuantity, plural } from '../base/display.js'
import type { Problem } from '../base/problems.js'
import { listInWords } from '../base/suggestions.js'
import { sumOf } from '../base/sums.js'
import { jobRateOf, patienceOf, quoted, serviceOf, sourcesOf, timeoutOf } from '../model/lookup.js'
import { SEPARABLE, unhandled, type Feature } from './features.js'
import { scvOf } from './moments.js'
import type { Network } from './network.js'
import { leastLoadOf } from './regions.js'
import { lastingRate } from './station.js'
import { topologyOf } from './topology.js'

/** A queue or a region whose load the retries add to. */
export interface Exposure {
  item: { id: string; name?: string }
  /** Among the stations and then the regions. */
  index: number
  units: number
  unit: 'server' | 'slot'
  /** As a share of what it can do, if every attempt failed and no job made more than `retries` further ones. */
  loadWith: (retries: number) => number
  /** Whether jobs are turned away before their wait can reach the time-out. */
  isShort: boolean
  /** Whether no work is wasted here on an attempt that is cancelled. */
  isSparedByCancelling: boolean
}

function underStorm(network: Network, retries: number): Network {
  const { model } = network
  const attemptRate = (c: number) => {
    const jobClass = model.classes[c]
    const more = Math.min(retries, timeoutOf(jobClass)?.retries ?? 0)
    return sumOf(sourcesOf(model, jobClass.id).map(jobRateOf)) * (1 + more)
  }
  const workloads = network.workloads.map((workload, c) => ({
    ...workload,
    load: workload.isOpen ? sumOf((workload.chain?.classes ?? [c]).map(attemptRate)) : 0,
  }))
  return { ...network, workloads }
}

/** The time-outs that have retries. */
export const retryingTimeoutsOf = ({ model }: Network) =>
  model.classes.flatMap((each) => timeoutOf(each) ?? []).filter(({ retries }) => retries)

function exposedQueues(network: Network, after: number): Exposure[] {
  const { model, stations, workloads } = network
  const takesTime = new Set(stations.map(({ nodeIndex }) => nodeIndex))
  const isLast = (place: number) =>
    [...topologyOf(network).below([place])].every(
      (later) => !takesTime.has(later) && model.nodes.at(later)?.kind !== 'join',
    )
  const loadsByRetries = new Map<number, Network>()
  return stations.flatMap((station, k) => {
    const { node, nodeIndex, isDelay, capacity, servers, discipline } = station
    if (isDelay) return []
    const visitors = workloads.filter(({ visits }) => visits[k] > 0)
    const fullWait =
      (capacity * Math.max(0, ...visitors.map(({ service }) => service[k]))) / lastingRate(station)
    const loadWith = (retries: number) => {
      const stormy = loadsByRetries.get(retries) ?? underStorm(network, retries)
      loadsByRetries.set(retries, stormy)
      return sumOf(stormy.workloads.map(({ load, demand }) => load * demand[k])) / lastingRate(station)
    }
    return {
      item: node,
      index: k,
      units: servers,
      unit: 'server',
      loadWith,
      isShort:
        fullWait < after || visitors.every(({ id }) => (patienceOf(node, id)?.mean ?? Infinity) < after),
      // A cancelled attempt wastes its service, unless that brought it no nearer to its end and nothing was to follow.
      get isSparedByCancelling() {
        return (
          discipline !== 'lcfs' &&
          visitors.every(({ id }) => scvOf(serviceOf(node, id)) >= 1) &&
          isLast(nodeIndex)
        )
      },
    }
  })
}

const KEEPS_EVERY_ATTEMPT: Feature[] = [
  ...SEPARABLE,
  'openClass',
  'severalClasses',
  'generalService',
  'renewalArrivals',
  'roundRobin',
  'batches',
  'timeout',
]

const isOverloadedBy = (load: number) => load >= 1 - 1e-12

/**
 * Where a storm is not ruled out, the most loaded first. A queue that is overloaded even without retries has no calm
 * to fall from. A region's load is only known to be at least so much, so none that makes jobs wait is ruled out.
 */
export function exposuresOf(network: Network): Exposure[] {
  const timeouts = retryingTimeoutsOf(network)
  if (!timeouts.length) return []
  const after = Math.min(...timeouts.map((timeout) => timeout.after ?? Infinity))
  const queues = exposedQueues(network, after).filter(({ loadWith }) => isOverloadedBy(loadWith(Infinity)))
  const regions = network.regions.flatMap((enclosure, r): Exposure | [] => {
    const { region, limit, drops } = enclosure
    if (drops) return []
    return {
      item: region,
      index: network.stations.length + r,
      units: limit,
      unit: 'slot',
      loadWith: (retries) => leastLoadOf(underStorm(network, retries), enclosure) / limit,
      isShort: false,
      isSparedByCancelling: false,
    }
  })
  return [...queues, ...regions]
    .filter(({ loadWith }) => !isOverloadedBy(loadWith(0)))
    .sort((a, b) => b.loadWith(Infinity) - a.loadWith(Infinity))
}

/**
 * Whether the loads alone prove that a storm at the most loaded exposure would not end. They do if every attempt must
 * wait its turn there behind all the others, and nothing is cancelled, lost or redirected.
 */
export function isSureToLast(network: Network, { index }: Exposure): boolean {
  const { model, stations, workloads } = network
  const station = stations.at(index)
  const isPlain =
    !unhandled(network, KEEPS_EVERY_ATTEMPT).length && !model.classes.some((each) => timeoutOf(each)?.cancels)
  if (!station || !isPlain || station.discipline !== 'fcfs') return false
  const retried = workloads.filter(({ jobClass }) => timeoutOf(jobClass)?.retries)
  const sources = model.nodes.flatMap((node, place) =>
    node.kind === 'source' && retried.some(({ id }) => id === node.class) ? place : [],
  )
  const around = topologyOf(network).below(sources, (place) => place !== station.nodeIndex)
  return (
    retried.every(({ path }) => path) && ![...around].some((place) => model.nodes.at(place)?.kind === 'sink')
  )
}

export const CAN_COLLAPSE = 'The model can collapse in a retry storm'

export function stormWarning(network: Network, exposure: Exposure): Problem {
  const { item, units, unit, loadWith } = exposure
  const timeouts = retryingTimeoutsOf(network)
  const most = Math.max(...timeouts.map(({ retries = 0 }) => retries))
  const load = loadWith(most)
  const isKnown = isOverloadedBy(load)
  const safe = Array.from({ length: most }, (_, retries) => retries).findLast(
    (retries) => !isOverloadedBy(loadWith(retries)),
  )
  const cures = [
    !isKnown
      ? 'allow fewer retries'
      : safe
        ? `allow at most ${plural(safe, 'retry', 'retries')}`
        : 'allow no retries',
    exposure.isSparedByCancelling &&
      timeouts.some(({ cancels }) => !cancels) &&
      'cancel attempts that time out',
    'drop jobs long before their wait nears the time-out',
    `give it ${isKnown ? plural(Math.floor(load * units + 1e-9) + 1, unit) : `more ${unit}s`}`,
  ].filter((cure) => typeof cure === 'string')
  const offered = isKnown ? `${formatQuantity(load, 'fraction', { digits: 3 })} of what` : 'more than'
  const message = `${CAN_COLLAPSE}: once every attempt timed out, the retries would offer ${quoted(item)} ${offered} it can do, and it would not recover. To prevent that, ${listInWords(cures, 'or')}.`
  return { message, node: item.id }
}

/** By the loads alone. A simulation of the steady state puts what it finds in its place. */
export function collapseWarnings(network: Network): Problem[] {
  const cancels = retryingTimeoutsOf(network).every((timeout) => timeout.cancels)
  const likely = exposuresOf(network).find(
    (each) =>
      isOverloadedBy(each.loadWith(Infinity)) && !each.isShort && !(cancels && each.isSparedByCancelling),
  )
  return likely ? [stormWarning(network, likely)] : []
}
