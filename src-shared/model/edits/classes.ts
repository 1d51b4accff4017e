// Adding, removing and naming classes, and the settings that differ by class.
import { sumOf } from '../../base/sums.js'
import { isStation, own, patienceOf, serviceOf, sourcesOf } from '../lookup.js'
import type {
  JobClass,
  Model,
  ModelNode,
  QueueNode,
  Route,
  RouterNode,
  Service,
  StationNode,
} from '../schema.js'
import { addNode, newNode, patched, remove, updateClass, updateNode } from './edits.js'
import { freshId, renameId, slugOf } from './ids.js'

const SOURCE_GAP = 100
/** A new class starts this light, so that it does not saturate the model. */
const FIRST_SHARE = 0.05

function copied<T>(record: Record<string, T> | undefined, from: string, to: string) {
  const value = own(record, from)
  return value === undefined ? record : { ...record, [to]: value }
}

function withCopiedClass(node: ModelNode, from: string, to: string): ModelNode {
  if (node.kind === 'router') return patched(node, { switch: copied(node.switch, from, to) })
  if (!isStation(node)) return node
  const served = patched(node, { serviceByClass: copied(node.serviceByClass, from, to) })
  return served.kind === 'queue'
    ? patched(served, { patienceByClass: copied(served.patienceByClass, from, to) })
    : served
}

/** A job that would have switched to a class that is gone keeps its own. */
function withoutSwitchesTo(node: RouterNode, gone: string): RouterNode {
  const rows = Object.entries(node.switch ?? {}).flatMap(([from, { [gone]: share = 0, ...row }]) => {
    const kept = { ...row, [from]: (own(row, from) ?? 0) + share }
    const changes = Object.entries(kept).filter(([, each]) => each > 0)
    return from === gone || changes.every(([to]) => to === from)
      ? []
      : [[from, Object.fromEntries(changes)] as const]
  })
  return patched(node, { switch: rows.length ? Object.fromEntries(rows) : undefined })
}

/** Gives an open class a source of its own, beside the first that there is and with the same routes. */
export function withSource(model: Model, classId: string, likeClass?: string): Model {
  const like = sourcesOf(model, likeClass ?? '').at(0) ?? model.nodes.find((node) => node.kind === 'source')
  const first = like ?? model.nodes.find(isStation)
  let position = first?.position && { x: first.position.x - (like ? 0 : 200), y: first.position.y }
  const isTaken = ({ x, y }: { x: number; y: number }) =>
    model.nodes.some(
      (node) =>
        node.position && Math.abs(node.position.x - x) < 120 && Math.abs(node.position.y - y) < SOURCE_GAP,
    )
  while (position && isTaken(position)) position = { x: position.x, y: position.y + SOURCE_GAP }
  const source = patched(newNode(model, 'source', position, classId), {
    rate: Number(((like?.rate ?? 2) * FIRST_SHARE).toPrecision(1)),
  })
  const routes = model.routes
    .filter(({ from }) => from === like?.id)
    .map((route) => ({ ...route, from: source.id }))
  return { ...addNode(model, source), routes: [...model.routes, ...routes] }
}

/** The new class behaves as `like` does, so the model still solves. */
export function addClass(model: Model, like: JobClass | undefined): [Model, id: string] {
  if (!like) {
    const id = freshId(model, 'jobs')
    return [{ ...model, classes: [...model.classes, { id, kind: 'open' }] }, id]
  }
  const id = freshId(model, 'class', model.classes.length + 1)
  const jobClass = {
    ...(like.kind === 'open' ? patched(like, { measured: undefined }) : like),
    id,
    name: `Class ${id.slice('class'.length)}`,
    ...(like.kind === 'closed' && { population: 1 }),
  }
  const added = {
    ...model,
    classes: [...model.classes, jobClass],
    nodes: model.nodes.map((node) => withCopiedClass(node, like.id, id)),
    routes: model.routes.map((route) =>
      patched(route, { probabilityByClass: copied(route.probabilityByClass, like.id, id) }),
    ),
  }
  return [like.kind === 'open' && model.nodes.length ? withSource(added, id, like.id) : added, id]
}

/** Takes its sources and settings with it. If one class is left, its own settings become the common ones. */
export function removeClass(model: Model, id: string): Model {
  const rest = remove(model, new Set(sourcesOf(model, id).map((source) => source.id)))
  const classes = rest.classes.filter((jobClass) => jobClass.id !== id)
  const last = classes.length === 1 ? classes[0].id : undefined
  const without = <T>(record: Record<string, T>) =>
    Object.fromEntries(Object.entries(record).filter(([key]) => key !== id))
  const station = (node: StationNode) =>
    node.serviceByClass &&
    patched(
      node,
      last
        ? { service: serviceOf(node, last), serviceByClass: undefined }
        : { serviceByClass: without(node.serviceByClass) },
    )
  const patience = (node: QueueNode) =>
    patched(
      node,
      last
        ? { patience: patienceOf(node, last), patienceByClass: undefined }
        : { patienceByClass: node.patienceByClass && without(node.patienceByClass) },
    )
  const route = ({ probability, probabilityByClass: byClass }: Route): Partial<Route> =>
    !byClass
      ? {}
      : last
        ? { probability: own(byClass, last) ?? probability ?? 0, probabilityByClass: undefined }
        : { probabilityByClass: without(byClass) }
  return {
    ...rest,
    classes,
    nodes: rest.nodes
      .map((node) => (isStation(node) ? (station(node) ?? node) : node))
      .map((node) =>
        node.kind === 'queue' ? patience(node) : node.kind === 'router' ? withoutSwitchesTo(node, id) : node,
      ),
    routes: rest.routes.map((each) => patched(each, route(each))),
  }
}

/** As with a node, an id that is still the one it was born with follows the name. */
export function renameClass(model: Model, jobClass: JobClass, name: string): [Model, id: string] {
  const named = updateClass(model, jobClass, { name: name.trim() || undefined })
  const slug = slugOf(name)
  if (!slug || slug === jobClass.id || !/^(class\d+|jobs)$/.test(jobClass.id)) return [named, jobClass.id]
  const id = freshId(model, slug)
  return [renameId(named, jobClass.id, id), id]
}

/** Gives each class a service time of its own, or all of them that of `classId`. */
export function setServiceByClass(
  model: Model,
  node: StationNode,
  isByClass: boolean,
  classId: string,
): Model {
  if (!isByClass)
    return updateNode(model, node, {
      service: serviceOf(node, classId) ?? node.service,
      serviceByClass: undefined,
    })
  const services = model.classes.flatMap(({ id }) => {
    const service = serviceOf(node, id)
    return service ? [[id, service] as const] : []
  })
  return updateNode(model, node, { service: undefined, serviceByClass: Object.fromEntries(services) })
}

export function setService(
  model: Model,
  node: StationNode,
  classId: string | undefined,
  service: Service,
): Model {
  const isByClass = node.serviceByClass && classId !== undefined
  return updateNode(
    model,
    node,
    isByClass ? { serviceByClass: { ...node.serviceByClass, [classId]: service } } : { service },
  )
}

/** Sets the probability that a job of one class leaves a router as another. What is left over keeps its class. */
export function setSwitch(model: Model, node: RouterNode, from: string, to: string, share: number): Model {
  const changes = Object.entries({ ...own(node.switch, from), [to]: share }).filter(
    ([id, each]) => id !== from && each > 0,
  )
  const staying = Number((1 - sumOf(changes.map(([, each]) => each))).toFixed(12))
  const row = Object.fromEntries(staying > 0 ? [...changes, [from, staying]] : changes)
  const rows = Object.entries({ ...node.switch, [from]: row }).filter(([id]) => id !== from || changes.length)
  return updateNode(model, node, { switch: rows.length ? Object.fromEntries(rows) : undefined })
}
