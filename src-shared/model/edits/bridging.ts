// Deleting a node sends its jobs on to where it sent them, so that the other stations keep their visits.
import { sumOf } from '../../base/sums.js'
import { findNode, isStation, routeKey, ruleOf } from '../lookup.js'
import type { Model, ModelNode, Route } from '../schema.js'
import { newNode, patched, remove, updateNode } from './edits.js'
import { ledTo, scaled, statedRuleOf, waysOnward, waysOut, withWaysOut, type Way } from './ways.js'

type Bridge = [Model, keepsVisits: boolean]

const isFlow = ({ shares }: Way) => shares.some(Boolean)
const isReference = ({ classes }: Model, id: string) =>
  classes.some((each) => each.kind === 'closed' && !each.visits && each.reference === id)

const withReferenceMoved = (model: Model, from: string, reference: string): Model => ({
  ...model,
  classes: model.classes.map((each) =>
    each.kind === 'closed' && each.reference === from ? { ...each, reference } : each,
  ),
})

/** A neighbour that jobs pass exactly as often as the node, since each has the other as its only way on or in. */
function heirOf(model: Model, id: string): string | undefined {
  const isOnlyLink = (link: Route) =>
    model.routes.every((route) => route === link || (route.from !== link.from && route.to !== link.to))
  const next = model.routes.find(({ from }) => from === id)
  if (next && isOnlyLink(next)) return next.to
  const last = model.routes.find(({ to }) => to === id)
  const before = findNode(model, last?.from)
  return last && before && isStation(before) && isOnlyLink(last) ? before.id : undefined
}

/** A branch that would be left empty goes, unless the job has no other. */
function bridgedFromFork(model: Model, fork: string, into: Way, others: Way[], onward: Way[]): Bridge {
  const without = withWaysOut(model, fork, others)[0]
  if (onward.length > 1) return [without, false]
  const next = findNode(model, onward[0].route.to)
  const { background = false } = into.route
  const tasks = sumOf(others.map(({ route }) => (route.background ? 0 : (route.copies ?? 1))))
  if (next?.kind === 'sink' && (background || tasks)) return [without, true]
  if (next?.kind === 'join' && tasks)
    return [(next.waitFor ?? 0) > tasks ? updateNode(without, next, { waitFor: undefined }) : without, true]
  const { to } = onward[0].route
  if (others.some(({ route }) => route.to === to && !route.background === background)) return [without, false]
  return withWaysOut(
    model,
    fork,
    waysOut(model, fork).map((way) => (way.route === into.route ? ledTo(way, to) : way)),
  )
}

/** Leads the jobs that went from `feeder` to the node `id` along the ways `onward`. */
function bridgedFrom(model: Model, feeder: ModelNode, id: string, onward: Way[]): Bridge {
  const ways = waysOut(model, feeder.id)
  const [into, others] = [
    ways.find(({ route }) => route.to === id),
    ways.filter(({ route }) => route.to !== id),
  ]
  if (!into) return [model, true]
  if (feeder.kind === 'fork') return bridgedFromFork(model, feeder.id, into, others, onward)
  // A balancer that looks for the shortest queue has one fewer to choose from. A way around them would always be shortest.
  const hasOthers = into.shares.every((share, c) => !share || others.some(({ shares }) => shares[c]))
  if (ruleOf(feeder) === 'shortest-queue' && hasOthers) return [model, true]
  const around = onward.map((way) => {
    const route =
      onward.length > 1 ? patched(way.route, { bend: undefined }) : ledTo(into, way.route.to).route
    return scaled({ route, shares: way.shares }, (c) => into.shares[c])
  })
  const [edited, keepsShares] = withWaysOut(
    model,
    feeder.id,
    ways.flatMap((way) => (way === into ? around : way)),
  )
  return [edited, keepsShares && (onward.length === 1 || ruleOf(feeder) === 'probability')]
}

/** The model without the node. */
function bridged(model: Model, node: ModelNode): Bridge {
  const { id } = node
  const exits = waysOnward(model, id).filter(({ route }) => !route.background)
  const onward = exits.some(isFlow) ? exits.filter(isFlow) : exits
  const entries = model.routes.filter(({ from, to }) => to === id && from !== id)
  const gone = (edited: Model) => remove(edited, new Set([id]))
  if (!onward.length) return [gone(model), true]
  // Only a fork or a join whose branches are down to one can be bridged.
  if (node.kind === 'fork' ? onward.length > 1 : node.kind === 'join' && entries.length > 1)
    return [gone(model), false]

  const heir = isReference(model, id) ? heirOf(model, id) : id
  let edited = heir ? withReferenceMoved(model, id, heir) : model
  let keepsVisits = !!heir && (onward.length === 1 || ruleOf(node) === 'probability')
  const plain = onward.map(({ route, shares }) => ({ route: patched(route, { copies: undefined }), shares }))
  for (const feeder of entries.flatMap(({ from }) => findNode(model, from) ?? [])) {
    const [next, isKept] = bridgedFrom(edited, feeder, id, plain)
    edited = next
    keepsVisits &&= isKept
  }
  return [gone(edited), keepsVisits || !entries.length]
}

/** A router takes the station's routes, its place in regions and its part as a reference. */
function withRouterFor(model: Model, station: ModelNode): Model {
  const router = patched(newNode(model, 'router', station.position), { routing: statedRuleOf(station) })
  const idOf = (id: string) => (id === station.id ? router.id : id)
  const edited = patched(withReferenceMoved(model, station.id, router.id), {
    nodes: [...model.nodes, router],
    routes: model.routes.map((route) => ({ ...route, from: idOf(route.from), to: idOf(route.to) })),
    regions: model.regions?.map((region) =>
      region.nodes.length > 1 ? { ...region, nodes: region.nodes.map(idOf) } : region,
    ),
  })
  return remove(edited, new Set([station.id]))
}

/** As `remove`, but what led to a node now leads where that did. Where routes alone cannot do so, a station leaves a router. */
export function removeAndBridge(model: Model, keys: ReadonlySet<string>): Model {
  if (model.nodes.every(({ id }) => keys.has(id))) return remove(model, keys)
  // A box that selects a node selects its routes too, and those are the ones to be joined.
  const loose = model.routes.filter(
    (route) => keys.has(routeKey(route)) && !keys.has(route.from) && !keys.has(route.to),
  )
  let edited = remove(model, new Set(loose.map(routeKey)))
  const pending = () =>
    edited.nodes.filter(({ id, kind }) => keys.has(id) && kind !== 'source' && kind !== 'sink')
  // One deletion can make way for another, as that of a branch does for its fork.
  for (let before; before !== edited;) {
    before = edited
    for (const node of pending()) {
      const [next, keepsVisits] = bridged(edited, node)
      if (keepsVisits) edited = next
    }
  }
  const rest = new Set([...keys].filter((key) => !key.includes('->') && !findNode(model, key)))
  for (const { id, kind } of model.nodes)
    if (keys.has(id) && (kind === 'source' || kind === 'sink')) rest.add(id)
  for (const node of pending())
    edited = isStation(node) ? withRouterFor(edited, node) : bridged(edited, node)[0]
  return remove(edited, rest)
}
