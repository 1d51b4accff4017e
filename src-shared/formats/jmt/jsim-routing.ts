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

function choiceAt(node: XmlNode, className: string, targets: string[]): Choice {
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

/** By the name of each node that the class can get to from `starts`. */
export function choicesOf(
  nodes: Map<string, XmlNode>,
  targets: Map<string, string[]>,
  className: string,
  starts: string[],
  isClosed: boolean,
): Map<string, Choice> {
  const choices = new Map<string, Choice>()
  const isOpenTo = (name: string) =>
    !isClosed ||
    !nodes
      .get(name)
      ?.all('section')
      .some((section) => section.get('className') === 'JobSink')
  const reached = new Set(starts)
  for (const name of reached) {
    const node = nodes.get(name)
    if (!node) continue
    const choice = choiceAt(node, className, (targets.get(name) ?? []).filter(isOpenTo))
    choices.set(name, choice)
    for (const target of choice.shares.keys()) reached.add(target)
  }
  return choices
}
