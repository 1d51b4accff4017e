// From a method's solution to the result, by the forced flow law and Little's law.
import { boundsOf, highest } from './bounds.js'
import type { Network } from './network.js'
import type { ClassResult, Result, StationResult } from './result.js'
import type { Solution } from './solution.js'
import { lastingRate } from './station.js'

function stationResult(
  { workloads }: Network,
  { throughputs, stations }: Solution,
  k: number,
): StationResult {
  const { utilization, responseTimes, waitingTime } = stations[k]
  const classes: StationResult['classes'] = {}
  let [throughput, jobs, visitCount, unloadedTime] = [0, 0, 0, 0]
  for (let c = 0; c < workloads.length; c++) {
    const { id, isOpen, load, visits, demand } = workloads[c]
    if (visits[k] === 0) continue
    const flow = throughputs[c] * visits[k]
    const residenceTime = isOpen || load > 0 ? visits[k] * responseTimes[c] : null
    classes[id] = { visits: visits[k], demand: demand[k], jobs: flow * responseTimes[c], residenceTime }
    throughput += flow
    jobs += flow * responseTimes[c]
    if (residenceTime === null) continue
    visitCount += visits[k]
    unloadedTime += residenceTime
  }
  // At an arrival rate of 0 the time is still defined: it is what a lone job would take.
  const responseTime = throughput > 0 ? jobs / throughput : visitCount > 0 ? unloadedTime / visitCount : null
  return {
    utilization,
    throughput,
    jobs,
    waitingJobs: throughput * waitingTime,
    responseTime,
    waitingTime: responseTime === null ? null : waitingTime,
    classes,
  }
}

/** Mean jobs and time in the system for one class, think time excluded. */
export function classTotals(
  { stations, workloads }: Network,
  solution: Solution,
  c: number,
): Omit<ClassResult, 'bounds'> {
  const { isOpen, load, visits } = workloads[c]
  let responseTime = 0
  stations.forEach(({ isThink }, k) => {
    if (!isThink && visits[k] > 0) responseTime += visits[k] * solution.stations[k].responseTimes[c]
  })
  const throughput = solution.throughputs[c]
  return {
    throughput,
    jobs: throughput * responseTime,
    responseTime: isOpen || load > 0 ? responseTime : null,
  }
}

export function bottlenecksOf({ stations, workloads }: Network, throughputs: number[]): string[] {
  // With no load at all, the bottleneck is still the queue that would fill first.
  const weights = throughputs.some((throughput) => throughput > 0) ? throughputs : throughputs.map(() => 1)
  return highest(
    stations,
    (station, k) =>
      workloads.reduce((load, { demand }, c) => load + weights[c] * demand[k], 0) / lastingRate(station),
  )
}

export function summarise(network: Network, solution: Solution): Result {
  const classes: Result['classes'] = {}
  network.workloads.forEach((workload, c) => {
    classes[workload.id] = { ...classTotals(network, solution, c), bounds: boundsOf(network, workload) }
  })
  const stations: Result['stations'] = {}
  network.stations.forEach(({ id }, k) => (stations[id] = stationResult(network, solution, k)))
  return {
    status: 'solved',
    exact: true,
    method: solution.method,
    reasons: [],
    warnings: network.warnings,
    bottlenecks: bottlenecksOf(network, solution.throughputs),
    classes,
    stations,
  }
}
