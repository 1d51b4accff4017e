// Collects the spans of OTLP, Tempo, Jaeger and Zipkin. Each record is told by its own fields, so files may mix them.
import { ModelError } from '../../base/problems.js'
import type { Span, Traces } from '../../estimation/traces/span.js'
import { LIMITS } from '../../model/limits.js'
import type { RecordSink } from './json-records.js'
import { Names } from './names.js'
import { Remotes } from './remotes.js'
import { attributesOf, idOf, jaegerSpan, listOf, objectOf, otlpSpan, zipkinSpan, type Json } from './spans.js'

/** A list of whole documents, as `jq -s` makes, has these. */
const CONTAINERS = ['data', 'resourceSpans', 'batches', 'scopeSpans', 'instrumentationLibrarySpans', 'spans']

export class SpanSink implements RecordSink {
  readonly traces: Traces = new Map()
  count = 0
  private readonly names = new Names()
  readonly remotes = new Remotes(this.names)
  /** A resource or a table of processes may come before its spans or after them, so they are joined when its object ends. */
  private owner: { depth: number; json: Json; key: string } | undefined
  private unowned: { span: Span; trace: string; process: unknown; depth: number }[] = []

  isRecord(key: string, isInArray: boolean): boolean {
    return isInArray ? key === 'spans' || key === '' : key === 'resource' || key === 'processes'
  }

  take(text: string, key: string, depth: number): void {
    this.takeParsed(JSON.parse(text) as Json, key, depth)
  }

  private takeParsed(json: Json, key: string, depth: number): void {
    if (key === 'resource' || key === 'processes') this.owner = { depth, json, key }
    else if (CONTAINERS.some((each) => each in json)) this.takeContainer(json, depth)
    else if ('spanID' in json)
      this.add(json.traceID, jaegerSpan(json, this.names, this.remotes), depth, json.processID)
    else if ('spanId' in json || 'span_id' in json)
      this.add(json.traceId ?? json.trace_id, otlpSpan(json, this.names, this.remotes), depth)
    else if ('binaryAnnotations' in json)
      throw new ModelError('These spans are in Zipkin’s version 1. Export them from /api/v2.')
    else if ('traceId' in json && 'id' in json)
      this.add(json.traceId, zipkinSpan(json, this.names, this.remotes))
  }

  private takeContainer(json: Json, depth: number): void {
    for (const key of ['resource', 'processes'])
      if (key in json) this.takeParsed(objectOf(json[key]), key, depth + 1)
    for (const key of CONTAINERS)
      for (const item of listOf(json[key])) this.takeParsed(objectOf(item), key, depth + 2)
    this.close(depth)
  }

  /** A span without a `depth` has no owner to wait for. */
  private add(traceId: unknown, span: Span, depth?: number, process?: unknown): void {
    if (++this.count > LIMITS.spans)
      throw new ModelError(`There are more spans than the limit of ${LIMITS.spans.toLocaleString('en-US')}.`)
    const id = idOf(traceId)
    if (!this.traces.get(id)?.push(span)) this.traces.set(id, [span])
    if (!span.service && depth !== undefined) this.unowned.push({ span, trace: id, process, depth })
  }

  close(depth: number): void {
    const { owner, names } = this
    if (!owner || owner.depth <= depth) return
    const ofResource = owner.key === 'resource' && attributesOf(owner.json.attributes)['service.name']
    for (const { span, process, depth: spanDepth } of this.unowned)
      if (spanDepth > owner.depth)
        span.service = names.service(
          typeof process === 'string' ? objectOf(owner.json[process]).serviceName : ofResource,
        )
    this.owner = undefined
    this.unowned = []
  }

  /** A cut may take away the table that names the services of the last spans, which are then of no use. */
  endFile(isCutOff: boolean): void {
    this.close(0)
    for (const { span, trace } of isCutOff ? this.unowned.toReversed() : []) {
      const spans = this.traces.get(trace) ?? []
      spans.splice(spans.lastIndexOf(span), 1)
      if (!spans.length) this.traces.delete(trace)
      this.count--
    }
    this.unowned = []
  }
}
