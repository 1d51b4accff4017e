// Constant times make events fall at one instant. Then a job leaves before the next one comes: stations go from
// downstream up, and sources last.
import { durationsOf } from '../model/lookup.js'
import { isConstant } from '../network/moments.js'
import type { Network } from '../network/network.js'
import { stationsByPlace } from '../network/routing-graph.js'
import type { TallyLayout } from './tally.js'

export const hasConstantTimes = ({ model }: Network) =>
  model.nodes.flatMap(durationsOf).some((each) => isConstant(each) || each.values)

/** By station. All are below the number of stations. */
export function tieRanks({ network, flows }: TallyLayout): Int32Array {
  const stationAt = stationsByPlace(network)
  const order = new Set(
    flows.flatMap(({ downstreamFirst }) => downstreamFirst.map((place) => stationAt[place])),
  )
  const ranks = new Int32Array(network.stations.length)
  for (const [rank, k] of [...order].filter((each) => each >= 0).entries()) ranks[k] = rank
  return ranks
}
