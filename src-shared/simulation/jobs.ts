// The jobs in the system, and the lines that they wait in. A job is an index into typed arrays, and is reused when it leaves.
import { ModelError } from '../model/problems.js'
import type { Discipline } from '../model/schema.js'
import type { Random } from './random.js'

export const MOST_JOBS = 2 ** 21

function doubled<T extends Int32Array | Float64Array>(values: T): T {
  const longer = new (values.constructor as new (length: number) => T)(2 * values.length)
  longer.set(values)
  return longer
}

export class Jobs {
  classOf = new Int32Array(64)
  /** The station that it is at and, once it has finished there, the one that it is bound for. */
  at = new Int32Array(64)
  bound = new Int32Array(64)
  /** The completions that a closed job makes on its way there. */
  laps = new Int32Array(64)
  /** When its response time began, moved on by each spell of thinking. */
  born = new Float64Array(64)
  arrived = new Float64Array(64)
  /** How long its present visit's service takes, or when that began if the rate varies. */
  service = new Float64Array(64)
  private used = 0
  private readonly free: number[] = []

  add(classIndex: number, now: number): number {
    const job = this.free.pop() ?? this.used++
    if (job === this.born.length) this.grow()
    this.classOf[job] = classIndex
    this.born[job] = now
    this.at[job] = -1
    return job
  }

  remove(job: number): void {
    this.free.push(job)
  }

  private grow(): void {
    if (this.used > MOST_JOBS)
      throw new ModelError(
        `The simulation would hold more than ${MOST_JOBS.toLocaleString('en-US')} jobs at once, which is past its limit.`,
      )
    for (const key of ['classOf', 'at', 'bound', 'laps'] as const) this[key] = doubled(this[key])
    for (const key of ['born', 'arrived', 'service'] as const) this[key] = doubled(this[key])
  }
}

/** A ring of waiting jobs. */
export class Line {
  length = 0
  private jobs = new Int32Array(8)
  private head = 0

  push(job: number): void {
    if (this.length === this.jobs.length) {
      const longer = doubled(this.jobs)
      longer.set(this.jobs.subarray(0, this.head), this.length)
      this.jobs = longer
    }
    this.jobs[(this.head + this.length++) & (this.jobs.length - 1)] = job
  }

  take(order: Discipline, random: Random): number {
    const { jobs, head } = this
    const mask = jobs.length - 1
    this.length--
    if (order === 'lcfs') return jobs[(head + this.length) & mask]
    const chosen =
      order === 'random' ? (head + Math.floor(random.uniform() * (this.length + 1))) & mask : head
    const job = jobs[chosen]
    jobs[chosen] = jobs[head]
    this.head = (head + 1) & mask
    return job
  }
}
