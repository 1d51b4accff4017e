// A duplicate that keeps its routes, and takes half of the original's jobs.
import { ModelError } from '../../base/problems.js'
import { findNode, own, quoted, routeKey, ruleOf } from '../lookup.js'
import type { Model, Route } from '../schema.js'
import { addNode, newNode, patched } from './edits.js'
import { insertOnRoute } from './rewiring.js'
import { ledTo, scaled, waysOut, withWaysOut } from './ways.js'

type Twins = ReadonlyMap<string, string>

function halvedAt(model: Model, id: string, twins: Twins): [Model, keepsShares: boolean] {
  const ways = waysOut(model, id).flatMap((way) => {
    const twin = twins.get(way.route.to)
    const half = scaled({ ...way, route: { ...way.route } }, () => 0.5)
    return twin ? [half, ledTo(half, twin)] : way
  })
  return withWaysOut(model, id, ways)
}

/** Puts a router half way along the route, which then shares the route's jobs. */
function halvedByRouter(model: Model, route: Route, twins: Twins): Model {
  const [start, end] = [route.from, route.to].map((id) => findNode(model, id)?.position)
  const router = newNode(
    model,
    'router',
    start && end && { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 },
  )
  return halvedAt(insertOnRoute(addNode(model, router), router.id, routeKey(route)), router.id, twins)[0]
}

/**
 * A fork would send a task to both twins, and turns cannot be halved, so those need a router.
 * A balancer that looks for the shortest queue just has one more to choose from.
 */
function sharedFrom(model: Model, id: string, twins: Twins): Model {
  const feeder = findNode(model, id)
  const [halved, keepsShares] = halvedAt(model, id, twins)
  if (feeder?.kind !== 'fork' && (keepsShares || ruleOf(feeder) === 'shortest-queue')) return halved
  return model.routes
    .filter(({ from, to }) => from === id && twins.has(to))
    .reduce((edited, route) => halvedByRouter(edited, route, twins), model)
}

/**
 * `twins` gives the id of each original's duplicate, which is in the model already.
 * @throws {ModelError} if an original is where a closed class counts its completions, or a join without its branches.
 */
export function wiredAsTwins(model: Model, twins: Twins): Model {
  const reference = model.nodes.find(
    ({ id }) =>
      twins.has(id) &&
      model.classes.some((each) => each.kind === 'closed' && !each.visits && each.reference === id),
  )
  if (reference)
    throw new ModelError(
      `Jobs are counted as they pass ${quoted(reference)}, so none may go around it. Choose another reference first.`,
    )
  const entries = model.routes.filter(({ from, to }) => !twins.has(from) && twins.has(to))
  const join = entries.map(({ to }) => findNode(model, to)).find((node) => node?.kind === 'join')
  if (join)
    throw new ModelError(
      `All of a job’s tasks must meet at ${quoted(join)}. Select its fork and its branches too.`,
    )
  const routes = model.routes.flatMap((route) => {
    const from = twins.get(route.from)
    return from && !twins.has(route.to) ? [route, patched(route, { from, bend: undefined })] : route
  })
  const classes = model.classes.map((each) => {
    const shared = [...twins].flatMap((pair) =>
      own(each.visits, pair[0]) ? pair.map((id) => [id, (own(each.visits, pair[0]) ?? 0) / 2] as const) : [],
    )
    return each.visits ? { ...each, visits: { ...each.visits, ...Object.fromEntries(shared) } } : each
  })
  // A region that was duplicated whole has a twin of its own.
  const regions = model.regions?.map((region) =>
    region.nodes.every((id) => twins.has(id))
      ? region
      : { ...region, nodes: [...region.nodes, ...region.nodes.flatMap((id) => twins.get(id) ?? [])] },
  )
  return [...new Set(entries.map(({ from }) => from))].reduce(
    (edited, id) => sharedFrom(edited, id, twins),
    patched(model, { routes, classes, regions }),
  )
}
