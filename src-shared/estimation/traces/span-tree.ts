// Links the spans of one trace to their parents, once each.
import type { Oddities, Span } from './span.js'

export interface SpanTree {
  roots: Span[]
  /** Spans whose parent is not in the trace. */
  orphans: Span[]
  /** Of the spans that have their times. */
  size: number
  childrenOf: (span: Span) => readonly Span[]
}

const NONE: Span[] = []

const isTimed = ({ start, duration }: Span) => start >= 0 && duration >= 0

/** Zipkin may report one span in several records, each with a part of it. */
function fillIn(span: Span, part: Span): void {
  span.parent ||= part.parent
  span.service ||= part.service
  span.operation ||= part.operation
  span.remote ??= part.remote
  span.links ??= part.links
  span.hasRemoteParent ??= part.hasRemoteParent
  span.sampling ??= part.sampling
  if (span.kind === 'internal') span.kind = part.kind
  if (Number.isNaN(span.start)) span.start = part.start
  if (Number.isNaN(span.duration)) span.duration = part.duration
}

export function spanTree(spans: Span[], oddities: Oddities): SpanTree {
  // In Zipkin, a client's span and its server's share one id.
  const servers = new Map<string, Span>()
  const others = new Map<string, Span>()
  for (const span of spans) {
    const known = span.kind === 'server' ? servers : others
    const first = known.get(span.id)
    if (first) {
      fillIn(first, span)
      oddities.duplicates++
    } else known.set(span.id, span)
  }
  for (const [id, span] of others) {
    const server = span.kind === 'internal' && servers.get(id)
    if (!server) continue
    fillIn(server, span)
    others.delete(id)
    oddities.duplicates++
  }

  const parentOf = (span: Span): Span | 'none' | 'missing' => {
    const ownClient = span.kind === 'server' && others.get(span.id)
    if (ownClient) return ownClient
    if (!span.parent || span.parent === span.id) return 'none'
    const [server, client] = [servers.get(span.parent), others.get(span.parent)]
    const isClients = span.service === client?.service && span.service !== server?.service
    return (isClients ? client : (server ?? client)) ?? 'missing'
  }
  const children = new Map<Span, Span[]>()
  const tree: SpanTree = { roots: [], orphans: [], size: 0, childrenOf: (span) => children.get(span) ?? NONE }
  for (const span of [...servers.values(), ...others.values()]) {
    if (!isTimed(span)) {
      oddities.untimed++
      continue
    }
    tree.size++
    let parent = parentOf(span)
    // The count ends a loop of parents.
    for (let steps = 0; typeof parent !== 'string' && !isTimed(parent); steps++)
      parent = steps < 100 && parent.parent ? parentOf(parent) : 'missing'
    if (parent === 'none') tree.roots.push(span)
    else if (parent === 'missing') tree.orphans.push(span)
    else if (!children.get(parent)?.push(span)) children.set(parent, [span])
  }
  return tree
}
