// A task may outlast its job: it is background work, its join waits for only some tasks, or a sibling is lost.
// Nothing that limits the jobs, such as a population, a slot or a time-out, then limits such tasks.
import { patienceOf } from '../model/lookup.js'
import type { Network } from './network.js'
import { topologyOf } from './topology.js'

/** The places at which a task may be when its job has gone on. */
export function strayTaskPlaces(network: Network): Set<number> {
  const { model, stations, regions, workloads } = network
  const splits = workloads.flatMap(({ forks }) => [...(forks ?? [])])
  if (!splits.length) return new Set()
  const losing = stations
    .filter(({ capacity, node }) => capacity < Infinity || workloads.some(({ id }) => patienceOf(node, id)))
    .map(({ nodeIndex }) => nodeIndex)
  const unawaited = splits.flatMap(([fork, { join, tasks, taskPlaces }]) => {
    const node = model.nodes[join] as (typeof model.nodes)[number] | undefined
    const dropping = regions.flatMap(({ drops, places }) => (drops && !places.includes(fork) ? places : []))
    const isQuorum = node?.kind === 'join' && (node.waitFor ?? tasks) < tasks
    return isQuorum || [...losing, ...dropping].some((place) => taskPlaces.has(place)) ? [...taskPlaces] : []
  })
  const background = model.routes.flatMap(({ to, background }) =>
    background ? model.nodes.findIndex(({ id }) => id === to) : [],
  )
  return new Set([...unawaited, ...background, ...topologyOf(network).below(background)])
}
