// Small readings of a result, shared by everything that makes or shows one.
import { own } from '../model/lookup.js'
import type { StationNode } from '../model/schema.js'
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
