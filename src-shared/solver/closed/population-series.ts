// A separable closed network at many populations of one class, for the price of the largest: both MVA and
// convolution pass through every smaller population on their way.
import { isSeparable } from '../../network/features.js'
import { withLoad, type Network } from '../../network/network.js'
import { isSingleServer, lastingRate, rateWith, settlesAt } from '../../network/station.js'
import { isOverloaded, openLoads } from '../../results/bounds.js'
import { forEachComplement, occupancyAt, type Centre, type Throughputs } from './convolution.js'
import { exactWork, WORK } from './cost.js'
import { handOver, meanValuesAt } from './multiclass-mva.js'
import { slowedSubnetwork } from './product-form.js'
import { partsOf, singleServerOccupancy } from './single-class.js'
import type { ClosedAlgorithm, QueueFigures, Subnetwork } from './subnetwork.js'

/** Gives a queue's figures for rising populations. */
type Follower = (population: number, wantsOccupancy: boolean) => QueueFigures

function followSingle(demand: number, throughputs: Float64Array): Follower {
  let [reached, jobs] = [0, 0]
  return (population, wantsOccupancy) => {
    if (reached >= population) [reached, jobs] = [0, 0]
    while (reached < population - 1) jobs = demand * throughputs[++reached] * (1 + jobs)
    return {
      excess: [jobs],
      foundBusy: Math.min(1, demand * throughputs[population - 1]),
      occupancy: wantsOccupancy
        ? singleServerOccupancy(demand, throughputs.subarray(0, population + 1))
        : undefined,
    }
  }
}

/** P(j | n) = D·X(n)/rate(j) × P(j−1 | n−1), and P(0 | n) = P(0 | n−1) × X(n) over the X(n) of the rest. No step subtracts. */
function followPool(pool: Centre, throughputs: Float64Array, complement: Throughputs): Follower {
  const [settled, top] = [settlesAt(pool), lastingRate(pool)]
  const [logIdle, logLoads, tail, beyond] = Array.from(
    { length: 4 },
    () => new Float64Array(throughputs.length),
  )
  const logRates = new Float64Array(settled)
  for (let j = 1; j < settled; j++) logRates[j] = logRates[j - 1] + Math.log(rateWith(pool, j) / top)
  const chance = (j: number, n: number) =>
    j > n ? 0 : Math.exp(logIdle[n - j] + (logLoads[n] - logLoads[n - j]) - logRates[j])
  for (let n = 1; n < throughputs.length; n++) {
    const busy = (pool.demand * throughputs[n]) / top
    logIdle[n] = complement ? logIdle[n - 1] + Math.log(throughputs[n] / complement[n]) : -Infinity
    logLoads[n] = logLoads[n - 1] + Math.log(busy)
    tail[n] = busy * (chance(settled - 1, n - 1) + tail[n - 1])
    beyond[n] = busy * (beyond[n - 1] + tail[n - 1])
  }
  return (n, wantsOccupancy) => {
    let surplus = beyond[n] + (settled - top) * tail[n]
    for (let j = 1; pool.speedups && j < settled; j++) surplus += (j - rateWith(pool, j)) * chance(j, n)
    return {
      excess: [surplus / (throughputs[n] * pool.demand)],
      foundBusy: Math.min(1, pool.speedups ? Math.max(0, 1 - chance(0, n - 1)) : tail[n - 1]),
      idleProbability: Math.min(1, chance(0, n)),
      occupancy: wantsOccupancy ? occupancyAt(pool, complement, n) : undefined,
    }
  }
}

function singleClassSeries(subnetwork: Subnetwork, isShared: (k: number) => boolean): ClosedAlgorithm {
  const [most] = subnetwork.populations
  const { singles, pools, plain, throughputs } = partsOf(subnetwork, most)
  const followers = new Map(singles.map(({ k, demands }) => [k, followSingle(demands[0], throughputs)]))
  forEachComplement(plain?.throughputs ?? null, pools, most, (pool, complement) =>
    followers.set(pool.queue.k, followPool(pool, throughputs, complement)),
  )
  return ({ populations: [population], queues }, isWanted, receive) => {
    const result = [throughputs[population]]
    for (const queue of queues) {
      // What open jobs find at a pool depends on how the closed ones are spread.
      const figures = followers.get(queue.k)?.(
        population,
        isWanted(queue) || (isShared(queue.k) && !isSingleServer(queue)),
      )
      if (figures) receive(queue, figures, result)
    }
    return result
  }
}

/** For populations of class `c` from 1 up. Undefined where they have no work in common. */
export function populationSeries(
  network: Network,
  c: number,
  populations: number[],
  wantsDistributions: boolean,
): ClosedAlgorithm | undefined {
  const fullest = withLoad(
    network,
    c,
    populations.reduce((most, each) => Math.max(most, each), 1),
  )
  const loads = openLoads(fullest)
  const isSaturated = fullest.stations.some((station, k) => isOverloaded(station, loads[k]))
  if (isSaturated || !isSeparable(fullest) || exactWork(fullest, loads) > WORK.quick) return undefined
  const { slowed } = slowedSubnetwork(fullest, loads)
  if (slowed.classes.length === 1) return singleClassSeries(slowed, (k) => loads[k] > 0)
  if (wantsDistributions || !slowed.queues.every(isSingleServer)) return undefined
  const varied = slowed.classes.indexOf(c)
  const values = meanValuesAt(slowed, varied, populations)
  return (subnetwork, _, receive) => handOver(subnetwork, values.get(subnetwork.populations[varied]), receive)
}
