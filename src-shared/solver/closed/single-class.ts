// The exact solution of a closed network with one class (Gordon and Newell): MVA where it is stable, convolution elsewhere.
import { chanceOfAtLeast, meanAbove } from '../birth-death.js'
import type { Network } from '../network.js'
import type { Solution, StationSolution } from '../solution.js'
import { isSingleServer } from '../station.js'
import { addCentres, forEachComplement, occupancyAt, type Centre, type Throughputs } from './convolution.js'
import { meanValueAnalysis } from './mva.js'

interface Queue extends Centre {
  k: number
}

function partsOf({ stations, workloads: [{ demand }] }: Network) {
  const queues = stations.flatMap(({ isDelay, servers, speedups }, k): Queue[] =>
    isDelay || demand[k] === 0 ? [] : [{ k, demand: demand[k], servers, speedups }],
  )
  return {
    delay: stations.reduce((total, { isDelay }, k) => total + (isDelay ? demand[k] : 0), 0),
    singles: queues.filter(isSingleServer),
    pools: queues.filter((queue) => !isSingleServer(queue)),
  }
}

function withoutPools(singles: Queue[], delay: number, population: number) {
  const demands = Float64Array.from(singles, ({ demand }) => demand)
  return singles.length || delay > 0 ? meanValueAnalysis(demands, delay, population) : undefined
}

/** X(n) for every population up to the given one, in one pass. */
export function throughputsUpTo(network: Network, population: number): Float64Array {
  const { delay, singles, pools } = partsOf(network)
  const plain = withoutPools(singles, delay, population)?.throughputs ?? null
  return addCentres(plain, pools, population) ?? new Float64Array(population + 1)
}

/** What an arrival finds at a single server: Q(n) = D·X(n)·(1 + Q(n−1)), up to one job fewer than there are. */
function foundAt(demand: number, throughputs: Float64Array): number {
  let jobs = 0
  for (let n = 1; n < throughputs.length - 1; n++) jobs = demand * throughputs[n] * (1 + jobs)
  return jobs
}

export function solveSingleClass(network: Network): Solution {
  const [{ load: population, service, demand, visits }] = network.workloads
  const { delay, singles, pools } = partsOf(network)
  const plain = withoutPools(singles, delay, population)
  const base: Throughputs = plain?.throughputs ?? null
  const throughputs = addCentres(base, pools, population) ?? new Float64Array(population + 1)
  const throughput = throughputs[population]

  const stations = network.stations.map(({ isDelay, servers }, k): StationSolution => ({
    utilization: isDelay ? throughput * demand[k] : Math.min(1, (throughput * demand[k]) / servers),
    responseTimes: [service[k]],
    waitingTime: 0,
  }))
  const method = pools.length ? 'Convolution' : 'Mean value analysis'
  if (population === 0) return { method, throughputs: [0], stations }

  singles.forEach(({ k }, at) => {
    const found = plain && !pools.length ? plain.found[at] : foundAt(demand[k], throughputs)
    stations[k].waitingTime = service[k] * found
    stations[k].responseTimes = [service[k] * (1 + found)]
  })
  forEachComplement(base, pools, population, (pool, complement) => {
    const { k } = pool as Queue
    const occupancy = occupancyAt(pool, complement, population)
    const flow = throughput * visits[k]
    if (pool.speedups) stations[k].utilization = chanceOfAtLeast(occupancy, 1)
    const inService = pool.speedups ? stations[k].utilization / flow : service[k]
    stations[k].waitingTime = meanAbove(occupancy, pool.servers) / flow
    stations[k].responseTimes = [inService + stations[k].waitingTime]
  })
  return { method, throughputs: [throughput], stations }
}
