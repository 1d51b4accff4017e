// Where each class of a JSIM model goes, and which nodes it can get to.
import { sumOf } from '../../base/sums.js'
import type { RoutingRule } from '../../model/schema.js'
import type { XmlNode } from '../xml.js'
import { entryOf, numberNamed, partNamed, partsOf, typeOf, valueOf } from './parameters.js'

export interface Choice {
  /** By target's name. Those that are never chosen are left out. */
  shares: Map<string, number>
  /** Absent if there is only one way to go. */
  rule?: RoutingRule
  /** The name of a rule that Sojourn lacks. */
  foreign?: string
}

const RULES: Record<string, RoutingRule | undefined> = {
  RandomStrategy: 'probability',
  EmpiricalStrategy: 'probability',
  RoundRobinStrategy: 'round-robin',
  ShortestQueueLengthRoutingStrategy: 'shortest-queue',
}

export const sectionNamed = (node: XmlNode, ...names: string[]) =>
  node.all('section').find((section) => names.includes(section.get('className') ?? ''))

/** By name: the classes that a job leaves the node as. JMT scales each row to 1. */
export function switchesOf(node: XmlNode, className: string, classNames: string[]): Map<string, number> {
  const row = entryOf(partNamed(sectionNamed(node, 'ClassSwitch'), 'matrix'), className)
  const weights = classNames.map((name) => {
    const cell = entryOf(row, name)
    return cell ? cell.number(valueOf(cell) ?? '') : 0
  })
  if (weights.some((weight) => weight < 0)) throw node.fault('has a negative switching probability.')
  const total = sumOf(weights)
  if (!total) return new Map([[className, 1]])
  return new Map(classNames.flatMap((name, at) => (weights[at] ? [[name, weights[at] / total]] : [])))
}

function choiceAt(node: XmlNode, className: string, targets: string[]): Choice {
  if (sectionNamed(node, 'Fork')) return { shares: new Map(targets.map((target) => [target, 1])) }
  const strategy = entryOf(partNamed(sectionNamed(node, 'Router'), 'RoutingStrategy'), className)
  const type = typeOf(strategy) || 'RandomStrategy'
  if (type === 'DisabledRoutingStrategy') return { shares: new Map() }
  const entries = type === 'EmpiricalStrategy' ? partsOf(partsOf(strategy)[0]) : []
  const stated = new Map(
    entries.map((entry) => [valueOf(partNamed(entry, 'stationName')), numberNamed(entry, 'probability')]),
  )
  if ([...stated.values()].some((weight) => weight < 0))
    throw node.fault('has a negative routing probability.')
  const given = targets.map((target) => stated.get(target.trim()) ?? 0)
  const weights = given.some(Boolean) ? given : targets.map(() => 1)
  const total = sumOf(weights)
  const shares = new Map(
    targets.flatMap((target, at) =>
      weights[at] ? [[target, Math.abs(total - 1) < 1e-12 ? weights[at] : weights[at] / total]] : [],
    ),
  )
  const rule = Object.hasOwn(RULES, type) ? RULES[type] : undefined
  // A rule that also changes the class matters even with one way to go.
  if (shares.size < 2 && !/ClassSwitch/.test(type)) return { shares }
  return rule ? { shares, rule } : { shares, foreign: strategy?.get('name') ?? type }
}

export interface Start {
  className: string
  isClosed: boolean
  /** The names of the nodes at which its jobs begin. */
  nodes: string[]
}

/** What the jobs of one class reach from their start, or their tasks from one fork. */
export class Scope {
  /** The names of the nodes that they come to. */
  readonly nodes = new Set<string>()
  readonly joins = new Set<string>()
  /** The scopes from which jobs come to its fork. */
  readonly outer = new Set<Scope>()
  /** Each node with each class that has come there. */
  readonly arrivals = new Set<string>()

  constructor(
    readonly className: string,
    readonly isClosed: boolean,
    readonly fork?: string,
  ) {}
}

/**
 * Follows each class. `choices` is by class, and then by the name of each node that a job can leave as that class.
 * A job leaves a join in the class that it had at the fork, whatever its tasks became.
 */
export function choicesOf(
  nodes: Map<string, XmlNode>,
  targets: Map<string, string[]>,
  starts: Start[],
): { choices: Map<string, Map<string, Choice>>; forks: Scope[] } {
  const classNames = starts.map(({ className }) => className)
  const choices = new Map(classNames.map((name) => [name, new Map<string, Choice>()]))
  const forks = new Map<string, Scope>()
  const has = (name: string, section: string) => {
    const node = nodes.get(name)
    return !!node && !!sectionNamed(node, section)
  }
  const pending: [Scope, className: string, name: string][] = []
  const arrive = (scope: Scope, className: string, name: string) => {
    const key = JSON.stringify([className, name])
    if (!scope.arrivals.has(key)) pending.push([scope, className, name])
    scope.arrivals.add(key)
    scope.nodes.add(name)
  }
  const leave = (scope: Scope, className: string, name: string) => {
    const node = nodes.get(name)
    if (!node) return
    const open = (targets.get(name) ?? []).filter((target) => !scope.isClosed || !has(target, 'JobSink'))
    const choice = choices.get(className)?.get(name) ?? choiceAt(node, className, open)
    choices.get(className)?.set(name, choice)
    for (const target of choice.shares.keys()) arrive(scope, className, target)
  }
  for (const { className, isClosed, nodes: names } of starts) {
    const scope = new Scope(className, isClosed)
    for (const name of names) arrive(scope, className, name)
  }
  for (const [scope, className, name] of pending) {
    const node = nodes.get(name)
    if (has(name, 'Join') && scope.fork !== undefined) {
      scope.joins.add(name)
      for (const outer of scope.outer) leave(outer, scope.className, name)
    } else if (has(name, 'Fork')) {
      const key = JSON.stringify([className, name])
      const inner = forks.get(key) ?? new Scope(className, scope.isClosed, name)
      forks.set(key, inner)
      inner.outer.add(scope)
      leave(inner, className, name)
      for (const join of inner.joins) leave(scope, className, join)
    } else if (node)
      for (const leaving of switchesOf(node, className, classNames).keys()) leave(scope, leaving, name)
  }
  return { choices, forks: [...forks.values()] }
}
