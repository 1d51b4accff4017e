// Takes back a switch between an open and a closed workload, and keeps the edits that were made since.
import { deepEqual } from 'fast-equals'
import { findClass, findNode, findRegion, routeKey } from '../lookup.js'
import { classSchemas, type JobClass, type Model, type ModelNode, type Route } from '../schema.js'
import { scheduleOf, stepCountOf } from '../timeline.js'
import { patched, remove } from './edits.js'
import { freshId, renameId } from './ids.js'
import { isLoose } from './rewiring.js'

export interface WorkloadSwitch {
  classId: string
  before: Model
  after: Model
}

const missingFrom = (model: Model, nodes: ModelNode[]) => nodes.filter(({ id }) => !findNode(model, id))
const routesOut = ({ routes }: Model, id: string) => routes.filter(({ from }) => from === id)

/** The model and the switch under the same ids, since naming a node or a class can change its id. */
function inSameIds(model: Model, { classId, before, after }: WorkloadSwitch): [Model, WorkloadSwitch] {
  const makeWayFor = (id: string) => {
    if (findNode(before, id) && (findNode(model, id) ?? findClass(model, id) ?? findRegion(model, id)))
      before = renameId(before, id, freshId({ ...model, nodes: [...model.nodes, ...before.nodes] }, id))
  }
  const rename = (from: string, to: string) => {
    makeWayFor(to)
    ;[before, after] = [renameId(before, from, to), renameId(after, from, to)]
    if (classId === from) classId = to
  }
  after.classes.forEach(({ id }, at) => {
    const now = model.classes.at(at)
    if (now && !findClass(model, id) && !findClass(after, now.id)) rename(id, now.id)
  })
  after.regions?.forEach(({ id }, at) => {
    const now = model.regions?.at(at)
    if (now && !findRegion(model, id) && !findRegion(after, now.id)) rename(id, now.id)
  })
  for (const old of missingFrom(model, after.nodes)) {
    const alike = missingFrom(after, model.nodes).filter(({ kind }) => kind === old.kind)
    const now =
      alike.find(({ position }) => deepEqual(position, old.position)) ??
      alike.find(({ id }) => isLoose(model, id) === isLoose(after, old.id))
    // A node that the switch added is about to go, so it can give up its new id.
    if (now && !findNode(before, old.id)) model = renameId(model, now.id, old.id)
    else if (now) rename(old.id, now.id)
  }
  for (const { id } of missingFrom(after, before.nodes)) makeWayFor(id)
  return [model, { classId, before, after }]
}

/** The earlier kind of class, with the present values of what both kinds have. */
function withKindOf(earlier: JobClass, now: JobClass): JobClass {
  const common = Object.keys(classSchemas.open.shape).filter(
    (key) => key !== 'kind' && key in classSchemas.closed.shape,
  )
  return patched(earlier, Object.fromEntries(common.map((key) => [key, now[key as keyof JobClass]])))
}

/** Closing a model takes its timeline, and leaves each queue the servers of the busiest step. */
function withStaffingBack(node: ModelNode, { before, after }: WorkloadSwitch): ModelNode {
  const [was, became] = [findNode(before, node.id), findNode(after, node.id)]
  if (node.kind !== 'queue' || was?.kind !== 'queue' || became?.kind !== 'queue') return node
  const isUntouched = !became.staffing && !node.staffing && node.servers === became.servers
  return isUntouched ? patched(node, { staffing: was.staffing, servers: was.servers }) : node
}

/** Undefined if the model has changed too much for that. */
export function switchedBack(edited: Model, made: WorkloadSwitch): Model | undefined {
  const [model, present] = inSameIds(edited, made)
  const { classId, before, after } = present
  const [now, earlier] = [findClass(model, classId), findClass(before, classId)]
  const [added, removed] = [missingFrom(before, after.nodes), missingFrom(after, before.nodes)]
  const sourceCount = ({ nodes }: Model) => nodes.filter(({ kind }) => kind === 'source').length
  const isIntact =
    !missingFrom(model, added).length &&
    model.classes.length === after.classes.length &&
    model.classes.every(({ id }, at) => id === after.classes[at].id) &&
    sourceCount(model) === sourceCount(after) &&
    // A switch that had nothing to redraw says nothing of how to redraw what has come since.
    (added.length + removed.length > 0 ||
      deepEqual([model.nodes, model.routes], [after.nodes, after.routes])) &&
    (!model.timeline ||
      !removed.some(scheduleOf) ||
      (model.timeline.step === before.timeline?.step && stepCountOf(model) === stepCountOf(before)))
  if (!now || !earlier || now.kind === earlier.kind || !now.visits !== !earlier.visits || !isIntact)
    return undefined

  // The jobs that a newer sink takes must go round again too.
  const endsJobs =
    earlier.kind === 'closed' &&
    model.classes.length === 1 &&
    !model.routes.some(({ background }) => background)
  const sinks = endsJobs ? missingFrom(before, model.nodes).filter(({ kind }) => kind === 'sink') : []
  const gone = new Set([...added, ...sinks].map(({ id }) => id))
  const rest = remove(model, gone)
  const nodes = rest.nodes.map((node) => withStaffingBack(node, present))
  for (const node of removed) nodes.splice(before.nodes.indexOf(node), 0, node)
  const exists = (id: string | undefined) => nodes.some((node) => node.id === id)

  // Jobs now start at `entry`, and those that now end at an added node went to `exit`.
  const entry = added.find(({ kind }) => kind !== 'sink')
  const exit = earlier.kind === 'closed' ? earlier.reference : removed.find(({ kind }) => kind === 'sink')?.id
  // A source that was put before the reference has no earlier node to hand new routes to.
  if (
    entry &&
    !removed.length &&
    model.classes.length === 1 &&
    !deepEqual(routesOut(model, entry.id), routesOut(after, entry.id))
  )
    return undefined
  const routes = nodes.flatMap((node): Route[] => {
    const standIn = removed.includes(node) ? (node.kind === 'sink' ? undefined : entry) : node
    const current = standIn ? routesOut(model, standIn.id) : []
    if (!standIn || (findNode(after, standIn.id) && deepEqual(current, routesOut(after, standIn.id))))
      return routesOut(before, node.id)
    return current.map((route) => ({
      ...route,
      from: node.id,
      to: gone.has(route.to) ? (exit ?? '') : route.to,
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
  const jobClass = patched(withKindOf(earlier, now), { visits })
  const regions = deepEqual(model.regions, after.regions) ? before.regions : rest.regions
  return patched(rest, {
    classes: rest.classes.map((each) => (each.id === classId ? jobClass : each)),
    nodes,
    routes: routes.sort((a, b) => rank(a) - rank(b)),
    regions,
    timeline: model.timeline ?? (nodes.some(scheduleOf) ? before.timeline : undefined),
  })
}
