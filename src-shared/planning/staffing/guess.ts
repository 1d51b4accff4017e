// Where a search for staffing begins: what each step would need in its own steady state.
import type { Deadline } from '../../base/deadline.js'
import { sumOf } from '../../base/sums.js'
import { updateNode } from '../../model/edits/edits.js'
import { LIMITS } from '../../model/limits.js'
import { sourcesOf } from '../../model/lookup.js'
import type { Model, QueueNode } from '../../model/schema.js'
import { flattened, jobRateIn, rateIn, serversIn, stepCountOf } from '../../model/timeline.js'
import type { Network } from '../../network/network.js'
import type { Condition } from '../../results/conditions.js'
import { Trials } from '../trial.js'

/** So many steps are sized, and the rest lie between them. */
const LEVELS = 24

/** By step: how many servers the arriving work would keep busy. */
export function offeredLoads(model: Model, { stations, workloads }: Network, id: string): number[] {
  const k = stations.findIndex((station) => station.id === id)
  const sources = workloads.map(({ chain }, c) =>
    (chain?.classes ?? [c]).flatMap((each) => sourcesOf(model, workloads[each].id)),
  )
  return Array.from({ length: stepCountOf(model) }, (_, step) =>
    sumOf(workloads.map(({ demand }, c) => jobRateIn(sources[c], step) * demand[k])),
  )
}

/** More servers than this cannot help: nobody waits, and any cap on their occupancy that can be met is. */
export function ampleServers(
  { stations, workloads }: Network,
  node: QueueNode,
  loads: number[],
  conditions: Condition[],
): number {
  const k = stations.findIndex(({ id }) => id === node.id)
  const closed = sumOf(workloads.map(({ isOpen, load, visits }) => (isOpen || !visits[k] ? 0 : load)))
  const peak = Math.max(...loads) + closed
  const caps = conditions.filter(
    ({ metric, limit }) => metric.owner === node.id && metric.field === 'utilization' && limit > 0,
  )
  const most = Math.max(8 * peak + 100, ...caps.map(({ limit }) => (2 * peak) / limit))
  return Math.ceil(Math.min(most, node.capacity ?? Infinity, LIMITS.servers))
}

/** The least whole number from `least` to `most` that passes, searched outwards from `start`. */
export function fewest(
  passes: (servers: number) => boolean,
  start: number,
  least: number,
  most: number,
): number | undefined {
  let [bad, good] = [least - 1, Infinity]
  for (let [next, stride] = [start, 1]; good - bad > 1 && bad < most; stride *= 2) {
    if (passes(next)) good = next
    else bad = next
    next = good === Infinity ? Math.min(most, bad + stride) : Math.max(good - stride, (good + bad) >> 1)
  }
  return good < Infinity ? good : undefined
}

/** `loads` are those that the sources send in each step, and `arriving` those that reach the queue in it. */
export function guessStaffing(
  model: Model,
  network: Network,
  node: QueueNode,
  { loads, arriving }: { loads: number[]; arriving: number[] },
  conditions: Condition[],
  most: number,
  deadline: Deadline,
): number[] {
  const trials = new Trials(network.model, conditions, { timeLimit: deadline.left() })
  const rising = [...loads.keys()].sort((a, b) => loads[a] - loads[b])
  const [lightest, heaviest] = [loads[rising[0]], loads[rising[rising.length - 1]]]
  const levels = Array.from({ length: LEVELS + 1 }, (_, level) => {
    const wanted = lightest + (heaviest - lightest) * (level / LEVELS) ** 2
    return rising.find((step) => loads[step] >= wanted) ?? rising[rising.length - 1]
  })
  const sized = [...new Set(levels)].map((step) => {
    const plain = flattened(
      model,
      (source) => rateIn(source, step),
      (queue) => Math.max(1, serversIn(queue, step)),
    )
    const usual = Math.min(most, Math.ceil(loads[step] + Math.sqrt(loads[step])) || 1)
    const passes = (servers: number) =>
      deadline.isPast ? servers >= usual : trials.estimate(updateNode(plain, node, { servers })).isGood
    return { load: loads[step], servers: fewest(passes, usual, 1, most) ?? usual }
  })
  return arriving.map((each) => {
    const load = Math.min(each, heaviest)
    const above = sized.findIndex((level) => level.load >= load)
    const [low, high] = [sized[Math.max(0, above - 1)], sized[above]]
    const share = high.load > low.load ? (load - low.load) / (high.load - low.load) : 1
    return Math.round(low.servers + share * (high.servers - low.servers))
  })
}
