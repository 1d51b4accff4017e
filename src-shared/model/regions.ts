// Regions: how they nest, and what is wrong with them.
import type { Problem } from '../base/problems.js'
import { quoted } from './lookup.js'
import * as ranges from './ranges.js'
import type { Model, ModelNode, Region } from './schema.js'

/** Each region comes after those that hold it. Of two with the same nodes, the first in the file is the outer. */
export const outermostFirst = (regions: Region[] = []) =>
  regions.toSorted((a, b) => new Set(b.nodes).size - new Set(a.nodes).size)

export const canBeInRegion = ({ kind }: ModelNode) => kind !== 'source' && kind !== 'sink'

/** Two regions that share some nodes, though neither holds the other. */
export function overlapIn(regions: Region[] = []): [outer: Region, inner: Region] | undefined {
  const innermost = new Map<string, Region>()
  for (const region of outermostFirst(regions)) {
    const around = [...new Set(region.nodes.map((id) => innermost.get(id)))]
    const crossed = around.find((other) => other && region.nodes.some((id) => !other.nodes.includes(id)))
    if (crossed) return [crossed, region]
    for (const id of region.nodes) innermost.set(id, region)
  }
  return undefined
}

export function regionFaults({ regions, nodes }: Model): Problem[] {
  if (!regions) return []
  const byId = new Map(nodes.map((node) => [node.id, node]))
  const faults = regions.flatMap((region) => {
    const { limit } = region
    const causes = [
      limit === undefined
        ? 'needs a limit: how many jobs can be in it at once'
        : ranges.capacity(limit) && `has a limit of ${limit}, which ${ranges.capacity(limit)}`,
      !region.nodes.length && 'holds no node. Delete it',
      ...region.nodes.map((id) => {
        const node = byId.get(id)
        if (!node) return `holds "${id}", but there is no such node`
        return (
          !canBeInRegion(node) && `holds the ${node.kind} ${quoted(node)}, where no job stays. Take it out`
        )
      }),
    ]
    return causes.flatMap((cause) =>
      cause ? { message: `The region ${quoted(region)} ${cause}.`, node: region.id } : [],
    )
  })
  const [outer, inner] = overlapIn(regions) ?? []
  if (!outer || !inner) return faults
  const shared = inner.nodes.find((id) => outer.nodes.includes(id)) ?? ''
  const message = `The regions ${quoted(outer)} and ${quoted(inner)} overlap at ${quoted(byId.get(shared) ?? { id: shared })}. One must lie wholly inside the other, or they must be apart.`
  return [...faults, { message, node: shared }]
}
