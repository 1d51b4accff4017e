// The shape of a model file. Keys are written in the order in which they stand here.
// Whether the values make sense is a separate question (checks.ts): an unfinished drawing is a valid file.
import * as z from 'zod/mini'
import { TIME_UNITS } from '../base/units.js'

export const FORMAT = 'sojourn-model'
/** The newest. A file is written as version 1 unless it uses something that version 1 lacks. */
export const VERSION = 2
export const ID_PATTERN = /^[A-Za-z][A-Za-z0-9_-]*$/

export const DISTRIBUTIONS = [
  'exponential',
  'deterministic',
  'erlang',
  'hyperexponential',
  'coxian',
  'lognormal',
  'general',
  'empirical',
] as const
export const DISCIPLINES = ['fcfs', 'lcfs', 'random', 'ps'] as const
export const PRIORITY_RULES = ['non-preemptive', 'preemptive'] as const
export const ROUTING_RULES = ['probability', 'round-robin', 'shortest-queue'] as const

const id = z.string().check(z.regex(ID_PATTERN))
const text = z.optional(z.string())
const flag = z.optional(z.boolean())
const number = z.optional(z.number())
const numbers = z.optional(z.array(z.number()))
const numberById = z.optional(z.record(z.string(), z.number()))

const shape = {
  distribution: z.optional(z.enum(DISTRIBUTIONS)),
  phases: number,
  p: number,
  phaseMeans: numbers,
  continue: numbers,
  scv: number,
  values: numbers,
}
export const shapeSchema = z.object(shape)
export const serviceSchema = z.object({ mean: number, ...shape })
export const positionSchema = z.object({ x: z.number(), y: z.number() })

const position = z.optional(positionSchema)
const routing = z.optional(z.enum(ROUTING_RULES))
const duration = z.optional(serviceSchema)
const durationByClass = z.optional(z.record(z.string(), serviceSchema))
const served = { service: duration, serviceByClass: durationByClass, speed: number }

export const nodeSchemas = {
  source: z.object({
    id,
    kind: z.literal('source'),
    name: text,
    class: text,
    rate: number,
    rates: numbers,
    interarrival: z.optional(shapeSchema),
    batch: z.optional(z.union([z.number(), z.array(z.number())])),
    routing,
    position,
  }),
  queue: z.object({
    id,
    kind: z.literal('queue'),
    name: text,
    ...served,
    servers: number,
    staffing: numbers,
    capacity: number,
    waitingRoom: number,
    whenFull: z.optional(z.enum(['drop', 'block'])),
    discipline: z.optional(z.enum(DISCIPLINES)),
    priorities: z.optional(z.enum(PRIORITY_RULES)),
    patience: duration,
    patienceByClass: durationByClass,
    speedups: numbers,
    cost: number,
    routing,
    position,
  }),
  delay: z.object({
    id,
    kind: z.literal('delay'),
    name: text,
    ...served,
    think: flag,
    /** Its times are from traces, and hold their waiting. */
    measured: flag,
    routing,
    position,
  }),
  router: z.object({
    id,
    kind: z.literal('router'),
    name: text,
    switch: z.optional(z.record(z.string(), z.record(z.string(), z.number()))),
    routing,
    position,
  }),
  fork: z.object({ id, kind: z.literal('fork'), name: text, position }),
  join: z.object({ id, kind: z.literal('join'), name: text, waitFor: number, routing, position }),
  sink: z.object({ id, kind: z.literal('sink'), name: text, position }),
}

export const timeoutSchema = z.object({ after: number, retries: number, backoff: duration, cancels: flag })

/** What the traces said of a class's requests. */
const measuredSchema = z.object({
  requests: z.number(),
  rate: z.number(),
  mean: z.number(),
  p50: z.number(),
  p95: z.number(),
})

export const classSchemas = {
  open: z.object({
    id,
    kind: z.literal('open'),
    name: text,
    priority: number,
    timeout: z.optional(timeoutSchema),
    measured: z.optional(measuredSchema),
    visits: numberById,
  }),
  closed: z.object({
    id,
    kind: z.literal('closed'),
    name: text,
    population: number,
    reference: text,
    priority: number,
    visits: numberById,
  }),
}

export const routeSchema = z.object({
  from: z.string(),
  to: z.string(),
  probability: number,
  probabilityByClass: numberById,
  copies: number,
  background: flag,
  /** A point that its line is drawn through, from the centre of the node that it leaves. */
  bend: position,
})

export const regionSchema = z.object({
  id,
  name: text,
  nodes: z.array(z.string()),
  limit: number,
  whenFull: z.optional(z.enum(['wait', 'drop'])),
})

export const timelineSchema = z.object({ step: z.number(), start: text, repeats: flag })

export const scenarioSchema = z.object({
  name: z.string(),
  set: z.record(z.string(), z.union([z.number(), z.string()])),
})

export const annotationSchema = z.object({ text: z.string(), position: positionSchema })

const quantity = z.union([z.number(), z.string()])

export const sweepSchema = z.object({
  parameter: z.string(),
  from: z.optional(quantity),
  to: z.optional(quantity),
  step: z.optional(quantity),
  /** In place of a range. */
  values: numbers,
  metrics: z.optional(z.array(z.string())),
})

const { source, queue, delay, router, fork, join, sink } = nodeSchemas

export const modelSchema = z.object({
  /** Lets an editor find the JSON Schema. */
  $schema: text,
  format: z.literal(FORMAT),
  version: z.literal([1, VERSION]),
  name: text,
  notes: text,
  timeUnit: z.optional(z.enum(TIME_UNITS)),
  classes: z.array(z.discriminatedUnion('kind', [classSchemas.open, classSchemas.closed])),
  nodes: z.array(z.discriminatedUnion('kind', [source, queue, delay, router, fork, join, sink])),
  routes: z.array(routeSchema),
  regions: z.optional(z.array(regionSchema)),
  timeline: z.optional(timelineSchema),
  annotations: z.optional(z.array(annotationSchema)),
  goals: z.optional(z.array(z.string())),
  growth: number,
  // Each is checked when it is run, so that one that is not understood is still kept.
  sweeps: z.optional(z.array(z.unknown())),
  scenarios: z.optional(z.array(scenarioSchema)),
})

export type Model = z.infer<typeof modelSchema>
export type JobClass = Model['classes'][number]
export type OpenClass = z.infer<typeof classSchemas.open>
export type ClosedClass = z.infer<typeof classSchemas.closed>
export type ModelNode = Model['nodes'][number]
export type NodeKind = ModelNode['kind']
export type SourceNode = z.infer<typeof source>
export type QueueNode = z.infer<typeof queue>
export type DelayNode = z.infer<typeof delay>
export type RouterNode = z.infer<typeof router>
export type JoinNode = z.infer<typeof join>
export type StationNode = QueueNode | DelayNode
export type Route = z.infer<typeof routeSchema>
export type Region = z.infer<typeof regionSchema>
export type Timeline = z.infer<typeof timelineSchema>
export type Timeout = z.infer<typeof timeoutSchema>
export type Service = z.infer<typeof serviceSchema>
export type Shape = z.infer<typeof shapeSchema>
export type Position = z.infer<typeof positionSchema>
export type Scenario = z.infer<typeof scenarioSchema>
export type Annotation = z.infer<typeof annotationSchema>
export type Sweep = z.infer<typeof sweepSchema>
export type Distribution = (typeof DISTRIBUTIONS)[number]
export type Discipline = (typeof DISCIPLINES)[number]
export type PriorityRule = (typeof PRIORITY_RULES)[number]
export type RoutingRule = (typeof ROUTING_RULES)[number]
