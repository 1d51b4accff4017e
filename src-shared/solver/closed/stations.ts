// A station's means, from each class's flow and the time that it spends there beyond its service.
import type { Network } from '../../network/network.js'
import type { StationSolution } from '../solution.js'
import type { Subnetwork } from './subnetwork.js'

/** By class: the visits that a station completes in a second, if no open job is lost. */
export function withClosedVisits(
  { workloads }: Network,
  { classes }: Subnetwork,
  throughputs: number[],
  k: number,
): number[] {
  const flows: number[] = []
  for (let c = 0, at = 0; c < workloads.length; c++) {
    const { isOpen, load, visits } = workloads[c]
    flows.push(visits[k] * (classes[at] === c ? throughputs[at++] : isOpen ? load : 0))
  }
  return flows
}

/** A wait this much shorter than the service is rounding. */
const ROUNDING = 1e-13

/** `busyChance` is needed only with speed-ups. */
export function visitMeans(
  { stations, workloads }: Network,
  k: number,
  flows: number[],
  extraTimes: number[],
  busyChance = 0,
): StationSolution {
  const { isDelay, servers, speedups } = stations[k]
  let [flow, load, extraJobs] = [0, 0, 0]
  const responseTimes = extraTimes.slice()
  for (let c = 0; c < workloads.length; c++) {
    const extra = speedups ? extraTimes[c] : Math.max(0, extraTimes[c])
    flow += flows[c]
    load += flows[c] * workloads[c].service[k]
    extraJobs += flows[c] * extra
    responseTimes[c] = workloads[c].service[k] + extra
  }
  const waitingJobs = speedups ? load + extraJobs - busyChance : extraJobs
  return {
    utilization: isDelay ? load : speedups ? busyChance : Math.min(1, load / servers),
    responseTimes,
    waitingTime: flow > 0 && (waitingJobs > ROUNDING * load || !speedups) ? waitingJobs / flow : 0,
    lossProbability: 0,
  }
}
