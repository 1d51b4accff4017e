// The theorems of Jackson and of Baskett, Chandy, Muntz and Palacios: in a separable open network, each station
// behaves as if it stood alone under Poisson arrivals. Assumes no overloaded station. Cost: O(servers) a station.
import { mixAt } from '../../network/mix.js'
import type { Network } from '../../network/network.js'
import { topologyOf } from '../../network/topology.js'
import type { Solution, StationSolution, Wanted } from '../solution.js'
import { solveStation } from './stations.js'

/** For a station that no closed job visits. */
export function solveAlone(network: Network, k: number, wanted: Wanted): StationSolution {
  const { stations, workloads } = network
  return solveStation({
    station: stations[k],
    mix: mixAt(network, k, (c) => (workloads[c].isOpen ? workloads[c].load * workloads[c].visits[k] : 0)),
    services: workloads.map(({ service }) => service[k]),
    wantsOccupancy: wanted(k),
    isInLoop: () => topologyOf(network).isInLoop(stations[k].nodeIndex),
  })
}

export function solveJackson(network: Network, wanted: Wanted): Solution {
  return {
    throughputs: network.workloads.map(({ load }) => load),
    stations: network.stations.map((_, k) => solveAlone(network, k, wanted)),
  }
}
