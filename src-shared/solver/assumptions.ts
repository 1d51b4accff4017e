// The assumptions under which a network is separable (Denning and Buzen), and the nodes that break them.
import { quoted, ruleOf } from '../model/lookup.js'
import { isExponential } from '../model/moments.js'
import type { Problem } from '../model/problems.js'
import type { Shape } from '../model/schema.js'
import { SHAPE_NAMES } from '../model/shapes.js'
import { hasOneMean, mixAt, type Mix } from './mix.js'
import type { Network } from './network.js'
import { hasFormula, isMarkovian } from './open/stations.js'
import type { Station } from './station.js'
import { topologyOf } from './topology.js'

export const ASSUMPTIONS = {
  flowBalance: { name: 'Flow balance', meaning: 'Every job that arrives at a station also completes there.' },
  oneStep: { name: 'One-step behaviour', meaning: 'Jobs move one at a time.' },
  routing: {
    name: 'Routing homogeneity',
    meaning: 'Where a job goes depends on neither the queues nor the jobs before it.',
  },
  device: {
    name: 'Device homogeneity',
    meaning: 'A station’s rate does not depend on any other station’s queue.',
  },
  service: {
    name: 'Service-time homogeneity',
    meaning: 'A queue’s rate depends on nothing but the jobs present.',
  },
  arrivals: {
    name: 'Homogeneous arrivals',
    meaning: 'Arrivals do not depend on the queues or on the last arrival.',
  },
}

export type Assumption = keyof typeof ASSUMPTIONS

export interface Breach extends Problem {
  assumption: Assumption
  node: string
  nodeIndex: number
}

/** The classes that can be at a station, counted by their visits. */
export function possibleMix(network: Network, k: number): Mix {
  const { workloads } = network
  return mixAt(network, k, (c) => (workloads[c].isOpen || workloads[c].load > 0 ? workloads[c].visits[k] : 0))
}

/** Whether a full buffer can hold up a job at another station. Sources cannot hold a job; closed jobs are never dropped. */
export function holdsUp(network: Network, k: number): boolean {
  const { model, stations, workloads } = network
  const { node, nodeIndex, capacity } = stations[k]
  if (capacity === Infinity || node.kind !== 'queue') return false
  if (workloads.some(({ isOpen, load, visits }) => !isOpen && load > 0 && visits[k] > 0)) return true
  const isStation = (place: number) => ['queue', 'delay'].includes(model.nodes.at(place)?.kind ?? '')
  const feeders =
    node.whenFull === 'block' ? topologyOf(network).above([nodeIndex], (place) => !isStation(place)) : []
  return [...feeders].some((place) => place !== nodeIndex && isStation(place))
}

const shapeWord = ({ distribution = 'exponential' }: Shape = {}) =>
  distribution === 'erlang' || distribution === 'coxian' ? SHAPE_NAMES[distribution] : distribution

const ORDERS = {
  fcfs: 'in order of arrival',
  lcfs: 'the latest arrival first',
  random: 'in random order',
  ps: 'all at once',
}

function stationBreaches(network: Network, station: Station, k: number): [Assumption, string][] {
  const found: [Assumption, string][] = []
  if (station.discipline === 'ps' && station.capacity === Infinity) return found
  const mix = possibleMix(network, k)
  if (!isMarkovian(station, mix)) {
    const shape = mix.parts.find((part) => !isExponential(part.shape))?.shape
    const faults = [
      shape && `are ${shapeWord(shape)}, not exponential`,
      !hasOneMean(mix) && 'differ by class',
    ]
    found.push([
      'service',
      `serves ${ORDERS[station.discipline]}, and its service times ${faults.filter(Boolean).join(', and ')}.`,
    ])
  }
  if (station.capacity === Infinity) return found
  const buffer = `has a finite buffer of ${station.capacity.toLocaleString('en-US')}`
  if (!holdsUp(network, k))
    return [...found, ['flowBalance', `${buffer} and drops the jobs that find it full.`]]
  return [
    ...found,
    ['device', `${buffer} and, when it is full, blocks the stations before it.`],
    ['oneStep', 'lets a blocked job in at the instant that another leaves.'],
  ]
}

function hasChoice({ workloads }: Network, n: number): boolean {
  return workloads.some(
    ({ path }) =>
      path?.routing.reached[n] &&
      path.routing.share.filter((share, r) => share > 0 && path.routing.from[r] === n).length > 1,
  )
}

export function breachesOf(network: Network): Breach[] {
  const { nodes } = network.model
  const breaches: Breach[] = []
  const note = (assumption: Assumption, nodeIndex: number, rest: string) =>
    breaches.push({
      assumption,
      nodeIndex,
      node: nodes[nodeIndex].id,
      message: `${quoted(nodes[nodeIndex])} ${rest}`,
    })
  nodes.forEach((node, n) => {
    if (node.kind === 'source' && !isExponential(node.interarrival))
      note('arrivals', n, `sends jobs at ${shapeWord(node.interarrival)} intervals, not as a Poisson stream.`)
    if (ruleOf(node) !== 'probability' && hasChoice(network, n))
      note('routing', n, `uses ${ruleOf(node)} routing, not fixed probabilities.`)
  })
  network.stations.forEach((station, k) => {
    if (station.isDelay) return
    for (const [assumption, rest] of stationBreaches(network, station, k))
      note(assumption, station.nodeIndex, rest)
  })
  return breaches
}

/**
 * By station of an open network: whether its figures are exact in spite of the breaches. They are if its arrivals
 * are still Poisson, because no breach lies upstream, and there is a formula for it alone.
 */
export function exactStations(network: Network, breaches: Breach[]): boolean[] {
  if (breaches.some(({ assumption }) => assumption === 'device')) return network.stations.map(() => false)
  const disturbed = topologyOf(network).below(breaches.map(({ nodeIndex }) => nodeIndex))
  return network.stations.map(
    (station, k) => !disturbed.has(station.nodeIndex) && hasFormula(station, possibleMix(network, k)),
  )
}

/** Whether the means of a whole open network are exact. A delay's are whatever its arrivals. */
export function staysExact(network: Network, breaches: Breach[]): boolean {
  const { model, stations } = network
  const isUnforeseeable = ({ assumption, nodeIndex }: Breach) =>
    assumption === 'device' ||
    (assumption === 'routing' && ruleOf(model.nodes[nodeIndex]) === 'shortest-queue')
  if (breaches.some(isUnforeseeable)) return false
  const isExact = exactStations(network, breaches)
  // Whether a job is dropped is not independent of how long it queued before.
  const lossy = breaches
    .filter(({ assumption }) => assumption === 'flowBalance')
    .map(({ nodeIndex }) => nodeIndex)
  const beforeLoss = topologyOf(network).above(lossy)
  return stations.every(({ isDelay, nodeIndex }, k) => isDelay || (isExact[k] && !beforeLoss.has(nodeIndex)))
}
