// What every behaviour of a node works with: the calendar, the jobs, random streams and the present batch's tally.
import type { Calendar } from './calendar.js'
import { Jobs } from './jobs.js'
import { RandomStream, type Sampler } from './random.js'

export class Kernel {
  readonly jobs = new Jobs()
  tally = new Float64Array()

  constructor(
    private readonly seed: number,
    private readonly replication: number,
    readonly calendar: Calendar,
  ) {}

  /** A stream depends on its purpose alone, not on what else the model holds. */
  stream(sampler: Sampler, ...purpose: (string | number)[]): RandomStream {
    return new RandomStream([this.seed, this.replication, ...purpose].join(' '), sampler)
  }

  /** Keeps the integral of a count over time: a rise adds the time that is left in the batch, and a fall takes it away. */
  addToArea(counter: number, change: number): void {
    this.tally[counter] += change * (this.calendar.end - this.calendar.now)
  }
}
