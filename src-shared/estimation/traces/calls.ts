// From spans to calls: one for each time that a request enters a service. Times are in microseconds.
// The time between a client's span and its server's stays with the caller, and so do a service's inner spans.
import { spanTree, type SpanTree } from './span-tree.js'
import type { Oddities, Span, Traces } from './span.js'

export interface Call {
  service: string
  operation: string
  /** By the caller's clock, where it has a span of its own for the call. */
  from: number
  to: number
  duration: number
  /** Those that it waits for, in order of their starts. */
  calls: Call[]
  isSeenFromClient: boolean
}

export interface Request {
  root: Call
  /** Work that it set off and did not wait for. */
  background: Call[]
  sampling: number | undefined
}

const MAX_DEPTH = 200
const UNNAMED = 'unknown'
/** A server that goes on for this much longer than twice its client was not waited for. */
const ONE_WAY = 1000

const endOf = ({ start, duration }: Span) => start + duration
const isOutgoing = ({ kind }: Span) => kind === 'client' || kind === 'producer'

/** Most of it comes after the end of the entry, and by more than rounding would explain. */
function outlives(span: Span, entry: Span): boolean {
  const overhang = endOf(span) - endOf(entry)
  return overhang > span.duration / 2 && overhang > entry.duration / 20
}

class RequestReader {
  readonly background: Call[] = []
  spansUsed = 0

  constructor(
    private readonly tree: SpanTree,
    private readonly oddities: Oddities,
  ) {}

  enter(entry: Span, callerService: string, depth: number): Call {
    const { operation, start, duration } = entry
    const service = entry.service || callerService
    const call: Call = {
      service,
      operation,
      from: start,
      to: start + duration,
      duration,
      calls: [],
      isSeenFromClient: false,
    }
    this.follow(entry, entry, call, depth)
    if (call.calls.length > 1) call.calls.sort((a, b) => a.from - b.from)
    return call
  }

  /** Takes a span of the call's own service, and all that is below it. */
  private follow(span: Span, entry: Span, call: Call, depth: number): void {
    this.spansUsed++
    if (depth > MAX_DEPTH) {
      this.oddities.tooDeep++
      return
    }
    const children = this.tree.childrenOf(span)
    const callsBefore = call.calls.length
    let isAnswered = false
    for (const child of children) {
      const isLocal = !child.service || child.service === call.service
      if (this.isBackground(child, span, entry, isLocal)) {
        this.background.push(this.enter(child, call.service, depth + 1))
        isAnswered ||= span.kind === 'client'
      } else if (isLocal) {
        this.follow(child, entry, call, depth + 1)
        isAnswered ||= child.kind === 'server'
      } else {
        const callee = this.enter(child, call.service, depth + 1)
        if (child.start < span.start || endOf(child) > endOf(span)) this.oddities.skewed++
        callee.duration = Math.min(callee.duration, span.duration)
        if (isOutgoing(span) && children.length === 1) [callee.from, callee.to] = [span.start, endOf(span)]
        call.calls.push(callee)
      }
    }
    if (isOutgoing(span) && !isAnswered && call.calls.length === callsBefore) this.callUntraced(span, call)
  }

  private isBackground(child: Span, parent: Span, entry: Span, isLocal: boolean): boolean {
    if (child.kind === 'consumer' || (parent.kind === 'producer' && !isLocal)) return true
    if (isLocal) return outlives(child, entry)
    // Another machine's clock may be off, so only the lengths can be compared.
    if (parent.kind === 'client' || child.kind === 'server')
      return child.duration > 2 * parent.duration + ONE_WAY
    return outlives(child, entry)
  }

  private callUntraced(span: Span, call: Call): void {
    const { remote: service, operation, start, duration } = span
    if (service && service !== call.service)
      call.calls.push({
        service,
        operation,
        from: start,
        to: start + duration,
        duration,
        calls: [],
        isSeenFromClient: true,
      })
    else this.oddities.unnamedCalls++
  }
}

/** Empties `traces` as it goes, to spare memory. */
export function requestsIn(traces: Traces, oddities: Oddities): Request[] {
  const requests: Request[] = []
  const read = (tree: SpanTree, roots: Span[]) => {
    let unused = tree.size
    for (const root of roots) {
      const reader = new RequestReader(tree, oddities)
      requests.push({
        root: reader.enter(root, UNNAMED, 0),
        background: reader.background,
        sampling: root.sampling,
      })
      unused -= reader.spansUsed
    }
    oddities.orphans += unused
    if (!roots.length) oddities.rootless++
  }
  const headless: SpanTree[] = []
  for (const [id, spans] of traces) {
    traces.delete(id)
    const tree = spanTree(spans, oddities)
    if (!tree.roots.length && tree.orphans.length === 1) headless.push(tree)
    else read(tree, tree.roots)
  }
  // Where most traces lack just their top, it is a gateway or a browser that does not report.
  const adopts = headless.length > requests.length
  for (const tree of headless) read(tree, adopts ? tree.orphans : [])
  if (adopts) oddities.adoptedRoots = headless.length
  return requests
}

/** The call less the union of those that it makes. */
export function ownTimeOf({ duration, calls }: Call): number {
  let [covered, reach] = [0, -Infinity]
  for (const call of calls) {
    const to = Math.min(call.to, call.from + call.duration)
    covered += Math.max(0, to - Math.max(reach, call.from))
    reach = Math.max(reach, to)
  }
  return Math.max(0, duration - covered)
}

/** The call and all below it. */
export function forEachCall(call: Call, visit: (call: Call) => void): void {
  visit(call)
  for (const each of call.calls) forEachCall(each, visit)
}
