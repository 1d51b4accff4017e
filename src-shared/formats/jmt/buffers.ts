// Finite buffers as JSIM needs them: a rule for each class, and a start that fits. The model has routes only.
import type { Problem } from '../../base/problems.js'
import { capacityOf, isStation, nameOf, own, quoted } from '../../model/lookup.js'
import type { JobClass, Model, ModelNode } from '../../model/schema.js'
import { blockingDifferences, feedersOf, type FeederKind } from './feeders.js'

const roomOf = (node: ModelNode) => (node.kind === 'queue' ? (capacityOf(node) ?? Infinity) : Infinity)

const routesOf = ({ routes }: Model, classId: string) =>
  routes.filter(({ probabilityByClass }) => own(probabilityByClass, classId))

function kindOf(node: ModelNode): FeederKind {
  switch (node.kind) {
    case 'source':
      return 'source'
    case 'queue':
      return node.discipline === 'ps' ? 'shared' : 'server'
    case 'delay':
      return 'server'
    case 'router':
    case 'fork':
    case 'join':
    case 'sink':
      return 'router'
  }
}

/** Gives each class's rule at the node, and warns where JMT will not block as Sojourn does. */
export function dropRulesOf(
  model: Model,
  node: ModelNode,
  warnings: Problem[],
): (jobClass: JobClass) => string {
  if (node.kind !== 'queue' || roomOf(node) === Infinity) return () => 'drop'
  const nodes = new Map(model.nodes.map((each) => [each.id, each]))
  const arrivals = model.classes.map((jobClass) => {
    const routes = routesOf(model, jobClass.id)
    const { direct, areSources } = feedersOf(node.id, (id) =>
      routes.flatMap(({ from, to }) => {
        const sender = to === id && nodes.get(from)
        return sender ? [{ name: from, kind: kindOf(sender) }] : []
      }),
    )
    const population = jobClass.kind === 'closed' ? (jobClass.population ?? 0) : Infinity
    return {
      id: jobClass.id,
      direct,
      mostJobs: direct.length ? population : 0,
      blocks: jobClass.kind === 'closed' || (node.whenFull === 'block' && !areSources),
    }
  })
  const blocked = arrivals.filter(({ blocks }) => blocks)
  const feeders = blocked
    .flatMap(({ direct }) => direct)
    .map(({ name, kind }) => ({ name: nameOf(nodes.get(name) ?? { id: name }), kind }))
  if (roomOf(node) < arrivals.reduce((jobs, { mostJobs }) => jobs + mostJobs, 0))
    for (const difference of blockingDifferences(feeders))
      warnings.push({
        message: `When ${quoted(node)} is full, ${difference}, so the results will differ.`,
        node: node.id,
      })
  return (jobClass) => (blocked.some(({ id }) => id === jobClass.id) ? 'BAS blocking' : 'drop')
}

/** By node and class: the closed jobs that start there. A station without a capacity takes them all. */
export function preloadOf(model: Model): Map<string, Map<string, number>> {
  const preload = new Map<string, Map<string, number>>()
  const roomAt = (node: ModelNode) =>
    [...(preload.get(node.id)?.values() ?? [])].reduce((room, jobs) => room - jobs, roomOf(node))
  const closed = model.classes
    .filter((jobClass) => jobClass.kind === 'closed')
    .map((jobClass) => {
      const visited = new Set(routesOf(model, jobClass.id).map(({ to }) => to))
      const stations = model.nodes.filter((node) => isStation(node) && visited.has(node.id))
      const unlimited = stations.filter((node) => roomOf(node) === Infinity)
      const home = unlimited.find(({ id }) => id === jobClass.reference) ?? unlimited.at(0)
      const room = stations.reduce((sum, node) => sum + roomOf(node), 0)
      return { jobClass, stations: home ? [home] : stations, room }
    })
  // Confined classes go first, and buffers are filled to the brim last, since that could start the run in a deadlock.
  for (const { jobClass, stations } of closed.sort((a, b) => a.room - b.room || 0)) {
    let left = jobClass.population ?? 0
    for (const spare of [1, 0, -Infinity])
      for (const node of stations) {
        const jobs = Math.min(left, roomAt(node) - spare)
        if (jobs <= 0) continue
        const here = preload.get(node.id) ?? new Map<string, number>()
        preload.set(node.id, here.set(jobClass.id, (here.get(jobClass.id) ?? 0) + jobs))
        left -= jobs
      }
  }
  return preload
}
