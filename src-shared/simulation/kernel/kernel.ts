// What every behaviour of a node works with: the calendar, the jobs, random streams and the present batch's tally.
import type { Calendar } from './calendar.js'
import { Jobs } from './jobs.js'
import { RandomStream, type Sampler } from './random.js'

/** Gives the tally of the jobs that arrived at a time. `c` is their class. */
export type Cohorts = (arrived: number, c: number) => Float64Array

export class Kernel {
  readonly jobs = new Jobs()
  tally = new Float64Array()
  /** Along a timeline, what happens to a job also counts for the step in which it arrived. */
  cohorts: Cohorts | undefined

  constructor(
    private readonly seed: number,
    private readonly replication: number,
    readonly calendar: Calendar,
  ) {}

  /** A stream depends on its purpose alone, not on what else the model holds. */
  stream(sampler: Sampler, ...purpose: (string | number)[]): RandomStream {
    return new RandomStream([this.seed, this.replication, ...purpose].join(' '), sampler)
  }

  /** Counts something that has happened to a job of class `c`. */
  count(counter: number, amount: number, arrived: number, c: number): void {
    this.tally[counter] += amount
    if (this.cohorts !== undefined) this.cohorts(arrived, c)[counter] += amount
  }

  /** Where such a job's times are recorded. */
  tallyFor(arrived: number, c: number): Float64Array {
    return this.cohorts === undefined ? this.tally : this.cohorts(arrived, c)
  }

  /** Keeps the integral of a count over time: a rise adds the time that is left in the batch, and a fall takes it away. */
  addToArea(counter: number, change: number): void {
    this.tally[counter] += change * (this.calendar.end - this.calendar.now)
  }
}
