// The distributions of one visit that follow exactly from a solution, for a station or for one class at it.
import { serviceOf } from '../../model/lookup.js'
import { uses } from '../../network/features.js'
import { isMemoryless, possibleMix } from '../../network/mix.js'
import type { Network } from '../../network/network.js'
import { flowAt, type ClassVisit, type Solution } from '../solution.js'
import {
  distributionOfShape,
  inSequence,
  NO_TIME,
  oneOf,
  type Choice,
  type TimeDistribution,
} from './kinds.js'

export interface Solved {
  network: Network
  solution: Solution
  isExact: boolean
}

/** The classes at a station, each by its share of the visits. Where nothing flows, they count as lone jobs. */
export function visitorsAt({ network, solution }: Solved, k: number): { c: number; chance: number }[] {
  const { workloads } = network
  const visitors = []
  let total = 0
  for (let c = 0; c < workloads.length; c++) {
    const { visits, isOpen, load } = workloads[c]
    if (visits[k] === 0 || !(isOpen || load > 0)) continue
    const chance = flowAt(network, solution, c, k)
    visitors.push({ c, chance })
    total += chance
  }
  if (total === 0)
    for (const visitor of visitors) {
      visitor.chance = workloads[visitor.c].visits[k]
      total += visitor.chance
    }
  for (const visitor of visitors) visitor.chance /= total
  return visitors
}

export const isOnlyVisitor = ({ workloads }: Network, c: number, k: number) =>
  workloads.every(
    ({ visits, isOpen, load }, other) => other === c || visits[k] === 0 || !(isOpen || load > 0),
  )

/** Whether a visit is its service time and nothing else. */
export function isUnhindered({ network, solution, isExact }: Solved, k: number): boolean {
  const { isDelay, speedups } = network.stations[k]
  const { waitingTime, isFoundSteady } = solution.stations[k]
  if (waitingTime > 0 || speedups) return false
  return isExact || !!isFoundSteady || (isDelay && !uses(network, 'blocking'))
}

const serviceTime = ({ stations, workloads }: Network, c: number, k: number) =>
  distributionOfShape(serviceOf(stations[k].node, workloads[c].id), workloads[c].service[k])

/** Under processor sharing, service starts at once. */
function waitOfAll(solved: Solved, k: number): TimeDistribution | undefined {
  const { network } = solved
  const startsAtOnce = network.stations[k].discipline === 'ps' && !uses(network, 'blocking')
  return startsAtOnce || isUnhindered(solved, k) ? NO_TIME : undefined
}

export function exactClassVisit(solved: Solved, c: number, k: number): ClassVisit {
  const { network, solution } = solved
  const all = solution.stations[k]
  const station = network.stations[k]
  const isOnly = isOnlyVisitor(network, c, k)
  const isFree = isUnhindered(solved, k)
  const common = isOnly || all.isFoundSteady ? all : undefined
  const own = all.byClass?.[c]
  const waitDistribution = own?.waitDistribution ?? waitOfAll(solved, k) ?? common?.waitDistribution
  const response = () => {
    const service = serviceTime(network, c, k)
    if (isFree) return service
    if (!common || station.speedups) return undefined
    const mix = possibleMix(network, k)
    if (isMemoryless(mix)) return all.distribution
    const isAdded = all.isFoundSteady && station.discipline !== 'ps'
    return isAdded && service && waitDistribution ? inSequence([waitDistribution, service]) : undefined
  }
  return {
    lossProbability: own?.lossProbability ?? (all.lossProbability === 0 ? 0 : common?.lossProbability),
    waitProbability: own?.waitProbability ?? common?.waitProbability ?? (isFree ? 0 : undefined),
    waitingTime: own?.waitingTime ?? (isOnly ? all.waitingTime : undefined),
    distribution: own?.distribution ?? (isOnly ? all.distribution : undefined) ?? response(),
    waitDistribution,
  }
}

/** Over all classes. */
export function exactVisit(
  solved: Solved,
  k: number,
  field: 'distribution' | 'waitDistribution',
): TimeDistribution | undefined {
  const all = solved.solution.stations[k]
  const known = field === 'distribution' ? all.distribution : (waitOfAll(solved, k) ?? all.waitDistribution)
  if (known || !(solved.isExact || all.isFoundSteady)) return known
  if (!all.byClass && !isUnhindered(solved, k)) return undefined
  const choices = visitorsAt(solved, k).map(({ c, chance }) => ({
    chance,
    time: exactClassVisit(solved, c, k)[field],
  }))
  return choices.every((choice): choice is Choice => !!choice.time) ? oneOf(choices) : undefined
}
