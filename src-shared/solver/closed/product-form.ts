// The exact solution of a separable closed or mixed network: runs an algorithm and completes its figures.
import { sumOf } from '../../base/sums.js'
import { hasOneMean, possibleMix } from '../../network/mix.js'
import type { Network } from '../../network/network.js'
import { isSingleServer } from '../../network/station.js'
import { needsDistributions } from '../../results/metric-refs.js'
import { poisson, probabilityOfAtLeast, type Occupancy } from '../birth-death.js'
import {
  fcfsResponse,
  fcfsWait,
  fcfsWaitVariance,
  foundOnArrival,
  probabilityOfWaiting,
} from '../distributions/visit-times.js'
import { solveAlone } from '../open/jackson.js'
import { serviceDistribution } from '../open/stations.js'
import type { Solution, SolveRequest, StationSolution } from '../solution.js'
import { convolutionWork, WORK } from './cost.js'
import { latticeSize } from './lattice.js'
import { estimateThroughputs } from './linearizer.js'
import { solveMulticlassConvolution } from './multiclass-convolution.js'
import { solveMulticlassMva } from './multiclass-mva.js'
import { SharedQueue } from './open-load.js'
import { solveSingleClass } from './single-class.js'
import { visitMeans, withClosedVisits } from './stations.js'
import {
  subnetworkOf,
  type ClosedAlgorithm,
  type Queue,
  type QueueFigures,
  type Receiver,
  type Subnetwork,
} from './subnetwork.js'

/** Past this many jobs × queues, percentiles are worked out only where they are wanted. */
const CHEAP_DISTRIBUTIONS = 20_000

/** Mean value analysis gives no distributions, so the queues that want theirs get a convolution too. */
export const byMeanValues: ClosedAlgorithm = (subnetwork, isWanted, receive) => {
  if (subnetwork.classes.length === 1) return solveSingleClass(subnetwork, isWanted, receive)
  const throughputs = solveMulticlassMva(subnetwork, receive)
  const wanted = subnetwork.queues.filter(isWanted)
  if (wanted.length && convolutionWork(subnetwork, wanted.length) < 10 * WORK.quick)
    solveMulticlassConvolution(subnetwork, throughputs, wanted, receive)
  return throughputs
}

export const byConvolution =
  (network: Network): ClosedAlgorithm =>
  (subnetwork, isWanted, receive) =>
    subnetwork.classes.length === 1
      ? solveSingleClass(subnetwork, isWanted, receive)
      : solveMulticlassConvolution(subnetwork, estimateThroughputs(network), subnetwork.queues, receive)

/** The figures that follow from the chance of each number of jobs. */
function distributionFigures(
  network: Network,
  k: number,
  occupancy: Occupancy,
  withDistribution: boolean,
): Partial<StationSolution> {
  const station = network.stations[k]
  const mix = possibleMix(network, k)
  const idleProbability = occupancy.head[0]
  if (station.mostJobs <= station.servers && !station.speedups)
    return {
      idleProbability,
      waitProbability: 0,
      waitingTimeVariance: 0,
      distribution: serviceDistribution(mix),
    }
  if (!hasOneMean(mix)) return { idleProbability }
  const found = foundOnArrival(station, occupancy)
  const figures = { idleProbability, waitProbability: probabilityOfWaiting(station, found) }
  if (!withDistribution || station.discipline !== 'fcfs' || station.speedups) return figures
  const waitingTimeVariance = fcfsWaitVariance(station, found, mix.service)
  return {
    ...figures,
    waitingTimeVariance,
    distribution: fcfsResponse(station, found, mix.service),
    waitDistribution: fcfsWait(station, found, mix.service),
  }
}

/** The jobs at a wanted delay, which is solved as a pool with a server for each closed job. Open jobs add a Poisson number. */
function withOpenVisitors({ head }: Occupancy, openLoad: number): Occupancy | undefined {
  const open = openLoad < 1e4 ? poisson(openLoad).head : undefined
  if (!open || openLoad === 0) return open && { head, tailRatio: 0 }
  const sum = new Float64Array(head.length + open.length - 1)
  head.forEach((chance, j) => chance > 1e-18 && open.forEach((other, i) => (sum[i + j] += chance * other)))
  return { head: sum, tailRatio: 0 }
}

/** Closed jobs at a delay are a binomial share of those at all delays together, so each delay's come from one more solve. */
function delayOccupancy(
  network: Network,
  slowed: Subnetwork,
  k: number,
  throughputs: number[],
): Occupancy | undefined {
  const { classes, populations, queues } = slowed
  const demandsAt = (at: number) => Float64Array.from(classes, (c) => network.workloads[c].demand[at])
  const pool: Queue = { k, servers: sumOf(populations) + 1, speedups: undefined, demands: demandsAt(k) }
  if (!pool.demands.some((demand) => demand > 0)) return poisson(0)
  const others = network.stations.flatMap(({ isDelay }, at) => (isDelay && at !== k ? [demandsAt(at)] : []))
  const apart = {
    ...slowed,
    queues: [...queues, pool],
    delays: classes.map((_, c) => sumOf(others.map((demands) => demands[c]))),
  }
  let occupancy: Occupancy | undefined
  const receive: Receiver = (queue, figures) => (occupancy = queue === pool ? figures.occupancy : occupancy)
  if (classes.length === 1 && populations[0] <= 1e5) solveSingleClass(apart, () => false, receive)
  else if (convolutionWork(apart, 1) < 10 * WORK.quick)
    solveMulticlassConvolution(apart, throughputs, [pool], receive)
  return occupancy
}

/** The subnetwork as closed jobs see it, with each queue slowed by its open load. */
export function slowedSubnetwork(network: Network, openLoads: Float64Array) {
  const subnetwork = subnetworkOf(network)
  const total = sumOf(subnetwork.populations)
  const shared = new Map<number, SharedQueue>()
  for (const queue of subnetwork.queues)
    if (openLoads[queue.k] > 0) shared.set(queue.k, new SharedQueue(queue, openLoads[queue.k], total))
  return {
    slowed: { ...subnetwork, queues: subnetwork.queues.map((queue) => shared.get(queue.k)?.slowed ?? queue) },
    shared,
  }
}

/** Undefined if the arithmetic left its range, as only extreme slow-downs make it. */
export function solveProductForm(
  network: Network,
  openLoads: Float64Array,
  algorithm: ClosedAlgorithm,
  { wanted = () => false, percentiles = 'cheap', metrics = [] }: SolveRequest,
): Solution | undefined {
  const { slowed, shared } = slowedSubnetwork(network, openLoads)
  const { workloads } = network
  const { classes, populations, queues } = slowed
  const isCheap = latticeSize(populations) * queues.length <= CHEAP_DISTRIBUTIONS
  const asked = metrics.filter(needsDistributions)
  const wantsDistributions =
    percentiles === 'all' || (isCheap && (percentiles !== 'none' || asked.some(({ isClass }) => isClass)))
  const isAsked = (k: number) => asked.some(({ owner }) => owner === network.stations[k].id)
  const isIdleAsked = (k: number) =>
    asked.some(({ name }) => name === `${network.stations[k].id}.idleProbability`)
  const isWanted = ({ k }: Queue) => wantsDistributions || wanted(k) || isAsked(k)
  const solved: (StationSolution | undefined)[] = []

  const receive = (
    queue: Queue,
    { excess, occupancy: closed, foundBusy, idleProbability: closedIdle }: QueueFigures,
    closedThroughputs: number[],
  ) => {
    const { k } = queue
    const sharing = shared.get(k)
    const station = network.stations[k]
    let closedJobs = 0
    for (let at = 0; at < excess.length; at++)
      closedJobs += closedThroughputs[at] * queue.demands[at] * (1 + excess[at])
    const extraTimes: number[] = []
    for (let c = 0, at = 0; c < workloads.length; c++) {
      const isClosed = classes[at] === c
      const more = isClosed
        ? (sharing?.closedExcess(excess[at]) ?? excess[at])
        : (sharing?.openExcess(closedJobs, closed) ?? 0)
      extraTimes.push(workloads[c].service[k] * more)
      if (isClosed) at++
    }
    const occupancy = closed && (!sharing ? closed : isWanted(queue) ? sharing.occupancy(closed) : undefined)
    const idleProbability = closed ? (sharing?.idleProbability(closed) ?? closed.head[0]) : closedIdle
    const busyChance = occupancy ? probabilityOfAtLeast(occupancy, 1) : 1 - (idleProbability ?? 0)
    const means = visitMeans(
      network,
      k,
      withClosedVisits(network, slowed, closedThroughputs, k),
      extraTimes,
      busyChance,
    )
    // Assigned one by one: spreading objects here took a third of a population sweep's time.
    means.idleProbability = isSingleServer(station) ? 1 - means.utilization : idleProbability
    means.waitProbability = sharing ? undefined : foundBusy
    if (occupancy) Object.assign(means, distributionFigures(network, k, occupancy, isWanted(queue)))
    if (wanted(k)) means.occupancy = occupancy
    solved[k] = means
  }
  const closedThroughputs = algorithm(slowed, isWanted, receive)
  if (!closedThroughputs) return undefined

  const stations = network.stations.map((station, k): StationSolution => {
    if (solved[k]) return solved[k]
    const flows = withClosedVisits(network, slowed, closedThroughputs, k)
    if (!classes.some((c) => flows[c] > 0)) return solveAlone(network, k, wanted)
    // A delay, or a queue at which closed jobs take no time.
    const alone = station.isDelay ? undefined : solveAlone(network, k, wanted)
    const means = visitMeans(
      network,
      k,
      flows,
      flows.map((_, c) => (alone ? alone.responseTimes[c] - network.workloads[c].service[k] : 0)),
      alone?.utilization,
    )
    const closed =
      !alone && (wanted(k) || isIdleAsked(k))
        ? delayOccupancy(network, slowed, k, closedThroughputs)
        : undefined
    const occupancy = alone?.occupancy ?? (closed && withOpenVisitors(closed, openLoads[k]))
    const unhindered = !alone && {
      waitProbability: 0,
      waitingTimeVariance: 0,
      distribution: serviceDistribution(possibleMix(network, k)),
    }
    return {
      ...means,
      ...unhindered,
      idleProbability: alone?.idleProbability ?? occupancy?.head[0],
      occupancy: wanted(k) ? occupancy : undefined,
    }
  })
  const throughputs = network.workloads.map(({ isOpen, load }, c) =>
    isOpen ? load : (closedThroughputs[classes.indexOf(c)] ?? 0),
  )
  return { throughputs, stations }
}
