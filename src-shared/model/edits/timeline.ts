// Edits of the load and the staff over time. Every schedule of a model keeps the same number of steps.
import { ModelError } from '../../base/problems.js'
import { sumOf } from '../../base/sums.js'
import { LIMITS, pastLimit } from '../limits.js'
import { findNode } from '../lookup.js'
import type { Model, ModelNode, QueueNode, SourceNode, Timeline } from '../schema.js'
import { rateIn, scheduleOf, serversIn, steadyOf, stepCountOf } from '../timeline.js'
import { patched, updateNode } from './edits.js'

export type Scheduled = SourceNode | QueueNode

/** A node's value in each step, whether or not it changes. */
export function valuesByStep(model: Model, node: Scheduled): number[] {
  return Array.from({ length: stepCountOf(model) }, (_, step) =>
    node.kind === 'source' ? rateIn(node, step) : serversIn(node, step),
  )
}

/** The single value goes, or it would stand for the steady state in place of the busiest step. */
export function withSchedule(model: Model, node: Scheduled, values: number[]): Model {
  return node.kind === 'source'
    ? updateNode(model, node, { rates: values, rate: undefined })
    : updateNode(model, node, { staffing: values, servers: undefined })
}

/** The node keeps its value of the busiest step. With the last schedule, the timeline goes too. */
export function withoutSchedule(model: Model, { id }: Scheduled): Model {
  const steady = findNode(steadyOf(model), id)
  const flat = { ...model, nodes: model.nodes.map((node) => (node.id === id && steady ? steady : node)) }
  return stepCountOf(flat) ? flat : patched(flat, { timeline: undefined })
}

/** Every schedule, made anew with this many steps. */
function rescheduled(
  model: Model,
  steps: number,
  valueIn: (step: number, old: number[], node: ModelNode) => number,
): Model {
  if (steps > LIMITS.steps) throw new ModelError(pastLimit('Too many steps', steps, LIMITS.steps))
  const nodes = model.nodes.map((node) => {
    const anew = (old: number[]) => Array.from({ length: steps }, (_, step) => valueIn(step, old, node))
    if (node.kind === 'source' && node.rates) return { ...node, rates: anew(node.rates) }
    return node.kind === 'queue' && node.staffing ? { ...node, staffing: anew(node.staffing) } : node
  })
  return { ...model, nodes }
}

/** Cuts every schedule short, or carries its last value on. */
export const withStepCount = (model: Model, steps: number) =>
  rescheduled(model, steps, (step, old) => old.at(step) ?? old.at(-1) ?? 0)

/** Boundaries of steps that are this close, as a share of a step, differ only by rounding. */
const SLACK = 1e-9

/**
 * Divides the same hours into steps of another length. The note says what could not be kept.
 * @throws {ModelError} if that takes too many steps.
 */
export function withStepLength(model: Model, length: number): [Model, note: string] {
  const [count, ratio] = [stepCountOf(model), length / (model.timeline?.step ?? length)]
  if (!(ratio > 0 && ratio < Infinity)) return [updateTimeline(model, { step: length }), '']
  const steps = Math.ceil((count / ratio) * (1 - SLACK))
  const averaged = new Set<ModelNode['kind']>()
  const edited = rescheduled(model, steps, (step, old, { kind }) => {
    // The new step runs from `start` to `end`, counted in old steps.
    const [start, end] = [step * ratio, Math.min(count, (step + 1) * ratio)]
    const first = Math.floor(start + SLACK)
    const values = old.slice(first, Math.max(first + 1, Math.ceil(end - SLACK)))
    const isEven = values.every((value) => value === values[0])
    if (!isEven) averaged.add(kind)
    if (isEven && (kind === 'queue' || end - start > ratio * (1 - SLACK))) return values.at(0) ?? 0
    const total = sumOf(
      values.map((value, at) => value * (Math.min(end, first + at + 1) - Math.max(start, first + at))),
    )
    return kind === 'queue'
      ? Math.ceil(total / (end - start) - SLACK)
      : Number((total / ratio).toPrecision(12))
  })
  const notes = [
    averaged.has('source') &&
      'Where a step spans several rates it has their mean, which keeps the number of arrivals but flattens peaks.',
    averaged.has('queue') && 'Where a step spans several numbers of servers it has their mean, rounded up.',
    steps * ratio > count * (1 + SLACK) &&
      'The last step now ends later, and its arrivals are spread over it.',
  ]
  return [updateTimeline(edited, { step: length }), notes.filter(Boolean).join(' ')]
}

export function updateTimeline(model: Model, patch: Partial<Timeline>): Model {
  return { ...model, timeline: patched({ step: 3600, ...model.timeline }, patch) }
}

export interface NewSchedule extends Omit<Timeline, 'repeats'> {
  values: number[]
}

/** The other nodes whose schedules are for other steps than these. */
export function misfitsOf(model: Model, node: Scheduled, { step, start, values }: NewSchedule): Scheduled[] {
  const { timeline } = model
  const isSameStart = start === undefined || (timeline?.start ?? start) === start
  if (timeline?.step === step && isSameStart && stepCountOf(model) === values.length) return []
  return model.nodes.filter((other): other is Scheduled => other.id !== node.id && !!scheduleOf(other))
}

/** Puts a node on a schedule, whose steps become the timeline's. Its misfits keep their values of the busiest step. */
export function withNewSchedule(model: Model, node: Scheduled, schedule: NewSchedule): Model {
  const { step, start = model.timeline?.step === step ? model.timeline.start : undefined, values } = schedule
  const misfits = new Set(misfitsOf(model, node, schedule).map(({ id }) => id))
  const steady = steadyOf(model).nodes
  const nodes = model.nodes.map((each, n) => (misfits.has(each.id) ? steady[n] : each))
  return updateTimeline(withSchedule({ ...model, nodes }, node, values), { step, start })
}

/** Half-hours from 08:00 as shares of the peak: a rise in the morning, a dip at lunch and a lower afternoon. */
const WORKING_DAY = [
  0.3, 0.5, 0.72, 0.9, 1, 1, 0.95, 0.85, 0.7, 0.62, 0.68, 0.8, 0.88, 0.9, 0.85, 0.75, 0.62, 0.5, 0.38, 0.25,
]
const BURST = [1, 1, 2.5, 1, 1, 1, 1, 1, 1, 1, 1, 1]
/** A burst lasts about this many service times, which is long enough to fill a queue. */
const BURST_SERVICES = 100
const ROUND_STEPS = [1, 10, 60, 300, 900, 3600]

/** The day peaks at the source's rate, and the burst rises from it. */
export function startingSchedule(model: Model, source: SourceNode, shape: 'day' | 'burst'): NewSchedule {
  const steady = findNode(steadyOf(model), source.id)
  const rate = (steady?.kind === 'source' && steady.rate) || 1
  const scaled = (shares: number[]) => shares.map((share) => Number((share * rate).toPrecision(12)))
  if (shape === 'day') return { step: 1800, start: '08:00', values: scaled(WORKING_DAY) }
  const service = model.nodes.reduce(
    (longest, node) => Math.max(longest, (node.kind === 'queue' && node.service?.mean) || 0),
    0,
  )
  return { step: ROUND_STEPS.find((step) => step >= BURST_SERVICES * service) ?? 3600, values: scaled(BURST) }
}
