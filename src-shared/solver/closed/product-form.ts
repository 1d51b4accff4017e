// The exact solution of a separable closed or mixed network: picks the algorithm and completes its figures.
import { possibleMix } from '../assumptions.js'
import { chanceOfAtLeast, poisson, type Occupancy } from '../birth-death.js'
import {
  chanceOfWaiting,
  foundOnArrival,
  orderlyResponse,
  orderlyWaitVariance,
} from '../distributions/visit-times.js'
import { hasOneMean } from '../mix.js'
import type { Network } from '../network.js'
import { solveAlone } from '../open/jackson.js'
import { serviceLaw } from '../open/stations.js'
import type { Solution, StationSolution } from '../solution.js'
import type { Request } from '../solve.js'
import { isSingleServer, settlesAt } from '../station.js'
import { sumOf } from '../sums.js'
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

/** Steps of an inner loop: about a quarter of a second's worth, and about half a minute's. */
export const WORK = { quick: 1e8, most: 1.5e10 }
/** Numbers held at once. */
const MOST_MEMORY = 5e7
/** Past this many jobs × queues, percentiles are worked out only where they are wanted. */
const CHEAP_DISTRIBUTIONS = 20_000

function convolutionWork({ populations, queues }: Subnetwork, wantedCount: number): number {
  const [size, total] = [latticeSize(populations), sumOf(populations)]
  const depth = Math.log2(wantedCount) + 1
  const passes =
    sumOf(queues.map((queue) => Math.min(settlesAt(queue), total + 1) + 1)) * depth + 3 * wantedCount
  return size * (depth + 3) > MOST_MEMORY ? Infinity : 2 * size * populations.length * passes
}

/** What an exact solution would cost, in steps. */
export function exactWork(network: Network, openLoads: Float64Array): number {
  const subnetwork = subnetworkOf(network)
  const { populations, queues } = subnetwork
  const total = sumOf(populations)
  const pools = queues.filter((queue) => !isSingleServer(queue))
  const sharing = sumOf(
    pools.map((pool) =>
      openLoads[pool.k] > 0 ? 20 * settlesAt(pool) * Math.min(settlesAt(pool), total) : 0,
    ),
  )
  if (populations.length === 1) {
    const uneven = pools.filter(({ k, speedups }) => speedups ?? openLoads[k] > 0)
    // One class is otherwise solved exactly at any size.
    return (
      sharing +
      (total *
        sumOf(uneven.map((pool) => Math.min(settlesAt(pool), total))) *
        (Math.log2(pools.length + 1) + 1)) /
        4
    )
  }
  if (pools.length) return sharing + convolutionWork(subnetwork, queues.length)
  const size = latticeSize(populations)
  const memory = (size / (Math.max(...populations) + 1)) * queues.length
  return memory > MOST_MEMORY ? Infinity : size * populations.length * (queues.length + 2)
}

function solveSeveral(
  network: Network,
  subnetwork: Subnetwork,
  isWanted: (queue: Queue) => boolean,
  receive: Receiver,
) {
  const { queues } = subnetwork
  if (!queues.every(isSingleServer))
    return solveMulticlassConvolution(subnetwork, estimateThroughputs(network), queues, receive)
  const throughputs = solveMulticlassMva(subnetwork, receive)
  const wanted = queues.filter(isWanted)
  if (wanted.length && convolutionWork(subnetwork, wanted.length) < 10 * WORK.quick)
    solveMulticlassConvolution(subnetwork, throughputs, wanted, receive)
  return throughputs
}

/** The figures that follow from the chance of each number of jobs. */
function distributionFigures(
  network: Network,
  k: number,
  occupancy: Occupancy,
  withLaw: boolean,
): Partial<StationSolution> {
  const station = network.stations[k]
  const mix = possibleMix(network, k)
  const idleProbability = occupancy.head[0]
  if (station.mostJobs <= station.servers && !station.speedups)
    return { idleProbability, waitProbability: 0, waitingTimeVariance: 0, law: serviceLaw(mix) }
  if (!hasOneMean(mix)) return { idleProbability }
  const found = foundOnArrival(station, occupancy)
  const figures = { idleProbability, waitProbability: chanceOfWaiting(station, found) }
  if (!withLaw || station.discipline !== 'fcfs' || station.speedups) return figures
  const waitingTimeVariance = orderlyWaitVariance(station, found, mix.service)
  return { ...figures, waitingTimeVariance, law: orderlyResponse(station, found, mix.service) }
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
  { wanted = () => false, percentiles = 'cheap', algorithm }: Request,
): Solution | undefined {
  const { slowed, shared } = slowedSubnetwork(network, openLoads)
  const { workloads } = network
  const { classes, populations, queues } = slowed
  const wantsLaws =
    percentiles === 'all' ||
    (percentiles === 'cheap' && latticeSize(populations) * queues.length <= CHEAP_DISTRIBUTIONS)
  const isWanted = ({ k }: Queue) => wantsLaws || wanted(k)
  const solved: (StationSolution | undefined)[] = []

  const receive = (
    queue: Queue,
    { excess, occupancy: closed, foundBusy, idleChance }: QueueFigures,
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
    const idleProbability = closed ? (sharing?.idleChance(closed) ?? closed.head[0]) : idleChance
    const busyChance = occupancy ? chanceOfAtLeast(occupancy, 1) : 1 - (idleProbability ?? 0)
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
  const solveClosed: ClosedAlgorithm =
    algorithm ?? (classes.length === 1 ? solveSingleClass : (...given) => solveSeveral(network, ...given))
  const closedThroughputs = solveClosed(slowed, isWanted, receive)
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
    const closed = !alone && wanted(k) ? delayOccupancy(network, slowed, k, closedThroughputs) : undefined
    const occupancy = alone?.occupancy ?? (closed && withOpenVisitors(closed, openLoads[k]))
    const unhindered = !alone && {
      waitProbability: 0,
      waitingTimeVariance: 0,
      law: serviceLaw(possibleMix(network, k)),
    }
    return {
      ...means,
      ...unhindered,
      idleProbability: alone?.idleProbability ?? occupancy?.head[0],
      occupancy,
    }
  })
  const throughputs = network.workloads.map(({ isOpen, load }, c) =>
    isOpen ? load : (closedThroughputs[classes.indexOf(c)] ?? 0),
  )
  const method = queues.every(isSingleServer) ? 'Mean value analysis' : 'Convolution'
  return { method, reasons: [], throughputs, stations }
}
