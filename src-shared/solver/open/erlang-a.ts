// M/M/m/K+M in order of arrival (Palm's Erlang A): a birth-death process in which each waiting job also leaves at the
// rate θ. Cost: O(servers + the longest likely queue).
import { sumOf } from '../../base/sums.js'
import type { Mix } from '../../network/mix.js'
import type { Station } from '../../network/station.js'
import { birthDeath, meanAbove } from '../birth-death.js'
import { inSequence, NO_TIME, type TimeDistribution } from '../distributions/kinds.js'
import type { StationSolution } from '../solution.js'

const MAX_QUEUE = 3e5
const NEGLIGIBLE = 1e-18

/** The length past which an unlimited queue is next to never found. Past its peak, each place is less likely than the last. */
function longestQueue(rate: number, pool: number, theta: number, room: number): number {
  let length = Math.min(room, Math.max(0, Math.floor((rate - pool) / theta)))
  for (let weight = 1; weight > NEGLIGIBLE ** 2 && length < room && length <= MAX_QUEUE; length++)
    weight *= rate / (pool + (length + 1) * theta)
  return length
}

/** `patience` is the mean. Undefined if the queue is too long to list. */
export function solveErlangA(
  { servers, capacity }: Station,
  { rate, service, load }: Mix,
  patience: number,
  classCount: number,
): StationSolution | undefined {
  const [pool, theta] = [servers / service, 1 / patience]
  const queue = longestQueue(rate, pool, theta, capacity - servers)
  if (queue > MAX_QUEUE) return undefined
  const last = servers + queue
  const occupancy = birthDeath(last, (n) => (n <= servers ? load / n : rate / (pool + (n - servers) * theta)))
  const { head } = occupancy
  const lossProbability = last === capacity ? head[last] : 0
  const atOnce = sumOf(head.subarray(0, servers))

  // A job that finds j waiting is served with the probability mμ/(mμ + (j + 1)θ), after Σ[i ≤ j + 1] 1/(mμ + iθ).
  const servedAfter = Float64Array.from(
    { length: queue },
    (_, j) => (head[servers + j] * pool) / (pool + (j + 1) * theta),
  )
  const served = atOnce + sumOf(servedAfter)
  const beyond = servedAfter.map((share) => share / served)
  for (let j = queue - 2; j >= 0; j--) beyond[j] += beyond[j + 1]
  let [waitingTime, square, elapsed] = [0, 0, 0]
  for (let j = 0; j < queue; j++) {
    const step = 1 / (pool + (j + 1) * theta)
    elapsed += step
    waitingTime += beyond[j] * step
    square += 2 * beyond[j] * step * elapsed
  }
  const steps = beyond.findLastIndex((share) => share > NEGLIGIBLE) + 1
  const waitDistribution: TimeDistribution = steps
    ? {
        kind: 'quickening',
        mean: waitingTime,
        rate: pool + theta,
        gain: theta,
        beyond: beyond.slice(0, steps),
      }
    : NO_TIME
  const waitingJobs = meanAbove(occupancy, servers)
  const waits = sumOf(head.subarray(servers, last))
  return {
    utilization: Math.min(1, (load * served) / servers),
    responseTimes: Array<number>(classCount).fill(service + waitingTime),
    waitingTime,
    lossProbability,
    abandoning: {
      probability: (waitingJobs * theta) / rate,
      jobs: Math.max(0, waitingJobs - rate * served * waitingTime),
    },
    waitProbability: waits / (waits + atOnce),
    idleProbability: head[0],
    waitingTimeVariance: Math.max(0, square - waitingTime ** 2),
    distribution: inSequence([waitDistribution, { kind: 'exponential', mean: service }]),
    waitDistribution,
    isFoundSteady: true,
    occupancy,
  }
}
