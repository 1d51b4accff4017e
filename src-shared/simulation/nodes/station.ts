// A queue or a delay whose servers each work at a fixed rate.
//
// An area, the integral of a count over time, is kept without touching anything between events: a rise adds the time
// that is left in the batch, and a fall takes it away.
import { capacityOf } from '../../model/lookup.js'
import type { Station } from '../../network/station.js'
import { OF_CONTROL } from '../control-variates.js'
import type { Engine } from '../engine.js'
import { NO_EVENT, type Calendar, type EventHandler } from '../kernel/calendar.js'
import { NONE, type Jobs } from '../kernel/jobs.js'
import type { Kernel } from '../kernel/kernel.js'
import { UNIFORM } from '../kernel/random.js'
import { OF_STATION } from '../tally.js'
import type { TimeRecorder } from '../time-recorder.js'
import { ImpatientLine } from './patience.js'
import { Preemption, ResumingLine } from './preemption.js'
import { Visitor } from './visitor.js'
import { PlainLine, PriorityLine, ranksOf, type WaitingLine } from './waiting-line.js'

/** Stands for no limit, and keeps the counts small integers. */
export const UNLIMITED = 2 ** 30 - 1

export class StationState implements EventHandler {
  readonly station: Station
  capacity: number
  /** By class. It has holes for those that never come. */
  readonly visitors: Visitor[] = []
  present = 0
  serving = 0
  /** Finished, but keeping a server until there is room further on. */
  blocked = 0
  /** Servers at work. */
  busy = 0
  /** Its control variates, if it has any. */
  surprises = 0
  weightedSurprises = 0
  /** Only if its staff changes: the most servers that it ever has. */
  peakServers = 0
  /** If set, it is called when a job leaves and nobody waits. */
  onCleared: (() => void) | undefined = undefined

  protected readonly jobs: Jobs
  protected readonly calendar: Calendar
  /** How many jobs can be in service or blocked at once. */
  protected seats: number
  private readonly kernel: Kernel
  private servers: number
  private readonly isThink: boolean
  private readonly waiting: WaitingLine
  private readonly preemption: Preemption | undefined
  private readonly stays: TimeRecorder | undefined
  /** One over its mean service time if it has control variates, and otherwise 0. */
  private readonly surpriseScale: number
  /** Servers that are off duty, but still finishing a job. */
  private overtime = 0
  private overtimeArea = 0
  private busyArea = 0
  private usedArea = 0
  private waitSquared = 0

  constructor(
    private readonly engine: Engine,
    readonly index: number,
    readonly rank: number,
  ) {
    const { kernel, network, layout } = engine
    const { node, servers, capacity, isThink } = network.stations[index]
    this.kernel = kernel
    this.jobs = kernel.jobs
    this.calendar = kernel.calendar
    this.station = network.stations[index]
    this.capacity = Math.min(capacity, UNLIMITED) | 0
    this.servers = Math.min(servers, UNLIMITED) | 0
    this.seats = this.servers
    this.isThink = isThink
    const isPreemptive = node.kind === 'queue' && node.priorities === 'preemptive'
    this.preemption = isPreemptive ? new Preemption(kernel.jobs, ranksOf(network.model.classes)) : undefined
    this.waiting = this.newLine()
    this.stays = layout.stationTimes[index].stay
    this.surpriseScale = 1 / (layout.controlled.find((each) => each.index === index)?.meanWork ?? Infinity)
    network.workloads.forEach(({ visits }, c) => {
      if (visits[index] > 0) this.visitors[c] = new Visitor(kernel, layout, index, c)
    })
  }

  private newLine(): WaitingLine {
    const { engine, jobs, station, preemption } = this
    const { patience, patienceByClass, priorities } = station.node.kind === 'queue' ? station.node : {}
    const choices = this.kernel.stream(UNIFORM, 'order', station.id)
    const lineOfOnePriority = () => {
      const plain = new PlainLine(jobs, station.discipline, choices)
      const line = (patience ?? patienceByClass) ? new ImpatientLine(engine, station, plain) : plain
      return preemption ? new ResumingLine(line, preemption) : line
    }
    return priorities
      ? new PriorityLine(jobs, ranksOf(engine.network.model.classes), lineOfOnePriority)
      : lineOfOnePriority()
  }

  get isFull(): boolean {
    return this.present >= this.capacity
  }

  get canServe(): boolean {
    return this.peakServers ? this.serving > 0 || this.blocked < this.peakServers : this.busy > 0
  }

  /** The jobs that have no server. */
  get backlog(): number {
    return Math.max(0, this.present - this.servers - this.overtime)
  }

  /** New servers take waiting jobs. Those that go off duty finish theirs first, and until then no service begins. */
  restaff(servers: number): void {
    const { node, capacity, discipline } = this.station
    if (node.kind !== 'queue' || servers === this.servers) return
    this.servers = servers
    if (discipline !== 'ps') this.seats = servers
    if (capacity < Infinity) this.capacity = capacityOf({ ...node, servers }) ?? UNLIMITED
    while (this.waiting.length > 0 && this.serving + this.blocked < this.seats)
      this.start(this.waiting.take())
    this.update()
    if (this.backlog === 0) this.onCleared?.()
  }

  /** Counts what is here at the start of a batch. */
  openTally(length: number): void {
    this.busyArea = this.busy * length
    this.overtimeArea = this.overtime * length
    this.usedArea = Math.min(1, this.present) * length
    this.waitSquared = 0
    this.surprises = 0
    this.weightedSurprises = 0
    this.visitors.forEach((visitor) => visitor.openTally(length))
  }

  closeTally(tally: Float64Array): void {
    const { stations, controlled } = this.engine.layout
    tally[stations[this.index] + OF_STATION.busyArea] = this.busyArea
    tally[stations[this.index] + OF_STATION.usedArea] = this.usedArea
    tally[stations[this.index] + OF_STATION.waitSquared] = this.waitSquared
    tally[stations[this.index] + OF_STATION.overtimeArea] = this.overtimeArea
    tally[stations[this.index] + OF_STATION.backlog] = this.backlog
    for (const { counters } of controlled.filter(({ index }) => index === this.index)) {
      tally[counters + OF_CONTROL.plain] = this.surprises
      tally[counters + OF_CONTROL.weighted] = this.weightedSurprises
    }
    this.visitors.forEach((visitor) => visitor.closeTally(tally))
  }

  admit(job: number): void {
    const { jobs, present } = this
    const { now, end } = this.calendar
    const visitor = this.visitors[jobs.classOf[job]]
    const work = visitor.meanWork * visitor.works.next()
    jobs.station[job] = this.index
    jobs.arrived[job] = now
    jobs.work[job] = work
    jobs.remainingWork[job] = work
    visitor.admitted++
    visitor.area += end - now
    visitor.present++
    this.present = present + 1
    if (present >= this.servers) visitor.waited++
    if (present === 0) this.usedArea += end - now
    if (this.serving + this.blocked < this.seats) {
      this.start(job)
      this.update()
    } else if (this.preemption === undefined || this.seats === 0) this.enqueue(job)
    else this.preempt(job, this.preemption)
  }

  private preempt(job: number, preemption: Preemption): void {
    const victim = preemption.interruptFor(job, this.calendar.now)
    if (victim === NONE) return this.enqueue(job)
    this.visitors[this.jobs.classOf[job]].waited--
    this.jobs.remainingWork[victim] = Math.max(0, this.cancelEnd(victim))
    this.serving--
    this.start(job)
    this.enqueue(victim)
  }

  protected enqueue(job: number): void {
    this.jobs.event[job] = NO_EVENT
    this.waiting.push(job)
  }

  private start(job: number): void {
    const { jobs } = this
    this.serving++
    jobs.event[job] = this.scheduleEnd(job)
    if (this.preemption?.start(job, this.calendar.now)) return
    jobs.started[job] = this.calendar.now
    if (this.isThink) this.engine.startThinking(job)
    if (this.surpriseScale > 0) this.addSurprise(job)
  }

  /** A job's work has changed nothing until its service begins, so it counts as drawn then. */
  private addSurprise(job: number): void {
    const { jobs, surpriseScale } = this
    const visitor = this.visitors[jobs.classOf[job]]
    const excess = jobs.work[job] - visitor.meanWork
    // Half the squared workload moves by N·Δ + Δ²/2, and the second term is most of it after one very long job.
    const square =
      this.seats > this.servers ? 0 : 0.5 * surpriseScale * (excess * excess - visitor.workVariance)
    this.surprises += surpriseScale * excess
    this.weightedSurprises += surpriseScale * (excess * this.present + square)
  }

  protected scheduleEnd(job: number): number {
    return this.calendar.schedule(this.jobs.remainingWork[job], this, job)
  }

  /** Gives the work that was still to be done. */
  protected cancelEnd(job: number): number {
    return this.calendar.cancel(this.jobs.event[job])
  }

  /** The job's service ends. */
  handle(job: number): void {
    this.stop(job)
    this.engine.depart(job, this)
  }

  private stop(job: number): void {
    this.serving--
    this.preemption?.stop(job)
    if (this.isThink) this.engine.stopThinking(job)
  }

  /** A finished job leaves. */
  release(job: number, blockedTime: number): void {
    const { jobs } = this
    const { now } = this.calendar
    const visitor = this.visitors[jobs.classOf[job]]
    const arrived = jobs.arrived[job]
    const heldUp = this.preemption ? blockedTime + this.preemption.forget(job, now) : blockedTime
    const wait = jobs.started[job] - arrived + heldUp
    const work = jobs.work[job]
    visitor.done++
    visitor.wait += wait
    visitor.work += work
    visitor.workSquared += work * work
    this.waitSquared += wait * wait
    const tally = this.kernel.tallyFor(arrived, jobs.classOf[job])
    if (tally !== this.kernel.tally) visitor.countServed(tally, now - arrived, wait, work)
    this.stays?.record(tally, now - arrived, now)
    if (visitor.recorders.length > 0) this.recordRequested(job, visitor, heldUp, tally)
    this.vacate(visitor)
  }

  private recordRequested(job: number, { recorders }: Visitor, heldUp: number, tally: Float64Array): void {
    const { jobs } = this
    const { now } = this.calendar
    const queued = jobs.started[job] - jobs.arrived[job]
    for (const { stay, wait, start } of recorders) {
      stay?.record(tally, now - jobs.arrived[job], now)
      wait?.record(tally, queued + heldUp, now)
      start?.record(tally, queued, now)
    }
  }

  /** Takes out a job that is waiting or in service. It keeps the work that it has left. */
  withdraw(job: number, hasAbandoned = false): void {
    const { jobs } = this
    const { now } = this.calendar
    const hasStarted = jobs.event[job] !== NO_EVENT || this.preemption?.isInterrupted(job)
    if (jobs.event[job] === NO_EVENT) this.waiting.remove(job)
    else {
      jobs.remainingWork[job] = this.cancelEnd(job)
      this.stop(job)
    }
    const queued = (hasStarted ? jobs.started[job] : now) - jobs.arrived[job]
    const visitor = this.visitors[jobs.classOf[job]]
    const tally = this.kernel.tallyFor(jobs.arrived[job], jobs.classOf[job])
    if (tally !== this.kernel.tally) visitor.countWithdrawn(tally, hasAbandoned)
    if (hasAbandoned) visitor.abandoned++
    visitor.withdrawn++
    visitor.forfeited += now - jobs.arrived[job]
    visitor.forfeitedWait += queued + (this.preemption?.forget(job, now) ?? 0)
    visitor.forfeitedWork += jobs.work[job] - jobs.remainingWork[job]
    // A service that is cut short has still begun.
    if (hasStarted) for (const { start } of visitor.recorders) start?.record(tally, queued, now)
    this.vacate(visitor)
  }

  private vacate(visitor: Visitor): void {
    const left = this.calendar.end - this.calendar.now
    visitor.present--
    visitor.area -= left
    this.present--
    if (this.present === 0) this.usedArea -= left
    else if (this.waiting.length > 0 && this.serving + this.blocked < this.seats)
      this.start(this.waiting.take())
    this.update()
    if (this.onCleared !== undefined && this.backlog === 0) this.onCleared()
  }

  /** Follows every change to the jobs that are in service or blocked. */
  update(): void {
    const busy = Math.max(0, Math.min(this.serving, this.servers - this.blocked))
    this.busyArea += (busy - this.busy) * (this.calendar.end - this.calendar.now)
    this.busy = busy
    if (this.peakServers === 0 || this.seats === UNLIMITED) return
    const overtime = this.serving - busy
    this.overtimeArea += (overtime - this.overtime) * (this.calendar.end - this.calendar.now)
    this.overtime = overtime
  }
}
