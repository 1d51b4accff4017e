// Turns an open class into a closed one and back, redrawing what each needs.
import { sumOf } from '../../base/sums.js'
import { findClass, findNode, isStation, jobRateOf, serviceOf, sourcesOf } from '../lookup.js'
import type { ClosedClass, JobClass, Model, ModelNode, OpenClass, Position, Route } from '../schema.js'
import { steadyOf } from '../timeline.js'
import { withSource } from './classes.js'
import { addNode, newNode, patched, remove, updateClass, updateNode } from './edits.js'
import { freshId } from './ids.js'
import { ledTo, scaled, statedRuleOf, waysOut, withWaysOut, type Way } from './ways.js'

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

/** The model `edited`, in which each node has the ways out that it had in `model`, to the ends that `endOf` gives. */
function rewired(model: Model, edited: Model, endOf: (route: Route) => string): Model {
  const feeders = model.routes.flatMap((route) =>
    (endOf(route) !== route.to || findNode(model, route.to)?.kind === 'sink') && findNode(edited, route.from)
      ? route.from
      : [],
  )
  return [...new Set(feeders)].reduce(
    (each, id) =>
      withWaysOut(
        each,
        id,
        waysOut(model, id).map((way) => movedTo(way, endOf)),
      )[0],
    edited,
  )
}

const movedTo = (way: Way, endOf: (route: Route) => string) => ledTo(way, endOf(way.route))

/** The nodes that a job itself can get to from these, as opposed to its background work. */
function reachedByJobs({ routes }: Model, starts: ModelNode[]): Set<string> {
  const reached = new Set(starts.map(({ id }) => id))
  for (const id of reached)
    for (const { from, to, background } of routes) if (from === id && !background) reached.add(to)
  return reached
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
  const rate = sumOf(sources.map(jobRateOf))
  const users = patched<ModelNode>(
    { id: freshId(model, 'users'), kind: 'delay', name: 'Users', think: true },
    {
      service: { mean: rate > 0 ? Number((USERS / rate).toPrecision(3)) : 1 },
      routing: sources.length === 1 ? statedRuleOf(sources[0]) : undefined,
      position: sources[0].position,
    },
  )
  // Background work still ends at a sink.
  const reached = model.routes.some(({ background }) => background)
    ? reachedByJobs(model, sources)
    : undefined
  const isOfJobs = ({ from, background }: Route) => !background && (reached?.has(from) ?? true)
  const endOf = (route: Route) =>
    findNode(model, route.to)?.kind === 'sink' && isOfJobs(route) ? users.id : route.to
  const sinks = model.nodes.filter(
    ({ id, kind }) => kind === 'sink' && !model.routes.some((route) => endOf(route) === id),
  )
  const starts = sources.flatMap((source) =>
    waysOut(model, source.id).map((way) =>
      scaled(movedTo(way, endOf), () => (rate > 0 ? jobRateOf(source) / rate : 1 / sources.length)),
    ),
  )
  const closed = addNode(
    replaceClass(model, asClosed(jobClass, jobClass.visits ? undefined : users.id)),
    users,
  )
  const [looped] = withWaysOut(rewired(model, closed, endOf), users.id, starts)
  return remove(looped, new Set([...sources, ...sinks].map(({ id }) => id)))
}

function beside(model: Model, anchor: Position | undefined, side: -1 | 1): Position | undefined {
  if (!anchor) return undefined
  const columns = model.nodes.map((node) => side * (node.position?.x ?? anchor.x))
  return { x: side * Math.max(...columns) + side * COLUMN, y: anchor.y }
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
    routing: statedRuleOf(users),
    rate: think ? Number(((jobClass.population ?? USERS) / think).toPrecision(3)) : 1,
  })
  const withoutUsers = (edited: Model) => (users ? remove(edited, new Set([users.id])) : edited)
  if (jobClass.visits) return withoutUsers(addNode(opened, source))

  const sink = newNode(model, 'sink', beside(model, start.position, 1))
  const endOf = ({ to }: Route) => (to === start.id ? sink.id : to)
  const starts = users
    ? waysOut(model, users.id).map((way) => movedTo(way, endOf))
    : [{ route: { from: source.id, to: start.id }, shares: [1] }]
  const cut = rewired(model, addNode(addNode(opened, source), sink), endOf)
  return withoutUsers(withWaysOut(cut, source.id, starts)[0])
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
