// A log's requests, summed by when they ended. Memory stays bounded, and the order of the rows does not matter.
import { ModelError } from '../../base/problems.js'

/** One request, or the sum of those that ended together. Times are in milliseconds. */
export interface Requests {
  start: number
  end: number
  count: number
  failed: number
  /** The load generator, counted from 0. */
  host: number
  /** On that host, at the end. */
  users: number
}

/** With this many sums, a test of an hour is timed to 32 ms. */
const MAX_SUMS = 200_000
const MAX_HOSTS = 1024

export class RequestSums {
  count = 0
  failed = 0
  /** The milliseconds that one sum covers. It doubles whenever there are too many sums. */
  private width = 1
  private sums = new Map<number, Requests>()

  add(start: number, end: number, count: number, failed: number, host = 0, users = 0): void {
    if (host >= MAX_HOSTS) throw new ModelError(`The log names more than ${MAX_HOSTS} machines.`)
    this.count += count
    this.failed += failed
    this.merge({ start, end, count, failed, host, users })
    while (this.sums.size > MAX_SUMS) {
      const finer = this.sums
      this.sums = new Map()
      this.width *= 2
      for (const requests of finer.values()) this.merge(requests)
    }
  }

  private merge(requests: Requests): void {
    const key = Math.floor(requests.end / this.width) * MAX_HOSTS + requests.host
    const sum = this.sums.get(key)
    if (!sum) return void this.sums.set(key, requests)
    if (requests.end >= sum.end) [sum.end, sum.users] = [requests.end, requests.users]
    sum.start = Math.min(sum.start, requests.start)
    sum.count += requests.count
    sum.failed += requests.failed
  }

  byEnd(): Requests[] {
    return [...this.sums.values()].sort((a, b) => a.end - b.end)
  }

  /** Gives a function for the requests that succeeded before a time. Ask it with rising times. */
  runningTotal(): (time: number) => number {
    const sums = this.byEnd()
    let [at, total] = [0, 0]
    return (time) => {
      for (; at < sums.length && sums[at].end < time; at++) total += sums[at].count - sums[at].failed
      return total
    }
  }
}
