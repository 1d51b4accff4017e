// The closed classes of a network on their own: the form that the closed methods work on.
import { dot } from '../../base/sums.js'
import type { Network } from '../../network/network.js'
import { isShared, type Capability } from '../../network/station.js'
import type { Occupancy } from '../birth-death.js'

export interface Queue extends Capability {
  /** Its index among the network's stations. */
  k: number
  /** By closed class. */
  demands: Float64Array
}

/** Classes with no jobs are left out. */
export interface Subnetwork {
  /** By closed class: its index among all classes. */
  classes: number[]
  populations: number[]
  /** By closed class: the total demand at delays. */
  delays: number[]
  queues: Queue[]
}

export interface QueueFigures {
  /** By closed class: by what share a visit takes longer than its service time. */
  excess: number[]
  /** Of closed jobs. It may be absent unless it was wanted. */
  occupancy?: Occupancy
  /** The chances that an arrival finds every server busy and that the queue is empty, where they come without the occupancy. */
  foundBusy?: number
  idleProbability?: number
}

/** Called once the throughputs are known. An occupancy may be large, so it is handed over rather than kept. */
export type Receiver = (queue: Queue, figures: QueueFigures, throughputs: number[]) => void

/** Gives the throughputs by closed class, or `undefined` if it fails. */
export type ClosedAlgorithm = (
  subnetwork: Subnetwork,
  isWanted: (queue: Queue) => boolean,
  receive: Receiver,
) => number[] | undefined

export function subnetworkOf({ stations, workloads }: Network): Subnetwork {
  const classes = workloads.flatMap(({ isOpen, load }, c) => (!isOpen && load > 0 ? [c] : []))
  const delays = classes.map(() => 0)
  const queues: Queue[] = []
  stations.forEach((station, k) => {
    const { isDelay, servers, speedups } = station
    // A job that needs no service still waits its turn.
    const mayWait = () =>
      !isShared(station) &&
      classes.some((c) => workloads[c].visits[k] > 0) &&
      workloads.some(({ isOpen, demand }) => isOpen && demand[k] > 0)
    const demands = new Float64Array(classes.length)
    classes.forEach((c, at) => (demands[at] = workloads[c].demand[k]))
    if (isDelay) demands.forEach((demand, at) => (delays[at] += demand))
    else if (demands.some((demand) => demand > 0) || mayWait()) queues.push({ k, servers, speedups, demands })
  })
  return { classes, populations: classes.map((c) => workloads[c].load), delays, queues }
}

/** The servers that the closed classes keep busy at a queue. */
export function closedLoadAt({ demands }: { demands: Float64Array }, throughputs: ArrayLike<number>): number {
  return dot(demands, throughputs)
}
