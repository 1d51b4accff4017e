// The routes out of one node, with the share of each class that takes them.
// An edit that splits, joins or moves routes says what the shares must be, and this finds the probabilities to write.
import { sumOf } from '../../base/sums.js'
import { findClass, findNode, findRoute, ruleOf } from '../lookup.js'
import type { Model, ModelNode, Route } from '../schema.js'
import { ROUNDING, sharesOf, statedShare } from '../shares.js'
import { patched, updateRoute } from './edits.js'

export interface Way {
  route: Route
  /** In the order of the model's classes. */
  shares: number[]
}

const isStated = (route: Route) => statedShare(route, '') !== undefined
const areAlike = (some: number[], others: (number | undefined)[]) =>
  some.every((share, c) => Math.abs(share - (others[c] ?? NaN)) <= ROUNDING)

/** A node's rule as a file holds it, for a node that takes over its routes. */
export const statedRuleOf = (node: ModelNode | undefined) =>
  ruleOf(node) === 'probability' ? undefined : ruleOf(node)

export function waysOut(model: Model, id: string): Way[] {
  // Shares depend only on the node's own routes and on whether there is background work, so the rest is left out for speed.
  const routes = model.routes.filter(({ from, background }) => from === id || background)
  const ends = new Set(routes.map(({ to }) => to)).add(id)
  const part = { ...model, routes, nodes: model.nodes.filter((node) => ends.has(node.id)) }
  const byClass = model.classes.map((jobClass) => sharesOf(part, jobClass).ofRoute)
  return routes.flatMap((route, r) =>
    route.from === id ? { route, shares: byClass.map((ofRoute) => ofRoute[r]) } : [],
  )
}

export const scaled = ({ route, shares }: Way, factorOf: (c: number) => number): Way => ({
  route,
  shares: shares.map((share, c) => share * factorOf(c)),
})

export const ledTo = ({ route, shares }: Way, to: string): Way => ({
  route: route.to === to ? route : patched(route, { to, bend: undefined }),
  shares,
})

/** The ways by which jobs leave in the end, however often they first loop back to a node that `isInside`. */
export function waysOnward(model: Model, id: string, isInside = (to: string) => to === id): Way[] {
  const ways = waysOut(model, id).filter(({ route }) => !isInside(route.to))
  const totals = model.classes.map((_, c) => sumOf(ways.map(({ shares }) => shares[c])))
  return ways.map((way) => scaled(way, (c) => (totals[c] ? 1 / totals[c] : 0)))
}

/** The route with these shares as its probabilities. */
function stated({ classes }: Model, { route, shares }: Way): Route {
  const written = classes.map(({ id }) => statedShare(route, id))
  if (areAlike(shares, written)) return route
  const rounded = shares.map((share) => Math.min(1, Number(share.toPrecision(15))))
  const isCommon = rounded.every((share) => share === rounded[0])
  return patched(route, {
    probability: isCommon ? rounded[0] : undefined,
    probabilityByClass: isCommon
      ? undefined
      : Object.fromEntries(classes.map(({ id }, c) => [id, rounded[c]])),
  })
}

/** Ways to the same node become one, which takes the jobs or the tasks of both. */
function merged(ways: Way[], isFork: boolean): Way[] {
  const byEnd = new Map<string, Way>()
  for (const way of ways) {
    const { route, shares } = byEnd.get(way.route.to) ?? {}
    if (!route || !shares) byEnd.set(way.route.to, way)
    else if (isFork)
      byEnd.set(route.to, {
        route: { ...route, copies: (route.copies ?? 1) + (way.route.copies ?? 1) },
        shares,
      })
    else
      byEnd.set(route.to, {
        route: { ...(isStated(route) ? way.route : route) },
        shares: shares.map((share, c) => share + way.shares[c]),
      })
  }
  return [...byEnd.values()]
}

/** The new routes take the places of the old in the file. */
function withRoutesOut(model: Model, id: string, routes: Route[]): Model {
  const last = model.routes.findLastIndex(({ from }) => from === id)
  const rest = [...routes]
  const kept = model.routes.flatMap((route, r) =>
    route.from === id ? rest.splice(0, r === last ? Infinity : 1) : route,
  )
  return { ...model, routes: [...kept, ...rest] }
}

/**
 * Gives a node these ways out, and writes as few probabilities as it can.
 * A node that chooses in turn or by the shortest queue may be unable to keep the shares.
 */
export function withWaysOut(model: Model, id: string, wanted: Way[]): [Model, keepsShares: boolean] {
  const isFork = findNode(model, id)?.kind === 'fork'
  const ways = merged(
    wanted.map(({ route, shares }) => ({
      route: route.from === id ? route : { ...route, from: id },
      shares,
    })),
    isFork,
  )
  const stating = (needsStating: (route: Route) => boolean) =>
    withRoutesOut(
      model,
      id,
      ways.map((way) => (!isFork && needsStating(way.route) ? stated(model, way) : way.route)),
    )
  const old = new Set(model.routes.filter(({ from }) => from === id))
  const isChanged = (route: Route) => isStated(route) || !old.has(route)
  for (const needsStating of [isStated, isChanged, () => true]) {
    const edited = stating(needsStating)
    if (waysOut(edited, id).every(({ shares }, at) => areAlike(shares, ways[at].shares)))
      return [edited, true]
  }
  return [stating(isStated), false]
}

/** Sets the probability that one class takes a route; `undefined` gives it what the route's siblings leave. */
export function setShare(
  model: Model,
  key: string,
  classId: string | undefined,
  share: number | undefined,
): Model {
  const route = findRoute(model, key)
  if (!route) return model
  const common = updateRoute(model, key, { probability: share, probabilityByClass: undefined })
  const [before, after] = [model, common].map(
    (each) => waysOut(each, route.from).find((way) => way.route.to === route.to)?.shares ?? [],
  )
  // A route is stated for every class or for none, so the others are given the share that they have now.
  const edited = findClass(model, classId) ?? model.classes.at(0)
  const shares = model.classes.map((each, c) =>
    each === edited ? (share ?? after[c]) : (statedShare(route, each.id) ?? before[c]),
  )
  if (model.classes.length < 2 || (share === undefined && areAlike(shares, after))) return common
  return {
    ...model,
    routes: model.routes.map((each) => (each === route ? stated(model, { route, shares }) : each)),
  }
}
