// Formula and simulation side by side.
import type { ChartConfiguration } from 'chart.js'
import {
  displayUnit,
  formatNumber,
  formatQuantity,
  plural,
  rateUnitFor,
  timeUnitFor,
} from '../base/display.js'
import { asInCsv, capacityOf, isStation, nameOf, own } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { findMetric, metricLabel, metricValue, type MetricRef } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import { intervalOf, type Interval } from '../simulation/intervals.js'
import { isSimulated, type SimulatedResult } from '../simulation/steady-state.js'
import { axis, type ChartSpec, type Palette } from './charts.js'
import type { Table } from './tables.js'

/** One interval in twenty misses by chance. Twice the half-width does so once in thousands, and under 1% does not matter. */
export function disagrees(
  formula: number | null | undefined,
  value: number | null | undefined,
  interval: Interval | undefined,
): boolean {
  if (typeof formula !== 'number' || typeof value !== 'number' || !interval) return false
  return (
    Math.abs(formula - value) >
    Math.max(2 * (interval[1] - value), 2 * (value - interval[0]), 0.01 * Math.max(formula, value))
  )
}

const MAX_STATIONS = 40

function comparedMetrics(
  model: Model,
  { stations, classes, regions = {}, joins = {} }: SimulatedResult,
): MetricRef[] {
  const busiest = new Set(
    Object.keys(stations)
      .sort((a, b) => (stations[b].jobs ?? 0) - (stations[a].jobs ?? 0))
      .slice(0, MAX_STATIONS),
  )
  const ofClasses = model.classes.flatMap(({ id }) =>
    [
      'responseTime',
      'throughput',
      'jobs',
      ...(classes[id].lossProbability === undefined ? [] : ['lossProbability']),
      ...(classes[id].attempts === undefined ? [] : ['attempts']),
      'p50',
      'p90',
      'p95',
      'p99',
    ].map((field) => `${id}.${field}`),
  )
  const ofStations = model.nodes
    .filter(isStation)
    .filter(({ id }) => busiest.has(id))
    .flatMap((node) =>
      [
        ...(node.kind === 'queue' ? ['utilization', 'waitingTime', 'waitProbability'] : []),
        'responseTime',
        'jobs',
        ...(node.kind === 'queue' && capacityOf(node) ? ['lossProbability'] : []),
        ...(stations[node.id].abandonProbability === undefined ? [] : ['abandonProbability']),
      ].map((field) => `${node.id}.${field}`),
    )
  const ofRegions = Object.keys(regions).flatMap((id) => [`${id}.utilization`, `${id}.waitingTime`])
  const ofJoins = Object.keys(joins).map((id) => `${id}.responseTime`)
  return [...ofClasses, ...ofStations, ...ofRegions, ...ofJoins].map((name) => findMetric(model, name))
}

export function comparisonRows(model: Model, simulated: SimulatedResult, solved: Result | undefined) {
  return comparedMetrics(model, simulated).map((metric) => {
    const [formula, value, interval] = [
      solved && !isSimulated(solved) ? metricValue(solved, metric) : undefined,
      metricValue(simulated, metric),
      intervalOf(simulated, metric),
    ]
    return {
      metric,
      formula,
      value,
      interval,
      tag: disagrees(formula, value, interval) ? 'Disagree' : undefined,
    }
  })
}

const column = (key: string, label: string, hint: string) => ({
  key,
  label,
  hint,
  dimension: 'number' as const,
})

export function comparisonTable(model: Model, simulated: SimulatedResult, solved: Result | undefined): Table {
  const rows = comparisonRows(model, simulated, solved).map(({ metric, formula, value, interval, tag }) => {
    // One row, one unit.
    const timeUnit =
      model.timeUnit ?? (metric.dimension === 'rate' ? rateUnitFor : timeUnitFor)(value ?? formula ?? 0)
    const text = (amount: number | null | undefined, digits?: number) =>
      formatQuantity(amount, metric.dimension, { timeUnit, digits })
    const apart = typeof formula === 'number' && value ? formula / value - 1 : undefined
    const cells = {
      formula: text(formula),
      simulation: text(value),
      interval:
        interval && typeof value === 'number'
          ? `± ${text(Math.max(interval[1] - value, value - interval[0]), 2)}`
          : undefined,
      apart:
        apart === undefined
          ? undefined
          : `${apart < -5e-4 ? '−' : apart > 5e-4 ? '+' : ''}${Math.abs(100 * apart).toFixed(1)}%`,
    }
    return { id: metric.owner, name: metricLabel(metric), tag, cells }
  })
  const columns = [
    column('formula', solved?.exact === false ? 'Formula (approx.)' : 'Formula', 'The solver’s figure.'),
    column('simulation', 'Simulation', 'The simulated figure.'),
    column(
      'interval',
      '95% interval',
      'The true value lies this near the simulated one, nineteen times in twenty.',
    ),
    column('apart', 'Formula off by', 'The formula against the simulation.'),
  ]
  const hasFormula = !!solved && !isSimulated(solved)
  return { subject: 'Figure', columns: hasFormula ? columns : columns.slice(1, 3), rows }
}

/** The same in plain numbers, for CSV. */
export function simulationFigures(
  model: Model,
  simulated: SimulatedResult,
  solved: Result | undefined,
): Table {
  const rows = comparisonRows(model, simulated, solved).map(({ metric, formula, value, interval, tag }) => ({
    id: metric.name,
    name: metricLabel(asInCsv(model, metric)),
    tag,
    cells: { value, low: interval?.[0], high: interval?.[1], formula, solution: 'Simulated' },
  }))
  const labels = { value: 'Value', low: 'Low (95%)', high: 'High (95%)', formula: 'Formula' }
  return {
    subject: 'Figure',
    columns: Object.entries(labels).map(([key, label]) => column(key, label, label)),
    rows,
  }
}

/** How far a run has got. */
export function progressInWords(
  { converged, precision, completions }: SimulatedResult,
  isRunning: boolean,
): string {
  const reached =
    precision === null ? 'no interval yet' : `±${formatQuantity(precision, 'fraction', { digits: 2 })}`
  const visits =
    completions < 1e6 ? plural(completions, 'visit') : `${formatNumber(completions / 1e6, 3)} million visits`
  const state = converged ? 'Converged to' : isRunning ? 'Running:' : 'Not converged:'
  return `${state} ${reached} after ${visits}`
}

export function runInWords(model: Model, result: SimulatedResult, isRunning = false): string {
  if (result.status === 'saturated')
    return 'The model is saturated: its queues grow without end, so there is nothing to estimate.'
  const warmUp = formatQuantity(result.warmUp, 'time', { ...model, digits: 2 })
  return `${progressInWords(result, isRunning)}, with seed ${result.seed}. A warm-up of ${warmUp} was dropped.`
}

export function histogramChart(
  model: Model,
  simulated: SimulatedResult,
  classId: string,
  palette: Palette,
): ChartSpec | undefined {
  const histogram = own(simulated.histograms, classId)
  const jobClass = model.classes.find(({ id }) => id === classId)
  if (!histogram || !jobClass) return undefined
  const { width, shares } = histogram
  const [unit, scale] = displayUnit((width * shares.length) / 2, 'time', model.timeUnit)
  const config: ChartConfiguration<'bar', { x: number; y: number }[]> = {
    type: 'bar',
    data: {
      datasets: [
        {
          data: shares.map((share, at) => ({ x: (at + 0.5) * width * scale, y: 100 * share })),
          backgroundColor: palette('accent-fill'),
          categoryPercentage: 1,
        },
      ],
    },
    options: {
      layout: { padding: { top: 6, right: 10 } },
      scales: {
        x: {
          ...axis(palette, `Response time (${unit})`, shares.length * width * scale),
          offset: false,
          grid: { display: false },
        },
        y: axis(palette, 'Jobs (%)'),
      },
      plugins: { legend: { display: false }, tooltip: { enabled: false } },
    },
  }
  return {
    title: `${model.classes.length > 1 ? `${nameOf(jobClass)}: s` : 'S'}imulated response times`,
    description: `95% are within ${formatQuantity(simulated.classes[classId].percentiles?.p95, 'time', model)}.`,
    config,
  }
}
