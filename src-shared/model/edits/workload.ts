// Turns an open class into a closed one and back, redrawing what each needs.
import { arrivalRateOf, findClass, findNode, isStation, routeKey, serviceOf, sourcesOf } from '../lookup.js'
import type { ClosedClass, JobClass, Model, ModelNode, OpenClass, Position, Route } from '../schema.js'
import { sharesOf } from '../shares.js'
import { steadyOf } from '../timeline.js'
import { withSource } from './classes.js'
import { addNode, newNode, patched, remove, updateClass, updateNode } from './edits.js'
import { freshId } from './ids.js'

const USERS = 10
const COLUMN = 200

function replaceClass(model: Model, jobClass: JobClass): Model {
  return { ...model, classes: model.classes.map((each) => (each.id === jobClass.id ? jobClass : each)) }
}

function asClosed(jobClass: OpenClass, reference: string | undefined): ClosedClass {
  return patched<ClosedClass>(
    { ...patched(jobClass, { timeout: undefined, measured: undefined }), kind: 'closed', population: USERS },
    { reference },
  )
}

function asOpen(jobClass: ClosedClass): OpenClass {
  return { ...patched(jobClass, { population: undefined, reference: undefined }), kind: 'open' }
}

/** Moves the routes' ends. Routes that then coincide become one with the sum of their weighted shares. */
function rewired(
  model: Model,
  jobClass: JobClass,
  ends: (route: Route) => Pick<Route, 'from' | 'to'>,
  weight: (route: Route) => number = () => 1,
): Route[] {
  const { ofRoute } = sharesOf(model, jobClass)
  const groups = new Map<string, { route: Route; share: number; count: number }>()
  model.routes.forEach((old, r) => {
    const route = { ...old, ...ends(old) }
    const group = groups.get(routeKey(route)) ?? { route, share: 0, count: 0 }
    group.share += ofRoute[r] * weight(old)
    group.count += weight(old) === 1 ? 1 : 2
    groups.set(routeKey(route), group)
  })
  const changed = new Set(
    [...groups.values()].filter(({ count }) => count > 1).map(({ route }) => route.from),
  )
  return [...groups.values()].map(({ route, share }) =>
    changed.has(route.from)
      ? patched(route, { probability: Math.min(1, share), probabilityByClass: undefined })
      : route,
  )
}

/** In a closed model, a lone delay is where the users think, and so where their cycle starts. */
export function withThinkTime(model: Model, classId: string | undefined): Model {
  const jobClass = findClass(model, classId) ?? model.classes.at(0)
  const delays = model.nodes.filter((node) => node.kind === 'delay')
  if (jobClass?.kind !== 'closed' || delays.length !== 1) return model
  const thinking = updateNode(model, delays[0], { think: true })
  const isDefaultReference = !jobClass.visits && jobClass.reference === model.nodes.find(isStation)?.id
  return isDefaultReference ? updateClass(thinking, jobClass, { reference: delays[0].id }) : thinking
}

/** The sources become thinking users, who offer about the same load, and what left by a sink returns to them. */
function closeOnlyClass(model: Model, jobClass: OpenClass): Model {
  const sources = sourcesOf(model, jobClass.id)
  if (!sources.length) {
    const reference = jobClass.visits ? undefined : model.nodes.find(isStation)?.id
    return withThinkTime(replaceClass(model, asClosed(jobClass, reference)), jobClass.id)
  }
  const rate = arrivalRateOf(model, jobClass.id)
  const users = patched<ModelNode>(
    { id: freshId(model, 'users'), kind: 'delay', name: 'Users', think: true },
    {
      service: { mean: rate > 0 ? Number((USERS / rate).toPrecision(3)) : 1 },
      position: sources[0].position,
    },
  )
  const gone = new Set(
    [...sources, ...model.nodes.filter((node) => node.kind === 'sink')].map(({ id }) => id),
  )
  const end = (id: string) => (gone.has(id) ? users.id : id)
  const routes = rewired(
    model,
    jobClass,
    ({ from, to }) => ({ from: end(from), to: end(to) }),
    ({ from }) => {
      const source = sources.find(({ id }) => id === from)
      return !source ? 1 : rate > 0 ? (source.rate ?? 0) / rate : 1 / sources.length
    },
  )
  const closed = replaceClass(model, asClosed(jobClass, jobClass.visits ? undefined : users.id))
  return addNode({ ...closed, nodes: model.nodes.filter(({ id }) => !gone.has(id)), routes }, users)
}

function beside(model: Model, anchor: Position | undefined, side: -1 | 1): Position | undefined {
  if (!anchor) return undefined
  const columns = model.nodes.map((node) => side * (node.position?.x ?? anchor.x))
  return { x: side * (Math.max(...columns) + COLUMN), y: anchor.y }
}

/** Cuts the loop at the reference. Thinking users become the source; any other reference gets one before it. */
function openOnlyClass(model: Model, jobClass: ClosedClass): Model {
  const opened = replaceClass(model, asOpen(jobClass))
  const start = jobClass.visits
    ? (model.nodes.find((node) => node.kind === 'delay' && node.think) ?? model.nodes.find(isStation))
    : findNode(model, jobClass.reference)
  if (!start || sourcesOf(model, jobClass.id).length) return opened

  const users = start.kind === 'delay' && start.think ? start : undefined
  const think = users && serviceOf(users, jobClass.id)?.mean
  const source = patched(newNode(model, 'source', users?.position ?? beside(model, start.position, -1)), {
    class: jobClass.id,
    rate: think ? Number(((jobClass.population ?? USERS) / think).toPrecision(3)) : 1,
  })
  const fed = addNode(users ? remove(opened, new Set([users.id])) : opened, source)
  if (jobClass.visits) return fed

  const sink = newNode(model, 'sink', beside(model, start.position, 1))
  const routes = rewired(model, jobClass, ({ from, to }) => ({
    from: from === users?.id ? source.id : from,
    to: to === start.id ? sink.id : to,
  }))
  return { ...addNode(fed, sink), routes: users ? routes : [{ from: source.id, to: start.id }, ...routes] }
}

export function switchWorkload(model: Model, jobClass: JobClass): Model {
  if (model.classes.length === 1) {
    return jobClass.kind === 'open'
      ? closeOnlyClass(steadyOf(model), jobClass)
      : openOnlyClass(model, jobClass)
  }
  // The drawing is shared with other classes, so only this class's own sources change.
  if (jobClass.kind === 'closed') return withSource(replaceClass(model, asOpen(jobClass)), jobClass.id)
  const reference = jobClass.visits ? undefined : model.nodes.find(isStation)?.id
  const sources = new Set(sourcesOf(model, jobClass.id).map(({ id }) => id))
  return replaceClass(remove(model, sources), asClosed(jobClass, reference))
}

/** Gives the class its visits directly, or with `undefined` hands it back to the routes. */
export function setVisits(
  model: Model,
  jobClass: JobClass,
  visits: Record<string, number> | undefined,
): Model {
  if (jobClass.kind === 'open' || visits) return updateClass(model, jobClass, { visits })
  return updateClass(model, jobClass, {
    visits,
    reference: jobClass.reference ?? model.nodes.find(isStation)?.id,
  })
}
