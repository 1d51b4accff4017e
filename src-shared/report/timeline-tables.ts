// A timeline and its staffing as tables.
import { rateUnitFor } from '../base/display.js'
import type { TimeUnit } from '../base/units.js'
import type { GoalStatus } from '../evaluation/goals.js'
import { Clock } from '../model/clock.js'
import { findNode, nameById, nameOf, asInCsv } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { serversIn } from '../model/timeline.js'
import type { Staffing } from '../planning/staffing/staff.js'
import { conditionsIn } from '../results/conditions.js'
import { findMetric, metricLabel, type MetricRef } from '../results/metric-refs.js'
import { STATION_METRICS, SYSTEM_METRICS, type Metric } from '../results/metrics.js'
import { isOverloaded } from '../results/step-result.js'
import { isVacant, stepValue, type PeriodFigures, type TimelineResult } from '../results/timeline.js'
import type { CsvPart } from './csv.js'
import { tableOf, type Table } from './tables.js'

const ARRIVALS: Metric = { label: 'Arrivals', hint: 'The rate at which jobs arrive.', dimension: 'rate' }
const BACKLOG: Metric = {
  label: 'Waiting at the end',
  hint: 'The jobs that are waiting when the step ends.',
  dimension: 'number',
}
const LOAD: Metric = {
  label: 'Offered load',
  hint: 'The work that arrives, over what the servers can do.',
  dimension: 'fraction',
}
const BOUNDS = {
  start: { label: 'Start', hint: 'From the beginning of the timeline.', dimension: 'time' },
  end: { label: 'End', hint: 'From the beginning of the timeline.', dimension: 'time' },
} satisfies Record<string, Metric>

export const timelineDisplay = ({ timeUnit }: Model, { exact }: TimelineResult) => ({
  timeUnit,
  digits: exact ? 4 : 3,
})

/** People who plan by the half-hour count by the hour. */
export function arrivalUnitOf({ timeline, timeUnit }: Model, rates: number[]): TimeUnit {
  const peak = Math.max(...rates)
  return timeUnit ?? ((timeline?.step ?? 0) >= 900 && peak < 3 && peak >= 1 / 3600 ? 'h' : rateUnitFor(peak))
}

/** The queues, those with a schedule first, and then by how busy they get. */
export function queuesByInterest(model: Model, { steps }: TimelineResult): string[] {
  const queues = model.nodes.flatMap((node) => {
    if (node.kind !== 'queue') return []
    const peak = Math.max(...steps.map(({ stations }) => stations[node.id].load ?? 1))
    return { id: node.id, peak, isStaffed: !!node.staffing }
  })
  return queues.sort((a, b) => +b.isStaffed - +a.isStaffed || b.peak - a.peak).map(({ id }) => id)
}

/** Nothing where no job came. */
export const shownValue = (figures: PeriodFigures, metric: MetricRef) =>
  isVacant(figures, metric) && metric.dimension !== 'number' && metric.field !== 'utilization'
    ? null
    : stepValue(figures, metric)

const columnOf = (metric: MetricRef, label = metricLabel(metric)) => ({
  key: metric.name,
  label,
  hint: metricLabel(metric),
  dimension: metric.dimension,
})

/** A row for each step, and one for them all: one class, the queue of most interest, and what the goals watch. */
export function stepTable(
  model: Model,
  result: TimelineResult,
  goals: GoalStatus[],
  classId = model.classes[0].id,
): Table {
  const clock = new Clock(model)
  const queue = queuesByInterest(model, result).at(0)
  const isAlone = Object.keys(result.overall.stations).length === 1
  const ofQueue = ['utilization', 'waitingJobs', ...(isAlone ? ['waitingTime'] : [])].flatMap((field) =>
    queue ? findMetric(model, `${queue}.${field}`) : [],
  )
  const canLose = result.overall.classes[classId].lossProbability !== undefined
  const ofClass = ['responseTime', 'p95', ...(canLose ? ['lossProbability'] : [])].map((field) =>
    findMetric(model, `${classId}.${field}`),
  )
  const watched = goals.flatMap(({ parsed, fault }) => (parsed && !fault ? parsed.metric : []))
  const metrics = [
    ...new Map([...ofQueue, ...ofClass, ...watched].map((metric) => [metric.name, metric])).values(),
  ]
  const isPlain = (metric: MetricRef) =>
    metric.isClass ? model.classes.length === 1 : isAlone && !metric.classId
  const node = findNode(model, queue)
  const isStaffed = node?.kind === 'queue' && !!node.staffing
  const cellsOf = (figures: PeriodFigures) => ({
    arrivals: figures.classes[classId].arrivalRate,
    servers: queue && figures.stations[queue].servers,
    ...Object.fromEntries(metrics.map((metric) => [metric.name, shownValue(figures, metric)])),
  })
  const missed = new Set(goals.flatMap(({ missedSteps = [] }) => missedSteps))
  const rows = result.steps.map((figures, step) => ({
    id: `step ${step}`,
    name: clock.ofStep(step),
    tag: missed.has(step) ? 'Missed' : isOverloaded(figures) ? 'Overloaded' : undefined,
    cells: cellsOf(figures),
  }))
  return {
    subject: 'Step',
    columns: [
      {
        key: 'arrivals',
        ...ARRIVALS,
        timeUnit: arrivalUnitOf(
          model,
          rows.map(({ cells }) => cells.arrivals),
        ),
      },
      ...(isStaffed ? [{ key: 'servers', ...STATION_METRICS.servers }] : []),
      ...metrics.map((metric) => columnOf(metric, isPlain(metric) ? metric.label : undefined)),
    ],
    rows: [...rows, { id: 'all steps', name: 'Overall', cells: cellsOf(result.overall) }],
  }
}

const { throughput, jobs, waitingJobs, responseTime, waitingTime, p50, p90, p95, p99 } = STATION_METRICS
const FIGURES = {
  step: { label: 'Step', hint: '' },
  ...BOUNDS,
  arrivalRate: ARRIVALS,
  servers: STATION_METRICS.servers,
  load: LOAD,
  utilization: STATION_METRICS.utilization,
  ...{ throughput, jobs, waitingJobs, backlog: BACKLOG, responseTime, waitingTime, p50, p90, p95, p99 },
  responseTimeLow: { ...responseTime, label: 'Response time, low (95%)' },
  responseTimeHigh: { ...responseTime, label: 'Response time, high (95%)' },
  lossProbability: STATION_METRICS.lossProbability,
  abandonProbability: STATION_METRICS.abandonProbability,
  attempts: SYSTEM_METRICS.attempts,
}

/** Every figure of every step, with a row for each step and class, station, region, join or other metric. */
export function timelineParts(model: Model, result: TimelineResult): CsvPart[] {
  const clock = new Clock(model)
  const { steps, overall, intervals } = result
  const periods = [
    ...steps.map((figures, at) => ({
      figures,
      step: clock.ofStep(at),
      start: figures.start,
      end: figures.end,
      ranges: intervals?.steps[at],
    })),
    {
      figures: overall,
      step: 'Overall',
      start: 0,
      end: steps[steps.length - 1].end,
      ranges: intervals?.overall,
    },
  ]
  const scopes = { classes: 'class', stations: 'station', regions: 'region', joins: 'join' } as const
  const parts = (Object.keys(scopes) as (keyof typeof scopes)[]).map((group): CsvPart => {
    const rows = periods.flatMap(({ figures, ranges, ...when }) =>
      Object.entries<{ percentiles?: object; estimatedPercentiles?: object; arrivalRate: number }>(
        figures[group] ?? {},
      ).map(([id, own]) => {
        const [responseTimeLow, responseTimeHigh] = ranges?.[group]?.[id]?.responseTime ?? []
        const cells = {
          ...when,
          ...own,
          ...own.estimatedPercentiles,
          ...own.percentiles,
          responseTimeLow,
          responseTimeHigh,
        }
        return { id, name: nameById(model, id), cells }
      }),
    )
    return [`${scopes[group]} in step`, tableOf<keyof typeof FIGURES>('', FIGURES, rows)]
  })
  const asked = periods.flatMap(({ figures, step, start, end }) =>
    Object.entries(figures.metrics ?? {}).map(([id, value]) => ({
      id,
      name: metricLabel(asInCsv(model, findMetric(model, id))),
      cells: { step, start, end, value },
    })),
  )
  const columns = { step: FIGURES.step, ...BOUNDS, value: { label: 'Value', hint: '' } }
  return [...parts, ['metric in step', tableOf<keyof typeof columns>('', columns, asked)]]
}

export function staffingTable(model: Model, { steps, station, shrinkage, goals }: Staffing): Table {
  const clock = new Clock(model)
  const node = findNode(model, station)
  const isStaffed = node?.kind === 'queue' && !!node.staffing
  const conditions = conditionsIn(
    model,
    goals.map(({ condition }) => condition),
  )
  const metrics = [...new Map(conditions.map(({ metric }) => [metric.name, metric])).values()]
  const count = (key: string, label: string, hint: string) => ({
    key,
    label,
    hint,
    dimension: 'number' as const,
  })
  const rows = steps.map(({ servers, rostered, metrics: values }, step) => ({
    id: `step ${step}`,
    name: model.timeline ? clock.ofStep(step) : 'Any hour',
    cells: {
      now: isStaffed ? serversIn(node, step) : undefined,
      needed: servers,
      rostered,
      ...values,
    },
  }))
  return {
    subject: 'Step',
    columns: [
      ...(isStaffed ? [count('now', 'Servers now', `At ${nameOf(node)}, in the model.`)] : []),
      count('needed', 'Servers needed', 'The fewest on duty that meet the goals.'),
      ...(shrinkage
        ? [count('rostered', 'Rostered', 'The servers needed, with the shrinkage made up.')]
        : []),
      ...metrics.map((metric) =>
        metric.owner === station && !metric.classId
          ? columnOf(metric, metric.label)
          : { ...columnOf(metric), csvLabel: metricLabel(asInCsv(model, metric)) },
      ),
    ],
    rows,
  }
}

export function staffingPart(model: Model, staffing: Staffing): CsvPart {
  const { columns, rows } = staffingTable(model, staffing)
  const timed = rows.map(({ name, cells }, at) => ({
    id: staffing.station,
    name: nameById(model, staffing.station),
    cells: { ...cells, step: name, start: staffing.steps[at].start, end: staffing.steps[at].end },
  }))
  const when = Object.entries({ step: FIGURES.step, ...BOUNDS }).map(([key, metric]) => ({ key, ...metric }))
  return ['staffing', { subject: '', columns: [...when, ...columns], rows: timed }]
}
