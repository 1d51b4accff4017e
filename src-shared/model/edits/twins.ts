// A duplicate that keeps its routes, and takes half of the original's jobs.
import { ModelError } from '../../base/problems.js'
import { findNode, own, quoted } from '../lookup.js'
import type { Model, Route } from '../schema.js'
import { sharesOf, statedShare } from '../shares.js'
import { patched } from './edits.js'

/** Each half of a route that is split in two. */
function halved(model: Model, route: Route): Route {
  const isUnstated = (each: Route) => each.from === route.from && statedShare(each, '') === undefined
  const isFromFork = findNode(model, route.from)?.kind === 'fork'
  // Two routes without a probability share what the others leave.
  if (isFromFork || (isUnstated(route) && model.routes.filter(isUnstated).length === 1)) return route
  const at = model.routes.indexOf(route)
  const halves = model.classes.map((each) => [each.id, sharesOf(model, each).ofRoute[at] / 2] as const)
  const isCommon = halves.every(([, half]) => half === halves[0][1])
  return patched(route, {
    probability: isCommon ? halves.at(0)?.[1] : undefined,
    probabilityByClass: isCommon ? undefined : Object.fromEntries(halves),
  })
}

/**
 * `twins` gives the id of each original's duplicate, which is in the model already.
 * @throws {ModelError} if an original is where a closed class counts its completions.
 */
export function wiredAsTwins(model: Model, twins: ReadonlyMap<string, string>): Model {
  const reference = model.nodes.find(
    ({ id }) =>
      twins.has(id) &&
      model.classes.some((each) => each.kind === 'closed' && !each.visits && each.reference === id),
  )
  if (reference)
    throw new ModelError(
      `Jobs are counted as they pass ${quoted(reference)}, so none may go around it. Choose another reference first.`,
    )
  const routes = model.routes.flatMap((route) => {
    const [from, to] = [twins.get(route.from), twins.get(route.to)]
    if (from && !to) return [route, patched(route, { from, bend: undefined })]
    if (from ?? !to) return route
    const half = halved(model, route)
    return [half, patched(half, { to, bend: undefined })]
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
  return patched(model, { routes, classes, regions })
}
