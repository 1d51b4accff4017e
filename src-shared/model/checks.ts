// Checks each class, node and route on its own. Faults in how they join up are found in routing.ts.
import type { Findings, Problem } from '../base/problems.js'
import { didYouMean } from '../base/suggestions.js'
import { LIMITS, pastLimit } from './limits.js'
import { findClass, isStation, quoted, routeKey } from './lookup.js'
import * as ranges from './ranges.js'
import type {
  JobClass,
  Model,
  ModelNode,
  QueueNode,
  Route,
  Service,
  SourceNode,
  StationNode,
} from './schema.js'
import { shapeFault } from './shapes.js'
import { unknownKeyWarnings } from './unknown-keys.js'

export type NodeIndex = ReadonlyMap<string, number>

export function indexNodes(model: Model): NodeIndex {
  const index = new Map<string, number>()
  model.nodes.forEach((node, at) => index.set(node.id, at))
  return index
}

/** Suggestions cost a pass over every id, so a file full of faults gets only the first few. */
const MAX_SUGGESTIONS = 20

class Checker {
  readonly errors: Problem[] = []

  constructor(
    private readonly model: Model,
    private readonly index: NodeIndex,
  ) {}

  private fail(node: ModelNode, message: string): void {
    this.errors.push({ message, node: node.id })
  }

  private value(node: ModelNode, what: string, value: number | undefined, range: ranges.Range): void {
    const fault = value === undefined ? undefined : range(value)
    if (fault) this.fail(node, `The ${what} of ${quoted(node)} ${fault}, but it is ${value}.`)
  }

  private nodeCalled(id: string): ModelNode | undefined {
    return this.model.nodes[this.index.get(id) ?? -1]
  }

  private noSuchNode(id: string): string {
    const hint = this.errors.length < MAX_SUGGESTIONS ? didYouMean(id, this.index.keys()) : ''
    return `there is no node "${id}".${hint}`
  }

  private noSuchClass(id: string): string {
    const ids = this.model.classes.map((jobClass) => jobClass.id)
    return `there is no class "${id}".${didYouMean(id, ids)}`
  }

  jobClass(jobClass: JobClass): void {
    const fail = (rest: string, node?: string) =>
      this.errors.push({ message: `The class ${quoted(jobClass)} ${rest}`, ...(node && { node }) })
    for (const [id, visits] of Object.entries(jobClass.visits ?? {})) {
      const node = this.nodeCalled(id)
      if (!node) fail(`visits "${id}", but ${this.noSuchNode(id)}`)
      else if (!isStation(node)) fail(`has visits for ${quoted(node)}, which is not a queue or a delay.`, id)
      else this.value(node, 'number of visits', visits, ranges.notNegative)
    }
    if (jobClass.kind === 'open') {
      const isFed = this.model.nodes.some((node) => node.kind === 'source' && node.class === jobClass.id)
      if (!isFed) fail('has no source. Add one for its jobs to arrive from.')
      return
    }
    const { population, reference } = jobClass
    const fault = population === undefined ? undefined : ranges.population(population)
    if (population === undefined) fail('needs a population: how many jobs circulate.')
    else if (fault) fail(`has a population of ${population}, which ${fault}.`)
    if (jobClass.visits) return
    const node = this.nodeCalled(reference ?? '')
    if (reference === undefined)
      fail('needs a reference: the node at which one visit counts as one completion.')
    else if (!node) fail(`has the reference "${reference}", but ${this.noSuchNode(reference)}`)
    else if (node.kind === 'source' || node.kind === 'sink') {
      fail(
        `cannot have the ${node.kind} ${quoted(node)} as its reference. Choose a station or a router.`,
        node.id,
      )
    }
  }

  node(node: ModelNode): void {
    if (node.kind === 'source') this.source(node)
    else if (isStation(node)) this.station(node)
  }

  private source(node: SourceNode): void {
    const jobClass = findClass(this.model, node.class)
    if (node.class === undefined) this.fail(node, `The source ${quoted(node)} needs a class.`)
    else if (!jobClass)
      this.fail(node, `${quoted(node)} feeds "${node.class}", but ${this.noSuchClass(node.class)}`)
    else if (jobClass.kind === 'closed') {
      this.fail(
        node,
        `The source ${quoted(node)} feeds the closed class ${quoted(jobClass)}, which has no arrivals. Delete it, or make the workload open.`,
      )
    }
    if (node.rate === undefined) this.fail(node, `The source ${quoted(node)} needs an arrival rate.`)
    this.value(node, 'arrival rate', node.rate, ranges.notNegative)
    const fault = node.interarrival && shapeFault(node.interarrival)
    if (fault) this.fail(node, `The time between arrivals at ${quoted(node)} ${fault}.`)
  }

  private service(node: StationNode, service: Service): void {
    if (service.mean === undefined) this.fail(node, `The service time of ${quoted(node)} needs a mean.`)
    this.value(node, 'service time', service.mean, ranges.notNegative)
    const fault = shapeFault(service)
    if (fault) this.fail(node, `The service time of ${quoted(node)} ${fault}.`)
  }

  private station(node: StationNode): void {
    if (node.service) this.service(node, node.service)
    for (const id in node.serviceByClass) {
      if (findClass(this.model, id)) this.service(node, node.serviceByClass[id])
      else this.fail(node, `${quoted(node)} has a service time for "${id}", but ${this.noSuchClass(id)}`)
    }
    this.value(node, 'speed', node.speed, ranges.positive)
    if (node.kind === 'queue') this.queue(node)
  }

  private queue(node: QueueNode): void {
    const { servers = 1, capacity, speedups } = node
    this.value(node, 'number of servers', servers, ranges.serverCount)
    this.value(node, 'capacity', capacity, ranges.capacity)
    this.value(node, 'cost', node.cost, ranges.positive)
    if (capacity !== undefined && capacity >= 1 && capacity < servers) {
      this.fail(
        node,
        `${quoted(node)} has ${servers} servers but a capacity of ${capacity}. The capacity counts jobs in service, so make it ${servers} or more.`,
      )
    }
    if (!speedups) return
    if (!speedups.length) this.fail(node, `The list of speed-ups of ${quoted(node)} is empty.`)
    if (speedups.length > LIMITS.servers) {
      this.fail(node, pastLimit(`Too many speed-ups at ${quoted(node)}`, speedups.length, LIMITS.servers))
    }
    this.value(node, 'speed-up', speedups.find(ranges.positive), ranges.positive)
    if (servers > 1) {
      this.fail(
        node,
        `${quoted(node)} has both speed-ups and ${servers} servers. Speed-ups set the whole rate: keep one of the two.`,
      )
    }
  }

  private failRoute(route: Route, rest: string): void {
    const [from, to] = [route.from, route.to].map((id) => quoted(this.nodeCalled(id) ?? { id }))
    const node = [route.from, route.to].find((id) => this.index.has(id))
    this.errors.push({
      message: `The route from ${from} to ${to} ${rest}`,
      ...(node && { node }),
      route: routeKey(route),
    })
  }

  private share(route: Route, share: number | undefined): void {
    const fault = share === undefined ? undefined : ranges.probability(share)
    if (fault) this.failRoute(route, `has the probability ${share}, which ${fault}.`)
  }

  route(route: Route): void {
    const from = this.nodeCalled(route.from)
    const to = this.nodeCalled(route.to)
    if (!from || !to) this.failRoute(route, `is loose: ${this.noSuchNode(from ? route.to : route.from)}`)
    else if (from.kind === 'sink') this.failRoute(route, 'leaves a sink, where jobs are gone. Delete it.')
    else if (to.kind === 'source') this.failRoute(route, 'enters a source, which takes no jobs. Delete it.')
    this.share(route, route.probability)
    for (const id in route.probabilityByClass) {
      if (findClass(this.model, id)) this.share(route, route.probabilityByClass[id])
      else this.failRoute(route, `has a probability for "${id}", but ${this.noSuchClass(id)}`)
    }
  }
}

export function checkModel(model: Model, index = indexNodes(model)): Findings {
  for (const list of ['classes', 'nodes', 'routes'] as const) {
    if (model[list].length <= LIMITS[list]) continue
    return {
      errors: [{ message: pastLimit(`Too many ${list}`, model[list].length, LIMITS[list]) }],
      warnings: [],
    }
  }
  const checker = new Checker(model, index)
  const { errors } = checker
  if (!model.classes.length)
    errors.push({ message: 'The model has no class of jobs. Add an open or a closed one.' })
  if (!model.nodes.some(isStation))
    errors.push({ message: 'The model has no station. Add a queue or a delay.' })
  for (const jobClass of model.classes) checker.jobClass(jobClass)
  for (const node of model.nodes) checker.node(node)
  for (const route of model.routes) checker.route(route)
  return { errors, warnings: unknownKeyWarnings(model) }
}

/** The errors in these nodes' own settings. */
export function checkNodes(model: Model, nodes: ModelNode[]): Problem[] {
  const checker = new Checker(model, new Map())
  for (const node of nodes) checker.node(node)
  return checker.errors
}
