// Pre-emptive priorities: an arriving job takes the server of a lower one, which resumes later where it left off.
import { JobQueue, NONE, type Jobs } from '../kernel/jobs.js'
import type { WaitingLine } from './waiting-line.js'

/** The line of one priority. Its interrupted jobs go before the rest, and their patience no longer runs. */
export class ResumingLine implements WaitingLine {
  private readonly interrupted: number[] = []

  constructor(
    private readonly line: WaitingLine,
    private readonly preemption: Preemption,
  ) {}

  get length(): number {
    return this.interrupted.length + this.line.length
  }

  push(job: number): void {
    if (this.preemption.isInterrupted(job)) this.interrupted.push(job)
    else this.line.push(job)
  }

  take(): number {
    return this.interrupted.pop() ?? this.line.take()
  }

  remove(job: number): void {
    if (this.preemption.isInterrupted(job)) this.interrupted.splice(this.interrupted.indexOf(job), 1)
    else this.line.remove(job)
  }
}

export class Preemption {
  /** By rank: the jobs in service, in the order in which they began. */
  private readonly serving: JobQueue[]
  /** By job: since when it has been interrupted. */
  private readonly interruptions = new Map<number, number>()
  /** By job: how long its interruptions that are over have lasted. */
  private readonly delays = new Map<number, number>()

  constructor(
    private readonly jobs: Jobs,
    private readonly ranks: number[],
  ) {
    this.serving = Array.from({ length: Math.max(...ranks) + 1 }, () => new JobQueue(jobs))
  }

  private rankOf(job: number): number {
    return this.ranks[this.jobs.classOf[job]]
  }

  isInterrupted(job: number): boolean {
    return this.interruptions.has(job)
  }

  /** Gives whether the job resumes, as opposed to beginning. */
  start(job: number, now: number): boolean {
    this.serving[this.rankOf(job)].push(job)
    const since = this.interruptions.get(job)
    if (since === undefined) return false
    this.interruptions.delete(job)
    this.delays.set(job, (this.delays.get(job) ?? 0) + now - since)
    return true
  }

  stop(job: number): void {
    this.serving[this.rankOf(job)].remove(job)
  }

  /** Of the jobs in service below this one, the latest of the lowest priority. NONE if there is none. */
  interruptFor(job: number, now: number): number {
    const rank = this.serving.findLastIndex(({ length }) => length > 0)
    if (rank <= this.rankOf(job)) return NONE
    const victim = this.serving[rank].takeLast()
    this.interruptions.set(victim, now)
    return victim
  }

  /** The job leaves the station. Gives the time for which it was interrupted. */
  forget(job: number, now: number): number {
    const delay = (this.delays.get(job) ?? 0) + (now - (this.interruptions.get(job) ?? now))
    this.delays.delete(job)
    this.interruptions.delete(job)
    return delay
  }
}
