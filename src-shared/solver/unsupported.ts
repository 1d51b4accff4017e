// Settings that the file format has and no method handles. They are refused, never ignored.
import { isStation, quoted } from '../model/lookup.js'
import type { Problem } from '../model/problems.js'
import type { Model, ModelNode, Shape } from '../model/schema.js'

const isShaped = (shape: Shape | undefined) => (shape?.distribution ?? 'exponential') !== 'exponential'

function unsupportedAt(node: ModelNode): string | undefined {
  if (node.kind !== 'sink' && (node.routing ?? 'probability') !== 'probability')
    return `${node.routing} routing`
  if (node.kind === 'source' && isShaped(node.interarrival)) return 'arrivals that are not Poisson'
  if (!isStation(node)) return undefined
  if ([node.service, ...Object.values(node.serviceByClass ?? {})].some(isShaped))
    return 'service that is not exponential'
  if (node.kind === 'delay') return undefined
  return node.capacity !== undefined ? 'a capacity' : node.speedups && 'speed-ups'
}

export function unsupportedSettings(model: Model): Problem[] {
  const problems: Problem[] = model.nodes.flatMap((node) => {
    const setting = unsupportedAt(node)
    return setting
      ? [{ message: `${quoted(node)} has ${setting}, which Sojourn cannot solve.`, node: node.id }]
      : []
  })
  return model.classes.length > 1
    ? [{ message: 'Sojourn solves models with one class only.' }, ...problems]
    : problems
}
