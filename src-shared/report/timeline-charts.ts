// Charts over the time of day.
import type { Plugin, Scale } from 'chart.js'
import { displayUnit, formatQuantity } from '../base/display.js'
import type { Dimension } from '../base/units.js'
import type { GoalStatus } from '../evaluation/goals.js'
import { Clock } from '../model/clock.js'
import { findNode, nameById, nameOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { stepCountOf } from '../model/timeline.js'
import type { Staffing } from '../planning/staffing/staff.js'
import { findMetric, metricLabel, type MetricRef } from '../results/metric-refs.js'
import type { TimelineResult } from '../results/timeline.js'
import { axis, line, lineChart, type ChartSpec, type Palette } from './charts.js'
import { seriesColor } from './plan-charts.js'
import { arrivalUnitOf, queuesByInterest, shownValue } from './timeline-tables.js'

interface Series {
  label: string
  /** By step. */
  values: (number | null | undefined)[]
  /** The name of its metric, if it is one. */
  name?: string
}

const MAX_SERIES = 4
const MAX_TICKS = 5
const ROUND_SPANS = [
  1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400, 172_800,
  604_800,
]

/** In steps from the beginning, at round times on the clock. */
export function timeTicks(model: Model, most = MAX_TICKS): { at: number; label: string }[] {
  const [clock, step, count] = [new Clock(model), model.timeline?.step ?? 1, stepCountOf(model)]
  const round = step >= 1 && ROUND_SPANS.find((span) => span >= step && span * most >= step * count)
  const span = round || step * Math.ceil(count / most)
  const first = round ? (span - (clock.origin % span)) % span : 0
  return Array.from({ length: Math.floor((step * count - first) / span + 1e-9) + 1 }, (_, tick) => {
    const elapsed = first + tick * span
    return { at: elapsed / step, label: (span >= 86_400 && clock.dayAt(elapsed)) || clock.timeAt(elapsed) }
  })
}

function marks(steps: number[], palette: Palette): Plugin {
  return {
    id: 'missed',
    beforeDatasetsDraw({ ctx, scales: { x }, chartArea: { top, height } }) {
      const missed = new Set(steps)
      for (const first of steps.filter((step) => !missed.has(step - 1))) {
        let last = first
        while (missed.has(last + 1)) last++
        const [from, to] = [first, last + 1].map((step) => x.getPixelForValue(step))
        ctx.fillStyle = palette('danger-tint')
        ctx.fillRect(from, top, Math.max(1, to - from), height)
        ctx.fillStyle = palette('danger-fill')
        ctx.fillRect(from, top, Math.max(1, to - from), 2)
      }
    },
  }
}

function stepChart(
  model: Model,
  title: string,
  dimension: Dimension,
  series: Series[],
  goals: GoalStatus[],
  palette: Palette,
): ChartSpec {
  const [clock, count, ticks] = [new Clock(model), stepCountOf(model), timeTicks(model)]
  const own = goals.filter(({ parsed }) => series.some(({ name }) => name && name === parsed?.metric.name))
  const limits = own.flatMap(({ parsed }) => parsed?.limit ?? [])
  const highest = series.reduce((most, { values }) => Math.max(most, ...values.map((value) => value ?? 0)), 0)
  const roomy = 1.1 * Math.max(highest, ...limits) || 1
  const top = dimension === 'fraction' && highest <= 1 ? Math.min(1.03, roomy) : roomy
  const timeUnit = dimension === 'rate' ? arrivalUnitOf(model, [highest]) : model.timeUnit
  const [unit, scale] = displayUnit(top / 2, dimension, timeUnit)
  const level = (from: number, to: number, value: number | null | undefined) =>
    [from, to].map((x) => ({ x, y: (value ?? NaN) * scale }))
  const datasets = [
    ...series.map(({ label, values }, order) =>
      line(
        series.length > 1 ? label : '',
        values.flatMap((value, step) => level(step, step + 1, value)),
        seriesColor(palette, order),
        {
          borderWidth: count > 100 ? 1.25 : 2,
        },
      ),
    ),
    ...limits.map((limit) =>
      line(`Goal ${formatQuantity(limit, dimension, model)}`, level(0, count, limit), palette('good'), {
        borderWidth: 1.25,
        borderDash: [5, 4],
      }),
    ),
  ]
  const plain = axis(palette, '', count)
  const x = {
    ...plain,
    afterBuildTicks: (built: Scale) => void (built.ticks = ticks.map(({ at }) => ({ value: at }))),
    ticks: { ...plain.ticks, callback: (value: number) => ticks.find(({ at }) => at === value)?.label },
  }
  const config = lineChart(
    datasets,
    x,
    axis(palette, dimension === 'rate' ? `jobs${unit}` : unit, top * scale),
    palette,
  )
  const stepAt = (index: number) => Math.min(count - 1, index >> 1)
  const { plugins = {} } = config.options ?? {}
  plugins.tooltip = {
    displayColors: false,
    filter: ({ datasetIndex }, at) => at === 0 && datasetIndex < series.length,
    callbacks: {
      title: (items) => items.map(({ dataIndex }) => clock.ofStep(stepAt(dataIndex))),
      label: ({ dataIndex }) =>
        series.map(
          ({ label, values }) =>
            `${label}: ${formatQuantity(values[stepAt(dataIndex)], dimension, { timeUnit, digits: 3 })}`,
        ),
    },
  }
  const missed = [...new Set(own.flatMap(({ missedSteps = [] }) => missedSteps))]
  return {
    title,
    description: `At most ${formatQuantity(highest, dimension, model)}.${missed.length ? ` ${missed.length} steps miss the goal.` : ''}`,
    config: { ...config, plugins: [marks(missed, palette)] },
  }
}

/** Arrivals, then each goal that no other chart holds, utilisation, queues, response times and losses. */
export function timelineCharts(
  model: Model,
  result: TimelineResult,
  goals: GoalStatus[],
  palette: Palette,
  classId = model.classes[0].id,
): ChartSpec[] {
  const { steps, overall, status } = result
  const seriesOf = (name: string, label: string): Series => {
    const metric = findMetric(model, name)
    return { name: metric.name, label, values: steps.map((figures) => shownValue(figures, metric)) }
  }
  const queues = queuesByInterest(model, result).slice(0, MAX_SERIES)
  const pools = [...queues, ...Object.keys(overall.regions ?? {})].slice(0, MAX_SERIES + 1)
  const classes = model.classes.slice(0, MAX_SERIES)
  const ofPools = (field: string) => pools.map((id) => seriesOf(`${id}.${field}`, nameById(model, id)))
  const owner = model.classes.length > 1 ? `${nameById(model, classId)}: response time` : 'Response time'
  const staffed = queues.filter((id) => {
    const node = findNode(model, id)
    return node?.kind === 'queue' && node.staffing
  })
  const lossy = classes.filter(({ id }) => overall.classes[id].lossProbability !== undefined)
  const arrivals = classes.map((each) => ({
    label: nameOf(each),
    values: steps.map((step) => step.classes[each.id].arrivalRate),
  }))
  const usual: [string, Dimension, Series[]][] = [
    ['Arrivals', 'rate', arrivals],
    [
      'Servers',
      'number',
      staffed.map((id) => ({
        label: nameById(model, id),
        values: steps.map(({ stations }) => stations[id].servers),
      })),
    ],
    [status === 'saturated' ? 'Offered load' : 'Utilisation', 'fraction', ofPools('utilization')],
    ['Jobs waiting', 'number', ofPools('waitingJobs')],
    [
      owner,
      'time',
      Object.entries({ responseTime: 'Mean', p95: 'p95', p99: 'p99' }).map(([field, label]) =>
        seriesOf(`${classId}.${field}`, label),
      ),
    ],
    ['Lost', 'fraction', lossy.map((each) => seriesOf(`${each.id}.lossProbability`, nameOf(each)))],
  ]
  const drawn = new Set(usual.flatMap(([, , series]) => series.map(({ name }) => name)))
  const others = new Map<string, MetricRef>()
  for (const { parsed, fault } of goals)
    if (parsed && !fault && !drawn.has(parsed.metric.name)) others.set(parsed.metric.name, parsed.metric)
  const ofGoals = [...others.values()].map((metric): (typeof usual)[0] => [
    metricLabel(metric),
    metric.dimension,
    [seriesOf(metric.name, metric.label)],
  ])
  return [usual[0], ...ofGoals, ...usual.slice(1)].flatMap(([title, dimension, all]) => {
    const series = all.filter(({ values }) => values.some((value) => typeof value === 'number'))
    return series.length ? stepChart(model, title, dimension, series, goals, palette) : []
  })
}

export function staffingChart(
  model: Model,
  { steps, station, shrinkage }: Staffing,
  palette: Palette,
): ChartSpec {
  const node = findNode(model, station)
  const series = [
    { label: 'Needed', values: steps.map(({ servers }) => servers) },
    ...(shrinkage ? [{ label: 'Rostered', values: steps.map(({ rostered }) => rostered) }] : []),
    ...(node?.kind === 'queue' && node.staffing ? [{ label: 'Now', values: node.staffing }] : []),
  ]
  return stepChart(model, `Servers at ${nameById(model, station)}`, 'number', series, [], palette)
}
