import type {
  JobClass,
  Model,
  ModelNode,
  QueueNode,
  Region,
  Route,
  RoutingRule,
  Service,
  SourceNode,
  StationNode,
} from './schema.js'

/** `constructor` and `toString` are valid ids, so a record keyed by id is never indexed directly. */
export function own<T>(record: Record<string, T> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined
}

export function isStation(node: ModelNode): node is StationNode {
  return node.kind === 'queue' || node.kind === 'delay'
}

export function findNode(model: Model, id: string | undefined): ModelNode | undefined {
  return model.nodes.find((node) => node.id === id)
}

export function findClass(model: Model, id: string | undefined): JobClass | undefined {
  return model.classes.find((jobClass) => jobClass.id === id)
}

export function routeKey(route: Pick<Route, 'from' | 'to'>): string {
  return `${route.from}->${route.to}`
}

export function findRoute(model: Model, key: string): Route | undefined {
  return model.routes.find((route) => routeKey(route) === key)
}

export function sourcesOf(model: Model, classId: string): SourceNode[] {
  return model.nodes.filter((node): node is SourceNode => node.kind === 'source' && node.class === classId)
}

export function arrivalRateOf(model: Model, classId: string): number {
  return sourcesOf(model, classId).reduce((total, source) => total + (source.rate ?? 0), 0)
}

/** The mean number of jobs to an arrival, and the mean of its square. */
export function batchMoments({ batch = 1 }: SourceNode): [mean: number, square: number] {
  if (typeof batch === 'number') return [batch, batch ** 2]
  const moment = (power: number) => batch.reduce((sum, share, at) => sum + share * (at + 1) ** power, 0)
  return [moment(1) / moment(0), moment(2) / moment(0)]
}

/** Jobs a second, where `rate` counts arrivals. */
export const jobRateOf = (source: SourceNode) => (source.rate ?? 0) * batchMoments(source)[0]

/** The most jobs that a queue holds, counting those in service. Undefined if there is no limit. */
export function capacityOf({ capacity, waitingRoom, servers = 1 }: QueueNode): number | undefined {
  return waitingRoom === undefined ? capacity : servers + waitingRoom
}

export function patienceOf(node: StationNode, classId: string): Service | undefined {
  return node.kind === 'queue' ? (own(node.patienceByClass, classId) ?? node.patience) : undefined
}

export const timeoutOf = (jobClass: JobClass) => (jobClass.kind === 'open' ? jobClass.timeout : undefined)

export function findRegion(model: Model, id: string | undefined): Region | undefined {
  return model.regions?.find((region) => region.id === id)
}

/** Every duration and shape that a node holds. */
export function durationsOf(node: ModelNode): Service[] {
  if (node.kind === 'source') return node.interarrival ? [node.interarrival] : []
  if (!isStation(node)) return []
  const { patience, patienceByClass = {} } = node.kind === 'queue' ? node : {}
  const all = [node.service, patience, ...Object.values(node.serviceByClass ?? {})]
  return [...all, ...Object.values(patienceByClass)].filter((duration) => !!duration)
}

/** How jobs choose among the routes out of a node. */
export function ruleOf(node: ModelNode | undefined): RoutingRule {
  return node?.kind === 'sink' || node?.kind === 'fork' ? 'probability' : (node?.routing ?? 'probability')
}

export function serviceOf(node: StationNode, classId: string): Service | undefined {
  return own(node.serviceByClass, classId) ?? node.service
}

export function nameOf(item: { id: string; name?: string }): string {
  return item.name?.trim() ? item.name : item.id
}

/** The delays whose times are from traces, and hold their waiting. */
export const measuredServicesOf = ({ nodes }: Model) =>
  nodes.filter((node) => node.kind === 'delay' && node.measured)

export const WHOLE_SYSTEM = 'Whole system'

/** What to call the owner of a figure or a setting. The figures of the only class are those of the system. */
export const classLabel = ({ classes }: Pick<Model, 'classes'>, jobClass: JobClass) =>
  classes.length === 1 ? WHOLE_SYSTEM : nameOf(jobClass)

/** Scripts read a CSV, so there a class goes by its own name even if it is the only one. */
export function asInCsv<T extends { owner: string; ownerName: string }>(model: Model, named: T): T {
  const jobClass = named.ownerName === WHOLE_SYSTEM && findClass(model, named.owner)
  return jobClass ? { ...named, ownerName: nameOf(jobClass) } : named
}

/** Of a node or a region. */
export const nameById = (model: Model, id: string) =>
  nameOf(findNode(model, id) ?? findRegion(model, id) ?? { id })

/** How a message refers to a node or a class. */
export function quoted(item: { id: string; name?: string }): string {
  return `"${nameOf(item)}"`
}

export function titleOf(model: Model): string {
  return model.name?.trim() ? model.name : 'Untitled'
}

/** A note has no id, so it is selected by a key that no id can be. */
export const noteKey = (index: number) => `note ${index}`
