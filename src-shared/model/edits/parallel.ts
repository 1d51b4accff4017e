// Puts some stations side by side between a new fork and a new join.
import { ModelError } from '../../base/problems.js'
import { sumOf } from '../../base/sums.js'
import { isStation, quoted } from '../lookup.js'
import type { Model, ModelNode, Route } from '../schema.js'
import { statedShare } from '../shares.js'
import { addNode, newNode, patched } from './edits.js'

const sumOrNone = (shares: (number | undefined)[]) =>
  shares.includes(undefined) ? undefined : Math.min(1, Number(sumOf(shares.map(Number)).toPrecision(15)))

/** The routes from one node into the selection, as one. */
function merged(routes: Route[], to: string): Route {
  const classIds = [
    ...new Set(routes.flatMap(({ probabilityByClass }) => Object.keys(probabilityByClass ?? {}))),
  ]
  const byClass = classIds.map(
    (id) => [id, sumOrNone(routes.map((route) => statedShare(route, id))) ?? 0] as const,
  )
  return patched<Route>(
    { ...routes[0], to },
    {
      probability: sumOrNone(routes.map(({ probability }) => probability)),
      probabilityByClass: byClass.length ? Object.fromEntries(byClass) : undefined,
    },
  )
}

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
  const join = newNode(addNode(model, fork), 'join', undefined)
  const entries = model.routes.filter(({ from, to }) => !isChosen(from) && isChosen(to))
  const feeders = [...new Set(entries.map(({ from }) => from))]
  const copies = stations.length === 1 && { copies: 2 }
  const routes = [
    ...model.routes.filter(({ from, to }) => !isChosen(from) && !isChosen(to)),
    ...feeders.map((id) =>
      merged(
        entries.filter(({ from }) => from === id),
        fork.id,
      ),
    ),
    ...stations.flatMap(({ id }) => [
      { from: fork.id, to: id, ...copies },
      { from: id, to: join.id },
    ]),
    ...exitsOf(last).map((route, _, all) =>
      patched(route, {
        from: join.id,
        ...(all.length === 1 && { probability: undefined, probabilityByClass: undefined }),
      }),
    ),
  ]
  // A job that held one slot across all of them still does.
  const regions = model.regions?.map((region) =>
    stations.every(({ id }) => region.nodes.includes(id))
      ? { ...region, nodes: [...region.nodes, fork.id, join.id] }
      : region,
  )
  const classes = model.classes.map((each) =>
    each.kind === 'closed' && isChosen(each.reference ?? '') ? { ...each, reference: fork.id } : each,
  )
  return [patched(model, { classes, nodes: [...model.nodes, fork, join], routes, regions }), fork.id, join.id]
}
