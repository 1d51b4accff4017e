// Edits are pure: each gives a new model and leaves the old one, with its unknown keys, as it was.
import { findNode, findRoute, isStation, noteKey, routeKey } from '../lookup.js'
import {
  FORMAT,
  type JobClass,
  type Model,
  type ModelNode,
  type NodeKind,
  type Position,
  type Route,
} from '../schema.js'
import { hasTimeline, scheduleOf } from '../timeline.js'
import { freshId, renameId, slugOf } from './ids.js'

export const KIND_NAMES: Record<NodeKind, string> = {
  source: 'Source',
  queue: 'Queue',
  delay: 'Delay',
  router: 'Router',
  fork: 'Fork',
  join: 'Join',
  sink: 'Sink',
}

export function emptyModel(): Model {
  return { format: FORMAT, version: 1, classes: [{ id: 'jobs', kind: 'open' }], nodes: [], routes: [] }
}

/** A key that the patch sets to `undefined` is removed. */
export function patched<T extends object>(item: T, patch: Partial<T>): T {
  return Object.fromEntries(
    Object.entries({ ...item, ...patch }).filter(([, value]) => value !== undefined),
  ) as T
}

export function updateNode<T extends ModelNode>(model: Model, node: T, patch: Partial<T>): Model {
  return {
    ...model,
    nodes: model.nodes.map((each) => (each.id === node.id ? patched(each as T, patch) : each)),
  }
}

export function updateClass<T extends JobClass>(model: Model, jobClass: T, patch: Partial<T>): Model {
  return {
    ...model,
    classes: model.classes.map((each) => (each.id === jobClass.id ? patched(each as T, patch) : each)),
  }
}

export function updateRoute(model: Model, key: string, patch: Partial<Route>): Model {
  return {
    ...model,
    routes: model.routes.map((each) => (routeKey(each) === key ? patched(each, patch) : each)),
  }
}

/** A node with an id of its own and values that solve. */
export function newNode(
  model: Model,
  kind: NodeKind,
  position: Position | undefined,
  classId?: string,
): ModelNode {
  const id = freshId(model, kind, 1)
  const common = { id, name: `${KIND_NAMES[kind]} ${id.slice(kind.length)}`, ...(position && { position }) }
  switch (kind) {
    case 'source': {
      const open = model.classes.filter((jobClass) => jobClass.kind === 'open')
      const fed = open.find((jobClass) => jobClass.id === classId) ?? open.at(0) ?? model.classes.at(0)
      return { ...common, kind, ...(fed && { class: fed.id }), rate: 1 }
    }
    case 'queue':
      return { ...common, kind, service: { mean: 0.1 } }
    case 'delay':
      return { ...common, kind, service: { mean: 1 } }
    case 'router':
    case 'fork':
    case 'join':
    case 'sink':
      return { ...common, kind }
  }
}

/** Adds a node. A closed class without a reference takes the first station; one given by visits visits it once. */
export function addNode(model: Model, node: ModelNode): Model {
  const classes = model.classes.map((jobClass) => {
    if (!isStation(node)) return jobClass
    if (jobClass.visits) return { ...jobClass, visits: { ...jobClass.visits, [node.id]: 1 } }
    return jobClass.kind === 'closed' && !jobClass.reference ? { ...jobClass, reference: node.id } : jobClass
  })
  return { ...model, classes, nodes: [...model.nodes, node] }
}

/** Names a node. An id that is still the one it was born with follows the name, so that `cpu.service` works. */
export function renameNode(model: Model, node: ModelNode, name: string): [Model, id: string] {
  const named = updateNode(model, node, { name: name.trim() || undefined })
  const slug = slugOf(name)
  if (!slug || slug === node.id || !new RegExp(`^${node.kind}\\d+$`).test(node.id)) return [named, node.id]
  const id = freshId(model, slug)
  return [renameId(named, node.id, id), id]
}

export function moveNodes(model: Model, positions: ReadonlyMap<string, Position>): Model {
  const nodes = model.nodes.map((node) => {
    const position = positions.get(node.id)
    const isStill = !position || (position.x === node.position?.x && position.y === node.position.y)
    return isStill ? node : { ...node, position: { ...node.position, ...position } }
  })
  const annotations = model.annotations?.map((note, at) =>
    positions.has(noteKey(at)) ? { ...note, position: positions.get(noteKey(at)) ?? note.position } : note,
  )
  const isStill =
    nodes.every((node, at) => node === model.nodes[at]) &&
    (annotations ?? []).every((note, at) => note === model.annotations?.[at])
  return isStill ? model : patched(model, { nodes, annotations })
}

/** The model less all that a move or a note on the canvas changes. */
export function withoutDrawing(model: Model): Model {
  return {
    ...model,
    annotations: undefined,
    nodes: model.nodes.map((node) => ({ ...node, position: undefined })),
    routes: model.routes.map((route) => (route.bend ? { ...route, bend: undefined } : route)),
  }
}

export function canConnect(model: Model, from: string, to: string): boolean {
  const [start, end] = [findNode(model, from), findNode(model, to)]
  return (
    !!start &&
    !!end &&
    start.kind !== 'sink' &&
    end.kind !== 'source' &&
    !findRoute(model, routeKey({ from, to }))
  )
}

export function connect(model: Model, from: string, to: string): Model {
  return canConnect(model, from, to) ? { ...model, routes: [...model.routes, { from, to }] } : model
}

/** Removes nodes, regions, routes and notes, by id and by key, and everything that refers to them. */
export function remove(model: Model, keys: ReadonlySet<string>): Model {
  const classes = model.classes.map((jobClass) => {
    const visits =
      jobClass.visits && Object.fromEntries(Object.entries(jobClass.visits).filter(([id]) => !keys.has(id)))
    const kept = patched(jobClass, { visits })
    return kept.kind === 'closed' && keys.has(kept.reference ?? '')
      ? patched(kept, { reference: undefined })
      : kept
  })
  const notes = model.annotations?.filter((_, at) => !keys.has(noteKey(at)))
  const regions = model.regions
    ?.map((region) => ({ ...region, nodes: region.nodes.filter((id) => !keys.has(id)) }))
    .filter(({ id, nodes }) => nodes.length && !keys.has(id))
  const nodes = model.nodes.filter((node) => !keys.has(node.id))
  return {
    ...patched(model, {
      // The timeline goes with its last schedule.
      timeline: hasTimeline(model) && !nodes.some(scheduleOf) ? undefined : model.timeline,
      annotations: notes?.length ? notes : undefined,
      regions: regions?.length ? regions : undefined,
    }),
    classes,
    nodes,
    routes: model.routes.filter(
      (route) => ![route.from, route.to, routeKey(route)].some((key) => keys.has(key)),
    ),
  }
}
