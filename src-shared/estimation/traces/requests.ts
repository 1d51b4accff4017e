// Decides which spans are requests. A root may be the consumer of another trace's message, and an orphan may be a
// request from a caller that does not report.
import { forEachCall, RequestReader, type Call, type Request } from './calls.js'
import { spanTree, type SpanTree } from './span-tree.js'
import type { Oddities, Span, Traces } from './span.js'

const keyOf = ({ service, operation }: Span | Call) => `${service}\n${operation}`

/** Gives the orphans of a trace without a root that came from outside, as opposed to those whose caller's span was lost. */
function entriesAmong(requests: Request[]): (tree: SpanTree) => Span[] {
  const [entries, callees] = [new Set<string>(), new Set<string>()]
  for (const { root, background } of requests) {
    entries.add(keyOf(root))
    for (const call of [...root.calls, ...background]) forEachCall(call, (each) => callees.add(keyOf(each)))
  }
  const isEntry = (span: Span) =>
    entries.has(keyOf(span))
      ? (span.hasRemoteParent ?? span.kind === 'server')
      : span.hasRemoteParent && !callees.has(keyOf(span))
  return ({ orphans }) => orphans.filter(isEntry)
}

/**
 * Makes each consumer background work of the request whose message it links to. A batch goes whole to its first
 * message, which keeps the load and the number of batches.
 */
function joinLinks(
  readers: RequestReader[],
  byTrace: Map<string, Request>,
  oddities: Oddities,
): Set<Request> {
  const joined = new Map<Request, Request>()
  const homeOf = (request: Request) => {
    let home = request
    for (let next = joined.get(home); next; next = joined.get(home)) home = next
    if (home !== request) joined.set(request, home)
    return home
  }
  // Work that was sampled at another probability would get the wrong weight.
  const senderOf = (request: Request, links: string[] = []) =>
    links
      .flatMap((trace) => byTrace.get(trace) ?? [])
      .map(homeOf)
      .find(
        (each) =>
          each !== request && (each.sampling ?? request.sampling) === (request.sampling ?? each.sampling),
      )

  // Roots go first, so that the reply to a request cannot make that request a consumer.
  for (const { request, root } of readers) {
    const sender = root.kind !== 'server' && senderOf(request, root.links)
    if (!sender) continue
    // A job may link to its own last run, which sent it nothing.
    if (root.kind === 'consumer' || keyOf(sender.root) !== keyOf(root)) joined.set(request, sender)
  }
  for (const { request, root, consumers } of readers) {
    const moved = new Set<Call>()
    for (const [call, links] of consumers) {
      const sender = senderOf(request, links)
      if (!sender) continue
      sender.background.push(call)
      moved.add(call)
      if (root.kind !== 'server' && !joined.has(request)) joined.set(request, sender)
    }
    request.background = request.background.filter((call) => !moved.has(call))
    if (!joined.has(request)) {
      if (root.kind === 'consumer' || (root.kind !== 'server' && consumers.size)) oddities.unlinked++
    } else if (!moved.size) request.background.push(request.root)
    else {
      // The span above the consumers polls for their messages, so its time is idle or is theirs.
      if (root.kind !== 'client') request.background = request.background.concat(request.root.calls)
      oddities.polls++
    }
  }
  for (const request of joined.keys()) {
    const { background } = homeOf(request)
    for (const call of request.background) background.push(call)
  }
  oddities.linked = joined.size
  return new Set(joined.keys())
}

/** Empties `traces` as it goes, to spare memory. */
export function requestsIn(traces: Traces, oddities: Oddities): Request[] {
  const requests: Request[] = []
  const byTrace = new Map<string, Request>()
  const linking: RequestReader[] = []
  const read = (trace: string, tree: SpanTree, roots: Span[]) => {
    oddities.orphans += tree.size
    for (const root of roots) {
      const reader = new RequestReader(root, tree, oddities)
      requests.push(reader.request)
      oddities.orphans -= reader.spansUsed
      if (!root.links || !byTrace.has(trace)) byTrace.set(trace, reader.request)
      if (root.links ?? reader.consumers.size) linking.push(reader)
    }
    if (!roots.length) oddities.rootless++
  }
  const headless = new Map<string, SpanTree>()
  for (const [id, spans] of traces) {
    traces.delete(id)
    const tree = spanTree(spans, oddities)
    if (tree.roots.length) read(id, tree, tree.roots)
    else headless.set(id, tree)
  }
  // Where most traces lack just their top, it is a gateway or a browser that does not report.
  const adopts = [...headless.values()].filter(({ orphans }) => orphans.length === 1).length > requests.length
  const entriesOf = entriesAmong(headless.size ? requests : [])
  for (const [id, tree] of headless) {
    const roots = adopts && tree.orphans.length === 1 ? tree.orphans : entriesOf(tree)
    read(id, tree, roots)
    if (roots.length) oddities.adoptedRoots++
  }
  const joined = joinLinks(linking, byTrace, oddities)
  return requests.filter((request) => !joined.has(request))
}
