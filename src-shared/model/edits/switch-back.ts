// Takes back a switch between an open and a closed workload, and keeps the edits that were made since.
import { deepEqual } from 'fast-equals'
import { findClass, findNode, routeKey } from '../lookup.js'
import type { Model, ModelNode, Route } from '../schema.js'
import { patched } from './edits.js'

export interface WorkloadSwitch {
  classId: string
  before: Model
  after: Model
}

const missingFrom = (model: Model, nodes: ModelNode[]) => nodes.filter(({ id }) => !findNode(model, id))
const routesOut = ({ routes }: Model, id: string) => routes.filter(({ from }) => from === id)

/** Undefined if the model has changed too much for that. */
export function switchedBack(model: Model, { classId, before, after }: WorkloadSwitch): Model | undefined {
  const [now, earlier] = [findClass(model, classId), findClass(before, classId)]
  const [added, removed] = [missingFrom(before, after.nodes), missingFrom(after, before.nodes)]
  const sourceCount = ({ nodes }: Model) => nodes.filter(({ kind }) => kind === 'source').length
  const isIntact =
    !missingFrom(model, added).length &&
    missingFrom(model, removed).length === removed.length &&
    model.classes.length === after.classes.length &&
    sourceCount(model) === sourceCount(after)
  if (!now || !earlier || now.kind === earlier.kind || !now.visits !== !earlier.visits || !isIntact)
    return undefined

  const isAdded = (id: string) => added.some((node) => node.id === id)
  const nodes = model.nodes.filter(({ id }) => !isAdded(id))
  for (const node of removed) nodes.splice(before.nodes.indexOf(node), 0, node)
  const exists = (id: string | undefined) => nodes.some((node) => node.id === id)

  // Jobs now start at `entry`, and those that now end at an added node went to `exit`.
  const entry = added.find(({ kind }) => kind !== 'sink')
  const exit = earlier.kind === 'closed' ? earlier.reference : removed.find(({ kind }) => kind === 'sink')?.id
  const routes = nodes.flatMap((node): Route[] => {
    const standIn = removed.includes(node) ? (node.kind === 'sink' ? undefined : entry) : node
    const current = standIn ? routesOut(model, standIn.id) : []
    if (!standIn || deepEqual(current, routesOut(after, standIn.id))) return routesOut(before, node.id)
    return current.map((route) => ({
      ...route,
      from: node.id,
      to: isAdded(route.to) ? (exit ?? '') : route.to,
    }))
  })
  const isSound = routes.every(({ to }) => exists(to)) && new Set(routes.map(routeKey)).size === routes.length
  if (!isSound || (earlier.kind === 'closed' && earlier.reference && !exists(earlier.reference)))
    return undefined

  const order = new Map(before.routes.map((route, at) => [routeKey(route), at]))
  const rank = (route: Route) => order.get(routeKey(route)) ?? order.size
  const visits =
    now.visits &&
    Object.fromEntries(Object.entries({ ...earlier.visits, ...now.visits }).filter(([id]) => exists(id)))
  const jobClass = patched(earlier, { name: now.name, visits })
  return {
    ...model,
    classes: model.classes.map((each) => (each === now ? jobClass : each)),
    nodes,
    routes: routes.sort((a, b) => rank(a) - rank(b)),
  }
}
