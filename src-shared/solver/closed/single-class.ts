// The exact solution of a closed network with one class (Gordon and Newell): MVA where it is stable, convolution elsewhere.
import { isSingleServer, rateWith } from '../../network/station.js'
import type { Occupancy } from '../birth-death.js'
import { addCentres, forEachComplement, occupancyAt, type Centre } from './convolution.js'
import { meanValueAnalysis } from './mva.js'
import type { Queue, Receiver, Subnetwork } from './subnetwork.js'

type Pool = Centre & { queue: Queue }

export function partsOf({ queues, delays: [delay] }: Subnetwork, population: number) {
  const singles = queues.filter(isSingleServer)
  const pools = queues.flatMap((queue): Pool[] =>
    isSingleServer(queue) ? [] : [{ ...queue, demand: queue.demands[0], queue }],
  )
  const demands = Float64Array.from(singles, (queue) => queue.demands[0])
  const plain = singles.length || delay > 0 ? meanValueAnalysis(demands, delay, population) : undefined
  const throughputs =
    addCentres(plain?.throughputs ?? null, pools, population) ?? new Float64Array(population + 1)
  return { singles, pools, plain, throughputs }
}

/** X(n) for every population up to the given one, in one pass. */
export function throughputsUpTo(subnetwork: Subnetwork, population: number): Float64Array {
  return partsOf(subnetwork, population).throughputs
}

/** What an arrival finds at a single server: Q(n) = D·X(n)·(1 + Q(n−1)), up to one job fewer than there are. */
function foundAt(demand: number, throughputs: Float64Array): number {
  let jobs = 0
  for (let n = 1; n < throughputs.length - 1; n++) jobs = demand * throughputs[n] * (1 + jobs)
  return jobs
}

/** A single server holds j jobs or more with the chance D·X(N) × D·X(N−1) × … over j factors. */
export function singleServerOccupancy(demand: number, throughputs: Float64Array): Occupancy {
  const population = throughputs.length - 1
  const head = new Float64Array(population + 1)
  for (let j = 0, atLeast = 1; j <= population && atLeast > 1e-200; j++) {
    const busy = Math.min(1, demand * throughputs[population - j])
    head[j] = atLeast * (1 - busy)
    atLeast *= busy
  }
  return { head, tailRatio: 0 }
}

export function solveSingleClass(
  subnetwork: Subnetwork,
  isWanted: (queue: Queue) => boolean,
  receive: Receiver,
): number[] {
  const [population] = subnetwork.populations
  const { singles, pools, plain, throughputs } = partsOf(subnetwork, population)
  const result = [throughputs[population]]
  singles.forEach((queue, at) => {
    const [demand] = queue.demands
    const figures = {
      excess: [plain && !pools.length ? plain.found[at] : foundAt(demand, throughputs)],
      foundBusy: Math.min(1, demand * throughputs[population - 1]),
      occupancy: isWanted(queue) ? singleServerOccupancy(demand, throughputs) : undefined,
    }
    receive(queue, figures, result)
  })
  forEachComplement(plain?.throughputs ?? null, pools, population, (pool, complement) => {
    const occupancy = occupancyAt(pool, complement, population)
    let surplus = 0
    for (let n = 1; n <= population; n++) surplus += (n - rateWith(pool, n)) * occupancy.head[n]
    receive(pool.queue, { excess: [surplus / (result[0] * pool.demand)], occupancy }, result)
  })
  return result
}
