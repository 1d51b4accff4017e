// Jackson's theorem: in an open network of exponential stations, each behaves as an M/M/m queue on its own.
// Assumes Poisson sources and no overloaded station. Cost: O(servers) a station.
import { birthDeath, meanAbove } from '../birth-death.js'
import type { Network } from '../network.js'
import type { Solution } from '../solution.js'

export function solveJackson({ stations, workloads: [workload] }: Network): Solution {
  const solved = stations.map(({ isDelay, servers }, k) => {
    const service = workload.service[k]
    const load = workload.load * workload.demand[k]
    if (isDelay || load === 0) return { utilization: load, responseTimes: [service], waitingTime: 0 }
    const occupancy = birthDeath(servers, (n) => load / n, load / servers)
    const waitingTime = (service * meanAbove(occupancy, servers)) / load
    return { utilization: load / servers, responseTimes: [service + waitingTime], waitingTime }
  })
  return { method: 'Jackson network', throughputs: [workload.load], stations: solved }
}
