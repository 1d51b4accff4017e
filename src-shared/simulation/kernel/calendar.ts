// The clock, and the events that are to come. Any event can be cancelled until it happens.
import { Heap } from './heap.js'

export interface EventHandler {
  /** Of events at one instant, the lowest goes first. Only a `TieBreakingCalendar` heeds it. */
  readonly rank: number
  /** `subject` is whatever the event was scheduled with, most often a job. */
  handle(subject: number): void
}

export const NO_EVENT = -1

/** A time is a sum or a difference of readings of the clock, so it is off by up to this share of the clock. */
export const CLOCK_ROUNDING = 2 ** -46

export class Calendar {
  now = 0
  /** Of the present batch. */
  end = 0
  protected readonly events = new Heap()
  /** By event. */
  protected readonly handlers: EventHandler[] = []

  /** Gives the event, which is valid until it happens or is cancelled. */
  schedule(delay: number, handler: EventHandler, subject: number): number {
    const event = this.events.push(this.now + delay, subject)
    this.handlers[event] = handler
    return event
  }

  /** Gives the time that was still to go. */
  cancel(event: number): number {
    const left = this.events.keyOf(event) - this.now
    this.events.remove(event)
    return left
  }

  /** Runs to the end of the batch, and gives true; or stops short after this many events. */
  run(maxEvents: number): boolean {
    const { events, handlers } = this
    for (let done = 0; done < maxEvents; done++) {
      const event = events.first
      const time = events.rootKey
      if (time > this.end) {
        this.now = this.end
        return true
      }
      this.now = time
      handlers[event].handle(events.popFirst(event))
    }
    return false
  }
}

/** For constant times: events that only rounding sets apart happen at one instant, by rank. */
export class TieBreakingCalendar extends Calendar {
  /** By event. Its key is a little later, by its rank. */
  private readonly times: number[] = []

  override schedule(delay: number, handler: EventHandler, subject: number): number {
    const time = this.now + delay
    const event = this.events.push(time * (1 + CLOCK_ROUNDING * handler.rank), subject)
    this.handlers[event] = handler
    this.times[event] = time
    return event
  }

  override cancel(event: number): number {
    this.events.remove(event)
    return Math.max(0, this.times[event] - this.now)
  }

  override run(maxEvents: number): boolean {
    const { events, handlers, times } = this
    for (let done = 0; done < maxEvents; done++) {
      if (events.firstKey > this.end) {
        this.now = this.end
        return true
      }
      const event = events.first
      // The clock stands still through a tie, so that rounding cannot build up between two cycles.
      if (times[event] > this.now * (1 + CLOCK_ROUNDING)) this.now = times[event]
      handlers[event].handle(events.popFirst(event))
    }
    return false
  }
}
