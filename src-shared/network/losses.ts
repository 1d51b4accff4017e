import { patienceOf, timeoutOf } from '../model/lookup.js'
import type { Network, Workload } from './network.js'

/** Whether a job that ends as this class may be dropped, abandon or time out. */
export function canLose({ stations, regions, workloads }: Network, workload: Workload): boolean {
  const peers = workload.chain?.classes.map((c) => workloads[c]) ?? [workload]
  return peers.some(
    ({ id, isOpen, jobClass, visits, path }) =>
      !!timeoutOf(jobClass) ||
      stations.some(
        ({ capacity, node }, k) => visits[k] > 0 && ((isOpen && capacity < Infinity) || patienceOf(node, id)),
      ) ||
      regions.some(({ drops, places }) => isOpen && drops && places.some((place) => path?.visits[place])),
  )
}

/** By station, in servers kept busy: the work that open jobs would bring if none were lost. */
export const offeredLoads = ({ stations, workloads }: Network): Float64Array =>
  Float64Array.from(stations, (_, k) =>
    workloads.reduce((sum, { isOpen, load, demand }) => sum + (isOpen ? load * demand[k] : 0), 0),
  )
