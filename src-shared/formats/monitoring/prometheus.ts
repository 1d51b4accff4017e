// The answer of Prometheus's /api/v1/query_range, or only its list of series, which is what promtool prints.
import * as z from 'zod/mini'
import { ModelError } from '../../base/problems.js'
import { headingOf } from '../table/headers.js'
import { jsonOf, shaped, tableOfSeries, type JsonSeries } from './json-series.js'
import type { MeasuredTable } from './table.js'

export const isPrometheus = (head: string) =>
  /^\s*(\[\s*\{\s*"metric"\s*:\s*\{|\{[^]*("data"\s*:\s*\{\s*"result(Type)?"\s*:|"resultType"\s*:\s*"\w+"\s*,\s*"result"))/.test(
    head,
  ) ||
  (/^\s*\{[^{]*"errorType"\s*:/.test(head) && /"status"\s*:\s*"error"/.test(head))

const valueSchema = z.union([
  z.string().check(z.regex(/^[+-]?((\d+\.)?\d+(e[+-]?\d+)?|NaN|Inf)$/)),
  z.number(),
])
const seriesSchema = z.object({
  metric: z.record(z.string(), z.string()),
  values: z.optional(z.array(z.tuple([z.number(), valueSchema]))),
  histograms: z.optional(z.unknown()),
})
type Series = z.infer<typeof seriesSchema>

const answerSchema = z.object({
  error: z.optional(z.string()),
  warnings: z.nullish(z.array(z.string())),
  data: z.nullish(z.object({ result: z.array(seriesSchema) })),
})

const INSTANT =
  'This is Prometheus’s answer for one instant, and a fit needs a range of times. Ask /api/v1/query_range.'

/** The heading is as Prometheus writes it. Its short name has only the labels that tell it from its `siblings`. */
function seriesOf({ metric, values = [] }: Series, siblings: Series[]): JsonSeries {
  const { __name__: name = '', ...labels } = metric
  const telling = Object.keys(labels).filter((key) =>
    siblings.some((other) => other.metric[key] !== labels[key]),
  )
  const short = [name, ...telling.map((key) => labels[key])].filter(Boolean).join(' ')
  const listed = Object.entries(labels).map(([key, value]) => `${key}="${value}"`)
  const text = short || 'mode' in labels ? name + listed.join(', ').replace(/.+/s, '{$&}') : 'value'
  // Every function drops the name, so a series that still has a counter's name is the counter itself.
  const isCounter =
    /^\w+_(total|count)$/.test(name) &&
    values.filter(([, value], at) => at && Number(value) < Number(values[at - 1][1])).length <=
      values.length / 10
  return {
    heading: { ...headingOf(name), text, name: short || 'value' },
    samples: values.map(([time, value]) => [time, Number(String(value).replace(/Inf$/, 'Infinity'))]),
    facts: isCounter ? { role: 'throughput', unit: 'total' } : undefined,
    fault:
      isCounter && name.endsWith('_seconds_total')
        ? `"${name}" is a running total of seconds. Query rate(${name}[5m]) in its place.`
        : undefined,
  }
}

export function readPrometheus(text: string): Omit<MeasuredTable, 'name'> {
  if (/"resultType"\s*:\s*"(scalar|string)"/.test(text)) throw new ModelError(INSTANT)
  const json = jsonOf(text, 'Prometheus')
  const answer = Array.isArray(json) ? { data: { result: json } } : 'result' in json ? { data: json } : json
  const { error, warnings, data } = shaped(answer, answerSchema, 'Prometheus')
  if (error !== undefined)
    throw new ModelError(`Prometheus answered with an error, and no series: ${error.slice(0, 300)}`)
  const all = data?.result ?? []
  if (all.some(({ histograms }) => histograms))
    throw new ModelError(
      'Prometheus answered with histograms. For their throughput, query histogram_count(rate(…)).',
    )
  if (all.some(({ values }) => !values)) throw new ModelError(INSTANT)
  const byName = new Map<string, Series[]>()
  for (const each of all) {
    const siblings = byName.get(each.metric.__name__) ?? []
    siblings.push(each)
    byName.set(each.metric.__name__, siblings)
  }
  const series = [...byName.values()].flatMap((siblings) => siblings.map((each) => seriesOf(each, siblings)))
  const said = (warnings ?? []).map((warning) => `Prometheus warns: ${warning.slice(0, 300)}`)
  // A rate looks back from its time.
  return { ...tableOfSeries(series, said), tool: 'Prometheus', stampsMark: 'end' }
}
