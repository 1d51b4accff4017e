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

/** By class, and then by the name of each node that a job can leave as that class. */
export function choicesOf(
  nodes: Map<string, XmlNode>,
  targets: Map<string, string[]>,
  starts: Start[],
): Map<string, Map<string, Choice>> {
  const classNames = starts.map(({ className }) => className)
  const choices = new Map(classNames.map((name) => [name, new Map<string, Choice>()]))
  const isSink = (name: string) => {
    const node = nodes.get(name)
    return !!node && !!sectionNamed(node, 'JobSink')
  }
  const pending = starts.flatMap(({ className, isClosed, nodes: names }) =>
    names.map((name) => ({ className, isClosed, name })),
  )
  for (const { className, isClosed, name } of pending) {
    const node = nodes.get(name)
    for (const leaving of node ? switchesOf(node, className, classNames).keys() : []) {
      if (!node || choices.get(leaving)?.has(name)) continue
      const open = (targets.get(name) ?? []).filter((target) => !isClosed || !isSink(target))
      const choice = choiceAt(node, leaving, open)
      choices.get(leaving)?.set(name, choice)
      for (const target of choice.shares.keys()) pending.push({ className: leaving, isClosed, name: target })
    }
  }
  return choices
}
