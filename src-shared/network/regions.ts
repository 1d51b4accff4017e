// A model's regions by the places that they hold, and the ways in which they can bring jobs to a standstill.
import type { Problem } from '../base/problems.js'
import { shortList } from '../base/suggestions.js'
import { sumOf } from '../base/sums.js'
import type { NodeIndex } from '../model/checks.js'
import { quoted, timeoutOf } from '../model/lookup.js'
import { outermostFirst } from '../model/regions.js'
import type { Model, Region } from '../model/schema.js'
import { offeredLoads } from './losses.js'
import type { Network } from './network.js'
import { strayTaskPlaces } from './stray-tasks.js'
import { topologyOf } from './topology.js'

export interface Enclosure {
  id: string
  region: Region
  limit: number
  /** Whether it turns open jobs away when it is full. Closed ones always wait. */
  drops: boolean
  places: number[]
}

/** Outermost first. */
export const enclosuresOf = ({ regions }: Model, index: NodeIndex): Enclosure[] =>
  outermostFirst(regions).map((region) => ({
    id: region.id,
    region,
    limit: region.limit ?? 1,
    drops: region.whenFull === 'drop',
    places: [...new Set(region.nodes)].map((id) => index.get(id) ?? -1),
  }))

/**
 * The slots that open jobs would keep busy if none of them ever queued inside. `loads` is by station, in servers kept
 * busy. Tasks share their job's slot, which is held for at least the mean of their times unless they outlast the job.
 */
export function leastLoadOf(network: Network, { places }: Enclosure, loads = offeredLoads(network)): number {
  const splits = network.workloads.flatMap(({ forks }) =>
    [...(forks ?? [])].filter(([fork]) => places.includes(fork)),
  )
  const strays = splits.length ? strayTaskPlaces(network) : undefined
  const tasksAt = (place: number) =>
    [...new Map(splits.filter(([, { taskPlaces }]) => taskPlaces.has(place))).values()].reduce(
      (product, { tasks }) => product * tasks,
      1,
    )
  return sumOf(
    network.stations.map(({ nodeIndex, speedups }, k) =>
      places.includes(nodeIndex) && !speedups && !strays?.has(nodeIndex) ? loads[k] / tasksAt(nodeIndex) : 0,
    ),
  )
}

function confinementFaults({ regions, workloads }: Network): Problem[] {
  return regions.flatMap(({ id, region, places, limit }) => {
    const confined = workloads.filter(({ isOpen, path, chain }) => {
      const paths = chain ? chain.classes.map((c) => workloads[c].path) : [path]
      return !isOpen && paths.every((each) => each?.visits.every((count, n) => !count || places.includes(n)))
    })
    const jobs = sumOf(
      confined.map(({ jobClass }) => (jobClass.kind === 'closed' && jobClass.population) || 0),
    )
    const message = `The region ${quoted(region)} has ${limit} slots for ${jobs} jobs that never leave it, so the rest would wait for ever. Take a node out of it, or raise its limit.`
    return jobs > limit ? [{ message, node: id }] : []
  })
}

/** By region: those in which the tasks of a job that holds one of its slots may have to wait for another. */
function awaitedRegions({ regions, workloads }: Network): Map<Enclosure, Set<Enclosure>> {
  const awaited = new Map(regions.map((region) => [region, new Set<Enclosure>()]))
  for (const { isOpen, forks } of workloads)
    for (const [place, { taskPlaces }] of forks ?? []) {
      const wanted = regions.filter(
        ({ drops, places }) =>
          !(drops && isOpen) && !places.includes(place) && places.some((each) => taskPlaces.has(each)),
      )
      for (const held of regions.filter(({ places }) => places.includes(place)))
        for (const region of wanted) awaited.get(held)?.add(region)
    }
  return awaited
}

/** A job gives up one region before it asks for the next, so only its tasks can wait while it holds a slot. */
function deadlockFaults(network: Network): Problem[] {
  const { workloads, regions } = network
  if (workloads.every(({ jobClass }) => timeoutOf(jobClass)?.cancels)) return []
  const awaited = awaitedRegions(network)
  const reachedFrom = (start: Enclosure) => {
    const reached = new Set(awaited.get(start))
    for (const region of reached) for (const further of awaited.get(region) ?? []) reached.add(further)
    return reached
  }
  const first = regions.find((region) => reachedFrom(region).has(region))
  if (!first) return []
  const circle = [...reachedFrom(first)].filter((region) => reachedFrom(region).has(first))
  const jobs = sumOf(workloads.map(({ isOpen, load }) => (isOpen ? Infinity : load)))
  const [least, next] = circle.map(({ limit }) => limit).sort((a, b) => a - b)
  if (jobs < least + next) return []
  const names = shortList(regions.filter((each) => circle.includes(each)).map(({ region }) => quoted(region)))
  const message = `Deadlock: the regions ${names} can all fill with jobs whose tasks wait for a slot in another. Take them in one order, or let one of them drop jobs.`
  return [{ message, node: first.id }]
}

export function standstillFaults(network: Network): Problem[] {
  if (!network.regions.length) return []
  const unordered = network.workloads.flatMap(({ jobClass, path, visits }) => {
    const places = network.stations.flatMap(({ nodeIndex }, k) => (!path && visits[k] ? [nodeIndex] : []))
    const met = network.regions.find((region) => places.some((place) => region.places.includes(place)))
    const message = `The class ${quoted(jobClass)} is given by its visits, which do not say when it enters and leaves a region. Give it routes.`
    return met ? [{ message, node: met.id }] : []
  })
  return [...unordered, ...confinementFaults(network), ...deadlockFaults(network)]
}

/** The places outside a region by which jobs go on from one of its nodes to a later one. */
function gapsIn(network: Network, { places }: Enclosure): number[] {
  const { model, workloads } = network
  const topology = topologyOf(network)
  // A job keeps its slot while the tasks of a fork in the region are away.
  const tasks = workloads.flatMap(({ forks }) =>
    places.flatMap((place) => [...(forks?.get(place)?.taskPlaces ?? [])]),
  )
  const held = new Set([...places, ...tasks])
  const starts = model.nodes.flatMap(({ id, kind }, n) =>
    kind === 'source' || model.classes.some((each) => each.kind === 'closed' && each.reference === id)
      ? n
      : [],
  )
  // To go back to where jobs come from, or to think, is to begin another stay.
  const origins = starts.filter((place) => !held.has(place))
  const earlier = new Set([...origins, ...topology.below(origins, (place) => !held.has(place))])
  const isOutside = (place: number) => {
    const node = model.nodes.at(place)
    return !held.has(place) && !earlier.has(place) && !(node?.kind === 'delay' && node.think)
  }
  const gaps = places.flatMap((member) => {
    if (workloads.some(({ forks }) => forks?.has(member)) || tasks.includes(member)) return []
    const exits = [...topology.below([member], () => false)].filter(isOutside)
    if (!exits.length) return []
    const ahead = new Set([...exits, ...topology.below(exits, isOutside)])
    const behind = topology.above(
      starts.includes(member) ? [] : [member],
      (place) => held.has(place) && !starts.includes(place),
    )
    const later = places.filter(
      (place) => ahead.has(place) && place !== member && !behind.has(place) && !starts.includes(place),
    )
    return [...topology.above(later, isOutside)].filter((place) => ahead.has(place) && isOutside(place))
  })
  return [...new Set(gaps)].sort((a, b) => a - b)
}

export function gapWarnings(network: Network): Problem[] {
  return network.regions.flatMap((enclosure) => {
    const between =
      enclosure.places.length > 1 ? gapsIn(network, enclosure).map((place) => network.model.nodes[place]) : []
    if (!between.length) return []
    const message = `Jobs give their slot in ${quoted(enclosure.region)} back half way, at ${shortList(between.map(quoted))}, and then need another. To hold one throughout, add the nodes between.`
    return { message, node: enclosure.id, nodesBetween: between.map(({ id }) => id) }
  })
}
