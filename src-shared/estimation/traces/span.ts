// All that is kept of a span, whatever its format: names and times, and no attribute.

export type SpanKind = 'server' | 'client' | 'producer' | 'consumer' | 'internal'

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
  /** The service, database or broker that a client or a producer calls. */
  remote: string
  /** The probability that its trace was recorded, if the span says. */
  sampling: number | undefined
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
}
