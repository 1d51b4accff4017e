// Finds a model that has no steady state: by its loads where those are certain, and otherwise by a growing queue.
import { sumOf } from '../base/sums.js'
import { loadChanges } from '../network/features.js'
import { scvOf } from '../network/moments.js'
import type { Network } from '../network/network.js'
import { lastingRate } from '../network/station.js'
import { topologyOf } from '../network/topology.js'
import { openLoads } from '../results/bounds.js'
import type { Result } from '../results/result.js'
import { certainOverloads, saturatedResult } from '../results/saturation.js'
import { visitMeans } from './figures.js'
import type { RoundReport } from './replication.js'
import type { TallyLayout } from './tally.js'

/** Where nothing upstream can shed or redirect its load, an overloaded queue needs no simulating. */
export function certainOverload(network: Network): Result | undefined {
  const changes = loadChanges(network).map(({ nodeIndex }) => nodeIndex)
  const doubtful = changes.length ? topologyOf(network).below(changes) : undefined
  const loads = openLoads(network)
  const isCertain = certainOverloads(network, loads).some(({ nodeIndex }) => !doubtful?.has(nodeIndex))
  return isCertain ? saturatedResult(network, loads) : undefined
}

/** A queue that keeps up stays within a few √(arrivals) of empty. By station: the backlogs of those that do not, in every replication. */
export function overrunIn(network: Network, reports: RoundReport[]): number[] | undefined {
  // With known loads, a backlog is only a long pause.
  if (!loadChanges(network).length) return undefined
  const shapes = network.model.nodes.flatMap((node) =>
    node.kind === 'source'
      ? [node.interarrival]
      : 'service' in node || 'serviceByClass' in node
        ? [node.service, ...Object.values(node.serviceByClass ?? {})]
        : [],
  )
  const spread = shapes.reduce((most, shape) => Math.max(most, scvOf(shape)), 1)
  const backlogs = network.stations.map(({ capacity, mostJobs }, k) =>
    capacity === Infinity &&
    mostJobs === Infinity &&
    reports.every(
      ({ backlog, arrivals, initialJobs }) =>
        backlog[k] > 2 * initialJobs + 1000 + 8 * Math.sqrt(spread * arrivals),
    )
      ? sumOf(reports.map(({ backlog }) => backlog[k]))
      : 0,
  )
  return backlogs.some(Boolean) ? backlogs : undefined
}

/** `span` is the simulated time, over all replications, in which the backlogs grew. */
export function overrunResult(
  layout: TallyLayout,
  total: Float64Array,
  backlogs: number[],
  span: number,
): Result {
  const { network } = layout
  const loads = Float64Array.from(network.stations, (station, k) => {
    const { utilization, throughput } = visitMeans(layout, total, k)
    if (station.isDelay) return utilization
    return (
      lastingRate(station) *
      (backlogs[k] ? 1 + backlogs[k] / ((throughput || 1 / span) * span) : Math.min(utilization, 1 - 1e-9))
    )
  })
  const result = saturatedResult(network, loads, false)
  const piling = network.stations.flatMap(({ isDelay, id }, k) =>
    isDelay && backlogs[k] ? [{ message: `Blocked jobs pile up at "${id}" without end.`, node: id }] : [],
  )
  return { ...result, warnings: [...piling, ...result.warnings] }
}
