// The order in which a queue takes its waiting jobs.
import type { Discipline } from '../../model/schema.js'
import { JobQueue, type Jobs } from '../kernel/jobs.js'
import type { RandomStream } from '../kernel/random.js'

export interface WaitingLine {
  readonly length: number
  push(job: number): void
  /** The job whose turn it is. There must be one. */
  take(): number
  remove(job: number): void
}

export class PlainLine extends JobQueue implements WaitingLine {
  private readonly isInOrder: boolean

  constructor(
    jobs: Jobs,
    private readonly discipline: Discipline,
    private readonly choices: RandomStream,
  ) {
    super(jobs)
    this.isInOrder = discipline !== 'lcfs' && discipline !== 'random'
  }

  take(): number {
    if (this.isInOrder) return this.takeFirst()
    return this.discipline === 'lcfs' ? this.takeLast() : this.takeAny(this.choices)
  }
}

/** By class: its rank among the priorities that there are, from 0 for the highest. */
export function ranksOf(classes: { priority?: number }[]): number[] {
  const levels = [...new Set(classes.map(({ priority = 0 }) => priority))].sort((a, b) => b - a)
  return classes.map(({ priority = 0 }) => levels.indexOf(priority))
}

/** A line for each priority. */
export class PriorityLine implements WaitingLine {
  length = 0
  private readonly lines: WaitingLine[]

  constructor(
    private readonly jobs: Jobs,
    private readonly ranks: number[],
    newLine: () => WaitingLine,
  ) {
    this.lines = Array.from({ length: Math.max(...ranks) + 1 }, newLine)
  }

  private lineOf(job: number): WaitingLine {
    return this.lines[this.ranks[this.jobs.classOf[job]]]
  }

  push(job: number): void {
    this.length++
    this.lineOf(job).push(job)
  }

  take(): number {
    this.length--
    let rank = 0
    while (!this.lines[rank].length) rank++
    return this.lines[rank].take()
  }

  remove(job: number): void {
    this.length--
    this.lineOf(job).remove(job)
  }
}
