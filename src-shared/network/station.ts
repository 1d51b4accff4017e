import { capacityOf } from '../model/lookup.js'
import type { Discipline, StationNode } from '../model/schema.js'

/** How a station's completion rate depends on the jobs present, in multiples of 1/(service time). */
export interface Capability {
  /** Infinity for a delay. */
  servers: number
  speedups: ArrayLike<number> | undefined
}

export interface Station extends Capability {
  id: string
  node: StationNode
  nodeIndex: number
  isDelay: boolean
  isThink: boolean
  /** The jobs that could ever be there: Infinity if an open class visits. */
  mostJobs: number
  /** Infinity if the buffer has no limit, or one that `mostJobs` cannot overflow. */
  capacity: number
  /** Whether a full buffer holds open jobs at the station before it, where it would otherwise drop them. */
  blocks: boolean
  discipline: Discipline
  speedups: number[] | undefined
}

export function stationOf(node: StationNode, nodeIndex: number): Station {
  const queue = node.kind === 'queue' ? node : undefined
  const capacity = queue && capacityOf(queue)
  return {
    id: node.id,
    node,
    nodeIndex,
    isDelay: !queue,
    isThink: node.kind === 'delay' && node.think === true,
    mostJobs: Infinity,
    capacity: capacity ?? Infinity,
    blocks: queue?.whenFull === 'block',
    discipline: queue?.discipline ?? 'fcfs',
    servers: queue ? (queue.servers ?? 1) : Infinity,
    // No more jobs than the capacity are ever present, so later speed-ups play no part.
    speedups: queue?.speedups?.slice(0, capacity),
  }
}

export function rateWith({ servers, speedups }: Capability, jobs: number): number {
  return speedups ? speedups[Math.min(jobs, speedups.length) - 1] : Math.min(jobs, servers)
}

/** The number of jobs from which the rate no longer changes. */
export function settlesAt({ servers, speedups }: Capability): number {
  return speedups?.length ?? servers
}

/** The rate under a queue that never ends, which decides whether an open station keeps up. */
export function lastingRate(station: Capability): number {
  return rateWith(station, settlesAt(station))
}

export function peakRate({ servers, speedups }: Station): number {
  return speedups?.reduce((peak, rate) => Math.max(peak, rate)) ?? servers
}

export function isSingleServer({ servers, speedups }: Capability): boolean {
  return servers === 1 && !speedups
}

/** The highest rate that any one job can get. */
export function bestShare(speedups: number[] = [1]): number {
  return speedups.reduce((best, rate, n) => Math.max(best, rate / (n + 1)), 0)
}

export function slowestRate(speedups: number[] = [1]): number {
  return speedups.reduce((worst, rate) => Math.min(worst, rate))
}

/** Whether a job's time at the station is in proportion to its own service time, rather than added to a common wait. */
export function isShared({ discipline, speedups }: Station): boolean {
  return discipline === 'ps' || !!speedups
}
