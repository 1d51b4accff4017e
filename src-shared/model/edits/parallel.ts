// Puts some stations side by side between a new fork and a new join.
import { ModelError } from '../../base/problems.js'
import { isStation, quoted } from '../lookup.js'
import type { Model, ModelNode } from '../schema.js'
import { addNode, newNode, patched } from './edits.js'
import { ledTo, statedRuleOf, waysOnward, waysOut, withWaysOut } from './ways.js'

/**
 * What led to any of the stations leads to the fork, and the join leads where they did. A lone station gets two copies.
 * The new nodes have no position yet.
 * @throws {ModelError} if there is no station, or the stations lead to different places.
 */
export function runInParallel(model: Model, keys: ReadonlySet<string>): [Model, fork: string, join: string] {
  const stations = model.nodes.filter((node) => keys.has(node.id) && isStation(node))
  if (!stations.length) throw new ModelError('Select the stations that a job calls at the same time.')
  const isChosen = (id: string) => stations.some((station) => station.id === id)
  const exitsOf = ({ id }: ModelNode) => model.routes.filter(({ from, to }) => from === id && !isChosen(to))
  const targetsOf = (node: ModelNode) =>
    String(
      exitsOf(node)
        .map(({ to }) => to)
        .sort(),
    )
  const [last = stations[0], ...others] = stations.filter((node) => exitsOf(node).length)
  const odd = others.find((node) => targetsOf(node) !== targetsOf(last))
  if (odd)
    throw new ModelError(
      `${quoted(last)} and ${quoted(odd)} lead to different places, so there is no one way on from a join.`,
    )

  const fork = newNode(model, 'fork', undefined)
  const routing = exitsOf(last).length > 1 ? statedRuleOf(last) : undefined
  const join = patched(newNode(addNode(model, fork), 'join', undefined), { routing })
  const copies = stations.length === 1 && { copies: 2 }
  const branches = stations.flatMap(({ id }) => [
    { from: fork.id, to: id, ...copies },
    { from: id, to: join.id },
  ])
  let edited: Model = {
    ...model,
    nodes: [...model.nodes, fork, join],
    routes: [...model.routes.filter(({ from }) => !isChosen(from)), ...branches],
  }
  const entries = model.routes.filter(({ from, to }) => !isChosen(from) && isChosen(to))
  for (const { id, kind } of model.nodes) {
    const first = entries.find(({ from }) => from === id)
    if (!first) continue
    // Several branches of an outer fork become one, or each would call all the stations.
    const ways = waysOut(model, id).flatMap((way) =>
      !isChosen(way.route.to) ? way : kind === 'fork' && way.route !== first ? [] : ledTo(way, fork.id),
    )
    edited = withWaysOut(edited, id, ways)[0]
  }
  edited = withWaysOut(edited, join.id, waysOnward(model, last.id, isChosen))[0]
  // A job that held one slot across all of them still does.
  const regions = model.regions?.map((region) =>
    stations.every(({ id }) => region.nodes.includes(id))
      ? { ...region, nodes: [...region.nodes, fork.id, join.id] }
      : region,
  )
  const classes = model.classes.map((each) =>
    each.kind === 'closed' && isChosen(each.reference ?? '') ? { ...each, reference: fork.id } : each,
  )
  return [patched(edited, { classes, regions }), fork.id, join.id]
}
