// A checked model in the form that the methods work on: stations and workloads, with visits and demands.
import { ModelError, type Findings, type Problem } from '../base/problems.js'
import { sumOf } from '../base/sums.js'
import { checkModel, checkNodes, indexNodes } from '../model/checks.js'
import { steadyStateNote } from '../model/clock.js'
import { LARGEST_QUANTITY } from '../model/limits.js'
import {
  capacityOf,
  isStation,
  jobRateOf,
  own,
  quoted,
  ruleOf,
  serviceOf,
  sourcesOf,
  timeoutOf,
} from '../model/lookup.js'
import type { JobClass, Model, ModelNode, StationNode } from '../model/schema.js'
import { wire, type Wiring } from '../model/shares.js'
import { steadyOf } from '../model/timeline.js'
import { collapseWarnings } from './collapse.js'
import { featureUsesOf } from './feature-uses.js'
import { uses, type FeatureUse } from './features.js'
import { idleSettingWarnings } from './idle-settings.js'
import { chainMembersOf, needsChains, type ChainMember } from './journeys/chains.js'
import { enclosuresOf, gapWarnings, standstillFaults, type Enclosure } from './regions.js'
import { traceRouting, type Routing } from './routing.js'
import { sharedNameWarnings } from './shared-names.js'
import { stationOf, type Station } from './station.js'
import { startsOf, visitRatios } from './visits.js'

/** One class of jobs. Its arrays are by station unless they say otherwise. It has a chain if the model forks or switches. */
export interface Workload extends Partial<ChainMember> {
  id: string
  jobClass: JobClass
  isOpen: boolean
  /** Jobs a second if open, jobs if closed. Where classes switch, it is that of the whole chain. */
  load: number
  visits: Float64Array
  /** Mean time of one visit's service, at the station's speed. */
  service: Float64Array
  demand: Float64Array
  /** By node. Absent for a class given by its visits. */
  path?: { routing: Routing; starts: Float64Array; visits: Float64Array }
}

export interface Network {
  model: Model
  stations: Station[]
  workloads: Workload[]
  regions: Enclosure[]
  features: FeatureUse[]
  warnings: Problem[]
}

const loadOf = (model: Model, jobClass: JobClass) =>
  jobClass.kind === 'open' ? sumOf(sourcesOf(model, jobClass.id).map(jobRateOf)) : (jobClass.population ?? 0)

function workloadOf(
  model: Model,
  jobClass: JobClass,
  stations: Station[],
  wiring: Wiring,
  findings: Findings,
  member: ChainMember | undefined,
) {
  const { errors } = findings
  const isOpen = jobClass.kind === 'open'
  const workload: Workload = {
    id: jobClass.id,
    jobClass,
    isOpen,
    load: member?.chain.load ?? loadOf(model, jobClass),
    ...member,
    visits: new Float64Array(stations.length),
    service: new Float64Array(stations.length),
    demand: new Float64Array(stations.length),
  }
  if (!jobClass.visits && !member) {
    const errorsBefore = errors.length
    const routing = traceRouting(model, jobClass, wiring, findings)
    if (errors.length > errorsBefore) return workload
    const starts = startsOf(model, jobClass)
    workload.path = { routing, starts, visits: visitRatios(model, routing, starts) }
  }
  if (workload.path) {
    const endless = model.nodes[workload.path.visits.findIndex((visits) => !(visits <= LARGEST_QUANTITY))] as
      Model['nodes'][number] | undefined
    if (endless) {
      const message = `A job passes ${quoted(endless)} more than ${LARGEST_QUANTITY} times before it completes. Check the probabilities of its loops.`
      errors.push({ message, node: endless.id })
      return workload
    }
  }

  stations.forEach(({ node, nodeIndex }, k) => {
    const visits = workload.path?.visits[nodeIndex] ?? own(jobClass.visits, node.id) ?? 0
    if (visits === 0) return
    const mean = serviceOf(node, jobClass.id)?.mean
    if (mean === undefined) {
      const forClass = model.classes.length > 1 ? ` for the class ${quoted(jobClass)}` : ''
      errors.push({ message: `${quoted(node)} needs a service time${forClass}.`, node: node.id })
    }
    workload.visits[k] = visits
    workload.service[k] = (mean ?? 0) / (node.speed ?? 1)
    workload.demand[k] = visits * workload.service[k]
  })
  return workload
}

function timelessFaults(workloads: Workload[]): Problem[] {
  return workloads.flatMap((workload) => {
    const peers = workload.chain?.classes.map((c) => workloads[c]) ?? [workload]
    if (workload.isOpen || peers.some(({ demand }) => demand.some((each) => each > 0))) return []
    return {
      message: `The closed class ${quoted(workload.jobClass)} spends no time anywhere, so its throughput has no bound. Send it to a station with a service time.`,
    }
  })
}

function warnOfIdleParts(model: Model, workloads: Workload[], warnings: Problem[]): void {
  const isRouted = workloads.some(({ path }) => path)
  if (!isRouted && model.routes.length) {
    warnings.push({ message: 'The routes have no effect, because visits are given directly.' })
  }
  model.nodes.forEach((node, n) => {
    if (node.kind === 'source' || node.kind === 'sink') return
    if (workloads.some(({ path, jobClass }) => path?.routing.reached[n] ?? own(jobClass.visits, node.id)))
      return
    const cure = isRouted ? 'Add a route to it' : 'Give it visits'
    warnings.push({
      message: `${quoted(node)} is unreachable: no job gets there. ${cure}, or delete it.`,
      node: node.id,
    })
  })
}

/** Tells each station how many jobs could reach it, which may put its capacity out of reach, and lists the features. */
function completed(parts: Omit<Network, 'features'>): Network {
  const network: Network = { ...parts, features: [] }
  const hasForks = network.workloads.some(({ forks }) => forks?.size)
  network.stations.forEach((station, k) => {
    let mostJobs = 0
    for (const { isOpen, load, visits } of network.workloads)
      if (visits[k] > 0) mostJobs += isOpen || hasForks ? Infinity : load
    const capacity = (station.node.kind === 'queue' && capacityOf(station.node)) || Infinity
    station.mostJobs = mostJobs
    station.capacity = capacity < mostJobs ? capacity : Infinity
  })
  network.features = featureUsesOf(network)
  return network
}

/**
 * Of a model with a timeline, the network is that of its steady state.
 * @throws {ModelError} listing everything that keeps the model from being solved.
 */
export function networkOf(given: Model): Network {
  const index = indexNodes(given)
  const findings = checkModel(given, index)
  const { errors, warnings } = findings
  for (const warning of sharedNameWarnings(given)) warnings.push(warning)
  if (errors.length) throw new ModelError(errors, warnings)

  const model = steadyOf(given)
  const note = steadyStateNote(given)
  if (note) warnings.push({ message: note })
  const stations: Station[] = []
  model.nodes.forEach((node, n) => {
    if (isStation(node)) stations.push(stationOf(node, n))
  })
  const wiring = wire(model, index)
  const members = needsChains(model) ? chainMembersOf(model, wiring, warnings) : []
  const workloads = model.classes.map((jobClass, c) =>
    workloadOf(model, jobClass, stations, wiring, findings, members.at(c)),
  )
  if (!errors.length) errors.push(...timelessFaults(workloads))
  if (errors.length) throw new ModelError(errors, warnings)
  warnOfIdleParts(model, workloads, warnings)
  const network = completed({ model, stations, workloads, regions: enclosuresOf(model, index), warnings })
  const faults = standstillFaults(network)
  if (faults.length) throw new ModelError(faults, warnings)
  warnings.push(...idleSettingWarnings(network), ...gapWarnings(network), ...collapseWarnings(network))
  return network
}

export const hasClosedJobs = (network: Network) => uses(network, 'closedClass')

/** The same network with one class's rate or population changed. */
export function withLoad(network: Network, classIndex: number, load: number): Network {
  const workloads = network.workloads.map((workload, c) =>
    c === classIndex ? { ...workload, load } : workload,
  )
  if (workloads[classIndex].isOpen) return { ...network, workloads }
  return completed({ ...network, workloads, stations: network.stations.map((station) => ({ ...station })) })
}

/** The network of a model that differs from the network's own in rates, populations and stations' settings alone. */
export function retuned(network: Network, model: Model): Network {
  if (model.timeline) return networkOf(model)
  const before = network.model
  const isRerouted = (node: ModelNode, n: number) =>
    ruleOf(node) === 'shortest-queue' ||
    (node !== before.nodes[n] && node.kind === 'source' && sourcesOf(model, node.class ?? '').length > 1)
  const isInvolved =
    model.regions || model.classes.some(timeoutOf) || network.workloads.some(({ chain }) => chain)
  if (isInvolved || model.routes !== before.routes || model.nodes.some(isRerouted)) return networkOf(model)
  const changed = model.nodes.filter((node, n) => node !== before.nodes[n])
  if (changed.length && checkNodes(model, changed).length) return networkOf(model)

  const stations = network.stations.map(({ nodeIndex }) =>
    stationOf(model.nodes[nodeIndex] as StationNode, nodeIndex),
  )
  const workloads = network.workloads.map((workload, c): Workload => {
    const jobClass = model.classes[c]
    const load = loadOf(model, jobClass)
    if (!changed.some(isStation)) return { ...workload, jobClass, load }
    const [service, demand] = [workload.service.slice(), workload.demand.slice()]
    stations.forEach(({ node }, k) => {
      if (node === network.stations[k].node || workload.visits[k] === 0) return
      service[k] = (serviceOf(node, jobClass.id)?.mean ?? 0) / (node.speed ?? 1)
      demand[k] = workload.visits[k] * service[k]
    })
    return { ...workload, jobClass, load, service, demand }
  })
  return timelessFaults(workloads).length
    ? networkOf(model)
    : completed({ ...network, model, stations, workloads })
}
