// CloudWatch's exports. The console's CSV has rows of Id, StatusCode, Messages and Full label above the row of labels,
// and the command line prints JSON for get-metric-data and get-metric-statistics.
import * as z from 'zod/mini'
import { ModelError } from '../../base/problems.js'
import { textOf, type Grid } from '../table/grid.js'
import { headingOf } from '../table/headers.js'
import type { ColumnFacts } from '../table/series.js'
import { jsonOf, shaped, tableOfSeries, type JsonSeries } from './json-series.js'
import { coresListed } from './sysstat-columns.js'
import type { MeasuredTable } from './table.js'

/** CloudWatch gives these in percent, even when they are below 1. */
export function cloudWatchFacts(label: string): ColumnFacts | undefined {
  if (!/CPUUtili[sz]ation/.test(label)) return undefined
  return { role: 'utilization', unit: 'percent' }
}

const UNITS: Partial<Record<string, ColumnFacts>> = {
  Percent: { unit: 'percent' },
  Count: { role: 'throughput', unit: 'count' },
  'Count/Second': { role: 'throughput', unit: '/s' },
}

const isCount = (about: string, unit?: string) => unit === 'Count' || /RequestCount|Invocations/.test(about)

/** `about` has the metric's labels, and its statistic if that is known. */
function metricFacts(about: string, unit = ''): ColumnFacts | undefined {
  const cpu = cloudWatchFacts(about)
  const facts = cpu ? { ...cpu, ...coresListed(0) } : UNITS[isCount(about, unit) ? 'Count' : unit]
  const statistic = /\b(Maximum|Minimum|p\d\d|Average|Sum|SampleCount)\b/.exec(about)?.[1]
  if (!facts || !statistic || statistic === (facts.unit === 'count' ? 'Sum' : 'Average')) return facts
  return {
    ...facts,
    note: `is the ${statistic} of each period. A fit needs the Average of a utilisation, and the Sum of a count.`,
  }
}

const statusWarning = (label: string, code = '') =>
  /^(complete)?$/i.test(code)
    ? []
    : [`CloudWatch marks "${label}" as ${code}, so some of its values may be missing or too low.`]

/** The grid from its labels on, and by column what the full labels tell. Undefined for any other grid. */
export function asCloudWatch(grid: Grid): { grid: Grid; facts: (ColumnFacts | undefined)[] } | undefined {
  const head = grid.rows.slice(0, 12)
  const rowOf = (name: RegExp) => head.find(({ cells }) => name.test(textOf(cells[0])))
  const [labels, full, status] = [/^label$/i, /^full ?label$/i, /^status ?code$/i].map(rowOf)
  if (!labels || !(full ?? status)) return undefined
  const fullLabels = labels.cells.map((label, at) => textOf(full?.cells[at]) || textOf(label))
  const isShared = (label: unknown) => labels.cells.filter((other) => other === label).length > 1
  const cells = labels.cells.map((label, at) =>
    !at ? 'Time' : !label || isShared(label) ? fullLabels[at] : label,
  )
  const facts = cells.map((label, at) => metricFacts(`${label} ${fullLabels[at]}`))
  const warnings = cells.flatMap((label, at) =>
    at ? statusWarning(textOf(label), textOf(status?.cells[at])).map((message) => ({ message })) : [],
  )
  const rows = [{ ...labels, cells }, ...grid.rows.slice(grid.rows.indexOf(labels) + 1)]
  return { grid: { ...grid, rows, warnings: [...grid.warnings, ...warnings] }, facts }
}

export const isCloudWatchJson = (head: string) =>
  /^\s*\{[^]*"(MetricDataResults|Datapoints)"\s*:\s*\[/.test(head)

const STATISTICS = ['Sum', 'Average', 'Maximum', 'Minimum', 'SampleCount'] as const
const timeSchema = z.union([z.string(), z.number()])
const optionalText = z.optional(z.string())
const resultSchema = z.object({
  Id: z.string(),
  Label: optionalText,
  Timestamps: z.array(timeSchema),
  Values: z.array(z.number()),
  StatusCode: optionalText,
})
const pointSchema = z.catchall(
  z.object({
    Timestamp: timeSchema,
    Unit: optionalText,
    ExtendedStatistics: z.optional(z.record(z.string(), z.number())),
  }),
  z.number(),
)
const answerSchema = z.object({
  MetricDataResults: z.optional(z.array(resultSchema)),
  Messages: z.optional(z.array(z.object({ Value: z.string() }))),
  NextToken: z.nullish(z.string()),
  Label: optionalText,
  Datapoints: z.optional(z.array(pointSchema)),
})

/** A long answer comes in pages, each with a part of every series. Only the last page's status holds for the whole. */
function seriesOfResults(results: z.infer<typeof resultSchema>[], said: string[]): JsonSeries[] {
  const byKey = new Map<string, typeof results>()
  for (const result of results) {
    if (result.Timestamps.length !== result.Values.length)
      throw new ModelError(
        `"${result.Label ?? result.Id}" has ${result.Timestamps.length} timestamps, but ${result.Values.length} values.`,
      )
    const key = `${result.Id} ${result.Label}`
    byKey.set(key, [...(byKey.get(key) ?? []), result])
  }
  return [...byKey.values()].map((pages) => {
    const { Id, Label = '', StatusCode } = pages[pages.length - 1]
    const isShared = results.some((other) => other.Label === Label && other.Id !== Id)
    const text = isShared || !Label ? `${Id} ${Label}`.trim() : Label
    said.push(...statusWarning(text, StatusCode))
    const samples = pages.flatMap(({ Timestamps, Values }) =>
      Timestamps.map((time, at): JsonSeries['samples'][number] => [time, Values[at]]),
    )
    return { heading: headingOf(text), facts: metricFacts(text), samples }
  })
}

/** One series for each statistic. The one that a fit needs, or the only one, goes by the metric's name alone. */
function seriesOfPoints(label: string, points: z.infer<typeof pointSchema>[]): JsonSeries[] {
  const unit = points.at(0)?.Unit
  const valuesOf = (point: (typeof points)[number]): Partial<Record<string, unknown>> => ({
    ...point,
    ...point.ExtendedStatistics,
  })
  const given = [
    ...STATISTICS.filter((name) => points.some((point) => name in point)),
    ...Object.keys(points.at(0)?.ExtendedStatistics ?? {}),
  ]
  return given.map((statistic) => {
    const isMain = given.length === 1 || statistic === (isCount(label, unit) ? 'Sum' : 'Average')
    const facts = metricFacts(`${statistic} ${label}`, unit)
    return {
      heading: headingOf(isMain ? label : `${label} ${statistic}`),
      facts: isMain ? facts : { ...facts, role: undefined },
      samples: points.map((point) => [point.Timestamp, Number(valuesOf(point)[statistic])]),
    }
  })
}

export function readCloudWatchJson(text: string): Omit<MeasuredTable, 'name'> {
  const {
    MetricDataResults = [],
    Messages = [],
    NextToken,
    Label = 'value',
    Datapoints = [],
  } = shaped(jsonOf(text, 'CloudWatch'), answerSchema, 'CloudWatch')
  const said = Messages.map(({ Value }) => `CloudWatch says: ${Value.slice(0, 300)}`)
  if (NextToken) said.push('This is only one page of CloudWatch’s answer, as it has a NextToken.')
  const series = [...seriesOfResults(MetricDataResults, said), ...seriesOfPoints(Label, Datapoints)]
  return { ...tableOfSeries(series, said), tool: 'CloudWatch', stampsMark: 'start' }
}
