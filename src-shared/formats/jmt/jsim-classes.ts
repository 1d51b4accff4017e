// The classes of a JSIM model: how many jobs each has, where they start, and where they can go.
import { plural } from '../../base/display.js'
import type { XmlNode } from '../xml.js'
import { feedersOf, type Feeder, type FeederKind, type Feeders } from './feeders.js'
import { choicesOf, sectionNamed, type Choice, type Scope, type Start } from './jsim-routing.js'
import { entryOf, partNamed, typeOf, valueOf } from './parameters.js'

export interface JsimClass {
  id: string
  name: string
  priority: number
  /** Infinity if it is open. */
  population: number
  /** The name of its reference node. */
  start: string
  /** By the name of each node that it can get to. */
  choices: Map<string, Choice>
  feeders: (station: string) => Feeders
}

/** What there is to say about one node. */
export interface Notes {
  lack: (feature: string) => void
  warn: (message: string) => void
}

/** Everything is by name. */
interface Context {
  nodes: Map<string, XmlNode>
  targets: Map<string, string[]>
  labels: Map<string, { id: string }>
  notesFor: (node: string) => Notes
}

/** @throws {ModelError} if the attribute names no node. */
export function nodeNamed(nodes: Map<string, XmlNode>, element: XmlNode, attribute: string): string {
  const name = element.need(attribute)
  if (!nodes.has(name)) throw element.fault(`names "${name}", but there is no such node.`)
  return name
}

/** The strategy for the gaps between arrivals, if the node is a source that makes this class. */
export function arrivalsOf(node: XmlNode, className: string): XmlNode | undefined {
  const strategy = entryOf(partNamed(sectionNamed(node, 'RandomSource'), 'ServiceStrategy'), className)
  const isOff = valueOf(strategy) === 'null' || typeOf(strategy) === 'DisabledServiceTimeStrategy'
  return isOff ? undefined : strategy
}

function kindOf(node: XmlNode): FeederKind {
  if (sectionNamed(node, 'RandomSource')) return 'source'
  if (sectionNamed(node, 'PSServer')) return 'shared'
  return sectionNamed(node, 'Server', 'Delay', 'PreemptiveServer', 'PollingServer') ? 'server' : 'router'
}

/** JMT's simulator runs the jobs of `<preload>`, whatever `customers` says. */
function populationOf(
  sim: XmlNode,
  userClass: XmlNode,
  choices: Map<string, Choice>,
  { nodes, notesFor }: Context,
): number {
  const name = userClass.need('name')
  const preloads = sim.all('preload', 'stationPopulations').flatMap((station) =>
    station
      .all('classPopulation')
      .filter((entry) => entry.get('refClass') === name)
      .map((entry) => ({
        station: nodeNamed(nodes, station, 'stationName'),
        jobs: entry.number(entry.need('population')),
      })),
  )
  const { warn } = notesFor(userClass.need('referenceSource'))
  if (!preloads.length) {
    const customers = userClass.number(userClass.need('customers'))
    if (customers)
      warn(
        `the class "${name}" is not in <preload>, so JMT’s simulator would start with none of its jobs. Its stated population of ${customers} was used.`,
      )
    return customers
  }
  for (const { station, jobs } of preloads)
    if (jobs && !choices.has(station))
      notesFor(station).warn(
        `<preload> starts the class "${name}" here, off the routes from its reference station. Sojourn keeps all its jobs on those routes, so the results may differ.`,
      )
  const total = preloads.reduce((sum, { jobs }) => sum + jobs, 0)
  const customers = userClass.number(userClass.get('customers') ?? String(total))
  if (customers !== total)
    warn(
      `the class "${name}" states a population of ${customers}, but <preload> holds ${plural(total, 'job')}. JMT’s simulator runs those, and so does Sojourn.`,
    )
  return total
}

function startOf(userClass: XmlNode, nodes: Map<string, XmlNode>): Start {
  const [className, type, start] = ['name', 'type', 'referenceSource'].map((key) => userClass.need(key))
  if (type !== 'open' && type !== 'closed') throw userClass.fault('is neither open nor closed.')
  const isClosed = type === 'closed'
  // JMT names the kind of node where a class is made by switching or forking.
  const isMade = /^(ClassSwitch|Fork|Scaler|Transition)$/.test(start) && !nodes.has(start)
  if (!isMade) nodeNamed(nodes, userClass, 'referenceSource')
  if (isClosed) return { className, isClosed, nodes: [start] }
  // Every source that has arrivals for an open class sends them, not only its reference.
  const sources = [...nodes].flatMap(([key, node]) => (arrivalsOf(node, className) ? [key] : []))
  const reference = nodes.get(start)
  const canSwitch = [...nodes.values()].some((node) => sectionNamed(node, 'ClassSwitch'))
  if (!sources.length && !canSwitch && reference && kindOf(reference) === 'source')
    throw reference.fault(`has no arrivals for the class "${className}".`)
  return { className, isClosed, nodes: sources.length || canSwitch ? sources : [start] }
}

export function readClasses(sim: XmlNode, context: Context): { classes: JsimClass[]; forks: Scope[] } {
  const { nodes, targets, labels } = context
  const starts = sim.all('userClass').map((userClass) => startOf(userClass, nodes))
  const { choices: choicesByClass, forks } = choicesOf(nodes, targets, starts)
  const classes = sim.all('userClass').map((userClass, at): JsimClass => {
    const { className: name, isClosed } = starts[at]
    const start = userClass.need('referenceSource')
    const choices = choicesByClass.get(name) ?? new Map<string, Choice>()
    const before = (target: string): Feeder[] =>
      [...nodes].flatMap(([key, node]) =>
        choices.get(key)?.shares.has(target) ? [{ name: key, kind: kindOf(node) }] : [],
      )
    return {
      id: labels.get(name)?.id ?? '',
      name,
      priority: userClass.number(userClass.get('priority') ?? '0'),
      population: isClosed ? populationOf(sim, userClass, choices, context) : Infinity,
      start,
      choices,
      feeders: (station) => feedersOf(station, before),
    }
  })
  return { classes, forks }
}
