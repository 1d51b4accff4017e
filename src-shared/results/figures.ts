// Small readings of a result, shared by everything that makes or shows one.
import { own, sourcesOf } from '../model/lookup.js'
import type { Model, StationNode } from '../model/schema.js'
import type { Percentiles, Result } from './result.js'

export const PERCENTILES = { p50: 0.5, p90: 0.9, p95: 0.95, p99: 0.99 } satisfies Percentiles

export function percentilesBy(quantile: (chance: number) => number): Percentiles {
  const { p50, p90, p95, p99 } = PERCENTILES
  return { p50: quantile(p50), p90: quantile(p90), p95: quantile(p95), p99: quantile(p99) }
}

export function reasonsFrom(reasons: Result['reasons']): Result['reasons'] {
  return reasons.map(({ message, node }) => (node === undefined ? { message } : { message, node }))
}

export function stationTag(node: StationNode, result: Result): string | undefined {
  const isSaturated =
    result.status === 'saturated' &&
    node.kind === 'queue' &&
    (own(result.stations, node.id)?.utilization ?? 0) >= 1
  return isSaturated ? 'Saturated' : result.bottlenecks.includes(node.id) ? 'Bottleneck' : undefined
}

/** Of a station's servers or a region's slots. */
export const utilizationOf = ({ stations, regions }: Result, id: string) =>
  (own(stations, id) ?? own(regions, id))?.utilization ?? 0

export function regionTag(id: string, result: Result): string | undefined {
  if (result.status === 'saturated' && utilizationOf(result, id) >= 1) return 'Saturated'
  return result.bottlenecks.includes(id) ? 'Bottleneck' : undefined
}

/** A region takes the place of the busiest queues if its slots are busier than their servers. */
export function withRegionsAsBottlenecks<T extends Pick<Result, 'bottlenecks' | 'stations' | 'regions'>>(
  result: T,
): T {
  const { bottlenecks, stations, regions = {} } = result
  const busiest = Object.entries(regions)
    .sort(([, a], [, b]) => b.utilization - a.utilization)
    .at(0)
  const ofQueues = own(stations, bottlenecks.at(0) ?? '')?.utilization ?? 0
  return busiest && busiest[1].utilization > ofQueues * (1 + 1e-9)
    ? { ...result, bottlenecks: [busiest[0]] }
    : result
}

/** Without the classes that only the tasks of a fork take, which have no figures of their own. */
export const completingClasses = (model: Model, { classes }: Result) =>
  model.classes.filter(
    ({ id, kind }) => kind === 'closed' || classes[id].throughput !== 0 || sourcesOf(model, id).length,
  )
