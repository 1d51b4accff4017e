// Checks each class, node and route on its own. Faults in how they join up are found in routing.ts.
import type { Findings, Problem } from '../base/problems.js'
import { didYouMean } from '../base/suggestions.js'
import { sumOf } from '../base/sums.js'
import { LIMITS, pastLimit } from './limits.js'
import { findClass, isStation, quoted, routeKey, timeoutOf } from './lookup.js'
import * as ranges from './ranges.js'
import { regionFaults } from './regions.js'
import type {
  JobClass,
  Model,
  ModelNode,
  QueueNode,
  Route,
  RouterNode,
  Service,
  SourceNode,
  StationNode,
  Timeout,
} from './schema.js'
import { shapeFault } from './shapes.js'
import { checkTimeline } from './timeline-checks.js'
import { unknownKeyWarnings } from './unknown-keys.js'

export type NodeIndex = ReadonlyMap<string, number>

export function indexNodes(model: Model): NodeIndex {
  const index = new Map<string, number>()
  model.nodes.forEach((node, at) => index.set(node.id, at))
  return index
}

/** Suggestions cost a pass over every id, so a file full of faults gets only the first few. */
const MAX_SUGGESTIONS = 20

/** What is wrong with a list of probabilities, as the end of a sentence. */
function sharesFault(shares: number[]): string | undefined {
  const share = shares.find(ranges.probability)
  if (share !== undefined) return `hold ${share}, which ${ranges.probability(share)}`
  return ranges.isNearOne(sumOf(shares))
    ? undefined
    : `sum to ${Number(sumOf(shares).toPrecision(12))}, not 1`
}

function durationFault({ mean, ...shape }: Service, range: ranges.Range): string | undefined {
  if (mean === undefined) return 'needs a mean'
  return range(mean) ? `${range(mean)}, but it is ${mean}` : shapeFault(shape)
}

function timeoutFault({ after, retries = 0, backoff }: Timeout): string | undefined {
  if (after === undefined) return 'a time-out that needs "after": how long an attempt may take'
  if (ranges.positive(after)) return `a time-out of ${after}, which ${ranges.positive(after)}`
  if (ranges.retries(retries)) return `${retries} for its retries, which ${ranges.retries(retries)}`
  const fault = backoff && durationFault(backoff, ranges.notNegative)
  return fault && `a backoff that ${fault}`
}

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
    const { priority = 0 } = jobClass
    if (ranges.priority(priority)) fail(`has the priority ${priority}, which ${ranges.priority(priority)}.`)
    if (jobClass.kind === 'open') {
      const timeout = timeoutOf(jobClass)
      if (timeout && timeoutFault(timeout)) fail(`has ${timeoutFault(timeout)}.`)
      const isFed = this.model.nodes.some((node) => node.kind === 'source' && node.class === jobClass.id)
      if (!isFed && !this.isSwitchedTo(jobClass.id))
        fail('has no source. Add one for its jobs to arrive from.')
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

  private isSwitchedTo(id: string): boolean {
    return this.model.nodes.some(
      (node) =>
        node.kind === 'router' &&
        Object.entries(node.switch ?? {}).some(([from, row]) => from !== id && Object.hasOwn(row, id)),
    )
  }

  node(node: ModelNode): void {
    if (node.kind === 'source') this.source(node)
    else if (isStation(node)) this.station(node)
    else if (node.kind === 'router') this.router(node)
    else if (node.kind === 'join') this.value(node, 'quorum', node.waitFor, ranges.capacity)
  }

  private router(node: RouterNode): void {
    for (const [from, row] of Object.entries(node.switch ?? {})) {
      const unknown = [from, ...Object.keys(row)].find((id) => !findClass(this.model, id))
      const kindOf = (id: string) => findClass(this.model, id)?.kind
      const unlike = Object.keys(row).find((id) => row[id] > 0 && kindOf(id) !== kindOf(from))
      const fault = sharesFault(Object.values(row))
      if (unknown !== undefined)
        this.fail(node, `${quoted(node)} switches "${unknown}", but ${this.noSuchClass(unknown)}`)
      else if (fault)
        this.fail(node, `At ${quoted(node)}, the probabilities of what "${from}" becomes ${fault}.`)
      else if (unlike)
        this.fail(node, `${quoted(node)} switches "${from}" to "${unlike}", but only one of them is open.`)
    }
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
    if (node.rate === undefined && !node.rates)
      this.fail(node, `The source ${quoted(node)} needs an arrival rate.`)
    this.value(node, 'arrival rate', node.rate, ranges.notNegative)
    const fault = node.interarrival && shapeFault(node.interarrival)
    if (fault) this.fail(node, `The time between arrivals at ${quoted(node)} ${fault}.`)
    const { batch } = node
    if (!Array.isArray(batch)) this.value(node, 'batch size', batch, ranges.batchSize)
    else if (batch.length > LIMITS.batch)
      this.fail(node, pastLimit(`The batches of ${quoted(node)} are too large`, batch.length, LIMITS.batch))
    else if (sharesFault(batch))
      this.fail(node, `The probabilities of the batch sizes at ${quoted(node)} ${sharesFault(batch)}.`)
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

  private waitingRules(node: QueueNode): void {
    const { patience, patienceByClass = {}, waitingRoom } = node
    this.value(node, 'waiting room', waitingRoom, ranges.waitingRoom)
    if (waitingRoom !== undefined && node.capacity !== undefined)
      this.fail(node, `${quoted(node)} has both a capacity and a waiting room. Keep one of the two.`)
    for (const id of Object.keys(patienceByClass).filter((each) => !findClass(this.model, each)))
      this.fail(node, `${quoted(node)} has a patience for "${id}", but ${this.noSuchClass(id)}`)
    const durations = [...(patience ? [patience] : []), ...Object.values(patienceByClass)]
    for (const fault of durations.map((each) => durationFault(each, ranges.positive)))
      if (fault) this.fail(node, `The patience at ${quoted(node)} ${fault}.`)
    if (node.discipline === 'ps' && (durations.length || node.priorities))
      this.fail(
        node,
        `${quoted(node)} serves all its jobs at once, so it can have no ${durations.length ? 'patience' : 'priorities'}. Choose another order.`,
      )
  }

  private queue(node: QueueNode): void {
    this.waitingRules(node)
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

  private tasks(route: Route, isFromFork: boolean): void {
    const { copies = 1, background, probability = 1, probabilityByClass } = route
    if (!isFromFork && (copies !== 1 || background))
      this.failRoute(
        route,
        `has ${background ? 'background work' : 'copies'}, which only a fork’s routes can.`,
      )
    else if (ranges.copies(copies))
      this.failRoute(route, `has ${copies} for its copies, which ${ranges.copies(copies)}.`)
    if (isFromFork && (probability !== 1 || probabilityByClass))
      this.failRoute(
        route,
        'has a probability, but a fork sends a task down every route. Clear it, and put a router after the fork.',
      )
  }

  route(route: Route): void {
    const from = this.nodeCalled(route.from)
    const to = this.nodeCalled(route.to)
    if (!from || !to) this.failRoute(route, `is loose: ${this.noSuchNode(from ? route.to : route.from)}`)
    else if (from.kind === 'sink') this.failRoute(route, 'leaves a sink, where jobs are gone. Delete it.')
    else if (to.kind === 'source') this.failRoute(route, 'enters a source, which takes no jobs. Delete it.')
    if (from) this.tasks(route, from.kind === 'fork')
    this.share(route, route.probability)
    for (const id in route.probabilityByClass) {
      if (findClass(this.model, id)) this.share(route, route.probabilityByClass[id])
      else this.failRoute(route, `has a probability for "${id}", but ${this.noSuchClass(id)}`)
    }
  }
}

export function checkModel(model: Model, index = indexNodes(model)): Findings {
  for (const list of ['classes', 'nodes', 'routes', 'regions'] as const) {
    const count = model[list]?.length ?? 0
    if (count <= LIMITS[list]) continue
    return {
      errors: [{ message: pastLimit(`Too many ${list}`, count, LIMITS[list]) }],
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
  errors.push(...regionFaults(model))
  const ofTimeline = checkTimeline(model)
  return {
    errors: [...errors, ...ofTimeline.errors],
    warnings: [...unknownKeyWarnings(model), ...ofTimeline.warnings],
  }
}

/** The errors in these nodes' own settings. */
export function checkNodes(model: Model, nodes: ModelNode[]): Problem[] {
  const checker = new Checker(model, new Map())
  for (const node of nodes) checker.node(node)
  return checker.errors
}
