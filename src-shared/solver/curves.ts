// Throughput and response time against load, with their bounds, for the charts.
import { ModelError } from '../base/problems.js'
import { LIMITS } from '../model/limits.js'
import { isSeparable, unhandled, uses } from '../network/features.js'
import { hasClosedJobs, withLoad, type Network } from '../network/network.js'
import { boundsOf, closedBounds, demandTotals, openLoads } from '../results/bounds.js'
import type { Bounds, Result } from '../results/result.js'
import { exactWork, WORK } from './closed/cost.js'
import { throughputsUpTo } from './closed/single-class.js'
import { subnetworkOf } from './closed/subnetwork.js'
import type { Effort } from './markov/budget.js'
import { MARKOV_CHAIN, TWO_MOMENTS } from './methods.js'
import { solveNetwork } from './solve.js'

export interface LoadPoint {
  load: number
  throughput: number | null
  responseTime: number | null
}

export interface LoadCurve {
  classId: string
  isOpen: boolean
  /** Whether every point is exact. */
  isExact: boolean
  /** The end of the load axis. */
  end: number
  /** The saturation rate or the knee. */
  limit: number | null
  /** Whether the limit is where the response time loses its top. Past it, a class that can lose jobs goes on. */
  saturates: boolean
  current: LoadPoint
  points: LoadPoint[]
  bounds: (Bounds & { load: number })[]
}

const POINTS = 60
/** For curves on which each point is a solve of a closed network or a Markov chain. */
const FEW_POINTS = 20

const spread = (count: number) => Array.from({ length: count + 1 }, (_, step) => step / count)
const ascending = (loads: number[]) => [...new Set(loads)].sort((a, b) => a - b)

function resultAt(network: Network, c: number, load: number, isSlow: boolean, effort: Effort) {
  const request = { percentiles: 'none', method: isSlow ? 'approximate' : 'auto', effort } as const
  try {
    return solveNetwork(withLoad(network, c, load), request).result
  } catch (error) {
    // Another population may not fit into the buffers, or may deadlock.
    if (error instanceof ModelError) return undefined
    throw error
  }
}

/**
 * Where a Markov chain gave the present figures, it gives the other points too, up to the first that is not brief.
 * The estimates past that are scaled to meet the exact figures, or the curve would jump.
 */
function solveEach(network: Network, c: number, loads: number[], present: Result) {
  const { id, isOpen, load: now } = network.workloads[c]
  const heaviest = withLoad(network, c, Math.max(...loads))
  const hasClosed = hasClosedJobs(heaviest)
  const isSlow = hasClosed && exactWork(heaviest, openLoads(heaviest)) * loads.length > 4 * WORK.quick
  const isChain = present.method === MARKOV_CHAIN
  let effort: Effort = isChain ? 'brief' : 'none'
  const solved = loads.flatMap((load) => {
    const result = isChain && load === now ? present : resultAt(network, c, load, isSlow, effort)
    if (result && !result.exact && load > 0) effort = 'none'
    return result ? [{ load, result }] : []
  })
  const stable = solved.filter(({ result }) => result.status === 'solved')
  const errors = new Map<number, number>()
  const errorAt = ({ load, result }: (typeof stable)[number]) => {
    const estimate = errors.has(load) ? undefined : resultAt(network, c, load, isSlow, 'none')?.classes[id]
    if (estimate)
      errors.set(load, (result.classes[id].responseTime ?? 0) / (estimate.responseTime ?? NaN) || 1)
    return errors.get(load) ?? 1
  }
  const scaleAt = (load: number) => {
    const below = stable.findLast((point) => point.result.exact && point.load < load)
    const above = stable.find((point) => point.result.exact && point.load > load)
    if (!below) return 1
    const share = above ? (load - below.load) / (above.load - below.load) : 0
    return errorAt(below) * (1 - share) + (above ? errorAt(above) * share : 0)
  }
  const points = stable.map(({ load, result }): LoadPoint => {
    const { throughput, responseTime } = result.classes[id]
    const scale = isChain && isOpen && !result.exact ? scaleAt(load) : 1
    return { load, throughput, responseTime: responseTime && responseTime * scale }
  })
  // With no arrivals there is no chain, and a lone job's time needs none.
  return { points, isExact: solved.every(({ load, result }) => result.exact || (isChain && load === 0)) }
}

function openCurve(network: Network, c: number, now: number, bounds: Bounds, result: Result) {
  const { workloads, stations } = network
  const limit = bounds.throughputMax
  const isLossy = stations.some(({ capacity }, k) => capacity < Infinity && workloads[c].visits[k] > 0)
  const end = Math.max(now * 1.1, limit ? limit * (isLossy ? 2 : 1.15) : now * 2) || 1
  const isQuick = workloads.every(({ isOpen }) => isOpen) && result.method !== MARKOV_CHAIN
  const steps = spread(isQuick ? POINTS : FEW_POINTS)
  // Points crowd toward saturation, where the curve bends.
  const loads = ascending([
    ...steps.map((at) => (limit && !isLossy ? limit * 0.998 * (1 - (1 - at) ** 2) : end * at)),
    now,
  ])
  const corners = [0, limit ?? end, end].map((load) => ({
    load,
    throughputMax: Math.min(load, limit ?? Infinity),
    responseTimeMin: bounds.responseTimeMin,
  }))
  const solved = solveEach(network, c, loads, result)
  return {
    ...solved,
    end,
    limit,
    saturates: !!limit && !isLossy,
    bounds: corners,
  }
}

function closedCurve(network: Network, c: number, now: number, bounds: Bounds, result: Result) {
  const limit = bounds.kneePopulation ?? null
  const end = Math.min(LIMITS.population, Math.ceil(Math.max(8, now * 1.25, (limit ?? now) * 2)))
  const fullest = withLoad(network, c, end)
  const isOnePass =
    network.workloads.length === 1 &&
    isSeparable(fullest) &&
    exactWork(fullest, openLoads(fullest)) <= WORK.quick
  const populations = ascending([
    ...spread(isOnePass ? POINTS : FEW_POINTS).map((at) => Math.round(1 + at * (end - 1))),
    now || 1,
  ])
  const corners = ascending(limit && limit > 1 && limit < end ? [...populations, limit] : populations).map(
    (load) => {
      const loaded = withLoad(network, c, load)
      return { load, ...boundsOf(loaded, loaded.workloads[c]) }
    },
  )
  const common = { end, limit, saturates: false, bounds: corners }
  if (!isOnePass) return { ...common, ...solveEach(network, c, populations, result) }

  const totals = demandTotals(network, network.workloads[c])
  const throughputs = throughputsUpTo(subnetworkOf(fullest), end)
  const points = populations.map((load) => ({
    load,
    throughput: throughputs[load],
    responseTime: Math.max(
      closedBounds(totals, load).responseTimeMin ?? 0,
      load / throughputs[load] - totals.think,
    ),
  }))
  return { ...common, points, isExact: true }
}

/** It takes a formula for every point, and a load that is the class's own. */
export const hasLoadCurve = (network: Network, result: Result) =>
  !unhandled(network, TWO_MOMENTS).length ||
  (result.exact &&
    result.status === 'solved' &&
    result.method !== MARKOV_CHAIN &&
    !uses(network, 'switching', 'batches'))

export function loadCurve(network: Network, result: Result, classIndex: number): LoadCurve {
  const { id, isOpen, load } = network.workloads[classIndex]
  const { throughput, responseTime, bounds } = result.classes[id]
  const curve = (isOpen ? openCurve : closedCurve)(network, classIndex, load, bounds, result)
  return { classId: id, isOpen, current: { load, throughput, responseTime }, ...curve }
}
