// Finds a model that has no steady state: by its loads where those are certain, and otherwise by a growing queue.
import { sumOf } from '../base/sums.js'
import { batchMoments, durationsOf, patienceOf, timeoutOf } from '../model/lookup.js'
import { loadChanges, uses } from '../network/features.js'
import { scvOf } from '../network/moments.js'
import type { Network } from '../network/network.js'
import { lastingRate } from '../network/station.js'
import { placesOfUnknownLoad } from '../network/topology.js'
import { openLoads } from '../results/bounds.js'
import type { Result } from '../results/result.js'
import { certainOverloads, hasOverloadedRegion, saturatedResult } from '../results/saturation.js'
import { regionMeans, visitMeans } from './figures.js'
import type { RoundReport } from './replication.js'
import type { TallyLayout } from './tally.js'

/** Where nothing upstream can shed or redirect its load, an overloaded queue needs no simulating. */
export function certainOverload(network: Network): Result | undefined {
  const doubtful = placesOfUnknownLoad(network)
  const loads = openLoads(network)
  const isCertain = certainOverloads(network, loads).some(({ nodeIndex }) => !doubtful.has(nodeIndex))
  return isCertain || hasOverloadedRegion(network) ? saturatedResult(network, loads) : undefined
}

/** How much wider than in M/M/1 a queue may swing, as a ratio of variances. */
function spreadOf({ model }: Network): number {
  const most = (values: number[]) => values.reduce((top, value) => Math.max(top, value), 1)
  const batches = model.nodes.map((node) => (node.kind === 'source' ? batchMoments(node)[1] : 1))
  const copies = model.routes.map((route) => route.copies ?? 1)
  return most(model.nodes.flatMap(durationsOf).map(scvOf)) * most(batches) * most(copies) ** 2
}

/** By station and then by region: whether nothing sets a limit to its queue. */
function unboundedQueues({ stations, regions, workloads }: Network): boolean[] {
  const stays = workloads.filter(({ jobClass }) => !timeoutOf(jobClass)?.cancels)
  const isFed = workloads.some(({ isOpen, forks }) => isOpen || forks?.size) && stays.length > 0
  return [
    ...stations.map(
      ({ capacity, mostJobs, node }, k) =>
        capacity === Infinity &&
        mostJobs === Infinity &&
        stays.some(({ id, visits }) => visits[k] > 0 && !patienceOf(node, id)),
    ),
    ...regions.map(({ drops }) => isFed && !drops),
  ]
}

/** A queue that keeps up stays within a few √(arrivals) of empty. Gives the backlogs of those that do not. */
export function overrunIn(network: Network, reports: RoundReport[]): number[] | undefined {
  // With known loads, a backlog is only a long pause.
  if (!loadChanges(network).length && !uses(network, 'region', 'fork')) return undefined
  const spread = spreadOf(network)
  // A retry storm does not end, so one replication that has fallen into it shows where the others are bound.
  const isStormy = network.model.classes.some((each) => timeoutOf(each)?.retries)
  const backlogs = unboundedQueues(network).map((isUnbounded, at) => {
    const overrun = reports.filter(
      ({ backlog, arrivals, initialJobs }) =>
        backlog[at] > 2 * initialJobs + 1000 + 8 * Math.sqrt(spread * arrivals),
    )
    const isOverrun = isUnbounded && overrun.length >= (isStormy ? 1 : reports.length)
    return isOverrun ? sumOf(reports.map(({ backlog }) => backlog[at])) : 0
  })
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
  const offered = (
    { utilization, throughput }: { utilization: number; throughput: number },
    backlog: number,
  ) => (backlog ? 1 + backlog / ((throughput || 1 / span) * span) : Math.min(utilization, 1 - 1e-9))
  const loads = Float64Array.from(network.stations, (station, k) => {
    const means = visitMeans(layout, total, k)
    return station.isDelay ? means.utilization : lastingRate(station) * offered(means, backlogs[k])
  })
  const slots = network.regions.map(
    ({ limit }, r) => limit * offered(regionMeans(layout, total, r), backlogs[loads.length + r]),
  )
  const result = saturatedResult(network, loads, false, slots)
  const piling = network.stations.flatMap(({ isDelay, id }, k) =>
    isDelay && backlogs[k] ? [{ message: `Blocked jobs pile up at "${id}" without end.`, node: id }] : [],
  )
  return { ...result, warnings: [...piling, ...result.warnings] }
}
