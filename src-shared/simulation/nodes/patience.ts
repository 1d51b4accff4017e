// Reneging: a job whose service has not begun when its patience ends leaves the queue.
import { patienceOf } from '../../model/lookup.js'
import type { Station } from '../../network/station.js'
import type { Engine } from '../engine.js'
import type { EventHandler } from '../kernel/calendar.js'
import { samplerOf, type RandomStream } from '../kernel/random.js'
import type { WaitingLine } from './waiting-line.js'

export class ImpatientLine implements WaitingLine, EventHandler {
  readonly rank: number
  /** By class. */
  private readonly patiences: ({ mean: number; times: RandomStream } | undefined)[]
  /** By job: the event at which it gives up. */
  private readonly deadlines = new Map<number, number>()

  constructor(
    private readonly engine: Engine,
    { id, node }: Station,
    private readonly line: WaitingLine,
  ) {
    const { stations, workloads } = engine.network
    // A job whose turn comes at the very end of its patience is served.
    this.rank = stations.length
    this.patiences = workloads.map((workload) => {
      const patience = patienceOf(node, workload.id)
      const times = engine.kernel.stream(samplerOf(patience), 'patience', id, workload.id)
      return patience && { mean: patience.mean ?? 0, times }
    })
  }

  get length(): number {
    return this.line.length
  }

  push(job: number): void {
    const { jobs, calendar } = this.engine.kernel
    const patience = this.patiences[jobs.classOf[job]]
    if (patience) this.deadlines.set(job, calendar.schedule(patience.mean * patience.times.next(), this, job))
    this.line.push(job)
  }

  take(): number {
    const job = this.line.take()
    this.forget(job)
    return job
  }

  remove(job: number): void {
    this.line.remove(job)
    this.forget(job)
  }

  private forget(job: number): void {
    const deadline = this.deadlines.get(job)
    if (deadline === undefined) return
    this.deadlines.delete(job)
    this.engine.kernel.calendar.cancel(deadline)
  }

  handle(job: number): void {
    this.deadlines.delete(job)
    this.engine.itineraries?.abandon(job)
  }
}
