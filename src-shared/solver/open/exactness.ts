// Which stations of an open network have an exact formula, and when those make the whole network exact.
import { FEATURES, uses, type Feature } from '../../network/features.js'
import { isMarkovian, possibleMix, type Mix } from '../../network/mix.js'
import type { Network } from '../../network/network.js'
import { isSingleServer, type Station } from '../../network/station.js'
import { topologyOf } from '../../network/topology.js'

export type StationFormula = 'delay' | 'finite' | 'loadDependent' | 'pool' | 'general'

/** The formula for a station on its own under Poisson arrivals, if there is one. */
export function formulaFor(station: Station, mix: Mix): StationFormula | undefined {
  if (station.isDelay) return 'delay'
  if (!isMarkovian(station, mix))
    return isSingleServer(station) && station.capacity === Infinity ? 'general' : undefined
  if (station.capacity < Infinity) return 'finite'
  return station.speedups ? 'loadDependent' : 'pool'
}

const placesOf = ({ features }: Network, isWanted: (feature: Feature) => unknown) =>
  features.filter(({ feature }) => isWanted(feature)).map(({ nodeIndex }) => nodeIndex)

/** By station: whether it has a formula, and arrivals that are still Poisson because no violation lies upstream. */
export function exactStations(network: Network): boolean[] {
  if (uses(network, 'blocking')) return network.stations.map(() => false)
  const violators = placesOf(network, (feature) => FEATURES[feature].violates)
  const disturbed = violators.length ? topologyOf(network).below(violators) : undefined
  return network.stations.map(
    (station, k) => !disturbed?.has(station.nodeIndex) && !!formulaFor(station, possibleMix(network, k)),
  )
}

/** Whether the means of the whole network are exact. A delay's are whatever its arrivals. */
export function hasExactStations(network: Network): boolean {
  const isExact = exactStations(network)
  // Whether a job is dropped is not independent of how long it queued before.
  const beforeLoss = topologyOf(network).above(placesOf(network, (feature) => feature === 'loss'))
  return network.stations.every(
    ({ isDelay, nodeIndex }, k) => isDelay || (isExact[k] && !beforeLoss.has(nodeIndex)),
  )
}
