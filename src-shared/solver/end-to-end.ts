// The distribution of a class's response time, in the cases where it is known exactly. Along a path on which no job
// can overtake another, a job's times at exponential queues are independent (Reich; Burke; Walrand and Varaiya).
import { isSeparable, uses } from '../network/features.js'
import { isAlike, isMemoryless, possibleMix } from '../network/mix.js'
import { isConstant } from '../network/moments.js'
import type { Network } from '../network/network.js'
import { routingGraphOf, stationsByPlace, type Link } from '../network/routing-graph.js'
import { topologyOf } from '../network/topology.js'
import { exactClassVisit, isUnhindered, type Solved } from './distributions/exact-visits.js'
import { inSequence, NO_TIME, oneOf, type Choice, type TimeDistribution } from './distributions/kinds.js'
import type { ClassVisit, Solution } from './solution.js'

interface Path {
  chance: number
  places: number[]
}

/** In all of a class's paths together. */
const MAX_PLACES = 30_000

/** Undefined if there is a loop, or too many. */
function pathsOf(network: Network, c: number): Path[] | undefined {
  const workload = network.workloads[c]
  // Visits other than one say nothing of how their number varies.
  const least = workload.path ? 0 : 1 - 1e-12
  if (workload.visits.some((count) => count > 1 + 1e-12 || (count > 0 && count < least))) return undefined
  const { starts, links } = routingGraphOf(network, workload)
  const linksFrom: (Link[] | undefined)[] = Array<undefined>(starts.length).fill(undefined)
  for (const link of links) {
    if (link.share < 1e-9 && !workload.path) continue
    linksFrom[link.from] ??= []
    linksFrom[link.from]?.push(link)
  }
  const paths: Path[] = []
  const pending: { place: number; chance: number; depth: number }[] = []
  starts.forEach((chance, place) => chance > 0 && pending.push({ place, chance, depth: 0 }))
  const [trail, depthOf] = [[] as number[], new Int32Array(starts.length)]
  for (let step = pending.pop(), listed = 0; step; step = pending.pop()) {
    const { place, chance, depth } = step
    trail.length = depth
    const isBack = depth > 0 && starts[place] > 0
    if (!isBack && trail[depthOf[place]] === place) return undefined
    if (!isBack) depthOf[place] = trail.push(place) - 1
    const onward = isBack ? undefined : linksFrom[place]
    for (const { to, share } of onward ?? [])
      pending.push({ place: to, chance: chance * share, depth: depth + 1 })
    if (onward) continue
    listed += trail.length
    if (listed > MAX_PLACES) return undefined
    paths.push({ chance, places: trail.slice() })
  }
  return paths
}

/** Whether a job leaves it after all that came before it, and before all that came after. */
function keepsOrder({ network }: Solved, k: number): boolean {
  const { isDelay, servers } = network.stations[k]
  const mix = possibleMix(network, k)
  if (isAlike(mix) && (mix.service === 0 || isConstant(mix.parts[0].shape)) && isDelay) return true
  return servers === 1 && isMemoryless(mix)
}

/** `places` run from a path's first queue to its last. Only those two may have several servers. */
function isOvertakeFree(solved: Solved, places: number[], stationAt: Int32Array): boolean {
  const { network, solution } = solved
  const last = places.length - 1
  const isFit = (place: number, at: number) => {
    const k = stationAt[place]
    if (k < 0) return true
    const { discipline, speedups, capacity } = network.stations[k]
    if (!solution.stations[k].isFoundSteady || discipline !== 'fcfs' || speedups || capacity < Infinity)
      return false
    return at === last || (at === 0 ? isMemoryless(possibleMix(network, k)) : keepsOrder(solved, k))
  }
  if (!places.every(isFit)) return false
  // No job of any class may leave the path and come back to it.
  const topology = topologyOf(network)
  const feeders = topology.above([places[last]])
  if (feeders.has(places[last])) return false
  feeders.add(places[last])
  return places.every(
    (place, at) =>
      at === last ||
      [...topology.below([place], () => false)].every((to) => to === places[at + 1] || !feeders.has(to)),
  )
}

/** For an exact solution. `visitAt` gives what the class meets at a station. */
export function exactResponse(
  solved: Solved,
  c: number,
  visitAt: (k: number) => ClassVisit = (k) => exactClassVisit(solved, c, k),
): TimeDistribution | undefined {
  const { network, solution } = solved
  const { isOpen, load, visits, path } = network.workloads[c]
  if (!(isOpen || load > 0)) return undefined
  if (solution.distributions?.[c] || solution.passages) return solution.distributions?.[c]
  const isQueue = (k: number) =>
    k >= 0 && (!isUnhindered(solved, k) || solution.stations[k].lossProbability > 0)
  // Only an open class with routes can pass two queues.
  const queueVisits = visits.reduce((sum, count, k) => (count > 0 && isQueue(k) ? sum + count : sum), 0)
  if (!(isOpen && path) && queueVisits > 1 + 1e-12) return undefined
  const paths = pathsOf(network, c)
  if (!paths || (paths.length > 1 && uses(network, 'roundRobin', 'shortestQueue'))) return undefined
  const stationAt = stationsByPlace(network)
  const isProductForm = isSeparable(network)
  const choices: Choice[] = []
  for (const { chance, places } of paths) {
    const stations = places.map((place) => stationAt[place])
    const [first, last] = [stations.findIndex(isQueue), stations.findLastIndex(isQueue)]
    if (first < last && !(isOpen && isOvertakeFree(solved, places.slice(first, last + 1), stationAt)))
      return undefined
    const isSteady = first < 0 || isProductForm || !!solution.stations[stations[first]].isFoundSteady
    const times: TimeDistribution[] = []
    let admitted = 1
    for (const [at, k] of stations.entries()) {
      if (k < 0) continue
      const { distribution, waitDistribution, lossProbability } = visitAt(k)
      const time = network.stations[k].isThink ? (isQueue(k) ? waitDistribution : NO_TIME) : distribution
      // Unless the queue is found in its steady state, what a job finds there depends on its way and its delays.
      if (!time || (!isSteady && (paths.length > 1 || (at < first && time.kind !== 'constant'))))
        return undefined
      times.push(time)
      admitted *= 1 - (lossProbability ?? 0)
    }
    choices.push({ chance: paths.length > 1 ? chance * admitted : 1, time: inSequence(times) })
  }
  return oneOf(choices)
}

/** For an exact solution. */
export const responseDistribution = (network: Network, solution: Solution, c: number) =>
  exactResponse({ network, solution, isExact: true }, c)
