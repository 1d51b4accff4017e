// A file is written as version 2 only if it needs to be, so that an older Sojourn opens all that it can solve rightly
// and refuses the rest.
import { durationsOf, timeoutOf } from './lookup.js'
import type { Model, ModelNode } from './schema.js'

const NEWER_NODE_KEYS: Record<ModelNode['kind'], string[]> = {
  source: ['batch', 'rates'],
  queue: ['waitingRoom', 'priorities', 'patience', 'patienceByClass', 'staffing'],
  delay: ['measured'],
  router: ['switch'],
  fork: ['kind'],
  join: ['kind'],
  sink: [],
}

const NEWER_KEYS = new Set([
  ...Object.values(NEWER_NODE_KEYS)
    .flat()
    .filter((key) => key !== 'kind'),
  ...['regions', 'timeline', 'priority', 'timeout', 'copies', 'background', 'bend'],
])

/** `before` is the step that leads to it. These keys stand at the top, or on an item of a list. */
export const isNewerKey = (key: unknown, before: unknown) =>
  key === 'values'
    ? before === 'service' || before === 'interarrival'
    : typeof before !== 'string' && NEWER_KEYS.has(String(key))

const isNewer = (node: ModelNode) =>
  NEWER_NODE_KEYS[node.kind].some((key) => (node as Record<string, unknown>)[key] !== undefined) ||
  durationsOf(node).some(({ distribution }) => distribution === 'empirical')

export function versionOf({ classes, nodes, routes, regions, timeline }: Model): Model['version'] {
  const needsNewer =
    !!regions?.length ||
    !!timeline ||
    nodes.some(isNewer) ||
    classes.some(
      (each) => each.priority !== undefined || timeoutOf(each) || (each.kind === 'open' && each.measured),
    ) ||
    routes.some(({ copies, background }) => copies !== undefined || background !== undefined)
  return needsNewer ? 2 : 1
}
