// A queue that open jobs share with closed ones. Summed over the open jobs, its product-form weight is that of a
// slower load-dependent queue with the closed jobs alone (Reiser and Kobayashi). Cost: O(servers²) for a pool.
import { isSingleServer, lastingRate, rateWith, settlesAt, type Capability } from '../../network/station.js'
import type { Occupancy } from '../birth-death.js'
import type { Queue } from './subnetwork.js'

const logSum = (a: number, b: number) =>
  a > b ? a + Math.log1p(Math.exp(b - a)) : b + Math.log1p(Math.exp(a - b))

/** log f(j) for j up to `last`, where f(j) = Σᵢ C(i+j, j)·loadⁱ / (the first i+j rates multiplied). */
function logWeights(queue: Capability, load: number, last: number): Float64Array {
  const [top, logLoad] = [lastingRate(queue), Math.log(load)]
  // Start with a queue that always works at its lasting rate, and put the earlier rates in front one by one.
  const logs = new Float64Array(last + 1).map((_, j) => Math.log(top) - (j + 1) * Math.log(top - load))
  for (let level = settlesAt(queue) - 1; level >= 1; level--) {
    const logRate = Math.log(rateWith(queue, level))
    for (let j = last; j >= 1; j--) logs[j] = logSum(logs[j - 1], logLoad + logs[j]) - logRate
    logs[0] = logSum(0, logLoad + logs[0] - logRate)
  }
  return logs
}

export class SharedQueue {
  /** What the closed jobs see. */
  readonly slowed: Queue
  private readonly logs: Float64Array

  constructor(
    private readonly queue: Queue,
    private readonly load: number,
    population: number,
  ) {
    const logs = logWeights(queue, load, Math.min(settlesAt(queue), population + 1))
    this.logs = logs
    this.slowed = isSingleServer(queue)
      ? { ...queue, demands: queue.demands.map((demand) => demand / (1 - load)) }
      : { ...queue, servers: 1, speedups: logs.subarray(1).map((log, j) => Math.exp(logs[j] - log)) }
  }

  /** A closed visit's excess over its own service time, from that at the slowed queue. */
  closedExcess(excess: number): number {
    return isSingleServer(this.queue) ? (this.load + excess) / (1 - this.load) : excess
  }

  /** An open visit's: it sees the closed jobs as they are on average. */
  openExcess(closedJobs: number, closed: Occupancy | undefined): number {
    if (!closed || isSingleServer(this.queue)) return this.closedExcess(closedJobs)
    return closed.head.reduce(
      (sum, chance, j) => sum + chance * ((j + 1) / rateWith(this.slowed, j + 1) - 1),
      0,
    )
  }

  idleProbability(closed: Occupancy): number {
    return closed.head[0] * Math.exp(-this.logs[0])
  }

  /** Of all jobs: the open ones are summed back in, given each number of closed ones. Undefined if that takes too long. */
  occupancy(closed: Occupancy): Occupancy | undefined {
    const { queue, load, logs } = this
    const settled = logs.length - 1
    const chances: number[] = []
    let [work, logPower] = [0, 0]
    for (const [j, chance] of closed.head.entries()) {
      if (j > 0) logPower -= Math.log(rateWith(queue, j))
      if (chance < 1e-18) continue
      const logWeight =
        j <= settled ? logs[j] : logs[settled] - (j - settled) * Math.log(lastingRate(queue) - load)
      for (
        let i = 0, log = Math.log(chance) + logPower - logWeight, ratio = 1;
        ratio >= 1 || log > -45 || i + j < settled;
        i++
      ) {
        if (++work > MAX_WORK) return undefined
        while (chances.length <= i + j) chances.push(0)
        chances[i + j] += Math.exp(log)
        ratio = (load * (i + j + 1)) / ((i + 1) * rateWith(queue, i + j + 1))
        log += Math.log(ratio)
      }
    }
    return { head: Float64Array.from(chances), tailRatio: 0 }
  }
}

const MAX_WORK = 3e6
