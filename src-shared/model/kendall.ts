import type { Model, StationNode } from './schema.js'

/** A station's name in Kendall's notation: arrivals, service, servers. */
export function kendallName(_model: Model, node: StationNode): string {
  return `M/M/${node.kind === 'delay' ? '∞' : (node.servers ?? 1)}`
}
