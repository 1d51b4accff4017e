// Class switching in a separable network (Baskett, Chandy, Muntz and Palacios). Each chain is solved as one class with
// the sum of its classes' demands, and a class has its share of the chain's time at a station by its own service time.
import { sumOf } from '../base/sums.js'
import type { Network, Workload } from '../network/network.js'
import { openLoads } from '../results/bounds.js'
import { byConvolution, byMeanValues, solveProductForm } from './closed/product-form.js'
import { subnetworkOf } from './closed/subnetwork.js'
import { isSingleServer } from '../network/station.js'
import { solveJackson } from './open/jackson.js'
import { passagesOf } from './passages.js'
import type { Solution, StationSolution, Wanted } from './solution.js'

/** By class: the first of its chain. */
const headsOf = ({ workloads }: Network) => workloads.map(({ chain }, c) => chain?.classes[0] ?? c)

/** The first class of each chain stands for all of it, and the others have no jobs. */
export function mergedChains(network: Network): Network {
  const heads = headsOf(network)
  const workloads = network.workloads.map((workload, c): Workload => {
    const members = network.workloads.filter((_, each) => heads[each] === c)
    const total = (key: 'visits' | 'demand') =>
      workload.visits.map((_, k) => sumOf(members.map((member) => member[key][k])))
    const [visits, demand] = [total('visits'), total('demand')]
    const service = demand.map((time, k) => time && time / visits[k])
    return { ...workload, load: heads[c] === c ? workload.load : 0, visits, demand, service }
  })
  return { ...network, workloads }
}

function solveClosedChains(network: Network, wanted: Wanted): Solution | undefined {
  const merged = mergedChains(network)
  const heads = headsOf(network)
  const algorithm = subnetworkOf(merged).queues.every(isSingleServer) ? byMeanValues : byConvolution(merged)
  const solution = solveProductForm(merged, openLoads(merged), algorithm, { wanted, percentiles: 'none' })
  if (!solution) return undefined
  const stations = solution.stations.map((station, k): StationSolution => {
    const { utilization, waitingTime, idleProbability, occupancy } = station
    const responseTimes = network.workloads.map(({ service }, c) => {
      const ofChain = merged.workloads[heads[c]].service[k]
      return ofChain && (station.responseTimes[heads[c]] * service[k]) / ofChain
    })
    return { utilization, responseTimes, waitingTime, lossProbability: 0, idleProbability, occupancy }
  })
  return { throughputs: heads.map((head) => solution.throughputs[head]), stations }
}

export function solveSwitching(network: Network, wanted: Wanted): Solution | undefined {
  const hasClosedJobs = network.workloads.some(({ isOpen, load }) => !isOpen && load > 0)
  const solution = hasClosedJobs ? solveClosedChains(network, wanted) : solveJackson(network, wanted)
  return solution && { ...solution, passages: passagesOf(network, solution.stations, solution.throughputs) }
}
