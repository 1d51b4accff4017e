// Goals, sweeps, scenarios, advice and estimates as tables.
import { formatQuantity } from '../base/display.js'
import { shortList } from '../base/suggestions.js'
import type { Dimension } from '../base/units.js'
import { figureOf, stormOf, type Basis, type Figure } from '../evaluation/figures.js'
import { precisionOf } from '../simulation/intervals.js'
import { goalStatuses, isTooClose, type GoalStatus } from '../evaluation/goals.js'
import { Clock } from '../model/clock.js'
import { hasTimeline } from '../model/timeline.js'
import { parameterLabel } from '../model/edits/parameters.js'
import { asInCsv, isStation, nameById } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import type { Plan } from '../planning/plan.js'
import type { EvaluatedScenario } from '../planning/scenarios.js'
import type { SweepSeries } from '../planning/sweep.js'
import type { Upgrade } from '../planning/upgrades.js'
import { conditionLabel, conditionsIn } from '../results/conditions.js'
import { completingClasses } from '../results/figures.js'
import { findMetric, metricLabel, type MetricRef } from '../results/metric-refs.js'
import { SYSTEM_METRICS, systemMetricsOf, type Metric } from '../results/metrics.js'
import { isSimulated } from '../simulation/steady-state.js'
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
    ids.map((id) => nameById(model, id)),
    3,
  )

export const BASIS_NAMES: Record<Basis, string> = {
  exact: 'Exact',
  approximate: 'Approximate',
  simulated: 'Simulated',
}

export function goalVerdict(goal: GoalStatus): string {
  if (goal.decided) return goal.met ? 'Met' : 'Missed'
  return isTooClose(goal) ? 'Too close to call' : 'Unknown'
}

const CAN_COLLAPSE = 'Can collapse'

/** How a goal's figure is known, and why it may be missed though the figure is within the limit. */
export function goalBasisInWords(goal: GoalStatus): string {
  if (goal.collapses) return `While calm. A retry storm ${goal.decided ? 'would' : 'might'} not end`
  return goal.soundness === 'drifting' ? 'Simulated, and still drifting' : basisInWords(goal)
}

/** "Exact", "Approximate" or "Simulated ±2%". */
export function basisInWords(figure: Figure): string {
  const precision = precisionOf(figure)
  const isShown = figure.basis === 'simulated' && precision > 1e-6 && precision < 1
  return (
    BASIS_NAMES[figure.basis] +
    (isShown ? ` ±${formatQuantity(precision, 'fraction', { digits: precision < 0.01 ? 1 : 2 })}` : '')
  )
}

/** A rare event that was never seen is given by its upper limit, not as 0. */
export function figureText({ value, basis, interval }: Figure, dimension: Dimension, model: Model): string {
  if (value === 0 && interval?.[1])
    return `< ${formatQuantity(interval[1], dimension, { ...model, digits: 2 })}`
  return formatQuantity(value, dimension, { ...model, digits: basis === 'exact' ? undefined : 3 })
}

export function goalTable(model: Model, goals: GoalStatus[]): Table {
  const clock = new Clock(model)
  const rows = goals.map((goal) => ({
    id: goal.condition,
    name: goal.parsed ? conditionLabel(goal.parsed, model) : goal.condition,
    tag: goalVerdict(goal),
    cells: {
      now: figureText(goal, goal.parsed?.metric.dimension ?? 'number', model),
      worst: goal.worstStep === undefined ? undefined : clock.ofStep(goal.worstStep),
      basis: goal.fault ? undefined : goalBasisInWords(goal),
    },
  }))
  return tableOf(
    'Goal',
    {
      now: text(hasTimeline(model) ? 'At worst' : 'Now'),
      worst: text('In step'),
      basis: text('How it is known'),
    },
    rows,
  )
}

export function sweepTable({ parameter, metrics, points }: SweepSeries, model: Model): Table {
  return {
    subject: parameterLabel(parameter),
    columns: metrics.map(columnOf),
    rows: points.map(({ value, values, isSaturated, collapses, basis }, at) => ({
      id: String(at),
      name: formatQuantity(value, parameter.dimension, { ...model, digits: 6 }),
      tag: collapses
        ? CAN_COLLAPSE
        : isSaturated
          ? 'Saturated'
          : basis === 'exact'
            ? undefined
            : BASIS_NAMES[basis],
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
      name: parameterLabel(asInCsv(model, parameter)),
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
function comparedMetrics(
  model: Model,
  [{ result }]: EvaluatedScenario[],
  classes = model.classes,
): MetricRef[] {
  const busiest = model.nodes
    .filter((node) => isStation(node) && node.kind === 'queue')
    .sort((a, b) => result.stations[b.id].utilization - result.stations[a.id].utilization)
    .slice(0, MAX_COMPARED)
  const names = [
    ...classes.flatMap(({ id }) =>
      ['responseTime', 'p95', 'throughput', 'throughputMax'].map((field) => `${id}.${field}`),
    ),
    ...conditionsIn(model, model.goals).map(({ metric }) => metric.name),
    ...busiest.map(({ id }) => `${id}.utilization`),
  ]
  return [...new Set(names)].map((name) => findMetric(model, name))
}

function change(value: number | null | undefined, base: number | null | undefined): string {
  if (typeof value !== 'number' || !base || Math.abs(value / base - 1) < 5e-5) return ''
  return ` (${value > base ? '+' : '−'}${formatQuantity(Math.abs(value / base - 1), 'fraction', { digits: 3 })})`
}

function goalsMet(statuses: GoalStatus[]): string {
  const known = statuses.filter(({ decided }) => decided)
  const [close, unknown] = [statuses.filter(isTooClose).length, statuses.length - known.length]
  return [
    `${known.filter(({ met }) => met).length} of ${known.length}`,
    close > 0 && `${close} too close to call`,
    unknown > close && `${unknown - close} unknown`,
  ]
    .filter(Boolean)
    .join(', ')
}

/** An estimate among exact figures. */
const isMarked = (scenario: EvaluatedScenario, metric: MetricRef) =>
  !isSimulated(scenario.result) &&
  figureOf(scenario, metric).basis !== 'exact' &&
  (scenario.result.exact || !!metric.tail)

/** One column a scenario, with each figure's change from the baseline. */
export function differenceTable(model: Model, scenarios: EvaluatedScenario[]): Table {
  const row = (name: string, write: (scenario: EvaluatedScenario) => string, id = name) => ({
    id,
    name,
    cells: Object.fromEntries(scenarios.map((each, at) => [at, write(each)])),
  })
  const figures = comparedMetrics(model, scenarios, completingClasses(model, scenarios[0].result)).map(
    (metric) =>
      row(
        metricLabel(metric),
        (scenario) => {
          const figure = figureOf(scenario, metric)
          const mark = typeof figure.value === 'number' && isMarked(scenario, metric) ? '≈ ' : ''
          return (
            mark +
            figureText(figure, metric.dimension, model) +
            change(figure.value, figureOf(scenarios[0], metric).value)
          )
        },
        metric.name,
      ),
  )
  return {
    subject: 'Scenario',
    columns: scenarios.map(({ name }, at) => ({
      key: String(at),
      ...text(name, 'With the change from the baseline.'),
    })),
    rows: [
      ...(model.goals?.length
        ? [row('Goals met', (scenario) => goalsMet(goalStatuses(model, scenario)))]
        : []),
      ...figures,
      ...(scenarios.some(stormOf)
        ? [
            row('After a retry storm', (each) =>
              (stormOf(each) ?? each.result.status === 'saturated') ? 'No recovery' : 'Recovers',
            ),
          ]
        : []),
      row('Bottleneck', ({ result }) => namesOf(model, result.bottlenecks) || 'None'),
      row(
        'Solution',
        ({ result, simulated }) => verdictOf(result) + (result.exact && simulated ? '; ≈ simulated' : ''),
      ),
    ],
  }
}

/** One row a scenario, in plain numbers. */
export function scenarioFigures(model: Model, scenarios: EvaluatedScenario[]): Table {
  const metrics = scenarios.length ? comparedMetrics(model, scenarios) : []
  return {
    subject: 'Scenario',
    columns: metrics.map((metric) => ({ ...columnOf(metric), label: metric.name })),
    rows: scenarios.map((scenario) => ({
      id: '',
      name: scenario.name,
      cells: {
        ...Object.fromEntries(metrics.map((metric) => [metric.name, figureOf(scenario, metric).value])),
        solution: verdictOf(scenario.result),
      },
      estimated: metrics.filter((metric) => isMarked(scenario, metric)).map(({ name }) => name),
    })),
  }
}

export function goalFigures(model: Model, goals: GoalStatus[]): Table {
  const columns = {
    value: text('Value'),
    limit: text('Limit'),
    low: text('Low (95%)'),
    high: text('High (95%)'),
    step: text('Step'),
  }
  const rows = goalTable(model, goals).rows.map((row, at) => {
    const { value, parsed, interval, basis } = goals[at]
    const solution = value === null ? undefined : BASIS_NAMES[basis]
    return {
      ...row,
      csvName: parsed && conditionLabel({ ...parsed, metric: asInCsv(model, parsed.metric) }, model),
      cells: {
        value,
        limit: parsed?.limit,
        low: interval?.[0],
        high: interval?.[1],
        step: row.cells.worst,
        solution,
      },
    }
  })
  return tableOf<keyof typeof columns>('Goal', columns, rows)
}

export function planParts(model: Model, { goals, sweeps, scenarios }: Plan): CsvPart[] {
  return [
    ['goal', goalFigures(model, goals)],
    ...sweeps.map((series): CsvPart => ['sweep', sweepFigures(series, model)]),
    ['scenario', scenarioFigures(model, scenarios)],
  ]
}

export function upgradeName(model: Model, { station, change: kind }: Upgrade): string {
  const words = { server: 'one more server', speed: 'twice the speed', slots: 'twice the slots' }
  return `${namesOf(model, [station])}: ${words[kind]}`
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
    tag: upgrade.collapses
      ? CAN_COLLAPSE
      : upgrade.responseTime === null
        ? 'Saturated'
        : upgrade.basis === 'exact'
          ? undefined
          : BASIS_NAMES[upgrade.basis],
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
