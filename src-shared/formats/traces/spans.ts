// One span of each format. Nothing here trusts a field to be there or to have its type.
import type { Span, SpanKind } from '../../estimation/traces/span.js'
import type { Names } from './names.js'
import { REMOTE_KEYS, type Remotes } from './remotes.js'

export type Json = Record<string, unknown>

export const objectOf = (value: unknown): Json => (typeof value === 'object' && value ? (value as Json) : {})
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

/** Hex comes in either case, and with or without its leading zeros. Base64 is kept as it is. */
export function idOf(value: unknown): string {
  if (typeof value !== 'string') return typeof value === 'number' && value ? String(value) : ''
  if (/^[\da-f]*$/i.test(value))
    return (value.startsWith('0') ? value.replace(/^0+/, '') : value).toLowerCase()
  return /^A+=+$/.test(value) ? '' : value
}

const numberOf = (value: unknown) => {
  const number = typeof value === 'number' || (typeof value === 'string' && value) ? Number(value) : NaN
  return Number.isFinite(number) ? number : NaN
}

/** In the order of OTLP's numbers, from 1. */
const KINDS: SpanKind[] = ['internal', 'server', 'client', 'producer', 'consumer']

function kindOf(value: unknown): SpanKind {
  const name = typeof value === 'string' ? value.toLowerCase() : ''
  return KINDS.find((kind, at) => numberOf(value) === at + 1 || name.endsWith(kind)) ?? 'internal'
}

/** No other attribute is kept. */
const WANTED_KEYS = new Set([
  ...REMOTE_KEYS,
  'span.kind',
  'w3c.tracestate',
  'sampler.type',
  'sampler.param',
  'SampleRate',
  'sampleRate',
  'service.name',
])

/** From OTLP's list, whose values are wrapped by type, or Jaeger's. */
export function attributesOf(list: unknown): Json {
  const found: Json = {}
  for (const item of listOf(list)) {
    const { key, value } = objectOf(item)
    if (typeof key === 'string' && WANTED_KEYS.has(key))
      found[key] = typeof value === 'object' ? Object.values(objectOf(value)).at(0) : value
  }
  return found
}

const isOutgoing = (kind: SpanKind) => kind === 'client' || kind === 'producer'

/** OpenTelemetry's entry in a W3C trace state holds a threshold of rejection, or formerly a power of a half. */
const TRACE_STATE = /(?:^|,)\s*ot=(?:[^,]*;)?(?:th:([\da-f]{1,14})|p:(\d\d?))/

/** From the trace state, Jaeger's sampler, or one in so many. */
function samplingOf(attributes: Json, traceState = attributes['w3c.tracestate']): Span['sampling'] {
  const sampler = attributes['sampler.type']
  if (sampler === 'ratelimiting' || sampler === 'lowerbound') return 'rate-limited'
  const state = typeof traceState === 'string' && TRACE_STATE.exec(traceState)
  let probability = 1 / numberOf(attributes.SampleRate ?? attributes.sampleRate)
  if (state)
    probability = state[1] ? 1 - parseInt(state[1], 16) / 16 ** state[1].length : 0.5 ** Number(state[2])
  else if (sampler === 'const') probability = 1
  else if (sampler === 'probabilistic') probability = numberOf(attributes['sampler.param'])
  return probability > 0 && probability <= 1 ? probability : undefined
}

const linksOf = (traceIds: unknown[]) => (traceIds.length ? traceIds.map(idOf) : undefined)

/** Of an OTLP span's flags: whether it is known where the parent is, and whether it is remote. */
const [HAS_IS_REMOTE, IS_REMOTE] = [0x100, 0x200]

/** Nanoseconds since 1970 pass 2⁵³, so those in text are subtracted by their last digits. */
function nanosecondsBetween(start: unknown, end: unknown): number {
  const rough = numberOf(end) - numberOf(start)
  if (typeof start !== 'string' || typeof end !== 'string') return rough
  const exact = Number(end.slice(-15)) - Number(start.slice(-15))
  return Math.abs(exact - rough) < 1e4 ? exact : rough
}

/** Its service is its resource's, which the reader adds. */
export function otlpSpan(json: Json, names: Names, remotes: Remotes): Span {
  const [attributes, kind] = [attributesOf(json.attributes), kindOf(json.kind)]
  const start = json.startTimeUnixNano ?? json.start_time_unix_nano
  const flags = numberOf(json.flags)
  return {
    id: idOf(json.spanId ?? json.span_id),
    parent: idOf(json.parentSpanId ?? json.parent_span_id),
    service: '',
    operation: names.operation(json.name),
    kind,
    start: numberOf(start) / 1000 || NaN,
    duration: nanosecondsBetween(start, json.endTimeUnixNano ?? json.end_time_unix_nano) / 1000,
    remote: isOutgoing(kind) ? remotes.of(attributes) : undefined,
    sampling: samplingOf(attributes, json.traceState ?? json.trace_state),
    hasRemoteParent: flags & (HAS_IS_REMOTE | IS_REMOTE) ? !!(flags & IS_REMOTE) : undefined,
    links: linksOf(
      listOf(json.links)
        .map(objectOf)
        .map((link) => link.traceId ?? link.trace_id),
    ),
  }
}

export function jaegerSpan(json: Json, names: Names, remotes: Remotes): Span {
  const attributes = attributesOf(json.tags)
  const kind = kindOf(attributes['span.kind'])
  // A reference to another trace is a link, and no parent.
  const references = listOf(json.references).map(objectOf)
  const isOwn = ({ traceID = json.traceID }: Json) =>
    traceID === json.traceID || idOf(traceID) === idOf(json.traceID)
  const parent =
    references.find((each) => each.refType === 'CHILD_OF' && isOwn(each)) ?? references.find(isOwn)
  return {
    id: idOf(json.spanID),
    parent: idOf(parent?.spanID ?? json.parentSpanID),
    service: names.service(objectOf(json.process).serviceName),
    operation: names.operation(json.operationName),
    kind,
    start: numberOf(json.startTime),
    duration: numberOf(json.duration),
    remote: isOutgoing(kind) ? remotes.of(attributes) : undefined,
    sampling: samplingOf(attributes),
    hasRemoteParent: undefined,
    links: linksOf(references.filter((each) => !isOwn(each)).map(({ traceID }) => traceID)),
  }
}

export function zipkinSpan(json: Json, names: Names, remotes: Remotes): Span {
  const [attributes, kind] = [objectOf(json.tags), kindOf(json.kind)]
  const peer = objectOf(json.remoteEndpoint).serviceName
  // Zipkin has no links, so OpenTelemetry's collector writes each as a tag that begins with the trace's id.
  const links: string[] = []
  for (let tag; typeof (tag = attributes[`otlp.link.${links.length}`]) === 'string';)
    links.push(tag.split('|')[0])
  return {
    id: idOf(json.id),
    parent: idOf(json.parentId),
    service: names.service(objectOf(json.localEndpoint).serviceName),
    operation: names.operation(json.name),
    kind,
    start: numberOf(json.timestamp) || NaN,
    duration: numberOf(json.duration),
    // A part of a span that is reported on its own may name the peer and lack the kind.
    remote: isOutgoing(kind) || (peer && kind === 'internal') ? remotes.of(attributes, peer) : undefined,
    sampling: samplingOf(attributes),
    hasRemoteParent: json.shared === true || undefined,
    links: linksOf(links),
  }
}
