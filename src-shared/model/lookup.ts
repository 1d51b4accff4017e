import type {
  JobClass,
  Model,
  ModelNode,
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

/** How jobs choose among the routes out of a node. */
export function ruleOf(node: ModelNode | undefined): RoutingRule {
  return node?.kind === 'sink' ? 'probability' : (node?.routing ?? 'probability')
}

export function serviceOf(node: StationNode, classId: string): Service | undefined {
  return own(node.serviceByClass, classId) ?? node.service
}

export function nameOf(item: { id: string; name?: string }): string {
  return item.name?.trim() ? item.name : item.id
}

/** How a message refers to a node or a class. */
export function quoted(item: { id: string; name?: string }): string {
  return `"${nameOf(item)}"`
}

export function titleOf(model: Model): string {
  return model.name?.trim() ? model.name : 'Untitled'
}

/** A note has no id, so it is selected by a key that no id can be. */
export const noteKey = (index: number) => `note ${index}`
