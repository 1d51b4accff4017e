// Metrics such as `db.utilization`, and conditions on them such as `jobs.responseTime<=200ms`.
import { formatForEditing, formatQuantity, type DisplayOptions } from '../base/display.js'
import { ModelError } from '../base/problems.js'
import { nearNames } from '../base/suggestions.js'
import { parseQuantity, type Dimension } from '../base/units.js'
import { isStation, nameOf, own } from '../model/lookup.js'
import type { JobClass, Model, StationNode } from '../model/schema.js'
import { STATION_METRICS, systemMetricsOf } from './metrics.js'
import type { Result } from './result.js'

const PERCENTILES = ['p50', 'p90', 'p95', 'p99'] as const
const CLASS_FIELDS = [
  'responseTime',
  'throughput',
  'jobs',
  'lossProbability',
  ...PERCENTILES,
  'throughputMax',
  'responseTimeMin',
] as const
const STATION_FIELDS = [
  'utilization',
  'responseTime',
  'waitingTime',
  'throughput',
  'jobs',
  'waitingJobs',
  'lossProbability',
  'waitProbability',
  'idleProbability',
  'waitingTimeVariance',
  ...PERCENTILES,
] as const

export interface MetricRef {
  name: string
  owner: string
  ownerName: string
  isClass: boolean
  field: string
  label: string
  dimension: Dimension
}

function metricsOfOwner(owner: JobClass | StationNode): MetricRef[] {
  const isClass = owner.kind === 'open' || owner.kind === 'closed'
  const described = isClass
    ? CLASS_FIELDS.map((field) => ({ field, ...systemMetricsOf([owner])[field] }))
    : STATION_FIELDS.map((field) => ({ field, ...STATION_METRICS[field] }))
  return described.map(({ field, label, dimension = 'number' }) => ({
    name: `${owner.id}.${field}`,
    owner: owner.id,
    ownerName: nameOf(owner),
    isClass,
    field,
    label,
    // A delay's utilisation is a number of jobs.
    dimension: owner.kind === 'delay' && field === 'utilization' ? 'number' : dimension,
  }))
}

const ownersOf = ({ classes, nodes }: Model) => [...classes, ...nodes.filter(isStation)]

export const metricsOf = (model: Model) => ownersOf(model).flatMap(metricsOfOwner)

/** "Database: utilisation" */
export const metricLabel = ({ ownerName, label }: MetricRef) => `${ownerName}: ${label.toLowerCase()}`

/** @throws {ModelError} listing the near ones. */
export function findMetric(model: Model, given: string): MetricRef {
  const name = given
    .trim()
    .replace(/\.(percentiles|bounds)\./, '.')
    .replace(/\.utilisation$/, '.utilization')
  const owner = ownersOf(model).find(({ id }) => name.startsWith(`${id}.`))
  const found = owner && metricsOfOwner(owner).find((metric) => metric.name === name)
  if (found) return found
  throw new ModelError(
    `The model has no metric "${given.trim()}".${nearNames(
      name,
      metricsOf(model).map((metric) => metric.name),
    )}`,
  )
}

/** Null where it is unbounded or the model is saturated; undefined where the method cannot give it. */
export function metricValue(result: Result, { owner, isClass, field }: MetricRef): number | null | undefined {
  const figures = isClass ? own(result.classes, owner) : own(result.stations, owner)
  const places = [figures, figures?.percentiles, figures && 'bounds' in figures ? figures.bounds : undefined]
  for (const place of places as (Record<string, number | null> | undefined)[])
    if (place && field in place) return place[field]
  if (result.status === 'saturated' || figures?.responseTime === null) return null
  return field === 'lossProbability' ? 0 : undefined
}

export function needsPercentiles(names: string[] = []): boolean {
  return names.some((name) => /\.(p\d\d|waitingTimeVariance|waitProbability|idleProbability)\b/.test(name))
}

export const COMPARISONS = { '<=': '≤', '<': '<', '>=': '≥', '>': '>' }
export type Comparison = keyof typeof COMPARISONS

export interface Condition {
  text: string
  metric: MetricRef
  comparison: Comparison
  limit: number
}

export function parseCondition(model: Model, text: string): Condition {
  const parts = /^([^<>=]+)(<=|>=|<|>)([^<>=]+)$/.exec(text.replace('≤', '<=').replace('≥', '>='))
  if (!parts)
    throw new ModelError(
      `"${text}" is not a condition. Write it as jobs.responseTime<=200ms, with <, <=, > or >=.`,
    )
  const metric = findMetric(model, parts[1])
  try {
    const limit = parseQuantity(parts[3], metric.dimension)
    if (metric.dimension === 'fraction' && limit > 1 && !parts[3].includes('%'))
      throw new ModelError(`${limit} would be ${limit * 100}%. Write ${limit}% or ${limit / 100}.`)
    return { text, metric, comparison: parts[2] as Comparison, limit }
  } catch (error) {
    throw error instanceof ModelError ? new ModelError(`${text}: ${error.message}`) : error
  }
}

export function conditionText({ metric, comparison, limit }: Omit<Condition, 'text'>): string {
  return `${metric.name}${comparison}${formatForEditing(limit, metric.dimension).replace(' ', '').replace('µ', 'u')}`
}

export function conditionLabel({ metric, comparison, limit }: Condition, display: DisplayOptions): string {
  return `${metricLabel(metric)} ${COMPARISONS[comparison]} ${formatQuantity(limit, metric.dimension, { ...display, digits: 7 })}`
}

/** Values this close to a limit are on it. */
const ROUNDING = 1e-12

export function holds({ comparison, limit }: Condition, value: number | null | undefined): boolean {
  if (typeof value !== 'number') return false
  if (Math.abs(value - limit) <= ROUNDING * limit) return comparison.endsWith('=')
  return comparison.startsWith('<') === value < limit
}

export function unavailable({ name }: MetricRef): string {
  return `No exact formula gives ${name} in this model. Use a mean, or simulate it.`
}
