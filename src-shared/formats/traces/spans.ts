// One span of each format. Nothing here trusts a field to be there or to have its type.
import type { Span, SpanKind } from '../../estimation/traces/span.js'
import type { Names } from './names.js'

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

/** These name what is called. No other attribute is kept. */
const REMOTE_KEYS = [
  'peer.service',
  'service.peer.name',
  'db.system.name',
  'db.system',
  'messaging.system',
  'rpc.service',
  'db.type',
]
const WANTED_KEYS = new Set([
  ...REMOTE_KEYS,
  'span.kind',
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

function remoteOf(kind: SpanKind, attributes: Json, names: Names): string {
  if (kind !== 'client' && kind !== 'producer') return ''
  return REMOTE_KEYS.reduce((found, key) => found || names.remote(attributes[key]), '')
}

/** Jaeger's sampler, the W3C trace state's threshold, or one in so many. */
function samplingOf(attributes: Json, traceState?: unknown): number | undefined {
  const threshold =
    typeof traceState === 'string' && /\bot=(?:[^,]*;)?th:([\da-f]{1,14})/.exec(traceState)?.[1]
  const probability = threshold
    ? 1 - parseInt(threshold, 16) / 16 ** threshold.length
    : attributes['sampler.type'] === 'const'
      ? 1
      : attributes['sampler.type'] === 'probabilistic'
        ? numberOf(attributes['sampler.param'])
        : 1 / numberOf(attributes.SampleRate ?? attributes.sampleRate)
  return probability > 0 && probability <= 1 ? probability : undefined
}

/** Nanoseconds since 1970 pass 2⁵³, so those in text are subtracted by their last digits. */
function nanosecondsBetween(start: unknown, end: unknown): number {
  const rough = numberOf(end) - numberOf(start)
  if (typeof start !== 'string' || typeof end !== 'string') return rough
  const exact = Number(end.slice(-15)) - Number(start.slice(-15))
  return Math.abs(exact - rough) < 1e4 ? exact : rough
}

/** Its service is its resource's, which the reader adds. */
export function otlpSpan(json: Json, names: Names): Span {
  const [attributes, kind] = [attributesOf(json.attributes), kindOf(json.kind)]
  const start = json.startTimeUnixNano ?? json.start_time_unix_nano
  return {
    id: idOf(json.spanId ?? json.span_id),
    parent: idOf(json.parentSpanId ?? json.parent_span_id),
    service: '',
    operation: names.operation(json.name),
    kind,
    start: numberOf(start) / 1000 || NaN,
    duration: nanosecondsBetween(start, json.endTimeUnixNano ?? json.end_time_unix_nano) / 1000,
    remote: remoteOf(kind, attributes, names),
    sampling: samplingOf(attributes, json.traceState),
  }
}

export function jaegerSpan(json: Json, names: Names): Span {
  const attributes = attributesOf(json.tags)
  const kind = kindOf(attributes['span.kind'])
  // A reference to another trace is a link, and no parent.
  const references = listOf(json.references)
    .map(objectOf)
    .filter(({ traceID = json.traceID }) => traceID === json.traceID || idOf(traceID) === idOf(json.traceID))
  const parent = references.find(({ refType }) => refType === 'CHILD_OF') ?? references.at(0)
  return {
    id: idOf(json.spanID),
    parent: idOf(parent?.spanID ?? json.parentSpanID),
    service: names.service(objectOf(json.process).serviceName),
    operation: names.operation(json.operationName),
    kind,
    start: numberOf(json.startTime),
    duration: numberOf(json.duration),
    remote: remoteOf(kind, attributes, names),
    sampling: samplingOf(attributes),
  }
}

export function zipkinSpan(json: Json, names: Names): Span {
  const [attributes, kind] = [objectOf(json.tags), kindOf(json.kind)]
  return {
    id: idOf(json.id),
    parent: idOf(json.parentId),
    service: names.service(objectOf(json.localEndpoint).serviceName),
    operation: names.operation(json.name),
    kind,
    start: numberOf(json.timestamp) || NaN,
    duration: numberOf(json.duration),
    remote: names.remote(objectOf(json.remoteEndpoint).serviceName) || remoteOf(kind, attributes, names),
    sampling: samplingOf(attributes),
  }
}
