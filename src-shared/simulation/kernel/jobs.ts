// The jobs in the system, and the queues that they wait in. A job is an index into typed arrays, and is reused when it leaves.
import { ModelError } from '../../base/problems.js'
import { doubled } from './heap.js'
import { RandomStream } from './random.js'

export const MAX_JOBS = 2 ** 21
/** Stands for no job, and for no station. */
export const NONE = -1

/** Keeps tickets small integers. */
const LAST_TICKET = 2 ** 29 - 1

export class Jobs {
  classOf = new Int32Array(64)
  /** The job that it is a part of. */
  parent = new Int32Array(64)
  /** The station that it is at and, once it has finished there, the one that it goes to. */
  station = new Int32Array(64)
  next = new Int32Array(64)
  /** The completions that a closed job makes on its way there. */
  laps = new Int32Array(64)
  /** The end of its service, while it is being served. */
  event = new Int32Array(64)
  /** Its place in the queue that holds it. */
  ticket = new Int32Array(64)
  /** When it came into the system. */
  entered = new Float64Array(64)
  /** When its response time began, moved on by each spell of thinking. */
  born = new Float64Array(64)
  /** When its present visit began, and when its service did. */
  arrived = new Float64Array(64)
  started = new Float64Array(64)
  /** The service that its present visit needs in all. */
  work = new Float64Array(64)
  /** The service that it still needed when it was last out of service. */
  remainingWork = new Float64Array(64)
  private used = 0
  private readonly free: number[] = []

  add(classIndex: number, now: number, parent = NONE): number {
    const job = this.free.pop() ?? this.used++
    if (job === this.born.length) this.grow()
    this.classOf[job] = classIndex
    this.parent[job] = parent
    this.entered[job] = now
    this.born[job] = now
    this.station[job] = NONE
    return job
  }

  remove(job: number): void {
    this.free.push(job)
  }

  /** Those in the system. */
  get count(): number {
    return this.used - this.free.length
  }

  private grow(): void {
    if (this.used > MAX_JOBS)
      throw new ModelError(
        `The simulation would hold more than ${MAX_JOBS.toLocaleString('en-US')} jobs at once, which is past its limit.`,
      )
    for (const key of ['classOf', 'parent', 'station', 'next', 'laps', 'event', 'ticket'] as const)
      this[key] = doubled(this[key])
    for (const key of ['entered', 'born', 'arrived', 'started', 'work', 'remainingWork'] as const)
      this[key] = doubled(this[key])
  }
}

/** A ring of waiting jobs. One that leaves from the middle leaves a gap, which is skipped. */
export class JobQueue {
  length = 0
  private ring = new Int32Array(8)
  /** The ticket at the front, and the places from there to the back, gaps included. Tickets wrap round. */
  private front = 0
  private span = 0

  constructor(private readonly jobs: Jobs) {}

  push(job: number): void {
    if (this.span === this.ring.length) this.grow()
    this.put(job, this.front + this.span++)
    this.length++
  }

  takeFirst(): number {
    for (;;) {
      const job = this.ring[this.front & (this.ring.length - 1)]
      this.front = (this.front + 1) & LAST_TICKET
      this.span--
      if (job === NONE) continue
      this.length--
      return job
    }
  }

  takeLast(): number {
    for (;;) {
      const job = this.ring[(this.front + --this.span) & (this.ring.length - 1)]
      if (job === NONE) continue
      this.length--
      return job
    }
  }

  /** The last job takes the place of the one that is drawn. */
  takeAny(uniforms: RandomStream): number {
    for (;;) {
      const ticket = this.front + Math.floor(uniforms.next() * this.span)
      const job = this.ring[ticket & (this.ring.length - 1)]
      if (job === NONE) continue
      const last = this.takeLast()
      if (last !== job) this.put(last, ticket)
      return job
    }
  }

  remove(job: number): void {
    this.ring[this.jobs.ticket[job] & (this.ring.length - 1)] = NONE
    if (--this.length === 0) this.span = 0
  }

  private put(job: number, ticket: number): void {
    this.ring[ticket & (this.ring.length - 1)] = job
    this.jobs.ticket[job] = ticket
  }

  /** Closes the gaps, and leaves half the ring free. */
  private grow(): void {
    const waiting = Int32Array.from({ length: this.length }, () => this.takeFirst())
    if (2 * waiting.length > this.ring.length) this.ring = doubled(this.ring)
    this.span = 0
    for (const job of waiting) this.push(job)
  }
}
