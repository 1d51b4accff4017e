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
