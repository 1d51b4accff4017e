// One queue or delay of a JSIM model.
import { patched } from '../../model/edits.js'
import type { Discipline, QueueNode, Service, StationNode } from '../../model/schema.js'
import type { XmlNode } from '../xml.js'
import { readTime } from './distributions.js'
import { sectionNamed } from './jsim-routing.js'
import { entryOf, numberNamed, partNamed, partsOf, typeOf, valueOf, valuesIn } from './parameters.js'
import { servedBy } from './read-jmva.js'

export interface Visitor {
  id: string
  name: string
  priority: string | undefined
  /** Infinity if it is open. */
  population: number
}

export interface Notes {
  lack: (feature: string) => void
  warn: (message: string) => void
}

const ORDERS: Record<string, Discipline | undefined> = { Tail: 'fcfs', Head: 'lcfs', Rand: 'random' }
const UNDERSTOOD =
  /^(size|dropStrategies|retrialDistributions|FCFSstrategy|QueuePutStrategy|NetStrategy|maxJobs|Serv(ice|er)Strategy|PSStrategy|serviceWeights|serverNames|serversPerServerType|serverCompatibilities|schedulingPolicy)$/

/** A time that cannot be kept is left out, so that the draft does not solve until it is given. */
export function timeOf(
  strategy: XmlNode,
  what: string,
  { lack, warn }: Notes,
): (Service & { mean: number }) | undefined {
  const { name, service, isLossy } = readTime(strategy)
  if (!service) lack(`${name} ${what}`)
  else if (isLossy) warn(`its ${name} ${what} became "general", with the same mean and variability.`)
  return service
}

function checkOtherSettings(sections: XmlNode[], { lack }: Notes): void {
  for (const parameter of sections.flatMap(partsOf)) {
    const name = parameter.get('name') ?? ''
    const usual = /^(numberOfVisits|classParallelism)$/.test(name) ? '1' : 'null'
    if (
      !UNDERSTOOD.test(name) &&
      (/Polling/.test(typeOf(parameter)) || valuesIn(parameter).some((value) => value !== usual))
    )
      lack(`the setting ${name}`)
    if (name === 'serverNames' && partsOf(parameter).length > 1) lack('servers of several types')
  }
}

function disciplineOf(queue: XmlNode, server: XmlNode, visitors: Visitor[], { lack }: Notes): Discipline {
  const distinct = (list: XmlNode | undefined, read: (entry: XmlNode | undefined) => string | undefined) => [
    ...new Set(visitors.map(({ name }) => read(entryOf(list, name)))),
  ]
  const hasPriorities = new Set(visitors.map(({ priority }) => priority)).size > 1
  if (server.get('className') === 'PSServer') {
    const kinds = distinct(partNamed(server, 'PSStrategy'), typeOf).filter(Boolean)
    const isEven = (kind = '') =>
      /^EPS/.test(kind) ||
      visitors.length < 2 ||
      (/^DPS/.test(kind) && distinct(partNamed(server, 'serviceWeights'), valueOf).length < 2)
    if (!kinds.every(isEven)) lack('weighted processor sharing')
    if (hasPriorities && kinds.some((kind) => kind?.endsWith('Priority'))) lack('priorities')
    return 'ps'
  }
  const kinds = distinct(
    partsOf(queue).find((each) => typeOf(each) === 'QueuePutStrategy'),
    (entry) => typeOf(entry) || 'TailStrategy',
  )
  if (hasPriorities && kinds.some((kind) => kind?.endsWith('Priority'))) lack('priorities')
  const orders = [...new Set(kinds.map((kind = '') => kind.replace(/Strategy(Priority)?$/, '')))]
  const order = orders.length === 1 && Object.hasOwn(ORDERS, orders[0]) ? ORDERS[orders[0]] : undefined
  if (!order && orders.length)
    lack(orders.length > 1 ? 'an order of service that differs by class' : `${orders[0]} order of service`)
  return order ?? 'fcfs'
}

function bufferOf(
  queue: XmlNode,
  visitors: Visitor[],
  { lack }: Notes,
): Pick<QueueNode, 'capacity' | 'whenFull'> {
  const capacity = partNamed(queue, 'size') ? numberNamed(queue, 'size') : -1
  if (capacity < 0) return {}
  if (capacity >= visitors.reduce((jobs, { population }) => jobs + population, 0)) return { capacity }
  const rulesOf = (isOpen: boolean) =>
    new Set(
      visitors
        .filter(({ population }) => (population === Infinity) === isOpen)
        .map(({ name }) => valueOf(entryOf(partNamed(queue, 'dropStrategies'), name)) ?? 'drop'),
    )
  const [open, closed] = [rulesOf(true), rulesOf(false)]
  for (const rule of new Set([...open, ...closed]))
    if (rule !== 'drop' && rule !== 'BAS blocking') lack(`the rule "${rule}" for a full buffer`)
  if (closed.has('drop')) lack('dropping the jobs of a closed class')
  if (open.size > 1) lack('a rule for a full buffer that differs by class')
  return open.has('drop') ? { capacity } : { capacity, whenFull: 'block' }
}

export function readStation(
  node: XmlNode,
  server: XmlNode,
  label: { id: string; name?: string },
  visitors: Visitor[],
  notes: Notes,
): StationNode {
  const queue = sectionNamed(node, 'Queue')
  if (!queue) throw node.fault('has no Queue section.')
  const times = partsOf(server).find((each) => /^Serv(ice|er)Strategy$/.test(each.get('name') ?? ''))
  const services = visitors.flatMap(({ id, name }): [string, Service][] => {
    const strategy = entryOf(times, name)
    if (!strategy) throw node.fault(`has no service time for the class "${name}".`)
    const service = timeOf(strategy, 'service times', notes)
    return service ? [[id, service]] : []
  })
  const common = {
    ...label,
    ...(services.length === visitors.length
      ? servedBy(services)
      : { serviceByClass: Object.fromEntries(services) }),
  }
  checkOtherSettings([queue, server], notes)
  const buffer = bufferOf(queue, visitors, notes)
  if (server.get('className') === 'Delay') {
    if (buffer.capacity !== undefined) notes.lack('a capacity at a delay')
    return { ...common, kind: 'delay' }
  }
  const [servers, discipline] = [numberNamed(server, 'maxJobs'), disciplineOf(queue, server, visitors, notes)]
  return patched<QueueNode>(
    { ...common, kind: 'queue', ...buffer },
    {
      servers: servers === 1 ? undefined : servers,
      discipline: discipline === 'fcfs' ? undefined : discipline,
    },
  )
}
