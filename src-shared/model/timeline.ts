// A model's load and staff over time, and the plain models that stand for one step of it.
import { sumOf } from '../base/sums.js'
import { batchMoments } from './lookup.js'
import type { Model, ModelNode, QueueNode, SourceNode, Timeline } from './schema.js'

/** A source's rates or a queue's staffing. */
export const scheduleOf = (node: ModelNode) =>
  node.kind === 'source' ? node.rates : node.kind === 'queue' ? node.staffing : undefined

/** 0 unless the model has a timeline and something that changes along it. */
export function stepCountOf({ timeline, nodes }: Model): number {
  return timeline ? nodes.reduce((most, node) => Math.max(most, scheduleOf(node)?.length ?? 0), 0) : 0
}

export const hasTimeline = (model: Model): model is Model & { timeline: Timeline } => stepCountOf(model) > 0

export const rateIn = (source: SourceNode, step: number) => source.rates?.at(step) ?? source.rate ?? 0
export const serversIn = (queue: QueueNode, step: number) => queue.staffing?.at(step) ?? queue.servers ?? 1

/** Jobs a second from these nodes' sources. */
export function jobRateIn(nodes: ModelNode[], step: number): number {
  return sumOf(nodes.map((node) => (node.kind === 'source' ? rateIn(node, step) * batchMoments(node)[0] : 0)))
}

/** The step with the most arriving jobs; of several, the one with the fewest servers. One with a closed queue goes last. */
export function busiestStepOf(model: Model): number {
  const sources = model.nodes.filter((node) => node.kind === 'source')
  const staffings = model.nodes.flatMap((node) =>
    node.kind === 'queue' && node.staffing ? [node.staffing] : [],
  )
  const steps = Array.from({ length: stepCountOf(model) }, (_, step) => {
    const servers = staffings.map((staffing) => staffing[step])
    return { step, rate: jobRateIn(sources, step), servers: servers.includes(0) ? Infinity : sumOf(servers) }
  })
  return steps.sort((a, b) => b.rate - a.rate || a.servers - b.servers || 0).at(0)?.step ?? 0
}

/** The model without its timeline, with one value in place of each schedule. */
export function flattened(
  model: Model,
  rateOf: (source: SourceNode) => number,
  serversOf: (queue: QueueNode) => number,
): Model {
  const without = <T extends object>(item: T, key: keyof T) =>
    Object.fromEntries(Object.entries(item).filter(([each]) => each !== key)) as T
  const nodes = model.nodes.map((node) => {
    if (node.kind === 'source' && node.rates) return { ...without(node, 'rates'), rate: rateOf(node) }
    if (node.kind === 'queue' && node.staffing)
      return { ...without(node, 'staffing'), servers: serversOf(node) }
    return node
  })
  return { ...without(model, 'timeline'), nodes }
}

/** As if one step lasted for ever. A queue that is closed then has 0 servers, which cannot be solved. */
export const modelInStep = (model: Model, step: number) =>
  flattened(
    model,
    (source) => rateIn(source, step),
    (queue) => serversIn(queue, step),
  )

const steadyModels = new WeakMap<Model, Model>()

/** What questions about the steady state are asked of: `rate` and `servers` or, without them, those of the busiest step. */
export function steadyOf(model: Model): Model {
  if (!model.timeline) return model
  const known = steadyModels.get(model)
  if (known) return known
  const busiest = busiestStepOf(model)
  const steady = flattened(
    model,
    (source) => source.rate ?? rateIn(source, busiest),
    (queue) => queue.servers ?? Math.max(1, serversIn(queue, busiest)),
  )
  steadyModels.set(model, steady)
  return steady
}

/** Every arrival rate, in every step, multiplied. */
export const withRatesScaled = (model: Model, factor: number): Model => ({
  ...model,
  nodes: model.nodes.map((node) =>
    node.kind === 'source'
      ? {
          ...node,
          ...(node.rate !== undefined && { rate: node.rate * factor }),
          ...(node.rates && { rates: node.rates.map((rate) => rate * factor) }),
        }
      : node,
  ),
})
