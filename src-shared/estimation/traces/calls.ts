// From spans to calls: one for each time that a request enters a service. Times are in microseconds.
// The time between a client's span and its server's stays with the caller, and so do a service's inner spans.
import type { SpanTree } from './span-tree.js'
import type { Oddities, Span } from './span.js'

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
  sampling: Span['sampling']
}

/** Calls from service to service are followed by recursion, so their depth has a limit. A service's own spans have none. */
export const MAX_CALL_DEPTH = 400
const UNNAMED = 'unknown'
/** A server that goes on for this much longer than twice its client was not waited for. */
const ONE_WAY = 1000

const endOf = ({ start, duration }: Span) => start + duration
const isOutgoing = ({ kind }: Span) => kind === 'client' || kind === 'producer'

function callOf({ operation, start, duration }: Span, service: string, isSeenFromClient: boolean): Call {
  return { service, operation, from: start, to: start + duration, duration, calls: [], isSeenFromClient }
}

/** Most of it comes after the end of the entry, and by more than rounding would explain. */
function outlives(span: Span, entry: Span): boolean {
  const overhang = endOf(span) - endOf(entry)
  return overhang > span.duration / 2 && overhang > entry.duration / 20
}

export class RequestReader {
  readonly request: Request
  /** Background calls whose messages came from other traces, with the ids of those. */
  readonly consumers = new Map<Call, string[]>()
  spansUsed = 0
  private readonly setOff: { span: Span; service: string; links?: string[] }[] = []

  constructor(
    readonly root: Span,
    private readonly tree: SpanTree,
    private readonly oddities: Oddities,
  ) {
    this.request = { root: this.enter(root, UNNAMED, 0), background: [], sampling: root.sampling }
    for (const { span, service, links } of this.setOff) {
      const call = this.enter(span, service, 0)
      this.request.background.push(call)
      if (links) this.consumers.set(call, links)
    }
  }

  private enter(entry: Span, callerService: string, depth: number): Call {
    const call = callOf(entry, entry.service || callerService, false)
    const opened = (span: Span) => {
      this.spansUsed++
      return {
        span,
        children: this.tree.childrenOf(span),
        next: 0,
        calls: call.calls.length,
        isAnswered: false,
      }
    }
    // The path leads from the entry to the span of this service whose children are being read.
    const path = [opened(entry)]
    while (path.length) {
      const step = path[path.length - 1]
      const { span, children } = step
      if (step.next === children.length) {
        path.pop()
        if (isOutgoing(span) && !step.isAnswered && call.calls.length === step.calls)
          this.callUntraced(span, call)
        continue
      }
      const child = children[step.next++]
      const isLocal = !child.service || child.service === call.service
      if (this.isBackground(child, span, entry, isLocal)) {
        const isFetched = isLocal && child.kind === 'consumer' && span.kind !== 'producer'
        this.setOff.push({ span: child, service: call.service, links: isFetched ? child.links : undefined })
        step.isAnswered ||= span.kind === 'client'
      } else if (isLocal) {
        path.push(opened(child))
        step.isAnswered ||= child.kind === 'server'
      } else if (depth >= MAX_CALL_DEPTH) {
        this.skip(child)
        step.isAnswered = true
      } else {
        const callee = this.enter(child, call.service, depth + 1)
        if (child.start < span.start || endOf(child) > endOf(span)) this.oddities.skewed++
        callee.duration = Math.min(callee.duration, span.duration)
        if (isOutgoing(span) && children.length === 1) [callee.from, callee.to] = [span.start, endOf(span)]
        call.calls.push(callee)
      }
    }
    if (call.calls.length > 1) call.calls.sort((a, b) => a.from - b.from)
    return call
  }

  private skip(top: Span): void {
    const below = [top]
    for (const span of below) for (const child of this.tree.childrenOf(span)) below.push(child)
    this.spansUsed += below.length
    this.oddities.tooDeep += below.length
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
    const service = span.remote?.name
    if (service && service !== call.service) call.calls.push(callOf(span, service, true))
    else this.oddities.unnamedCalls++
  }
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
