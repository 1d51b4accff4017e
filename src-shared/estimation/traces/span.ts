// All that is kept of a span, whatever its format: names and times, and no attribute.

export type SpanKind = 'server' | 'client' | 'producer' | 'consumer' | 'internal'

/** The service, database or broker that a client or a producer calls. Its name may be empty. */
export interface Remote {
  name: string
}

export interface Span {
  id: string
  /** Empty for a root. */
  parent: string
  /** Empty if it is not known. */
  service: string
  operation: string
  kind: SpanKind
  /** In microseconds, and NaN if it is not known. */
  start: number
  duration: number
  remote: Remote | undefined
  /** The probability that its trace was recorded, if the span says. A rate limiter has none. */
  sampling: number | 'rate-limited' | undefined
  /** Whether its parent is in another process, if the span says. */
  hasRemoteParent: boolean | undefined
  /** The ids of the traces that it links to, if there are any. */
  links: string[] | undefined
}

/** By trace id. */
export type Traces = Map<string, Span[]>

/** How often each oddity was met. */
export class Oddities {
  duplicates = 0
  untimed = 0
  orphans = 0
  rootless = 0
  adoptedRoots = 0
  skewed = 0
  unnamedCalls = 0
  tooDeep = 0
  linked = 0
  unlinked = 0
  polls = 0
}
