// A model redrawn as JSIM needs it: every class follows routes, and each open class has one source.
import type { Problem } from '../../base/problems.js'
import { withPositions } from '../../diagram/layout.js'
import { patched } from '../../model/edits/edits.js'
import { Namer } from '../../model/edits/ids.js'
import { arrivalRateOf, nameOf, own, quoted, routeKey, ruleOf, sourcesOf } from '../../model/lookup.js'
import type { JobClass, Model, ModelNode, Route } from '../../model/schema.js'
import { NO_JOIN } from '../../network/journeys/tracer.js'
import { isExponential } from '../../network/moments.js'
import { networkOf } from '../../network/network.js'
import { routingGraphOf } from '../../network/routing-graph.js'

/** Without background work, a fork that has no join is only a router. */
function withoutBackground(model: Model): Model {
  const { workloads } = networkOf(model)
  const isJoined = (place: number) =>
    workloads.some(({ forks }) => (forks?.get(place)?.join ?? NO_JOIN) !== NO_JOIN)
  const nodes = model.nodes.map((node, place): ModelNode =>
    node.kind === 'fork' && !isJoined(place) ? { ...node, kind: 'router' } : node,
  )
  const routers = new Set(nodes.flatMap(({ id, kind }) => (kind === 'router' ? id : [])))
  const routes = model.routes
    .filter(({ background }) => !background)
    .map((route) => (routers.has(route.from) ? patched(route, { copies: undefined }) : route))
  return { ...model, nodes, routes }
}

export function withRoutesOnly(original: Model, warnings: Problem[]): Model {
  const model = original.nodes.some(({ kind }) => kind === 'fork') ? withoutBackground(original) : original
  const network = networkOf(model)
  const namer = new Namer([...model.nodes, ...model.classes].map(({ id }) => id))
  const added = new Map<number | string, ModelNode>()
  const nodeFor = (key: number | string, make: () => ModelNode) =>
    (added.get(key) ?? added.set(key, make()).get(key))?.id ?? ''
  const idAt = (place: number) =>
    model.nodes.at(place)?.id ??
    nodeFor(place, () => {
      const next = network.stations.at(place - model.nodes.length)
      return {
        id: namer.fresh('gate'),
        kind: 'router',
        name: next ? `Before ${nameOf(next.node)}` : 'Finish',
      }
    })
  const routes = new Map<string, Route>()
  const copies = new Map(model.routes.map((route) => [routeKey(route), route.copies]))
  const join = (from: string, to: string, classId: string, share: number) =>
    routes.set(routeKey({ from, to }), {
      from,
      to,
      copies: copies.get(routeKey({ from, to })),
      probabilityByClass: { ...routes.get(routeKey({ from, to }))?.probabilityByClass, [classId]: share },
    })
  const merged = new Set<string>()

  const classes = network.workloads.map((workload): JobClass => {
    const { id, jobClass } = workload
    const { starts, links } = routingGraphOf(network, workload)
    for (const { from, to, share } of links) join(idAt(from), idAt(to), id, share)
    if (jobClass.visits)
      warnings.push({
        message: `The class ${quoted(jobClass)} is given by its visits, so routes with the same visits were made up for it.`,
      })
    if (jobClass.kind === 'closed')
      return patched(jobClass, { visits: undefined, reference: idAt(starts.indexOf(1)) })
    if (jobClass.visits)
      join(
        idAt(starts.length - 1),
        nodeFor('sink', () => ({ id: namer.fresh('done'), kind: 'sink', name: 'Done' })),
        id,
        1,
      )
    const sources = sourcesOf(model, id)
    if (sources.length > 1) {
      const common = nodeFor(`source ${id}`, () => ({
        id: namer.fresh(`${id}-in`),
        kind: 'source',
        class: id,
        rate: arrivalRateOf(model, id),
      }))
      for (const source of sources) join(common, source.id, id, starts[model.nodes.indexOf(source)])
      for (const source of sources) merged.add(source.id)
      const change = sources.every(({ interarrival }) => isExponential(interarrival))
        ? ''
        : ' Its arrivals are now Poisson, so the results will differ.'
      warnings.push({
        message: `JMT gives a class one source, so those of ${quoted(jobClass)} were merged.${change}`,
      })
    }
    return patched(jobClass, { visits: undefined })
  })
  // A class given by its visits pays no heed to a node's rule, but routes made up for it would.
  const heeded = model.nodes.map((node, n) => {
    if (node.kind === 'sink' || ruleOf(node) === 'probability') return node
    if (!network.workloads.some(({ path }) => path?.routing.reached[n]))
      return patched(node, { routing: undefined })
    if (model.classes.some(({ visits }) => (own(visits, node.id) ?? 0) > 1))
      warnings.push({
        message: `In JMT, the rule at ${quoted(node)} holds for every class, so the results will differ.`,
        node: node.id,
      })
    return node
  })
  const nodes = heeded.map((node): ModelNode =>
    node.kind === 'source' && merged.has(node.id)
      ? { id: node.id, name: node.name, kind: 'router', routing: node.routing, position: node.position }
      : node,
  )
  const all = [...nodes, ...added.values()]
  return withPositions({
    ...model,
    classes,
    nodes: added.size ? all.map((node) => patched(node, { position: undefined })) : all,
    routes: [...routes.values()],
  })
}
