// The clock, and the events that are to come. Any event can be cancelled until it happens.
import { Heap } from './heap.js'

export interface EventHandler {
  /** `subject` is whatever the event was scheduled with, most often a job. */
  handle(subject: number): void
}

export const NO_EVENT = -1

export class Calendar {
  now = 0
  /** Of the present batch. */
  end = 0
  private readonly events = new Heap()
  /** By event. */
  private readonly handlers: EventHandler[] = []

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
      const time = events.firstKey
      if (time > this.end) {
        this.now = this.end
        return true
      }
      this.now = time
      handlers[events.first].handle(events.pop())
    }
    return false
  }
}
