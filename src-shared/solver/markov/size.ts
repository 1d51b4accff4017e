// A low estimate of a chain's states, so that a large model is turned down before any is listed.
import { sumOf } from '../../base/sums.js'
import { topologyOf } from '../../network/topology.js'
import type { Layout, StationLayout } from './layout.js'

/** The ways to put jobs that are alike into boxes: C(jobs + boxes − 1, jobs). */
function placements(jobs: number, boxes: number): number {
  let ways = 1
  for (let at = 1; at <= Math.min(jobs, boxes - 1) && ways < Infinity; at++)
    ways *= (Math.max(jobs, boxes - 1) + at) / at
  return ways
}

const seatsOf = ({ station }: StationLayout) => (station.discipline === 'ps' ? Infinity : station.servers)

const keepsOrder = ({ station, classShares, priorities }: StationLayout) =>
  !station.isDelay &&
  !classShares &&
  !priorities &&
  (station.discipline === 'fcfs' || station.discipline === 'lcfs')

/** Of one station, with up to `most` open jobs and no others. */
function openStates(layout: StationLayout, isOpen: boolean[], most: number): number {
  const classes = layout.phases.filter((phases, c) => isOpen[c] && phases.length)
  if (!classes.length) return 1
  const phases = sumOf(classes.map(({ length }) => length))
  const seats = Math.min(seatsOf(layout), most)
  const room = most - seats
  const queues = keepsOrder(layout)
    ? Math.max(room, classes.length ** room - 1)
    : placements(room, (layout.classShares ? 1 : classes.length) + 1) - 1
  return placements(seats, phases + 1) + (queues && placements(seats, phases) * queues)
}

/** The orders in which all the jobs that can be at a station can wait there. */
function orders(layout: StationLayout, jobs: number[]): number {
  const groups = jobs.filter((count) => count > 0)
  if (!keepsOrder(layout) || layout.station.capacity < Infinity || groups.length < 2) return 1
  let [ways, total] = [1, 0]
  for (const count of groups) {
    const waiting = Math.max(0, count - Math.ceil(layout.station.servers / groups.length))
    ways *= placements(waiting, total + 1)
    total += waiting
  }
  return ways
}

/** The places, in an average state, that a tagged job of the class c can have. 1 if none is tagged: see `survivors.ts`. */
function taggedPlaces({ network, stations }: Layout, c: number, cuts: number[]): number {
  const visited = [...stations.keys()].filter((k) => stations[k].phases[c].length)
  const dropsLate = (k: number) => {
    const { capacity, blocks, nodeIndex } = stations[k].station
    if (capacity === Infinity || blocks) return false
    const before = topologyOf(network).above([nodeIndex])
    return visited.some((other) => other !== k && before.has(stations[other].station.nodeIndex))
  }
  if (!network.workloads[c].isOpen || !visited.some(dropsLate)) return 1
  const places = visited.map((k) => {
    const { station } = stations[k]
    const room = Math.min(cuts[k], station.capacity) - station.servers
    return keepsOrder(stations[k]) ? Math.max(1, room / 2) : 1
  })
  return sumOf(places)
}

/** Of the largest chain that the solution needs. `cuts` is by station. */
export function estimatedStates(layout: Layout, cuts: number[]): number {
  const { network, stations, sources } = layout
  const { workloads } = network
  const isOpen = workloads.map((workload) => workload.isOpen)
  const product = (factors: number[]) => factors.reduce((all, factor) => all * factor, 1)
  const open = stations.map((each, k) => openStates(each, isOpen, Math.min(cuts[k], each.station.capacity)))
  const closed = workloads.map(({ load }, c) => {
    if (isOpen[c]) return 1
    const roomy = stations.filter(({ station, phases }) => phases[c].length && station.capacity === Infinity)
    const boxes = sumOf(roomy.map((each) => (seatsOf(each) >= load ? each.phases[c].length : 1)))
    return placements(load, boxes)
  })
  const ordered = stations.map((each, k) => {
    const visitors = workloads.map(({ load }, c) => (isOpen[c] || !each.phases[c].length ? 0 : load))
    return orders(each, [...visitors, cuts[k] < Infinity ? cuts[k] : 0])
  })
  // The start is built job by job, and each job makes about three states of stations.
  const closedJobs = sumOf(workloads.map(({ load }, c) => (isOpen[c] ? 0 : load)))
  const unordered = Math.max(3 * closedJobs, product(open) * product(closed))
  const tagged = Math.max(...workloads.map((_, c) => taggedPlaces(layout, c, cuts)))
  return tagged * product(sources.map(({ phases }) => phases.length)) * Math.max(unordered, ...ordered)
}
