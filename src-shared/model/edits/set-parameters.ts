// Gives parameters new values or multiples of their old ones, and keeps shares and capacities in step.
import { ModelError } from '../../base/problems.js'
import { parseFactor } from '../../base/units.js'
import { findNode, isStation, routeKey } from '../lookup.js'
import type { Model, QueueNode, Route, Service } from '../schema.js'
import { ROUNDING, sharesOf, statedShare } from '../shares.js'
import { updateNode, updateRoute } from './edits.js'
import { findParameter, parseValue, type Parameter } from './parameters.js'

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

/** Servers need places, so a capacity that they would pass rises with them. */
export function withServers(node: QueueNode, servers: number): QueueNode {
  return { ...node, servers, ...(servers > (node.capacity ?? Infinity) && { capacity: servers }) }
}

/** What `withServers` changes, as `setParameters` takes it. */
export function serverSettings(node: QueueNode, servers: number): Record<string, number> {
  const isRaised = withServers(node, servers).capacity !== node.capacity
  return { [`${node.id}.servers`]: servers, ...(isRaised && { [`${node.id}.capacity`]: servers }) }
}

function poolOf(model: Model, { field, owner }: Parameter): QueueNode | undefined {
  const node = field === 'servers' ? findNode(model, owner) : undefined
  return node?.kind === 'queue' ? node : undefined
}

/** The model at one point of a search or a sweep. */
export function withValue(model: Model, parameter: Parameter, value: number): Model {
  const { name, field, set } = parameter
  const pool = poolOf(model, parameter)
  if (pool) return updateNode(model, pool, { ...withServers(pool, value), staffing: undefined })
  return field === 'probability' ? rebalanced(set(model, value), new Set([name])) : set(model, value)
}

/** What `withValue` changes, as `setParameters` takes it. */
export function settingsFor(model: Model, parameter: Parameter, value: number): Record<string, number> {
  const pool = poolOf(model, parameter)
  return pool ? serverSettings(pool, value) : { [parameter.name]: value }
}

/** What a text such as "+20%" or "x2" multiplies a parameter by. A speed of "2x" is a speed of 2. */
export function factorOf({ name, field }: Parameter, given: number | string): number | undefined {
  if (typeof given === 'number' || (field === 'speed' && /[x×]\s*$/i.test(given))) return undefined
  try {
    return parseFactor(given)
  } catch (error) {
    throw error instanceof ModelError ? new ModelError(`${name}: ${error.message}`) : error
  }
}

/** Where classes have values of their own, each is multiplied. Counts are rounded. */
function multiplied(model: Model, parameter: Parameter, factor: number): Model {
  const { name, owner, field, value, isWhole, range } = parameter
  const times = (amount: number) => {
    const product = isWhole ? Math.round(amount * factor) : Number((amount * factor).toPrecision(15))
    const fault = range(product)
    if (fault)
      throw new ModelError(`${name}: the value ${fault}, but ${factor} times ${amount} is ${product}.`)
    return product
  }
  const node = findNode(model, owner)
  const longer = (service: Service) => ({ ...service, mean: times(service.mean ?? 0) })
  const allLonger = (byClass: Record<string, Service>) =>
    Object.fromEntries(Object.entries(byClass).map(([id, service]) => [id, longer(service)]))
  if (field === 'service' && node && isStation(node) && node.serviceByClass)
    return updateNode(model, node, {
      service: node.service && longer(node.service),
      serviceByClass: allLonger(node.serviceByClass),
    })
  if (field === 'patience' && node?.kind === 'queue' && node.patienceByClass)
    return updateNode(model, node, {
      patience: node.patience && longer(node.patience),
      patienceByClass: allLonger(node.patienceByClass),
    })
  if (field === 'servers' && node?.kind === 'queue' && node.staffing)
    return updateNode(model, node, {
      servers: node.servers && times(node.servers),
      staffing: node.staffing.map((servers) => servers && times(servers)),
    })
  if (field === 'probability' && model.classes.length > 1) {
    const r = model.routes.findIndex((route) => routeKey(route) === owner)
    const shares = model.classes.map((each) => [each.id, times(sharesOf(model, each).ofRoute[r])] as const)
    return updateRoute(model, owner, {
      probability: undefined,
      probabilityByClass: Object.fromEntries(shares),
    })
  }
  if (value === undefined) throw new ModelError(`${name} has no value to multiply. Give it a number.`)
  return parameter.set(model, times(value))
}

/**
 * Gives the model with the named parameters set, in order. A value may carry a unit, or be a change:
 * `{ 'cpu.service': '60 ms', 'jobs.rate': '+20%' }`.
 * @throws {ModelError} for an unknown parameter or a value out of range.
 */
export function setParameters(model: Model, values: Record<string, number | string>): Model {
  let edited = model
  for (const [name, given] of Object.entries(values)) {
    const parameter = findParameter(edited, name)
    const factor = factorOf(parameter, given)
    edited =
      factor === undefined
        ? parameter.set(edited, parseValue(parameter, given))
        : multiplied(edited, parameter, factor)
  }
  return rebalanced(edited, new Set(Object.keys(values)))
}
