import type { Problem } from '../base/problems.js'
import { isStation, nameOf, quoted } from '../model/lookup.js'
import type { Model, ModelNode } from '../model/schema.js'

const seenName = (node: ModelNode) => nameOf(node).trim().replace(/\s+/g, ' ')

/** Tables, goals and reports know a station by its name alone. Each of those that share one gets a warning. */
export function sharedNameWarnings({ nodes }: Model): Problem[] {
  const stations = nodes.filter(isStation)
  const counts = new Map<string, number>()
  for (const name of stations.map(seenName)) counts.set(name, (counts.get(name) ?? 0) + 1)
  return stations
    .filter((node) => counts.get(seenName(node)) !== 1)
    .map((node) => ({
      message: `${quoted(node)} (id ${node.id}) shares its name with another station, so their results cannot be told apart. Rename one.`,
      node: node.id,
    }))
}
