// From a method's solution to the result, by the forced flow law and Little's law.
import type { Network } from '../network/network.js'
import { lastingRate } from '../network/station.js'
import { boundsOf, highest } from '../results/bounds.js'
import { withRegionsAsBottlenecks } from '../results/figures.js'
import { isOnRequest } from '../results/metric-refs.js'
import type { ClassResult, Result, StationResult } from '../results/result.js'
import { addAskedMetrics } from './asked-metrics.js'
import { probabilitiesOf } from './birth-death.js'
import { percentilesOf } from './distributions/time-distribution.js'
import { classMeans, flowAt, jobsAt, residenceAt, type Solution, type SolveRequest } from './solution.js'
import { Times, type KnownTime } from './times.js'

export { flowAt }

function stationResult(network: Network, solution: Solution, k: number): StationResult {
  const { workloads } = network
  const chances = solution.stations[k]
  const { utilization, responseTimes, waitingTime, occupancy, abandoning } = chances
  const classes: StationResult['classes'] = {}
  let [throughput, jobs, visitCount, unloadedTime] = [0, 0, 0, 0]
  for (let c = 0; c < workloads.length; c++) {
    const { id, isOpen, load, visits, demand } = workloads[c]
    if (visits[k] === 0) continue
    const flow = flowAt(network, solution, c, k)
    const residenceTime = isOpen || load > 0 ? residenceAt(network, solution, c, k) : null
    classes[id] = {
      visits: visits[k],
      demand: demand[k],
      jobs: jobsAt(network, solution, c, k),
      residenceTime,
    }
    throughput += flow
    jobs += flow * responseTimes[c]
    if (residenceTime === null) continue
    visitCount += visits[k]
    unloadedTime += visits[k] * responseTimes[c]
  }
  // At an arrival rate of 0 the time is still defined: it is what a lone job would take.
  const responseTime = throughput > 0 ? jobs / throughput : visitCount > 0 ? unloadedTime / visitCount : null
  const result: StationResult = {
    utilization,
    throughput,
    jobs: jobs + (abandoning?.jobs ?? 0),
    waitingJobs: throughput * waitingTime + (abandoning?.jobs ?? 0),
    responseTime,
    waitingTime: responseTime === null ? null : waitingTime,
    classes,
    lossProbability: chances.lossProbability,
  }
  if (abandoning) result.abandonProbability = abandoning.probability
  if (responseTime !== null && chances.waitingTimeVariance !== undefined)
    result.waitingTimeVariance = chances.waitingTimeVariance
  if (chances.waitProbability !== undefined) result.waitProbability = chances.waitProbability
  if (chances.idleProbability !== undefined) result.idleProbability = chances.idleProbability
  if (occupancy) result.jobsDistribution = probabilitiesOf(occupancy)
  return result
}

function classResult(network: Network, solution: Solution, c: number): Omit<ClassResult, 'bounds'> {
  const { isOpen, load } = network.workloads[c]
  const survivors = solution.survivors?.[c]
  const { responseTime, jobs } = classMeans(network, solution, c)
  const passage = solution.passages?.[c]
  return {
    throughput: passage?.throughput ?? solution.throughputs[c],
    jobs,
    responseTime: (isOpen || load > 0) && passage?.responseTime !== null ? responseTime : null,
    ...(survivors && { lossProbability: survivors.lossProbability }),
  }
}

function addPercentiles(result: Result, times: Times, { percentiles, metrics = [] }: SolveRequest): void {
  const named = metrics.filter((metric) => metric.tail && !isOnRequest(metric))
  if (percentiles === 'none' && !named.length) return
  const add = (
    figures: ClassResult | StationResult,
    id: string,
    exact: () => KnownTime | undefined,
    best: (isAsked: boolean) => KnownTime,
  ) => {
    const isAsked = named.some(({ owner }) => owner === id)
    if (figures.responseTime === null || (percentiles === 'none' && !isAsked)) return
    const time = percentiles === 'exact' && !isAsked ? exact() : best(isAsked)
    if (time)
      figures[time.isExact ? 'percentiles' : 'estimatedPercentiles'] = percentilesOf(time.distribution)
  }
  const { workloads, stations } = times.solved.network
  workloads.forEach(({ id }, c) =>
    add(
      result.classes[id],
      id,
      () => times.exactOfClass(c, false),
      (isAsked) => times.ofClass(c, isAsked),
    ),
  )
  stations.forEach(({ id }, k) =>
    add(
      result.stations[id],
      id,
      () => times.exactOfStation(k, undefined, false),
      (isAsked) => times.ofStation(k, undefined, isAsked),
    ),
  )
}

function bottlenecksOf({ stations, workloads }: Network, flowOf: (c: number, k: number) => number): string[] {
  const busiest = (flow: typeof flowOf) =>
    highest(
      stations,
      (station, k) =>
        workloads.reduce((load, { service }, c) => load + flow(c, k) * service[k], 0) / lastingRate(station),
    )
  const loaded = busiest(flowOf)
  // With no load at all, the bottleneck is still the queue that would fill first.
  return loaded.length ? loaded : busiest((c, k) => workloads[c].visits[k])
}

/** The jobs that complete, as a network without losses. The bounds are theirs. */
export function carried(network: Network, { survivors, throughputs }: Solution): Network {
  const workloads = network.workloads.map((workload, c) => {
    const visits = survivors?.[c]?.visits
    return visits
      ? { ...workload, load: throughputs[c], demand: visits.map((count, k) => count * workload.service[k]) }
      : workload
  })
  return { ...network, workloads }
}

export function summarise(
  network: Network,
  solution: Solution,
  origin: Pick<Result, 'exact' | 'method' | 'reasons'>,
  request: SolveRequest,
): Result {
  const completing = carried(network, solution)
  const classes: Result['classes'] = {}
  completing.workloads.forEach((workload, c) => {
    classes[workload.id] = {
      ...classResult(network, solution, c),
      bounds: boundsOf(completing, workload),
    }
  })
  const stations: Result['stations'] = {}
  network.stations.forEach(({ id }, k) => (stations[id] = stationResult(network, solution, k)))
  const { regions, joins } = solution
  const result = withRegionsAsBottlenecks<Result>({
    status: 'solved',
    ...origin,
    warnings: [...(solution.warnings ?? []), ...network.warnings],
    bottlenecks: bottlenecksOf(network, (c, k) => flowAt(network, solution, c, k)),
    classes,
    stations,
    ...(regions && { regions }),
    ...(joins && { joins }),
  })
  const times = new Times(network, solution, origin.exact)
  addPercentiles(result, times, request)
  addAskedMetrics(result, times, request.metrics ?? [])
  return result
}
