// A low estimate of a chain's states, so that a large model is turned down before any is listed.
import { sumOf } from '../../base/sums.js'
import type { Layout, StationLayout } from './layout.js'

/** The ways to put jobs that are alike into boxes: C(jobs + boxes − 1, jobs). */
function placements(jobs: number, boxes: number): number {
  let ways = 1
  for (let at = 1; at <= Math.min(jobs, boxes - 1) && ways < Infinity; at++)
    ways *= (Math.max(jobs, boxes - 1) + at) / at
  return ways
}

const seatsOf = ({ station }: StationLayout) => (station.discipline === 'ps' ? Infinity : station.servers)

const keepsOrder = ({ station, classShares }: StationLayout) =>
  !station.isDelay && !classShares && (station.discipline === 'fcfs' || station.discipline === 'lcfs')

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

/** `cuts` is by station. */
export function estimatedStates({ network, stations, sources }: Layout, cuts: number[]): number {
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
    const closedJobs = workloads.map(({ load }, c) => (isOpen[c] || !each.phases[c].length ? 0 : load))
    return orders(each, [...closedJobs, cuts[k] < Infinity ? cuts[k] : 0])
  })
  const unordered = product(open) * product(closed)
  return product(sources.map(({ phases }) => phases.length)) * Math.max(unordered, ...ordered)
}
