// The numbers of a model that can be set by name: `cpu.service`, `jobs.population`, `cpu->disk.probability`.
import { ModelError } from '../../base/problems.js'
import { nearNames } from '../../base/suggestions.js'
import { sumOf } from '../../base/sums.js'
import { parseCount, parseQuantity, type Dimension } from '../../base/units.js'
import {
  arrivalRateOf,
  capacityOf,
  classLabel,
  isStation,
  nameOf,
  routeKey,
  serviceOf,
  sourcesOf,
} from '../lookup.js'
import * as ranges from '../ranges.js'
import type { JobClass, Model, ModelNode, QueueNode, SourceNode, StationNode, Timeout } from '../schema.js'
import { sharesOf } from '../shares.js'
import { steadyOf } from '../timeline.js'
import { patched, updateClass, updateNode, updateRoute } from './edits.js'
import { updateRegion } from './regions.js'

export interface Parameter {
  name: string
  /** The id of its class or node, or the key of its route, and how people call that. */
  owner: string
  ownerName: string
  field: keyof typeof KINDS
  label: string
  dimension: Dimension
  isWhole: boolean
  range: ranges.Range
  /** In the model that it was found in. Absent for a capacity without a limit. */
  value: number | undefined
  set: (model: Model, value: number) => Model
}

const kind = (label: string, dimension: Dimension, range: ranges.Range, isWhole = false) => ({
  label,
  dimension,
  range,
  isWhole,
})

const KINDS = {
  rate: kind('Arrival rate', 'rate', ranges.notNegative),
  population: kind('Population', 'number', ranges.population, true),
  service: kind('Service time', 'time', ranges.notNegative),
  speed: kind('Speed', 'number', ranges.positive),
  servers: kind('Servers', 'number', ranges.serverCount, true),
  capacity: kind('Capacity', 'number', ranges.capacity, true),
  waitingRoom: kind('Waiting room', 'number', ranges.waitingRoom, true),
  patience: kind('Patience', 'time', ranges.positive),
  limit: kind('Slots', 'number', ranges.capacity, true),
  waitFor: kind('Tasks waited for', 'number', ranges.capacity, true),
  timeout: kind('Time-out', 'time', ranges.positive),
  retries: kind('Retries', 'number', ranges.retries, true),
  probability: kind('Probability', 'fraction', ranges.probability),
}

function newParameter(
  owner: { id: string; name?: string },
  field: Parameter['field'],
  value: number | undefined,
  set: Parameter['set'],
): Parameter {
  return {
    name: `${owner.id}.${field}`,
    owner: owner.id,
    ownerName: nameOf(owner),
    field,
    ...KINDS[field],
    value,
    set,
  }
}

/** "CPU: service time" */
export const parameterLabel = ({ ownerName, label }: Pick<Parameter, 'ownerName' | 'label'>) =>
  `${ownerName}: ${label.toLowerCase()}`

/** Sets the mean for every class, and keeps each one's shape. */
function withMean(model: Model, node: StationNode, mean: number): Model {
  const byClass = node.serviceByClass && Object.entries(node.serviceByClass)
  return updateNode(model, node, {
    service: byClass && !node.service ? undefined : { ...node.service, mean },
    serviceByClass: byClass && Object.fromEntries(byClass.map(([id, service]) => [id, { ...service, mean }])),
  })
}

/** Sets the sources' total rate. They keep their proportions, and rates by step keep their shape. */
function withTotalRate(model: Model, sources: SourceNode[], rate: number): Model {
  const steady = steadyOf(model).nodes
  const ids = new Set(sources.map(({ id }) => id))
  const rates = steady.map((node) => (node.kind === 'source' && ids.has(node.id) ? (node.rate ?? 0) : 0))
  const total = sumOf(rates)
  const nodes = model.nodes.map((node, n) => {
    if (node.kind !== 'source' || !ids.has(node.id)) return node
    const scaled = (value: number) => rate * (total > 0 ? value / total : 1 / ids.size)
    const isScheduled = node.rates && model.timeline
    return patched(node, {
      rate: isScheduled && node.rate === undefined ? undefined : scaled(rates[n]),
      rates: node.rates?.map(scaled),
    })
  })
  return { ...model, nodes }
}

export const withArrivalRate = (model: Model, classId: string, rate: number) =>
  withTotalRate(model, sourcesOf(model, classId), rate)

function classParameters(model: Model, jobClass: JobClass): Parameter[] {
  const { id } = jobClass
  const owner = { id, name: classLabel(model, jobClass) }
  if (jobClass.kind === 'closed')
    return [
      newParameter(owner, 'population', jobClass.population, (m, population) =>
        updateClass(m, jobClass, { population }),
      ),
    ]
  // A class that jobs only turn into has no arrivals.
  if (!sourcesOf(model, id).length && model.nodes.some((node) => node.kind === 'router' && node.switch))
    return []
  const { timeout } = jobClass
  const withTimeout = (m: Model, patch: Timeout) =>
    updateClass(m, jobClass, { timeout: { ...timeout, ...patch } })
  return [
    newParameter(owner, 'rate', arrivalRateOf(model, id), (m, rate) => withArrivalRate(m, id, rate)),
    newParameter(owner, 'timeout', timeout?.after, (m, after) => withTimeout(m, { after })),
    newParameter(owner, 'retries', timeout && (timeout.retries ?? 0), (m, retries) =>
      withTimeout(m, { retries }),
    ),
  ]
}

/** Sets the mean for every class that has a patience of its own, or else for all. */
function withPatience(model: Model, node: QueueNode, mean: number): Model {
  const byClass = node.patienceByClass && Object.entries(node.patienceByClass)
  return updateNode(model, node, {
    patience: byClass && !node.patience ? undefined : { ...node.patience, mean },
    patienceByClass: byClass && Object.fromEntries(byClass.map(([id, each]) => [id, { ...each, mean }])),
  })
}

function queueParameters(node: QueueNode): Parameter[] {
  const patience = (node.patience ?? Object.values(node.patienceByClass ?? {}).at(0))?.mean
  const set = (patch: Partial<QueueNode>, model: Model) => updateNode(model, node, patch)
  return [
    // One number of servers takes the place of a staffing by step.
    newParameter(node, 'servers', node.servers ?? 1, (m, servers) =>
      set({ servers, staffing: undefined }, m),
    ),
    newParameter(node, 'capacity', capacityOf(node), (m, capacity) =>
      set({ capacity, waitingRoom: undefined }, m),
    ),
    newParameter(node, 'waitingRoom', node.waitingRoom, (m, waitingRoom) =>
      set({ waitingRoom, capacity: undefined }, m),
    ),
    newParameter(node, 'patience', patience, (m, mean) => withPatience(m, node, mean)),
  ]
}

function nodeParameters(node: ModelNode): Parameter[] {
  const field = (key: Parameter['field'], now: number | undefined) =>
    newParameter(node, key, now, (model, value) => updateNode(model, node, { [key]: value }))
  if (node.kind === 'source')
    return [newParameter(node, 'rate', node.rate, (m, rate) => withTotalRate(m, [node], rate))]
  if (node.kind === 'join') return [field('waitFor', node.waitFor)]
  if (!isStation(node)) return []
  const mean = (node.service ?? Object.values(node.serviceByClass ?? {}).at(0))?.mean
  const common = [
    newParameter(node, 'service', mean, (m, value) => withMean(m, node, value)),
    field('speed', node.speed ?? 1),
  ]
  return node.kind === 'delay' ? common : [...common, ...queueParameters(node)]
}

/** `cpu.browse.service`: one class's time at a station. */
function classTimeParameters(model: Model, node: ModelNode): Parameter[] {
  if (!isStation(node) || model.classes.length < 2) return []
  return model.classes.map((jobClass) => {
    const service = serviceOf(node, jobClass.id)
    const owner = { id: `${node.id}.${jobClass.id}`, name: `${nameOf(node)} · ${nameOf(jobClass)}` }
    return newParameter(owner, 'service', service?.mean, (m, mean) =>
      updateNode(m, node, {
        serviceByClass: { ...node.serviceByClass, [jobClass.id]: { ...service, mean } },
      }),
    )
  })
}

function routeParameters(model: Model): Parameter[] {
  const names = new Map(model.nodes.map((node) => [node.id, nameOf(node)]))
  const shares = model.classes.length ? sharesOf(model, model.classes[0]).ofRoute : undefined
  const forks = new Set(model.nodes.flatMap(({ id, kind }) => (kind === 'fork' ? id : [])))
  return model.routes.flatMap((route, r) => {
    if (forks.has(route.from)) return []
    const owner = {
      id: routeKey(route),
      name: `${names.get(route.from) ?? route.from} → ${names.get(route.to) ?? route.to}`,
    }
    return newParameter(owner, 'probability', shares?.[r], (m, probability) =>
      updateRoute(m, owner.id, { probability, probabilityByClass: undefined }),
    )
  })
}

export function parametersOf(given: Model): Parameter[] {
  const model = steadyOf(given)
  return [
    ...model.classes.flatMap((each) => classParameters(model, each)),
    ...model.nodes.flatMap(nodeParameters),
    ...(model.regions ?? []).map((region) =>
      newParameter(region, 'limit', region.limit, (m, limit) => updateRegion(m, region.id, { limit })),
    ),
    ...model.nodes.flatMap((node) => classTimeParameters(model, node)),
    ...routeParameters(model),
  ]
}

export function findParameter(model: Model, name: string): Parameter {
  const parameters = parametersOf(model)
  const found = parameters.find((each) => each.name === name.trim())
  if (found) return found
  throw new ModelError(
    `The model has no parameter "${name}".${nearNames(
      name,
      parameters.map((each) => each.name),
    )}`,
  )
}

export function parseValue(
  parameter: Pick<Parameter, 'name' | 'isWhole' | 'dimension' | 'range'>,
  given: number | string,
): number {
  const fail = (cause: string) => new ModelError(`${parameter.name}: ${cause}`)
  let value: number
  try {
    if (typeof given === 'number') value = given
    else value = parameter.isWhole ? parseCount(given) : parseQuantity(given, parameter.dimension)
  } catch (error) {
    throw error instanceof ModelError ? fail(error.message) : error
  }
  const fault = parameter.range(value)
  if (fault) throw fail(`the value ${fault}, but it is ${given}.`)
  return value
}
