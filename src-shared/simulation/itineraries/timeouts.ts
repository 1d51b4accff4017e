// An attempt that is late or lost fails, and the job is tried again from its source while it has retries left.
import { timeoutOf } from '../../model/lookup.js'
import type { Engine } from '../engine.js'
import { NO_EVENT, type EventHandler } from '../kernel/calendar.js'
import { samplerOf, type RandomStream } from '../kernel/random.js'
import { OF_CLASS } from '../tally.js'
import type { Itineraries } from './itineraries.js'
import type { Request, Trip } from './trip.js'

/** Keeps ids small integers. Far fewer jobs can be in the system at once. */
const MAX_ID = 2 ** 29

export class Timeouts implements EventHandler {
  /** An attempt that is done at the very end of its time has succeeded. */
  readonly rank: number
  private readonly backoffs: RandomStream[]
  /** By id. Each has one event: its deadline, or the end of its backoff. */
  private readonly pending = new Map<number, Request>()
  private lastId = 0

  constructor(
    private readonly engine: Engine,
    private readonly itineraries: Itineraries,
  ) {
    const { kernel, network } = engine
    this.rank = network.stations.length
    this.backoffs = network.model.classes.map((each) =>
      kernel.stream(samplerOf(timeoutOf(each)?.backoff), 'backoff', each.id),
    )
  }

  private rulesOf({ classIndex }: Request) {
    return timeoutOf(this.engine.network.model.classes[classIndex]) ?? {}
  }

  private schedule(request: Request, delay: number): void {
    request.deadline = this.engine.kernel.calendar.schedule(delay, this, request.id)
  }

  open(classIndex: number, source: number): void {
    const { now } = this.engine.kernel.calendar
    this.lastId = (this.lastId + 1) % MAX_ID
    const request = {
      id: this.lastId,
      classIndex,
      source,
      born: now,
      retries: 0,
      attempt: undefined,
      deadline: NO_EVENT,
    }
    this.pending.set(request.id, request)
    this.attempt(request)
  }

  private attempt(request: Request): void {
    const { after = 0, cancels } = this.rulesOf(request)
    const trip = this.itineraries.newTrip(request.classIndex, request.source, cancels ? new Set() : undefined)
    trip.isCounted = true
    trip.request = request
    this.engine.kernel.jobs.born[trip.job] = request.born
    this.engine.kernel.jobs.entered[trip.job] = request.born
    request.attempt = trip
    this.schedule(request, after)
    this.itineraries.leave(trip)
  }

  /** The job is done, or is given up, as class `c`. */
  private close(request: Request, c: number): void {
    this.pending.delete(request.id)
    this.engine.kernel.count(
      this.engine.layout.classes[c] + OF_CLASS.retries,
      request.retries,
      request.born,
      c,
    )
  }

  succeed(request: Request, c: number): void {
    this.engine.kernel.calendar.cancel(request.deadline)
    this.close(request, c)
  }

  /** The attempt is lost before its time is up. */
  lose(request: Request, attempt: Trip): void {
    this.engine.kernel.calendar.cancel(request.deadline)
    this.fail(request, attempt)
  }

  private fail(request: Request, attempt: Trip): void {
    const { retries = 0, backoff } = this.rulesOf(request)
    const c = this.engine.kernel.jobs.classOf[attempt.job]
    attempt.isCounted = false
    request.attempt = undefined
    if (request.retries === retries) {
      this.close(request, c)
      return this.itineraries.countLoss(c, request.born)
    }
    request.retries++
    this.engine.countActive(c, -1)
    this.engine.countActive(request.classIndex, 1)
    this.schedule(request, backoff?.mean ? backoff.mean * this.backoffs[request.classIndex].next() : 0)
  }

  handle(id: number): void {
    const request = this.pending.get(id)
    const attempt = request?.attempt
    if (attempt) {
      this.fail(request, attempt)
      if (attempt.family) this.itineraries.cancel(attempt.family)
    } else if (request) this.attempt(request)
    this.itineraries.settle()
  }
}
