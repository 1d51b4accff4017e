// Throughput and response time against load, with their bounds, for the charts.
import { LIMITS } from '../model/limits.js'
import { closedBounds, demandTotals } from './bounds.js'
import { throughputsUpTo } from './closed/single-class.js'
import { withLoad, type Network } from './network.js'
import type { Bounds, Result } from './result.js'
import { solveNetwork } from './solve.js'

export interface LoadPoint {
  load: number
  throughput: number | null
  responseTime: number | null
}

export interface LoadCurve {
  isOpen: boolean
  /** The end of the load axis. */
  end: number
  /** The saturation rate or the knee. */
  limit: number | null
  current: LoadPoint
  points: LoadPoint[]
  bounds: (Bounds & { load: number })[]
}

const POINTS = 60

const spread = (count: number) => Array.from({ length: count + 1 }, (_, step) => step / count)
const ascending = (loads: number[]) => [...new Set(loads)].sort((a, b) => a - b)

function openCurve(network: Network, c: number, current: LoadPoint, bounds: Bounds): LoadCurve {
  const limit = bounds.throughputMax
  const end = Math.max(current.load * 1.1, limit ? limit * 1.15 : current.load * 2) || 1
  // Points crowd toward saturation, where the curve bends.
  const loads = spread(POINTS).map((at) => (limit ? limit * 0.998 * (1 - (1 - at) ** 2) : end * at))
  const points = ascending([...loads, current.load]).flatMap((load) => {
    const result = solveNetwork(withLoad(network, c, load))
    const { throughput, responseTime } = result.classes[network.workloads[c].id]
    return result.status === 'solved' ? [{ load, throughput, responseTime }] : []
  })
  const corners = [0, limit ?? end, end].map((load) => ({
    load,
    throughputMax: Math.min(load, limit ?? Infinity),
    responseTimeMin: bounds.responseTimeMin,
  }))
  return { isOpen: true, end, limit, current, points, bounds: corners }
}

function closedCurve(network: Network, c: number, current: LoadPoint, bounds: Bounds): LoadCurve {
  const limit = bounds.kneePopulation ?? null
  const end = Math.min(
    LIMITS.population,
    Math.ceil(Math.max(8, current.load * 1.25, (limit ?? current.load) * 2)),
  )
  const totals = demandTotals(network, network.workloads[c])
  const populations = ascending([
    ...spread(POINTS).map((at) => Math.round(1 + at * (end - 1))),
    current.load || 1,
  ])
  const throughputs = throughputsUpTo(network, end)
  const points = populations.map((load) => ({
    load,
    throughput: throughputs[load],
    responseTime: Math.max(totals.queues + totals.delays, load / throughputs[load] - totals.think),
  }))
  const corners = ascending(limit && limit > 1 && limit < end ? [...populations, limit] : populations)
  return {
    isOpen: false,
    end,
    limit,
    current,
    points,
    bounds: corners.map((load) => ({ load, ...closedBounds(totals, load) })),
  }
}

export function loadCurve(network: Network, result: Result, classIndex: number): LoadCurve {
  const { id, isOpen, load } = network.workloads[classIndex]
  const { throughput, responseTime, bounds } = result.classes[id]
  return (isOpen ? openCurve : closedCurve)(network, classIndex, { load, throughput, responseTime }, bounds)
}
