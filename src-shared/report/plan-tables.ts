// Goals, sweeps, scenarios, advice and estimates as tables.
import { formatForEditing, formatQuantity } from '../base/display.js'
import { shortList } from '../base/suggestions.js'
import type { Estimate } from '../estimation/observation.js'
import type { Fit } from '../estimation/regression.js'
import { goalStatuses, type GoalStatus } from '../evaluation/goals.js'
import { parameterLabel } from '../model/edits/parameters.js'
import { findNode, isStation, nameOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import type { Plan } from '../planning/plan.js'
import type { ScenarioResult } from '../planning/scenarios.js'
import type { SweepSeries } from '../planning/sweep.js'
import type { Upgrade } from '../planning/upgrades.js'
import { conditionLabel } from '../results/conditions.js'
import { findMetric, metricLabel, metricValue, type MetricRef } from '../results/metric-refs.js'
import { STATION_METRICS, SYSTEM_METRICS, systemMetricsOf, type Metric } from '../results/metrics.js'
import { headerOf, type CsvPart } from './csv.js'
import { tableOf, verdictOf, type Table } from './tables.js'

const text = (label: string, hint = label): Metric => ({ label, hint })
const columnOf = (metric: MetricRef) => ({
  key: metric.name,
  label: metricLabel(metric),
  hint: metric.name,
  dimension: metric.dimension,
})
const namesOf = (model: Model, ids: string[]) =>
  shortList(
    ids.map((id) => nameOf(findNode(model, id) ?? { id })),
    3,
  )

export const goalVerdict = ({ met, fault }: GoalStatus) => (fault ? 'Unknown' : met ? 'Met' : 'Missed')

export function goalTable(model: Model, goals: GoalStatus[]): Table {
  const rows = goals.map((goal) => ({
    id: goal.condition,
    name: goal.parsed ? conditionLabel(goal.parsed, model) : goal.condition,
    tag: goalVerdict(goal),
    cells: { now: formatQuantity(goal.value, goal.parsed?.metric.dimension ?? 'number', model) },
  }))
  return tableOf('Goal', { now: text('Now') }, rows)
}

export function sweepTable({ parameter, metrics, points }: SweepSeries, model: Model): Table {
  return {
    subject: parameterLabel(parameter),
    columns: metrics.map(columnOf),
    rows: points.map(({ value, values, isSaturated, isExact }, at) => ({
      id: String(at),
      name: formatQuantity(value, parameter.dimension, { ...model, digits: 6 }),
      tag: isSaturated ? 'Saturated' : isExact ? undefined : 'Approximate',
      cells: Object.fromEntries(metrics.map(({ name }, m) => [name, values[m]])),
    })),
  }
}

/** As `sweepTable`, but with the parameter's value as a number of its own. */
export function sweepFigures(series: SweepSeries, model: Model): Table {
  const { parameter, points } = series
  const { columns, rows } = sweepTable(series, model)
  const varied = {
    key: `set ${parameter.name}`,
    label: parameter.name,
    hint: '',
    dimension: parameter.dimension,
  }
  return {
    subject: 'Sweep',
    columns: [varied, ...columns.map((column) => ({ ...column, label: column.key }))],
    rows: rows.map(({ cells, tag = 'Exact' }, at) => ({
      id: parameter.name,
      name: parameterLabel(parameter),
      cells: { ...cells, [varied.key]: points[at].value, solution: tag },
    })),
  }
}

export const sweepCsvRows = (series: SweepSeries, model: Model) => {
  const { columns, rows } = sweepFigures(series, model)
  return [
    [...columns.map(headerOf), 'Solution'],
    ...rows.map(({ cells }) => [...columns.map(({ key }) => cells[key]), cells.solution]),
  ]
}

const MAX_COMPARED = 12

/** The classes' totals, what the goals watch, and the busiest queues. */
function comparedMetrics(model: Model, [{ result }]: ScenarioResult[]): MetricRef[] {
  const busiest = model.nodes
    .filter((node) => isStation(node) && node.kind === 'queue')
    .sort((a, b) => result.stations[b.id].utilization - result.stations[a.id].utilization)
    .slice(0, MAX_COMPARED)
  const names = [
    ...model.classes.flatMap(({ id }) =>
      ['responseTime', 'throughput', 'throughputMax'].map((field) => `${id}.${field}`),
    ),
    ...goalStatuses(model, result).flatMap(({ parsed }) => parsed?.metric.name ?? []),
    ...busiest.map(({ id }) => `${id}.utilization`),
  ]
  return [...new Set(names)].map((name) => findMetric(model, name))
}

function change(value: number | null | undefined, base: number | null | undefined): string {
  if (typeof value !== 'number' || !base || Math.abs(value / base - 1) < 5e-5) return ''
  return ` (${value > base ? '+' : '−'}${formatQuantity(Math.abs(value / base - 1), 'fraction', { digits: 3 })})`
}

/** One column a scenario, with each figure's change from the baseline. */
export function differenceTable(model: Model, scenarios: ScenarioResult[]): Table {
  const row = (name: string, write: (scenario: ScenarioResult) => string, id = name) => ({
    id,
    name,
    cells: Object.fromEntries(scenarios.map((each, at) => [at, write(each)])),
  })
  const figures = comparedMetrics(model, scenarios).map((metric) =>
    row(
      metricLabel(metric),
      ({ result }) =>
        formatQuantity(metricValue(result, metric), metric.dimension, model) +
        change(metricValue(result, metric), metricValue(scenarios[0].result, metric)),
      metric.name,
    ),
  )
  const goals = row('Goals met', ({ result }) => {
    const known = goalStatuses(model, result).filter(({ fault }) => !fault)
    const unknown = (model.goals?.length ?? 0) - known.length
    return `${known.filter(({ met }) => met).length} of ${known.length}${unknown ? `, ${unknown} unknown` : ''}`
  })
  return {
    subject: 'Scenario',
    columns: scenarios.map(({ name }, at) => ({
      key: String(at),
      ...text(name, 'With the change from the baseline.'),
    })),
    rows: [
      ...(model.goals?.length ? [goals] : []),
      ...figures,
      row('Bottleneck', ({ result }) => namesOf(model, result.bottlenecks) || 'None'),
      row('Solution', ({ result }) => verdictOf(result)),
    ],
  }
}

/** One row a scenario, in plain numbers. */
export function scenarioFigures(model: Model, scenarios: ScenarioResult[]): Table {
  const metrics = scenarios.length ? comparedMetrics(model, scenarios) : []
  return {
    subject: 'Scenario',
    columns: metrics.map((metric) => ({ ...columnOf(metric), label: metric.name })),
    rows: scenarios.map(({ name, result }) => ({
      id: '',
      name,
      cells: {
        ...Object.fromEntries(metrics.map((metric) => [metric.name, metricValue(result, metric)])),
        solution: verdictOf(result),
      },
    })),
  }
}

export function goalFigures(model: Model, goals: GoalStatus[], solution?: string): Table {
  const { rows } = goalTable(model, goals)
  const columns = { value: text('Value'), limit: text('Limit') }
  return tableOf<keyof typeof columns>(
    'Goal',
    columns,
    rows.map((row, at) => ({
      ...row,
      cells: { value: goals[at].value, limit: goals[at].parsed?.limit, solution },
    })),
  )
}

export function planParts(model: Model, { goals, areGoalsSimulated, sweeps, scenarios }: Plan): CsvPart[] {
  return [
    ['goal', goalFigures(model, goals, areGoalsSimulated ? 'Simulated' : undefined)],
    ...sweeps.map((series): CsvPart => ['sweep', sweepFigures(series, model)]),
    ['scenario', scenarioFigures(model, scenarios)],
  ]
}

export function upgradeName(model: Model, { station, change: kind }: Upgrade): string {
  return `${namesOf(model, [station])}: ${kind === 'server' ? 'one more server' : 'twice the speed'}`
}

export function upgradeTable(model: Model, upgrades: Upgrade[]): Table {
  const columns = {
    responseTime: SYSTEM_METRICS.responseTime,
    gain: {
      label: 'Saves',
      hint: 'The share by which the response time falls.',
      dimension: 'fraction' as const,
    },
    throughput: SYSTEM_METRICS.throughput,
    throughputMax: systemMetricsOf(model.classes).throughputMax,
    bottleneck: text('Bottleneck then', 'Where the bottleneck is after the upgrade.'),
  }
  const isClosed = model.classes.some(({ kind }) => kind === 'closed')
  const rows = upgrades.map((upgrade) => ({
    id: upgrade.station,
    name: upgradeName(model, upgrade),
    tag: upgrade.responseTime === null ? 'Saturated' : undefined,
    cells: {
      responseTime: upgrade.responseTime,
      gain: upgrade.gain,
      throughputMax: upgrade.throughputMax,
      throughput: isClosed ? upgrade.throughput : undefined,
      bottleneck: namesOf(model, upgrade.bottlenecks),
    },
  }))
  return tableOf('Upgrade', columns, rows)
}

export function estimateTable({ stations }: Estimate): Table {
  const byLaw = (metric: Metric, law: string, hint: string) => ({
    ...metric,
    label: `${metric.label} ${law}`,
    hint,
  })
  const { throughput, utilization, serviceTime, visits, demand } = {
    ...STATION_METRICS,
    serviceTime: STATION_METRICS.service,
  }
  const columns = {
    throughput: byLaw(throughput, 'X = C/T', 'The station’s completions over the period.'),
    utilization: byLaw(utilization, 'U = B/mT', 'Its busy time over the period, for each of its m servers.'),
    serviceTime: byLaw(serviceTime, 'S = B/C', 'The utilisation law, U = X·S, turned round.'),
    visits: byLaw(visits, 'V = X/X₀', 'The forced flow law: its throughput over the system’s.'),
    demand: byLaw(demand, 'D = mU/X₀', 'The service demand law, which equals V·S.'),
  }
  return tableOf<keyof typeof columns>(
    'Station',
    columns,
    Object.entries(stations).map(([id, cells]) => ({ id, name: cells.name ?? id, cells })),
  )
}

export function fitTable({ classes, stations }: Fit): Table {
  const demands = Object.entries(classes).map(([id, { name = id }]) => ({
    ...STATION_METRICS.demand,
    key: `of ${id}`,
    label: `Demand of ${name}`,
  }))
  const columns = [
    ...demands,
    {
      key: 'background',
      label: 'Background',
      hint: 'The utilisation that no class accounts for.',
      dimension: 'fraction' as const,
    },
    {
      key: 'rSquared',
      label: 'R²',
      hint: 'The share of the changes in utilisation that the fit explains.',
      dimension: 'number' as const,
    },
  ]
  const rows = Object.entries(stations).map(
    ([id, { name = id, demands: byClass, background, rSquared }]) => ({
      id,
      name,
      cells: {
        ...Object.fromEntries(Object.entries(byClass).map(([classId, demand]) => [`of ${classId}`, demand])),
        background,
        rSquared,
      },
    }),
  )
  return { subject: 'Station', columns, rows }
}

export function changesInWords(set: Record<string, number | string>): string {
  return Object.entries(set)
    .map(
      ([name, value]) => `${name} = ${typeof value === 'number' ? formatForEditing(value, 'number') : value}`,
    )
    .join(', ')
}
