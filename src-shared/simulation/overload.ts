// Finds a model that has no steady state: by its loads where those are certain, and otherwise by a growing queue.
import { sumOf } from '../base/sums.js'
import { batchMoments, durationsOf, patienceOf, sourcesOf, timeoutOf } from '../model/lookup.js'
import { uses } from '../network/features.js'
import { scvOf } from '../network/moments.js'
import type { Network, Workload } from '../network/network.js'
import type { Enclosure } from '../network/regions.js'
import { lastingRate } from '../network/station.js'
import { strayTaskPlaces } from '../network/stray-tasks.js'
import { isOverloaded } from '../results/bounds.js'
import type { Result } from '../results/result.js'
import { firmLoads, isSurelyOverloaded, NEARLY_FULL, saturatedResult } from '../results/saturation.js'
import { regionMeans, visitMeans } from './figures.js'
import type { RoundReport } from './replication.js'
import type { TallyLayout } from './tally.js'

/** Where nothing upstream can shed or redirect its load, an overloaded queue needs no simulating. */
export const certainOverload = (network: Network): Result | undefined =>
  isSurelyOverloaded(network) ? saturatedResult(network, firmLoads(network)) : undefined

/** How much wider than in M/M/1 a queue may swing, as a ratio of variances. */
function spreadOf({ model }: Network): number {
  const most = (values: number[]) => values.reduce((top, value) => Math.max(top, value), 1)
  const batches = model.nodes.map((node) => (node.kind === 'source' ? batchMoments(node)[1] : 1))
  const copies = model.routes.map((route) => route.copies ?? 1)
  return most(model.nodes.flatMap(durationsOf).map(scvOf)) * most(batches) * most(copies) ** 2
}

/** The classes in which the jobs of this one may have arrived, each of which has its own time-out. */
const originsOf = ({ model, workloads }: Network, workload: Workload) =>
  (workload.chain?.classes.map((c) => workloads[c]) ?? [workload])
    .filter(({ id }) => sourcesOf(model, id).length)
    .map(({ jobClass }) => timeoutOf(jobClass))

/** By station and then by region: the classes whose jobs could gather there without limit. */
function gatheringClasses(network: Network): Workload[][] {
  const { model, stations, regions, workloads } = network
  const strays = strayTaskPlaces(network)
  const endless = workloads.filter(
    (each) => each.isOpen && !originsOf(network, each).every((timeout) => timeout?.cancels),
  )
  // Tasks use their job's slot, so a region with a fork inside does not limit those that outlast the job.
  const isHeld = (place: number, among: Enclosure[]) =>
    among.some(
      ({ places }) =>
        places.includes(place) &&
        !(strays.has(place) && places.some((each) => model.nodes[each].kind === 'fork')),
    )
  const comingTo = (place: number, among: Enclosure[]) =>
    isHeld(place, among) ? [] : strays.has(place) ? workloads : endless
  return [
    ...stations.map(({ capacity, node, nodeIndex }, k) =>
      comingTo(nodeIndex, regions).filter(
        ({ id, visits }) => capacity === Infinity && visits[k] > 0 && !patienceOf(node, id),
      ),
    ),
    // Regions come outermost first, and a job that waits for one holds the slots of those around it.
    ...regions.map(({ drops, places }, r) =>
      places.flatMap((place) =>
        comingTo(place, regions.slice(0, r)).filter(
          ({ isOpen, path }) => !(drops && isOpen) && path?.visits[place],
        ),
      ),
    ),
  ]
}

/**
 * By station and then by region: whether nothing sets a limit to its queue, whatever the load. A capacity, a region
 * around it, patience, cancelling and a closed population each do, however long the queue may get.
 */
export const unboundedQueues = (network: Network) => gatheringClasses(network).map(({ length }) => length > 0)

/**
 * Whether a station could be offered all that it can do while its queue is endless. Jobs that give up, and closed ones,
 * then get no service unless they can pass those that stay.
 */
function canFallBehind(network: Network, k: number, staying: Workload[]): boolean {
  if (uses(network, 'blocking', 'shortestQueue')) return true
  const station = network.stations[k]
  const hasPriorities = station.node.kind === 'queue' && station.node.priorities
  const priorityOf = ({ jobClass }: Workload) => (hasPriorities ? (jobClass.priority ?? 0) : 0)
  const lowest = Math.min(...staying.map(priorityOf))
  const isServed = (each: Workload) =>
    staying.includes(each) ||
    priorityOf(each) > lowest ||
    (each.isOpen && station.discipline === 'lcfs' && priorityOf(each) === lowest)
  const mostLoadOf = (each: Workload) => {
    const retries = Math.max(0, ...originsOf(network, each).map((timeout) => timeout?.retries ?? 0))
    return each.isOpen ? each.load * each.demand[k] * (1 + retries) : Infinity
  }
  const served = network.workloads.filter((each) => each.visits[k] > 0 && isServed(each))
  return isOverloaded(station, sumOf(served.map(mostLoadOf)))
}

/**
 * Where closed jobs may starve open ones: how many of those come while each class has one turn, and at least 1. They
 * gather in such a pause as a batch would.
 */
function pauseAt({ stations, workloads }: Network, k: number): number | undefined {
  const { node, servers } = stations[k]
  const visitors = workloads.filter(({ visits }) => visits[k] > 0)
  if (node.kind !== 'queue' || !node.priorities || visitors.every(({ isOpen }) => isOpen)) return undefined
  const rate = sumOf(visitors.map(({ isOpen, load, visits }) => (isOpen ? load * visits[k] : 0)))
  const turns = sumOf(visitors.map(({ isOpen, load, service }) => (isOpen ? 1 : load) * service[k]))
  return Math.max(1, (rate * turns) / servers)
}

/**
 * The backlog that may be a burst, and the multiples of √(arrivals) that may be noise. A run that quick closed jobs fill
 * sees few of the open jobs that they starve, so it must judge by less.
 */
const MARGINS = { usual: [1000, 8], starved: [20, 4] }

/** A queue that keeps up stays within a few √(arrivals) of empty. Gives the backlogs of those that do not. */
export function overrunIn(network: Network, reports: RoundReport[]): number[] | undefined {
  const spread = spreadOf(network)
  // A retry storm does not end, so one replication that has fallen into it shows where the others are bound.
  const isStormy = network.model.classes.some((each) => timeoutOf(each)?.retries)
  let gathering: Workload[][] | undefined
  const backlogs = reports[0].backlog.map((_, at) => {
    const pause = at < network.stations.length ? pauseAt(network, at) : undefined
    const [burst, noise] = pause && !isStormy ? MARGINS.starved : MARGINS.usual
    const overrun = reports.filter(
      ({ backlog, arrivals, initialJobs }) =>
        backlog[at] > 2 * initialJobs + burst + noise * Math.sqrt(spread * (pause ?? 1) * arrivals),
    )
    if (overrun.length < (isStormy ? 1 : reports.length)) return 0
    gathering ??= gatheringClasses(network)
    const isEndless =
      gathering[at].length > 0 && (at >= network.stations.length || canFallBehind(network, at, gathering[at]))
    return isEndless ? sumOf(reports.map(({ backlog }) => backlog[at])) : 0
  })
  return backlogs.some(Boolean) ? backlogs : undefined
}

/** `span` is the simulated time, over all replications, in which the backlogs grew. */
export function overrunResult(
  layout: TallyLayout,
  total: Float64Array,
  backlogs: number[],
  span: number,
): Result {
  const { network } = layout
  const { stations, regions } = network
  const means = [
    ...stations.map((_, k) => visitMeans(layout, total, k)),
    ...regions.map((_, r) => regionMeans(layout, total, r)),
  ]
  // By station and then by region: the jobs that came, over those that left.
  const excesses = means.map(({ throughput }, at) => 1 + backlogs[at] / (throughput * span || 1))
  // Under priorities the backlog is of the lowest class alone, whose jobs may be far longer or shorter than the rest.
  stations.forEach((station, k) => {
    if (station.node.kind !== 'queue' || !station.node.priorities) return
    const lowest = network.workloads
      .filter(({ isOpen, visits }) => isOpen && visits[k] > 0)
      .sort((a, b) => (a.jobClass.priority ?? 0) - (b.jobClass.priority ?? 0))
      .at(0)
    if (lowest) excesses[k] = 1 + (backlogs[k] * lowest.service[k]) / (lastingRate(station) * span)
  })
  const offeredAt = (at: number) =>
    backlogs[at] ? excesses[at] : Math.min(means[at].utilization, NEARLY_FULL)
  const loads = Float64Array.from(stations, (station, k) => {
    const { isDelay, capacity, node, nodeIndex } = station
    if (isDelay) return means[k].utilization
    // A region keeps the queue of an overloaded station outside, where the station's own counts do not show it.
    const r = regions.findIndex(
      ({ places }, r) => backlogs[stations.length + r] && places.includes(nodeIndex),
    )
    const sheds = capacity < Infinity || network.workloads.some(({ id }) => patienceOf(node, id))
    const isKeptOut = r >= 0 && !sheds && !backlogs[k]
    return (
      lastingRate(station) * (isKeptOut ? means[k].utilization * excesses[stations.length + r] : offeredAt(k))
    )
  })
  const excess = Math.max(...excesses)
  const work = loads.map((_, k) =>
    sumOf(
      network.workloads.map(
        ({ service }, c) => excess * visitMeans(layout, total, k, c).throughput * service[k],
      ),
    ),
  )
  const slots = regions.map(({ limit }, r) => limit * offeredAt(stations.length + r))
  const result = saturatedResult(network, loads, { work, slots })
  const piling = network.stations.flatMap(({ isDelay, id }, k) =>
    isDelay && backlogs[k] ? [{ message: `Blocked jobs pile up at "${id}" without end.`, node: id }] : [],
  )
  return { ...result, warnings: [...piling, ...result.warnings] }
}
