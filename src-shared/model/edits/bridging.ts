// Deleting a node from a chain leaves the chain whole.
import { findNode, findRoute, isStation, routeKey } from '../lookup.js'
import type { Model, Route } from '../schema.js'
import { patched, remove, updateRoute } from './edits.js'

/** Where two routes come to have the same ends, the one that stays takes the jobs of both. */
function redirected(model: Model, route: Route, to: string): Model {
  const twin = findRoute(model, routeKey({ from: route.from, to }))
  if (!twin) return updateRoute(model, routeKey(route), { to, bend: undefined })
  if (twin.probabilityByClass ?? route.probabilityByClass) return model
  const isStated = twin.probability !== undefined && route.probability !== undefined
  const probability = isStated
    ? Number(((twin.probability ?? 0) + (route.probability ?? 0)).toPrecision(15))
    : undefined
  return updateRoute(model, routeKey(twin), { probability })
}

function bridged(model: Model, id: string): Model {
  const incoming = model.routes.filter(({ from, to }) => to === id && from !== id)
  const outgoing = model.routes.filter(({ from, to }) => from === id && to !== id)
  const kindOf = (other: string) => findNode(model, other)?.kind
  if (outgoing.length === 1) {
    const [{ to }] = outgoing
    // Neither a loop nor an empty branch was asked for.
    const isBridged = ({ from }: Route) =>
      from !== to && !(kindOf(from) === 'fork' && ['join', 'sink'].includes(kindOf(to) ?? ''))
    return incoming.filter(isBridged).reduce((edited, route) => redirected(edited, route, to), model)
  }
  const before = incoming.length === 1 ? incoming[0].from : undefined
  if (
    !before ||
    kindOf(before) === 'fork' ||
    model.routes.some(({ from, to }) => from === before && to !== id)
  )
    return model
  const routes = model.routes.map((route) =>
    outgoing.includes(route) ? patched(route, { from: before, bend: undefined }) : route,
  )
  return { ...model, routes }
}

/** As `remove`, but what led to a station or a router now leads where that did. */
export function removeAndBridge(model: Model, keys: ReadonlySet<string>): Model {
  if (model.nodes.every(({ id }) => keys.has(id))) return remove(model, keys)
  const links = model.nodes.filter((node) => keys.has(node.id) && (isStation(node) || node.kind === 'router'))
  // A box that selects a node selects its routes too, and those are the ones to be joined.
  const loose = model.routes.filter(
    (route) => keys.has(routeKey(route)) && !keys.has(route.from) && !keys.has(route.to),
  )
  const others = [...keys].filter((key) => !key.includes('->'))
  const start = remove(model, new Set(loose.map(routeKey)))
  return remove(
    links.reduce((edited, { id }) => remove(bridged(edited, id), new Set([id])), start),
    new Set(others),
  )
}
