// Results as tables of plain values. The window, the command line, the report and the CSV all show these.
import { formatQuantity, NO_VALUE, type DisplayOptions } from '../base/display.js'
import type { TimeUnit } from '../base/units.js'
import { capacityOf, classLabel, isStation, nameOf, own, serviceOf } from '../model/lookup.js'
import type { JobClass, Model, StationNode } from '../model/schema.js'
import { kendallName } from '../network/kendall.js'
import { completingClasses, regionTag, stationTag } from '../results/figures.js'
import {
  JOIN_METRICS,
  REGION_METRICS,
  STATION_METRICS,
  systemMetricsOf,
  type Metric,
  type StationMetric,
  type SystemMetric,
} from '../results/metrics.js'
import type { Percentiles, Result } from '../results/result.js'

/** Null is unbounded or undefined; undefined does not apply. */
export type Cell = string | number | null | undefined

export interface Row<Key extends string = string> {
  id: string
  /** Of a row about one class at a station. */
  classId?: string
  name: string
  /** Where the CSV has another. */
  csvName?: string
  /** "Bottleneck" or "Saturated". */
  tag?: string
  cells: Partial<Record<Key, Cell>>
  /** The keys of the cells that are estimates, whatever the others are. */
  estimated?: string[]
}

export interface Table {
  /** What the rows are: the heading of the first column. */
  subject: string
  /** A column with a `timeUnit` keeps to it, so that its rows can be compared at a glance. */
  columns: (Metric & { key: string; timeUnit?: TimeUnit; csvLabel?: string })[]
  rows: Row[]
}

export function cellText(cell: Cell, { dimension }: Metric, display: DisplayOptions): string {
  if (typeof cell === 'string') return cell
  return dimension ? formatQuantity(cell, dimension, display) : NO_VALUE
}

/** As `cellText`, with a mark on an estimate. */
export function textIn(
  { cells, estimated }: Row,
  column: Table['columns'][number],
  options: DisplayOptions,
): string {
  const cell = cells[column.key]
  const display = column.timeUnit ? { ...options, timeUnit: column.timeUnit } : options
  if (typeof cell !== 'number' || !estimated?.includes(column.key)) return cellText(cell, column, display)
  return `≈ ${cellText(cell, column, { ...display, digits: 3 })}`
}

const estimatesOf = (figures?: { estimatedPercentiles?: Percentiles }) =>
  figures?.estimatedPercentiles && Object.keys(figures.estimatedPercentiles)

/** Columns that apply to no row are left out. */
export function tableOf<Key extends string>(
  subject: string,
  metrics: Record<Key, Metric>,
  rows: Row<Key>[],
  keys = Object.keys(metrics) as Key[],
): Table {
  const used = keys.filter((key) => rows.some(({ cells }) => cells[key] !== undefined))
  return { subject, columns: used.map((key) => ({ key, ...metrics[key] })), rows }
}

function classCells(node: StationNode, result: Result, { id }: JobClass) {
  const mean = serviceOf(node, id)?.mean
  const { visits = 0, demand = 0, residenceTime } = own(own(result.stations, node.id)?.classes, id) ?? {}
  return { service: mean === undefined ? undefined : mean / (node.speed ?? 1), visits, demand, residenceTime }
}

/** With several classes, the figures that belong to one of them are in `stationClassTable`. */
export function stationRow(model: Model, node: StationNode, result: Result): Row<StationMetric> {
  const station = own(result.stations, node.id)
  const { utilization, waitingJobs, waitingTime, waitingTimeVariance, waitProbability } = station ?? {}
  const cells = {
    type: kendallName(model, node),
    ...(model.classes.length === 1 && classCells(node, result, model.classes[0])),
    ...(node.kind === 'queue' && {
      servers: node.servers ?? 1,
      utilization,
      waitingJobs,
      waitingTime,
      waitingTimeVariance,
      waitProbability,
    }),
    ...(node.kind === 'queue' &&
      capacityOf(node) !== undefined && { lossProbability: station?.lossProbability }),
    abandonProbability: station?.abandonProbability,
    throughput: station?.throughput,
    jobs: station?.jobs,
    responseTime: station?.responseTime,
    idleProbability: station?.idleProbability,
    ...station?.estimatedPercentiles,
    ...station?.percentiles,
  }
  return {
    id: node.id,
    name: nameOf(node),
    tag: stationTag(node, result),
    cells,
    estimated: estimatesOf(station),
  }
}

export function stationClassRow(node: StationNode, jobClass: JobClass, result: Result): Row<StationMetric> {
  const { jobs } = own(own(result.stations, node.id)?.classes, jobClass.id) ?? {}
  const cells = { ...classCells(node, result, jobClass), jobs }
  return { id: node.id, classId: jobClass.id, name: `${nameOf(node)} · ${nameOf(jobClass)}`, cells }
}

/** One row for each class at each station that it visits. Empty for a model with one class. */
export function stationClassTable(model: Model, result: Result): Table {
  const rows = (model.classes.length > 1 ? model.nodes.filter(isStation) : []).flatMap((node) =>
    model.classes
      .filter(({ id }) => own(result.stations[node.id].classes, id))
      .map((jobClass) => stationClassRow(node, jobClass, result)),
  )
  return tableOf('Station and class', STATION_METRICS, rows)
}

export function stationTable(model: Model, result: Result, keys?: StationMetric[]): Table {
  const rows = model.nodes.filter(isStation).map((node) => stationRow(model, node, result))
  return tableOf('Station', STATION_METRICS, rows, keys)
}

export function classTable(model: Model, result: Result, keys?: SystemMetric[]): Table {
  const rows = completingClasses(model, result).map((jobClass) => {
    const figures = result.classes[jobClass.id]
    const {
      throughput,
      responseTime,
      jobs,
      lossProbability,
      attempts,
      percentiles,
      estimatedPercentiles,
      bounds,
    } = figures
    return {
      id: jobClass.id,
      name: classLabel(model, jobClass),
      csvName: nameOf(jobClass),
      cells: {
        throughput,
        responseTime,
        jobs,
        lossProbability,
        attempts,
        ...estimatedPercentiles,
        ...percentiles,
        ...((bounds.throughputMax ?? bounds.responseTimeMin) !== null && bounds),
      },
      estimated: estimatesOf(figures),
    }
  })
  return tableOf('Class', systemMetricsOf(model.classes), rows, keys)
}

export function regionTable({ regions = [] }: Model, result: Result): Table {
  const rows = regions.flatMap(({ id, limit, whenFull, ...region }) => {
    const figures = own(result.regions, id)
    const cells = {
      limit,
      ...figures,
      lossProbability: whenFull === 'drop' ? figures?.lossProbability : undefined,
    }
    return figures ? { id, name: nameOf({ id, ...region }), tag: regionTag(id, result), cells } : []
  })
  return tableOf('Region', REGION_METRICS, rows)
}

export function joinTable({ nodes }: Model, result: Result): Table {
  const rows = nodes.flatMap((node) => {
    const figures = own(result.joins, node.id)
    return figures ? { id: node.id, name: nameOf(node), cells: { ...figures } } : []
  })
  return tableOf('Join', JOIN_METRICS, rows)
}

const MAX_JOBS_LISTED = 40

/** The chance of each number of jobs, one column a station. Empty unless distributions were asked for. */
export function jobsTable(model: Model, result: Result): Table {
  const listed = model.nodes.flatMap((node) => {
    const chances = own(result.stations, node.id)?.jobsDistribution
    return chances ? [{ node, chances }] : []
  })
  const length = Math.min(MAX_JOBS_LISTED, Math.max(0, ...listed.map(({ chances }) => chances.length)))
  return {
    subject: 'Jobs present',
    columns: listed.map(({ node }) => ({
      key: node.id,
      label: nameOf(node),
      hint: 'The share of the time.',
      dimension: 'fraction',
    })),
    rows: Array.from({ length }, (_, n) => ({
      id: String(n),
      name: String(n),
      cells: Object.fromEntries(listed.map(({ node, chances }) => [node.id, chances.at(n)])),
    })),
  }
}

/** What fits beside the names in a window or a terminal. */
export const MAIN_STATION_METRICS: StationMetric[] = [
  'type',
  'visits',
  'demand',
  'utilization',
  'throughput',
  'jobs',
  'waitingTime',
  'responseTime',
  'residenceTime',
  'lossProbability',
  'abandonProbability',
]
export const WAITING_METRICS: StationMetric[] = [
  'waitingJobs',
  'waitProbability',
  'lossProbability',
  'idleProbability',
  'waitingTimeVariance',
  'p50',
  'p90',
  'p95',
  'p99',
]
export const MAIN_CLASS_METRICS: SystemMetric[] = [
  'throughput',
  'responseTime',
  'jobs',
  'lossProbability',
  'attempts',
  'p50',
  'p90',
  'p95',
  'p99',
]

export function verdictOf(
  result: Pick<Result, 'status' | 'exact'>,
): 'Saturated' | 'Simulated' | 'Exact' | 'Approximate' {
  if (result.status === 'saturated') return 'Saturated'
  return 'seed' in result ? 'Simulated' : result.exact ? 'Exact' : 'Approximate'
}
