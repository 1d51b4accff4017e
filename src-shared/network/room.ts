// Jobs that cannot be dropped need room, and without it they come to a standstill.
import { ModelError } from '../base/problems.js'
import { shortList } from '../base/suggestions.js'
import { sumOf } from '../base/sums.js'
import { quoted } from '../model/lookup.js'
import type { Network, Workload } from './network.js'
import type { Station } from './station.js'

/** @throws {ModelError} if some classes' jobs fill every place that they can be in, so that none could move. */
export function checkRoom({ stations, workloads }: Network): void {
  const closed = workloads.filter(({ isOpen, load, chain }) => !isOpen && load > 0 && !chain)
  const roomFor = (group: Workload[]) =>
    sumOf(stations.map(({ capacity }, k) => (group.some(({ visits }) => visits[k] > 0) ? capacity : 0)))
  const confined = closed.filter((each) => roomFor([each]) < Infinity)
  const within = ({ visits }: Workload) =>
    confined.filter((other) => other.visits.every((count, k) => count === 0 || visits[k] > 0))
  for (const group of confined.length ? [...confined.map(within), confined] : []) {
    const jobs = sumOf(group.map(({ load }) => load))
    if (jobs < roomFor(group)) continue
    const names = shortList(group.map(({ jobClass }) => quoted(jobClass)))
    const message = `The ${jobs} jobs of ${names} do not fit: their stations hold ${roomFor(group)} in all, and one place must be free for any job to move. Raise a capacity or lower the population.`
    throw new ModelError([{ message, node: stations.find((_, k) => group[0].visits[k] > 0)?.id }])
  }
}

export function deadlockAmong(stations: Station[]): ModelError {
  const nodes = [...stations].sort((a, b) => a.nodeIndex - b.nodeIndex).map(({ node }) => node)
  const message = `Deadlock: ${shortList(nodes.map(quoted), 8)} are all full, and each holds a job that waits for room at another. Raise a capacity, or let one of them drop jobs.`
  return new ModelError([{ message, node: nodes[0].id }])
}
