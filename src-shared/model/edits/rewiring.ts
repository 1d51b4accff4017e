// Edits that change where existing routes go.
import { findNode, findRoute, routeKey } from '../lookup.js'
import type { Model } from '../schema.js'
import { canConnect, connect, updateRoute } from './edits.js'

export function canInsert(model: Model, id: string, key: string): boolean {
  const [node, route] = [findNode(model, id), findRoute(model, key)]
  const isLoose = !model.routes.some(({ from, to }) => from === id || to === id)
  return !!node && !!route && isLoose && node.kind !== 'source' && node.kind !== 'sink'
}

/** The route keeps its probability and leads to the node, which leads on to where the route went. */
export function insertOnRoute(model: Model, id: string, key: string): Model {
  const route = findRoute(model, key)
  return route && canInsert(model, id, key)
    ? connect(updateRoute(model, key, { to: id }), id, route.to)
    : model
}

/** Gives the route's new key, which is the old one if the end cannot go there. */
export function reconnect(model: Model, key: string, end: 'from' | 'to', id: string): [Model, key: string] {
  const route = findRoute(model, key)
  const moved = route && { ...route, [end]: id }
  return moved && canConnect(model, moved.from, moved.to)
    ? [updateRoute(model, key, moved), routeKey(moved)]
    : [model, key]
}
