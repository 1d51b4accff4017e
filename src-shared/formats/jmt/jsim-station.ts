// One queue or delay of a JSIM model.
import { plural } from '../../base/display.js'
import { patched } from '../../model/edits/edits.js'
import type { Discipline, QueueNode, Service, StationNode } from '../../model/schema.js'
import type { XmlNode } from '../xml.js'
import { readTime } from './distributions.js'
import { readBuffer } from './jsim-buffer.js'
import type { JsimClass, Notes } from './jsim-classes.js'
import { isLoadDependent, readLoadDependence, speedupsOf } from './jsim-load-dependence.js'
import { sectionNamed } from './jsim-routing.js'
import { entryOf, numberNamed, partNamed, partsOf, typeOf, valueOf, valuesIn } from './parameters.js'
import { servedBy } from './read-jmva.js'

/** The value at which a setting has no effect, where that is not null. */
const NEUTRAL = new Map(Object.entries({ numberOfVisits: '1', classParallelism: '1', maxRunning: '-1' }))
const ORDERS: Record<string, Discipline | undefined> = {
  Tail: 'fcfs',
  FCFSPR: 'fcfs',
  Head: 'lcfs',
  Rand: 'random',
}
const UNDERSTOOD =
  /^(size|Impatience|dropStrategies|retrialDistributions|FCFSstrategy|QueuePutStrategy|NetStrategy|maxJobs|Serv(ice|er)Strategy|PSStrategy|serviceWeights|serverNames|serversPerServerType|serverCompatibilities|schedulingPolicy)$/

/** A time that cannot be kept is left out, so that the draft does not solve until it is given. */
export function timeOf(
  strategy: XmlNode,
  what: string,
  { lack, warn }: Notes,
): (Service & { mean: number }) | undefined {
  const { name, service, isLossy, remark } = readTime(strategy)
  if (!service) lack(`${name} ${what}`)
  else if (isLossy)
    warn(
      `its ${name} ${what} became "general", with the same mean and variability.${remark ? ` ${remark}` : ''}`,
    )
  return service
}

function checkOtherSettings(sections: XmlNode[], { lack }: Notes): void {
  for (const parameter of sections.flatMap(partsOf)) {
    const name = parameter.get('name') ?? ''
    const usual = NEUTRAL.get(name) ?? 'null'
    if (
      !UNDERSTOOD.test(name) &&
      (/Polling/.test(typeOf(parameter)) || valuesIn(parameter).some((value) => value !== usual))
    )
      lack(`the setting ${name}`)
    if (name === 'serverNames' && partsOf(parameter).length > 1) lack('servers of several types')
  }
}

function orderOf(
  queue: XmlNode,
  server: XmlNode,
  visitors: JsimClass[],
  { lack }: Notes,
): Pick<QueueNode, 'discipline' | 'priorities'> {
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
    if (hasPriorities && kinds.some((kind) => kind?.endsWith('Priority')))
      lack('priorities under processor sharing')
    return { discipline: 'ps' }
  }
  const kinds = distinct(
    partsOf(queue).find((each) => typeOf(each) === 'QueuePutStrategy'),
    (entry) => typeOf(entry) || 'TailStrategy',
  )
  const heeding = hasPriorities ? kinds.filter((kind) => kind?.endsWith('Priority')) : []
  if (heeding.length && heeding.length < kinds.length) lack('priorities that only some classes heed')
  const orders = [...new Set(kinds.map((kind = '') => kind.replace(/Strategy(Priority)?$/, '')))]
  const order = orders.length === 1 && Object.hasOwn(ORDERS, orders[0]) ? ORDERS[orders[0]] : undefined
  if (!order && orders.length)
    lack(orders.length > 1 ? 'an order of service that differs by class' : `${orders[0]} order of service`)
  const rule = orders[0] === 'FCFSPR' ? 'preemptive' : 'non-preemptive'
  return { discipline: order === 'fcfs' ? undefined : order, priorities: heeding.length ? rule : undefined }
}

function patienceOf(
  queue: XmlNode,
  visitors: JsimClass[],
  notes: Notes,
): Pick<QueueNode, 'patience' | 'patienceByClass'> {
  const patiences = visitors.flatMap(({ id, name, population }): [string, Service][] => {
    const strategy = entryOf(partNamed(queue, 'Impatience'), name)
    if (!strategy || !partsOf(strategy).length) return []
    const patience = timeOf(strategy, 'impatience', notes)
    if (population < Infinity) notes.lack('the impatience of a closed class')
    return patience ? [[id, patience]] : []
  })
  if (!patiences.length) return {}
  const { service } = patiences.length === visitors.length ? servedBy(patiences) : { service: undefined }
  return service ? { patience: service } : { patienceByClass: Object.fromEntries(patiences) }
}

export function readStation(
  node: XmlNode,
  server: XmlNode,
  label: { id: string; name?: string },
  visitors: JsimClass[],
  notes: Notes,
): StationNode {
  const queue = sectionNamed(node, 'Queue')
  if (!queue) throw node.fault('has no Queue section.')
  const times = partsOf(server).find((each) => /^Serv(ice|er)Strategy$/.test(each.get('name') ?? ''))
  const strategies = visitors.map(({ name }) => {
    const strategy = entryOf(times, name)
    if (!strategy) throw node.fault(`has no service time for the class "${name}".`)
    return strategy
  })
  const dependences = strategies.map((each) => (isLoadDependent(each) ? readLoadDependence(each) : undefined))
  const services = visitors.flatMap(({ id }, at): [string, Service][] => {
    const service = dependences[at]?.service ?? timeOf(strategies[at], 'service times', notes)
    return service ? [[id, service]] : []
  })
  const common = {
    ...label,
    ...(services.length === visitors.length
      ? servedBy(services)
      : { serviceByClass: Object.fromEntries(services) }),
  }
  checkOtherSettings([queue, server], notes)
  const { limit = Infinity, ...buffer } = readBuffer(node, queue, visitors, notes)
  const isDelay = server.get('className') === 'Delay'
  const mostJobs = visitors.reduce((jobs, { population }) => jobs + population, 0)
  const order = isDelay ? {} : orderOf(queue, server, visitors, notes)
  const waiting = { ...order, ...patienceOf(queue, visitors, notes) }
  if (order.discipline === 'ps' && (waiting.patience ?? waiting.patienceByClass))
    notes.lack('impatience under processor sharing')
  if (dependences.some(Boolean)) {
    const servers = isDelay ? Infinity : numberNamed(server, 'maxJobs')
    const speedups = speedupsOf(dependences, servers, Math.min(limit, mostJobs))
    if (speedups)
      notes.warn(
        `its load-dependent times became ${plural(speedups.length, 'speed-up')}, of which the last one lasts. JMT fixes a time when a service begins, where Sojourn follows every arrival and departure, so the results may differ.`,
      )
    else notes.lack('load-dependent times that differ by class, or are not above 0')
    return patched<QueueNode>(
      { ...common, kind: 'queue', ...buffer },
      { ...(isDelay ? { discipline: 'ps' } : waiting), speedups },
    )
  }
  if (isDelay && (buffer.capacity ?? Infinity) >= mostJobs) return { ...common, kind: 'delay' }
  const stated = isDelay ? Infinity : numberNamed(server, 'maxJobs')
  const servers = Math.min(stated, limit)
  if (isDelay)
    notes.warn(
      `a delay with a capacity became a queue with ${plural(servers, 'server')} and no waiting room.`,
    )
  else if (servers < stated)
    notes.warn(
      `its capacity lets only ${servers} of its ${stated} servers work, so the others were left out, also from its utilisation.`,
    )
  return patched<QueueNode>(
    { ...common, kind: 'queue', ...buffer },
    {
      servers: servers === 1 ? undefined : servers,
      ...waiting,
    },
  )
}
