// A queue or a delay whose servers each work at a fixed rate.
import { serviceOf } from '../../model/lookup.js'
import type { Station } from '../../network/station.js'
import { Engine } from '../engine.js'
import { NO_EVENT, type EventHandler } from '../kernel/calendar.js'
import { JobQueue } from '../kernel/jobs.js'
import { Kernel } from '../kernel/kernel.js'
import { RandomStream, samplerOf, UNIFORM } from '../kernel/random.js'
import { OF_STATION, OF_VISITOR, type VisitRecorders } from '../tally.js'

/** Stands for no limit, and keeps the counts small integers. */
export const UNLIMITED = 2 ** 30 - 1

/** One class at one station. */
interface Visitor {
  /** Where its counters lie in a tally. */
  counters: number
  meanWork: number
  works: RandomStream
  present: number
  /** The station's, and this class's own if they were asked for. */
  recorders: VisitRecorders[]
}

export class StationState implements EventHandler {
  readonly station: Station
  readonly capacity: number
  present = 0
  serving = 0
  /** Finished, but keeping a server until there is room further on. */
  blocked = 0
  /** Servers at work. */
  busy = 0

  protected readonly kernel: Kernel
  /** How many jobs can be in service or blocked at once. */
  protected seats: number
  private readonly servers: number
  private readonly waiting: JobQueue
  private readonly choices: RandomStream
  private readonly counters: number
  /** By class. It has holes for those that never come. */
  private readonly visitors: Visitor[] = []

  constructor(
    private readonly engine: Engine,
    readonly index: number,
  ) {
    const { kernel, network, layout } = engine
    const { id, node, servers, capacity } = network.stations[index]
    this.kernel = kernel
    this.station = network.stations[index]
    this.capacity = Math.min(capacity, UNLIMITED)
    this.servers = Math.min(servers, UNLIMITED)
    this.seats = this.servers
    this.waiting = new JobQueue(kernel.jobs)
    this.choices = kernel.stream(UNIFORM, 'order', id)
    this.counters = layout.stations[index]
    network.workloads.forEach((workload, c) => {
      if (workload.visits[index] === 0) return
      this.visitors[c] = {
        counters: layout.visitors[index * network.workloads.length + c],
        meanWork: workload.service[index],
        works: kernel.stream(samplerOf(serviceOf(node, workload.id)), 'service', id, workload.id),
        present: 0,
        recorders: [
          layout.stationTimes[index],
          layout.visitorTimes.get(index * network.workloads.length + c) ?? {},
        ].filter((recorders) => Object.keys(recorders).length),
      }
    })
  }

  get isFull(): boolean {
    return this.present >= this.capacity
  }

  /** Counts what is here at the start of a batch. */
  openTally(): void {
    const { kernel, counters } = this
    kernel.addToArea(counters + OF_STATION.busyArea, this.busy)
    kernel.addToArea(counters + OF_STATION.usedArea, Math.min(1, this.present))
    this.visitors.forEach((visitor) => kernel.addToArea(visitor.counters + OF_VISITOR.area, visitor.present))
  }

  admit(job: number): void {
    const { kernel, counters } = this
    const { jobs, tally } = kernel
    const visitor = this.visitors[jobs.classOf[job]]
    jobs.station[job] = this.index
    jobs.arrived[job] = kernel.calendar.now
    jobs.remainingWork[job] = visitor.meanWork * visitor.works.next()
    jobs.event[job] = NO_EVENT
    tally[visitor.counters + OF_VISITOR.admitted]++
    tally[visitor.counters + OF_VISITOR.work] += jobs.remainingWork[job]
    tally[visitor.counters + OF_VISITOR.waited] += Number(this.present >= this.servers)
    kernel.addToArea(counters + OF_STATION.usedArea, Number(this.present === 0))
    kernel.addToArea(visitor.counters + OF_VISITOR.area, 1)
    visitor.present++
    this.present++
    if (this.serving + this.blocked < this.seats) {
      this.start(job)
      this.update()
    } else this.enqueue(job)
  }

  protected enqueue(job: number): void {
    this.waiting.push(job)
  }

  private start(job: number): void {
    const { jobs, calendar } = this.kernel
    this.serving++
    jobs.started[job] = calendar.now
    jobs.event[job] = this.scheduleEnd(job)
    if (this.station.isThink) this.engine.startThinking(job)
  }

  protected scheduleEnd(job: number): number {
    return this.kernel.calendar.schedule(this.kernel.jobs.remainingWork[job], this, job)
  }

  /** Gives the work that was still to be done. */
  protected cancelEnd(job: number): number {
    return this.kernel.calendar.cancel(this.kernel.jobs.event[job])
  }

  /** The job's service ends. */
  handle(job: number): void {
    this.stop(job)
    this.engine.depart(job, this)
  }

  private stop(job: number): void {
    this.serving--
    if (this.station.isThink) this.engine.stopThinking(job)
  }

  /** A finished job leaves. */
  release(job: number, blockedTime: number): void {
    const { jobs, tally, calendar } = this.kernel
    const { counters, recorders } = this.visitors[jobs.classOf[job]]
    const { now } = calendar
    const queued = jobs.started[job] - jobs.arrived[job]
    const waited = queued + blockedTime
    tally[counters + OF_VISITOR.done]++
    tally[counters + OF_VISITOR.wait] += waited
    tally[this.counters + OF_STATION.waitSquared] += waited * waited
    for (const { stay, wait, start } of recorders) {
      stay?.record(tally, now - jobs.arrived[job], now)
      wait?.record(tally, waited, now)
      start?.record(tally, queued, now)
    }
    this.vacate(job)
  }

  /** Takes out a job that is waiting or in service. It keeps the work that it has left. */
  withdraw(job: number): void {
    const { jobs } = this.kernel
    if (jobs.event[job] === NO_EVENT) this.waiting.remove(job)
    else {
      jobs.remainingWork[job] = this.cancelEnd(job)
      this.stop(job)
    }
    this.vacate(job)
  }

  private vacate(job: number): void {
    const { kernel } = this
    const visitor = this.visitors[kernel.jobs.classOf[job]]
    visitor.present--
    this.present--
    kernel.addToArea(visitor.counters + OF_VISITOR.area, -1)
    kernel.addToArea(this.counters + OF_STATION.usedArea, 0 - Number(this.present === 0))
    if (this.waiting.length && this.serving + this.blocked < this.seats) this.start(this.nextInLine())
    this.update()
  }

  private nextInLine(): number {
    const { discipline } = this.station
    switch (discipline) {
      case 'fcfs':
      case 'ps':
        return this.waiting.takeFirst()
      case 'lcfs':
        return this.waiting.takeLast()
      case 'random':
        return this.waiting.takeAny(this.choices)
    }
  }

  /** Follows every change to the jobs that are in service or blocked. */
  update(): void {
    const busy = Math.max(0, Math.min(this.serving, this.servers - this.blocked))
    this.kernel.addToArea(this.counters + OF_STATION.busyArea, busy - this.busy)
    this.busy = busy
  }
}
