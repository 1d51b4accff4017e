// The numbers of a model that can be set by name: `cpu.service`, `jobs.population`, `cpu->disk.probability`.
import { updateClass, updateNode, updateRoute } from './edits.js'
import { arrivalRateOf, isStation, routeKey, sourcesOf } from './lookup.js'
import { ModelError } from './problems.js'
import * as ranges from './ranges.js'
import type { JobClass, Model, ModelNode, Route, StationNode } from './schema.js'
import { ROUNDING, statedShare } from './shares.js'
import { didYouMean, shortList } from './suggestions.js'
import { parseCount, parseQuantity, type Dimension } from './units.js'

export interface Parameter {
  name: string
  dimension: Dimension
  isWhole: boolean
  range: ranges.Range
  set(model: Model, value: number): Model
}

type Kind = Pick<Parameter, 'dimension' | 'isWhole' | 'range'>

const RATE: Kind = { dimension: 'rate', isWhole: false, range: ranges.notNegative }
const TIME: Kind = { dimension: 'time', isWhole: false, range: ranges.notNegative }
const FACTOR: Kind = { dimension: 'number', isWhole: false, range: ranges.positive }
const SHARE: Kind = { dimension: 'fraction', isWhole: false, range: ranges.probability }
const count = (range: ranges.Range): Kind => ({ dimension: 'number', isWhole: true, range })

/** Sets the mean for every class, and keeps each one's shape. */
function withMean(model: Model, node: StationNode, mean: number): Model {
  const byClass = node.serviceByClass && Object.entries(node.serviceByClass)
  return updateNode(model, node, {
    service: byClass && !node.service ? undefined : { ...node.service, mean },
    serviceByClass: byClass && Object.fromEntries(byClass.map(([id, service]) => [id, { ...service, mean }])),
  })
}

/** Sets a class's total rate. Its sources keep their proportions. */
export function withArrivalRate(model: Model, classId: string, rate: number): Model {
  const sources = new Set<ModelNode>(sourcesOf(model, classId))
  const total = arrivalRateOf(model, classId)
  const nodes = model.nodes.map((node) =>
    node.kind === 'source' && sources.has(node)
      ? { ...node, rate: rate * (total > 0 ? (node.rate ?? 0) / total : 1 / sources.size) }
      : node,
  )
  return { ...model, nodes }
}

function classParameters(jobClass: JobClass): Parameter[] {
  const { id } = jobClass
  if (jobClass.kind === 'open')
    return [{ name: `${id}.rate`, ...RATE, set: (m, rate) => withArrivalRate(m, id, rate) }]
  const set = (m: Model, population: number) => updateClass(m, jobClass, { population })
  return [{ name: `${id}.population`, ...count(ranges.population), set }]
}

function nodeParameters(node: ModelNode): Parameter[] {
  const field = (key: string, kind: Kind): Parameter => ({
    name: `${node.id}.${key}`,
    ...kind,
    set: (model, value) => updateNode(model, node, { [key]: value }),
  })
  if (node.kind === 'source') return [field('rate', RATE)]
  if (!isStation(node)) return []
  const service: Parameter = {
    name: `${node.id}.service`,
    ...TIME,
    set: (m, mean) => withMean(m, node, mean),
  }
  const common = [service, field('speed', FACTOR)]
  if (node.kind === 'delay') return common
  return [...common, field('servers', count(ranges.serverCount)), field('capacity', count(ranges.capacity))]
}

function routeParameter(route: Route): Parameter {
  const key = routeKey(route)
  const set = (model: Model, probability: number) =>
    updateRoute(model, key, { probability, probabilityByClass: undefined })
  return { name: `${key}.probability`, ...SHARE, set }
}

export function parametersOf(model: Model): Parameter[] {
  return [
    ...model.classes.flatMap(classParameters),
    ...model.nodes.flatMap(nodeParameters),
    ...model.routes.map(routeParameter),
  ]
}

export function findParameter(model: Model, name: string): Parameter {
  const parameters = parametersOf(model)
  const found = parameters.find((parameter) => parameter.name === name)
  if (found) return found
  const names = parameters.map((parameter) => parameter.name)
  const siblings = names.filter((each) => each.startsWith(`${name.split('.')[0]}.`))
  const hint = didYouMean(name, names, 3) || ` Try ${shortList(siblings.length ? siblings : names, 6)}.`
  throw new ModelError(`The model has no parameter "${name}".${names.length ? hint : ''}`)
}

export function parseValue(parameter: Parameter, given: number | string): number {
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

/** Scales the stated siblings of routes that were set, where their node's shares no longer make up 1. */
function rebalanced(model: Model, setNames: ReadonlySet<string>): Model {
  const isSet = (route: Route) => setNames.has(`${routeKey(route)}.probability`)
  let balanced = model
  for (const from of new Set(model.routes.filter(isSet).map((route) => route.from))) {
    const routes = model.routes.filter((route) => route.from === from)
    const siblings = routes.filter((route) => !isSet(route))
    const stated = siblings.filter((route) => route.probability !== undefined || route.probabilityByClass)
    const sum = (list: Route[], id: string) =>
      list.reduce((total, route) => total + (statedShare(route, id) ?? 0), 0)
    const shareFor = (route: Route, id: string) => {
      const [left, claimed] = [Math.max(0, 1 - sum(routes.filter(isSet), id)), sum(stated, id)]
      const share = statedShare(route, id) ?? 0
      if (stated.length < siblings.length && claimed <= left + ROUNDING) return share
      return claimed > 0 ? (share / claimed) * left : left / stated.length
    }
    for (const route of stated) {
      const shares = model.classes.map(({ id }) => [id, shareFor(route, id)] as const)
      const isCommon = shares.every(([, share]) => share === shares[0][1])
      balanced = updateRoute(balanced, routeKey(route), {
        probability: isCommon ? shares.at(0)?.[1] : undefined,
        probabilityByClass: isCommon ? undefined : Object.fromEntries(shares),
      })
    }
  }
  return balanced
}

/**
 * Gives the model with the named parameters set, in order. A value may carry a unit: `{ 'cpu.service': '60 ms' }`.
 * @throws {ModelError} for an unknown parameter or a value out of range.
 */
export function setParameters(model: Model, values: Record<string, number | string>): Model {
  let edited = model
  for (const [name, given] of Object.entries(values)) {
    const parameter = findParameter(edited, name)
    edited = parameter.set(edited, parseValue(parameter, given))
  }
  return rebalanced(edited, new Set(Object.keys(values)))
}
