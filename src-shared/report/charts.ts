// Chart.js configurations. The window draws them on a canvas, the report as SVG.
import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
  type ChartConfiguration,
  type ChartDataset,
  type Plugin,
} from 'chart.js'
import { displayUnit, formatNumber, formatQuantity } from '../base/display.js'
import { truncated } from '../diagram/text.js'
import { findClass, nameOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import type { Result } from '../results/result.js'
import type { LoadCurve } from '../solver/curves.js'
import { unhidden } from './overlap.js'
import { regionTable, stationTable } from './tables.js'

Chart.register(
  BarController,
  BarElement,
  CategoryScale,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
)
Chart.defaults.font.family = 'Inter, system-ui, sans-serif'
Chart.defaults.font.size = 11
Chart.defaults.animation = false
Chart.defaults.locale = 'en-US'

/** Gives the colour of a palette variable, such as `accent`. */
export type Palette = (name: string) => string

export interface ChartSpec {
  title: string
  /** What the chart shows, for those who cannot see it. */
  description: string
  config: ChartConfiguration
}

type Point = { x: number; y: number }
type Line = ChartDataset<'line', Point[]>

const MAX_BARS = 10

export function axis(palette: Palette, title: string, max?: number) {
  return {
    type: 'linear' as const,
    min: 0,
    max,
    title: { display: !!title, text: title, color: palette('ink-soft'), padding: 2 },
    ticks: { color: palette('ink-soft'), maxTicksLimit: 7, maxRotation: 0, includeBounds: false },
    grid: { color: palette('sunken'), tickLength: 4 },
    border: { color: palette('line-strong') },
  }
}

export function utilizationChart(model: Model, result: Result, palette: Palette): ChartSpec | undefined {
  const rows = [stationTable, regionTable].flatMap((tableOf) => tableOf(model, result).rows)
  const queues = rows.flatMap(({ name, tag, cells: { utilization } }) =>
    typeof utilization === 'number' ? [{ name, tag, utilization }] : [],
  )
  if (!queues.length) return undefined
  const bars = queues.sort((a, b) => b.utilization - a.utilization).slice(0, MAX_BARS)
  const texts = bars.map(({ utilization }) => formatQuantity(utilization, 'fraction', { digits: 3 }))
  const tones = bars.map(({ tag }) => (tag === 'Saturated' ? 'danger' : tag ? 'warning' : 'accent'))
  const figures: Plugin<'bar'> = {
    id: 'figures',
    afterDatasetsDraw(chart) {
      Object.assign(chart.ctx, { fillStyle: palette('ink'), textAlign: 'left', textBaseline: 'middle' })
      chart.ctx.font = `11px ${Chart.defaults.font.family}`
      chart.getDatasetMeta(0).data.forEach(({ x, y }, at) => chart.ctx.fillText(texts[at], x + 5, y))
    },
  }
  const config: ChartConfiguration<'bar'> = {
    type: 'bar',
    data: {
      labels: bars.map(({ name }) => truncated(name, 11, 110)),
      datasets: [
        {
          data: bars.map(({ utilization }) => utilization * 100),
          backgroundColor: tones.map((tone) => palette(`${tone}-fill`)),
          borderRadius: 3,
          maxBarThickness: 22,
        },
      ],
    },
    options: {
      indexAxis: 'y',
      layout: { padding: { right: 44 } },
      scales: {
        x: { ...axis(palette, 'Utilisation (%)'), suggestedMax: 100 },
        y: {
          ticks: { color: palette('ink'), autoSkip: false },
          grid: { display: false },
          border: { color: palette('line-strong') },
        },
      },
      plugins: { legend: { display: false }, tooltip: { enabled: false } },
    },
    plugins: [figures],
  }
  return {
    title:
      queues.length > MAX_BARS ? `Utilisation of the ${MAX_BARS} busiest stations` : 'Utilisation by station',
    description: bars.map(({ name }, at) => `${name} ${texts[at]}`).join(', '),
    config: config,
  }
}

export function line(label: string, data: Point[], color: string, more: Partial<Line> = {}): Line {
  const style = {
    borderColor: color,
    backgroundColor: color,
    borderWidth: 2,
    pointRadius: 0,
    pointStyle: 'line' as const,
  }
  // Having `segment` keeps Chart.js from caching the line in a Path2D, which the SVG context cannot read.
  return { label, data, ...style, segment: {}, ...more }
}

export function lineChart(datasets: Line[], x: object, y: object, palette: Palette): ChartConfiguration {
  const labels = { color: palette('ink-soft'), usePointStyle: true, boxHeight: 7, boxWidth: 12, padding: 8 }
  return {
    type: 'line',
    data: { datasets: unhidden(datasets) },
    options: {
      scales: { x, y },
      layout: { padding: { top: 6, right: 10 } },
      interaction: { mode: 'nearest', intersect: false },
      plugins: {
        legend: {
          display: datasets.length > 1,
          position: 'bottom',
          labels: {
            ...labels,
            filter: ({ text }) => !!text,
            sort: (a, b) => (a.datasetIndex ?? 0) - (b.datasetIndex ?? 0),
          },
        },
        tooltip: {
          displayColors: false,
          callbacks: {
            title: ([{ parsed }]) => `At ${formatNumber(parsed.x ?? 0)}`,
            label: ({ dataset, parsed }) =>
              `${dataset.borderDash ? 'Bound: ' : ''}${formatNumber(parsed.y ?? 0)}`,
          },
        },
      },
    },
  }
}

export function loadChart(
  model: Model,
  curve: LoadCurve,
  metric: 'throughput' | 'responseTime',
  palette: Palette,
): ChartSpec {
  const { isOpen, isExact, saturates, end, limit, current, points, bounds } = curve
  const isTime = metric === 'responseTime'
  const [name, dimension] = isTime ? (['Response time', 'time'] as const) : (['Throughput', 'rate'] as const)
  const values = points.map((point) => point[metric] ?? 0)
  // An open system's response time has no top, so the axis ends where the bend is still plain to see.
  const bend =
    isTime && (saturates || (isOpen && (points.at(-1)?.load ?? 0) < end))
      ? Math.max(8 * (values.at(0) ?? 0), 1.8 * (current.responseTime ?? 0))
      : Infinity
  const top = 1.15 * Math.min(bend, Math.max(0, ...values)) || 1
  const [yUnit, yScale] = displayUnit(top / 2, dimension, model.timeUnit)
  const [xUnit, xScale] = isOpen ? displayUnit(end / 2, 'rate', model.timeUnit) : ['', 1]
  const series = <T extends { load: number }>(list: T[], value: (item: T) => number | null | undefined) =>
    list.flatMap((item) => {
      const y = value(item)
      return typeof y === 'number' ? [{ x: item.load * xScale, y: y * yScale }] : []
    })

  const dashed = { borderWidth: 1.25, borderDash: [5, 4] }
  const [near, far] = isTime
    ? (['responseTimeMin', 'responseTimeMax'] as const)
    : (['throughputMax', 'throughputMin'] as const)
  const limitName = isOpen
    ? `${saturates ? 'Saturation' : 'Full load'} ${formatQuantity(limit, 'rate', { ...model, digits: 3 })}`
    : `Knee N* ${formatNumber(limit ?? 0, 3)}`
  const datasets = [
    line(
      'Now',
      series([current], (point) => point[metric]),
      palette('ink'),
      { pointRadius: 4, pointStyle: 'circle', borderWidth: 1 },
    ),
    line(
      '',
      series(points, (point) => point[metric]),
      palette('accent'),
    ),
    line(
      isOpen ? 'Bound' : 'Bounds',
      series(bounds, (bound) => bound[near]),
      palette('ink-soft'),
      dashed,
    ),
    line(
      '',
      series(bounds, (bound) => bound[far]),
      palette('ink-soft'),
      dashed,
    ),
    line(
      limitName,
      series(limit ? [0, top].map((y) => ({ load: limit, y })) : [], ({ y }) => y),
      palette('warning-fill'),
      { borderWidth: 1.5 },
    ),
  ].filter(({ data }) => data.length)

  const owner =
    model.classes.length > 1 ? `${nameOf(findClass(model, curve.classId) ?? { id: curve.classId })}: ` : ''
  const xName = isOpen ? 'arrival rate' : 'population'
  const x = axis(palette, isOpen ? `Arrival rate (jobs${xUnit})` : 'Population (jobs)', end * xScale)
  const y = axis(palette, isTime ? yUnit : `jobs${yUnit}`, top * yScale)
  return {
    title: `${owner}${name} against ${xName}${isExact ? '' : ' (approximate)'}`,
    description: `Now ${formatQuantity(current[metric], dimension, model)}.${limit ? ` ${limitName}.` : ''}`,
    config: lineChart(datasets, x, y, palette),
  }
}

export function chartsOf(
  model: Model,
  result: Result,
  curve: LoadCurve | undefined,
  palette: Palette,
): ChartSpec[] {
  return [
    utilizationChart(model, result, palette),
    curve && loadChart(model, curve, 'throughput', palette),
    curve && loadChart(model, curve, 'responseTime', palette),
  ].filter((chart) => !!chart)
}
