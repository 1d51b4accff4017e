// Conditions on metrics, such as `jobs.responseTime<=200ms`.
import { formatForEditing, formatQuantity, type DisplayOptions } from '../base/display.js'
import { ModelError, orFault } from '../base/problems.js'
import { parseQuantity } from '../base/units.js'
import type { Model } from '../model/schema.js'
import { findMetric, metricLabel, type MetricRef } from './metric-refs.js'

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

/** Those that can be read. */
export const conditionsIn = (model: Model, texts: string[] = []) =>
  texts.flatMap((text) => orFault(() => parseCondition(model, text)).value ?? [])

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

/** Such as a floor on the servers' occupancy: it takes fewer servers to meet, not more. */
export function wantsFewer({ metric, comparison }: Condition): boolean {
  const risesWithServers =
    metric.tail?.kind.endsWith('Within') === true || ['throughput', 'idleProbability'].includes(metric.field)
  return comparison.startsWith('<') === risesWithServers
}

export function unavailable({ name }: MetricRef): string {
  return `No formula gives ${name} in this model. Simulate it.`
}
