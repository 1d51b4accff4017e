// Edits that change where existing routes go.
import { findNode, findRoute, routeKey } from '../lookup.js'
import type { Model } from '../schema.js'
import { canConnect, connect, patched, updateRoute } from './edits.js'

export const isLoose = ({ routes }: Model, id: string) =>
  !routes.some(({ from, to }) => from === id || to === id)

export function canInsert(model: Model, id: string, key: string): boolean {
  const [node, route] = [findNode(model, id), findRoute(model, key)]
  return !!node && !!route && isLoose(model, id) && node.kind !== 'source' && node.kind !== 'sink'
}

/** The route keeps its probability and leads to the node, which leads on to where the route went. */
export function insertOnRoute(model: Model, id: string, key: string): Model {
  const route = findRoute(model, key)
  if (!route || !canInsert(model, id, key)) return model
  // Between two nodes of a region, it must not make jobs give up their slot.
  const regions = model.regions?.map((region) =>
    [route.from, route.to].every((end) => region.nodes.includes(end)) && !region.nodes.includes(id)
      ? { ...region, nodes: [...region.nodes, id] }
      : region,
  )
  return patched(connect(updateRoute(model, key, { to: id, bend: undefined }), id, route.to), { regions })
}

/** Gives the route's new key, which is the old one if the end cannot go there. */
export function reconnect(model: Model, key: string, end: 'from' | 'to', id: string): [Model, key: string] {
  const route = findRoute(model, key)
  const moved = route && { ...route, [end]: id }
  if (!moved || !canConnect(model, moved.from, moved.to)) return [model, key]
  // A fork's routes have tasks, and all others a probability.
  const unfit =
    findNode(model, moved.from)?.kind === 'fork'
      ? { probability: undefined, probabilityByClass: undefined }
      : { copies: undefined, background: undefined }
  return [updateRoute(model, key, { ...moved, ...unfit, bend: undefined }), routeKey(moved)]
}
