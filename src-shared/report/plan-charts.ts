// Charts of sweeps, scenarios and fits.
import type { Plugin } from 'chart.js'
import { displayUnit, formatQuantity } from '../base/display.js'
import type { Dimension } from '../base/units.js'
import { weakestBasis } from '../evaluation/figures.js'
import { parameterLabel } from '../model/edits/parameters.js'
import type { Model } from '../model/schema.js'
import type { ComparedScenario } from '../planning/scenarios.js'
import type { SweepSeries } from '../planning/sweep.js'
import type { Condition } from '../results/conditions.js'
import { metricLabel } from '../results/metric-refs.js'
import { axis, line, lineChart, type ChartSpec, type Palette } from './charts.js'

const MAX_POINTS = 400
const THIN = { borderWidth: 1.25, borderDash: [5, 4] }

export const seriesColor = (palette: Palette, at: number) => palette(`series${at % 6}`)

function unitFor(size: number, dimension: Dimension, { timeUnit }: Model): [string, number] {
  const [unit, scale] = displayUnit(size, dimension, timeUnit)
  return [dimension === 'rate' ? `jobs${unit}` : unit, scale]
}

/** Shades ranges of the horizontal axis. */
function shading(label: string, ranges: [number, number][], palette: Palette): Plugin {
  return {
    id: label,
    beforeDatasetsDraw({ ctx, scales: { x }, chartArea: { top, height } }) {
      for (const [from, to] of ranges.map((range) => range.map((value) => x.getPixelForValue(value)))) {
        ctx.fillStyle = palette('danger-tint')
        ctx.fillRect(from - 1, top, to - from + 2, height)
        Object.assign(ctx, {
          fillStyle: palette('danger'),
          font: '10px Inter, sans-serif',
          textAlign: 'center',
          textBaseline: 'middle',
        })
        if (to - from > 6 * label.length) ctx.fillText(label, (from + to) / 2, top + 10)
      }
    },
  }
}

/** One chart for each kind of quantity among the metrics, with the goals on them and the present value marked. */
export function sweepCharts(
  model: Model,
  { parameter, metrics, points: all, saturated, collapsing }: SweepSeries,
  goals: Condition[],
  now: number | undefined,
  palette: Palette,
): ChartSpec[] {
  const rising = [...all].sort((a, b) => a.value - b.value)
  const points = rising.filter(
    (_, at) => at % Math.ceil(all.length / MAX_POINTS) === 0 || at === all.length - 1,
  )
  const basis = weakestBasis(all.map((point) => point.basis))
  const [first, last] = [points[0].value, points[points.length - 1].value]
  const [xUnit, xScale] = unitFor(last / 2, parameter.dimension, model)
  const scaled = (ranges: [number, number][]) =>
    ranges.map((range) => range.map((value) => value * xScale) as [number, number])

  return [...new Set(metrics.map(({ dimension }) => dimension))].map((dimension) => {
    const shown = [...metrics.keys()].filter((m) => metrics[m].dimension === dimension)
    const limits = goals
      .filter((goal) => shown.some((m) => metrics[m].name === goal.metric.name))
      .map(({ limit }) => limit)
    const values = shown
      .flatMap((m) => points.flatMap((point) => point.values[m] ?? []))
      .sort((a, b) => a - b)
    // Next to saturation a value has no top, and would flatten all the rest.
    const highest =
      saturated.length + collapsing.length && dimension !== 'fraction'
        ? Math.min(values.at(-1) ?? 0, 6 * (values.at(values.length >> 1) ?? 0) || Infinity)
        : (values.at(-1) ?? 0)
    const top = 1.12 * Math.max(highest, ...limits) || 1
    const [yUnit, yScale] = unitFor(top / 2, dimension, model)
    const at = (x: number, y: number | null | undefined) => ({ x: x * xScale, y: (y ?? NaN) * yScale })
    const datasets = [
      ...shown.map((m, order) =>
        line(
          shown.length > 1 ? metricLabel(metrics[m]) : '',
          points.map((point) => at(point.value, point.values[m])),
          seriesColor(palette, order),
          { pointRadius: points.length <= 25 ? 2 : 0, pointStyle: 'circle' },
        ),
      ),
      ...limits.map((limit) =>
        line(
          `Goal ${formatQuantity(limit, dimension, model)}`,
          [at(first, limit), at(last, limit)],
          palette('good'),
          THIN,
        ),
      ),
      ...(now !== undefined && now >= first && now <= last
        ? [line('Now', [at(now, 0), at(now, top)], palette('ink-soft'), { borderWidth: 1 })]
        : []),
    ]
    const xAxis = axis(palette, `${parameterLabel(parameter)}${xUnit && ` (${xUnit})`}`, last * xScale)
    const x = {
      ...xAxis,
      min: first * xScale,
      ticks: { ...xAxis.ticks, ...(parameter.isWhole && { precision: 0 }) },
    }
    const names =
      shown.length > 1
        ? [...new Set(shown.map((m) => metrics[m].label))].join(', ')
        : metricLabel(metrics[shown[0]])
    return {
      title: `${names}${basis === 'exact' ? '' : ` (${basis})`}`,
      description: `Against ${parameterLabel(parameter)}.`,
      config: {
        ...lineChart(datasets, x, axis(palette, yUnit, top * yScale), palette),
        plugins: [
          shading('Saturated', scaled(saturated), palette),
          shading('Can collapse', scaled(collapsing), palette),
        ],
      },
    }
  })
}

/** Each scenario's curve in its own colour, with its bound dashed and its present load as a dot. */
export function scenarioChart(
  model: Model,
  scenarios: ComparedScenario[],
  metric: 'throughput' | 'responseTime',
  palette: Palette,
  withBounds = true,
): ChartSpec {
  const curves = scenarios.map(({ curve }) => curve)
  const [{ isOpen }, isTime] = [curves[0], metric === 'responseTime']
  const end = Math.max(...curves.map((curve) => curve.end))
  const highest = Math.max(0, ...curves.flatMap(({ points }) => points.map((point) => point[metric] ?? 0)))
  const bend = Math.max(
    ...curves.map(({ points, current }) =>
      Math.max(6 * (points.at(0)?.responseTime ?? 0), 1.6 * (current.responseTime ?? 0)),
    ),
  )
  const top = 1.12 * (isTime && isOpen ? Math.min(bend, highest) : highest) || 1
  const [[xUnit, xScale], [yUnit, yScale]] = [
    unitFor(end / 2, isOpen ? 'rate' : 'number', model),
    unitFor(top / 2, isTime ? 'time' : 'rate', model),
  ]
  const at = (x: number, y: number | null | undefined) =>
    typeof y === 'number' ? [{ x: x * xScale, y: y * yScale }] : []
  const datasets = scenarios.flatMap(({ name, curve: { points, bounds, current } }, order) => {
    const color = seriesColor(palette, order)
    return [
      line('', at(current.load, current[metric]), color, { pointRadius: 3.5, pointStyle: 'circle' }),
      line(
        name,
        points.flatMap((point) => at(point.load, point[metric])),
        color,
      ),
      line(
        '',
        (withBounds ? bounds : []).flatMap((bound) =>
          at(bound.load, isTime ? bound.responseTimeMin : bound.throughputMax),
        ),
        color,
        { ...THIN, borderWidth: 1 },
      ),
    ]
  })
  return {
    title: `${isTime ? 'Response time' : 'Throughput'}${withBounds ? ', with bounds' : ` against ${isOpen ? 'arrival rate' : 'population'}`}${curves.every(({ isExact }) => isExact) ? '' : ' (approximate)'}`,
    description: scenarios
      .map(
        ({ name, curve }) =>
          `${name} ${formatQuantity(curve.current[metric], isTime ? 'time' : 'rate', model)}`,
      )
      .join(', '),
    config: lineChart(
      datasets,
      axis(palette, isOpen ? `Arrival rate (${xUnit})` : 'Population (jobs)', end * xScale),
      axis(palette, yUnit, top * yScale),
      palette,
    ),
  }
}

/** Fitted against measured, in percent, for as many intervals as a chart can show. */
export function fitPoints(measured: number[], fitted: number[]): { x: number; y: number }[] {
  const stride = Math.ceil(measured.length / MAX_POINTS)
  return Array.from({ length: Math.ceil(measured.length / stride) }, (_, at) => ({
    x: 100 * measured[at * stride],
    y: 100 * fitted[at * stride],
  }))
}

export function fitChart(
  stations: { name: string; points: ReturnType<typeof fitPoints> }[],
  palette: Palette,
): ChartSpec {
  const dots = { showLine: false, pointRadius: 2, pointStyle: 'circle' as const, borderWidth: 0 }
  const datasets = stations.map(({ name, points }, order) =>
    line(name, points, seriesColor(palette, order), dots),
  )
  const diagonal = line(
    '',
    [
      { x: 0, y: 0 },
      { x: 100, y: 100 },
    ],
    palette('ink-soft'),
    THIN,
  )
  return {
    title: 'Fitted against measured utilisation',
    description: 'A perfect fit lies on the diagonal.',
    config: lineChart(
      [...datasets, diagonal],
      axis(palette, 'Measured (%)', 100),
      axis(palette, 'Fitted (%)', 100),
      palette,
    ),
  }
}
