// Made-up traces as the usual tools would write them.
import type { MadeSpan } from './generate.js'

const OTLP_KINDS = { server: 2, client: 3, producer: 4, consumer: 5 }

const attributes = (tags: Record<string, string>) =>
  Object.entries(tags).map(([key, stringValue]) => ({ key, value: { stringValue } }))
const servicesIn = (spans: MadeSpan[]) => [...new Set(spans.map(({ service }) => service))]

export const asOtlp = (spans: MadeSpan[]) => ({
  resourceSpans: servicesIn(spans).map((service) => ({
    resource: { attributes: attributes({ 'service.name': service }) },
    scopeSpans: [
      {
        spans: spans
          .filter((span) => span.service === service)
          .map(({ trace, id, parent = '', name, kind, start, duration, tags, links }) => ({
            traceId: trace,
            spanId: id,
            parentSpanId: parent,
            name,
            kind: OTLP_KINDS[kind],
            startTimeUnixNano: `${start}000`,
            endTimeUnixNano: `${start + duration}000`,
            attributes: attributes(tags),
            links: links?.map((link) => ({ traceId: link.trace, spanId: link.id })),
          })),
      },
    ],
  })),
})

export const asJaeger = (traces: MadeSpan[][]) => ({
  data: traces.map((spans) => {
    const services = servicesIn(spans)
    return {
      traceID: spans[0].trace,
      spans: spans.map(
        ({ trace: traceID, id, parent, service, name, kind, start, duration, tags, links }) => ({
          traceID,
          spanID: id,
          operationName: name,
          references: [
            ...(parent ? [{ refType: 'CHILD_OF', traceID, spanID: parent }] : []),
            ...(links ?? []).map((link) => ({
              refType: 'FOLLOWS_FROM',
              traceID: link.trace,
              spanID: link.id,
            })),
          ],
          startTime: start,
          duration,
          tags: Object.entries({ ...tags, 'span.kind': kind }).map(([key, value]) => ({
            key,
            type: 'string',
            value,
          })),
          processID: `p${services.indexOf(service)}`,
        }),
      ),
      processes: Object.fromEntries(services.map((serviceName, at) => [`p${at}`, { serviceName }])),
    }
  }),
})

export const asZipkin = (spans: MadeSpan[]) =>
  spans.map(({ trace, id, parent, service, name, kind, start, duration, tags, links }) => ({
    traceId: trace,
    parentId: parent,
    id,
    kind: kind.toUpperCase(),
    name,
    timestamp: start,
    duration,
    localEndpoint: { serviceName: service },
    tags: {
      ...tags,
      ...Object.fromEntries(
        (links ?? []).map((link, at) => [`otlp.link.${at}`, `${link.trace}|${link.id}||{}|0`]),
      ),
    },
  }))
