// What one class meets at a queue of a separable closed or mixed network. By the arrival theorem, a closed job finds
// the network as it would be without that job, and an open job finds it as it is. Cost: one more solve.
import { isSeparable } from '../../network/features.js'
import { isMemoryless, possibleMix } from '../../network/mix.js'
import { withLoad, type Network } from '../../network/network.js'
import { isSingleServer } from '../../network/station.js'
import { openLoads } from '../../results/bounds.js'
import { probabilitiesOf, probabilityOfAtLeast } from '../birth-death.js'
import { fcfsResponse, fcfsWait } from '../distributions/visit-times.js'
import { solveJackson } from '../open/jackson.js'
import type { ClassVisit } from '../solution.js'
import { byConvolution, byMeanValues, solveProductForm } from './product-form.js'
import { subnetworkOf } from './subnetwork.js'

/** For a network that has been solved exactly. */
export function visitOnArrival(network: Network, c: number, k: number): ClassVisit | undefined {
  const station = network.stations[k]
  if (station.isDelay || !isSeparable(network)) return undefined
  const { isOpen, load } = network.workloads[c]
  const rest = isOpen ? network : withLoad(network, c, load - 1)
  const wanted = (at: number) => at === k
  const { classes, queues } = subnetworkOf(rest)
  const algorithm = queues.every(isSingleServer) ? byMeanValues : byConvolution(rest)
  const solution = classes.length
    ? solveProductForm(rest, openLoads(rest), algorithm, { wanted, percentiles: 'none' })
    : solveJackson(rest, wanted)
  const occupancy = solution?.stations[k].occupancy
  if (!occupancy) return undefined
  const waitProbability = probabilityOfAtLeast(occupancy, station.servers)
  const mix = possibleMix(network, k)
  if (station.discipline !== 'fcfs' || station.speedups || !isMemoryless(mix)) return { waitProbability }
  const found = Float64Array.from(probabilitiesOf(occupancy, 1e-17))
  if (found.length > 1e6) return { waitProbability }
  return {
    waitProbability,
    distribution: fcfsResponse(station, found, mix.service),
    waitDistribution: fcfsWait(station, found, mix.service),
  }
}
