// One copy of a network in motion: builds its nodes on a kernel, and carries jobs from one to the next.
import { sumOf } from '../base/sums.js'
import { ITINERARIES, uses } from '../network/features.js'
import type { Network } from '../network/network.js'
import { isShared } from '../network/station.js'
import { placeJobs } from './initial-state.js'
import { Itineraries } from './itineraries/itineraries.js'
import { Calendar, TieBreakingCalendar } from './kernel/calendar.js'
import { NONE } from './kernel/jobs.js'
import { Kernel } from './kernel/kernel.js'
import { hasConstantTimes, tieRanks } from './ties.js'
import { Blocking } from './nodes/blocking.js'
import { Router } from './nodes/router.js'
import { SharedStationState } from './nodes/shared-station.js'
import { Source } from './nodes/source.js'
import { StationState } from './nodes/station.js'
import { OF_CLASS, SPAN, TallyLayout } from './tally.js'

/** Is told of each job as it sets off, with the places that it will pass. */
export type Watcher = (classIndex: number, places: number[], isDropped: boolean) => void

export class Engine {
  readonly kernel: Kernel
  readonly initialJobs: number
  readonly stations: StationState[]
  /** Those that have control variates. */
  readonly controlled: StationState[]
  readonly sources: Source[]
  readonly router: Router
  /** Carries the jobs instead, where they may do more than pass from station to station. */
  readonly itineraries: Itineraries | undefined
  private readonly blocking: Blocking | undefined
  /** By class: the jobs that are not thinking. */
  private readonly active: Int32Array
  watcher: Watcher | undefined

  constructor(
    readonly network: Network,
    seed: number,
    replication: number,
    readonly layout = new TallyLayout(network),
    /** Is called before any job is placed. */
    prepare?: (engine: Engine) => void,
  ) {
    const { model, stations, workloads } = network
    this.kernel = new Kernel(
      seed,
      replication,
      hasConstantTimes(network) ? new TieBreakingCalendar() : new Calendar(),
    )
    this.kernel.tally = new Float64Array(this.layout.size)
    this.active = new Int32Array(workloads.length)
    const ranks = tieRanks(layout)
    this.stations = stations.map((station, k) =>
      isShared(station) ? new SharedStationState(this, k, ranks[k]) : new StationState(this, k, ranks[k]),
    )
    this.controlled = layout.controlled.map(({ index }) => this.stations[index])
    this.router = new Router(this)
    this.blocking = uses(network, 'blocking') ? new Blocking(this) : undefined
    this.itineraries = uses(network, ...ITINERARIES) ? new Itineraries(this) : undefined
    this.sources = model.nodes.flatMap((node, place) => {
      if (node.kind !== 'source' || !node.rate) return []
      const c = workloads.findIndex(({ id }) => id === node.class)
      return new Source(this, node, place, c, stations.length)
    })
    prepare?.(this)
    if (this.itineraries) this.itineraries.startClosedJobs()
    else placeJobs(this, replication)
    this.initialJobs =
      sumOf(this.active) + sumOf(this.stations.map((each) => (each.station.isThink ? each.present : 0)))
  }

  /** Open jobs that have come. */
  get arrivals(): number {
    return sumOf(this.sources.map(({ arrivals }) => arrivals))
  }

  watch(watcher: Watcher): void {
    this.watcher = watcher
    this.router.trail = []
  }

  /** Whether any open job, or a task or an attempt of one, is still under way. */
  get hasOpenJobs(): boolean {
    return this.network.workloads.some(
      ({ isOpen }, c) =>
        isOpen && (this.active[c] > 0 || this.stations.some(({ visitors }) => visitors.at(c)?.present)),
    )
  }

  restaff(station: StationState, servers: number): void {
    station.restaff(servers)
    while (this.blocking?.hasRoomAt(station)) this.blocking.letIn(station)
  }

  /** Starts a batch, from now to `now + length`. */
  openTally(length: number): void {
    const { kernel, layout } = this
    kernel.tally = new Float64Array(kernel.cohorts ? layout.counterCount : layout.size)
    kernel.tally[SPAN] = length
    kernel.calendar.end = kernel.calendar.now + length
    this.active.forEach((jobs, c) => kernel.addToArea(layout.classes[c] + OF_CLASS.area, jobs))
    for (const station of this.stations) station.openTally(length)
    this.itineraries?.regions.openTally()
  }

  /** Completes the batch's tally, and gives it. */
  closeTally(): Float64Array {
    for (const station of this.stations) station.closeTally(this.kernel.tally)
    this.itineraries?.regions.closeTally(this.kernel.tally)
    return this.kernel.tally
  }

  countActive(c: number, change: number): void {
    this.active[c] += change
    this.kernel.addToArea(this.layout.classes[c] + OF_CLASS.area, change)
  }

  create(classIndex: number): number {
    this.countActive(classIndex, 1)
    return this.kernel.jobs.add(classIndex, this.kernel.calendar.now)
  }

  /** An open job sets off from its source. */
  send(classIndex: number, source: number): void {
    if (this.itineraries) return this.itineraries.send(classIndex, source)
    const job = this.create(classIndex)
    this.route(job, source)
    this.deliver(job)
  }

  startThinking(job: number): void {
    this.countActive(this.kernel.jobs.classOf[job], -1)
  }

  /** The time spent thinking is taken off the job's response time. */
  stopThinking(job: number): void {
    const { classOf, born, started } = this.kernel.jobs
    this.countActive(classOf[job], 1)
    born[job] = this.kernel.calendar.now - (started[job] - born[job])
  }

  /** Chooses where a job goes from a place. */
  route(job: number, place: number): void {
    this.router.walk(job, place)
    if (this.watcher) this.announce(job, this.watcher)
  }

  private announce(job: number, watcher: Watcher): void {
    const { classOf, station, next } = this.kernel.jobs
    const isFull = next[job] !== NONE && next[job] !== station[job] && this.stations[next[job]].isFull
    watcher(classOf[job], this.router.trail?.splice(0) ?? [], isFull && !this.blocking?.mustWait(job))
  }

  /** A job has finished its service at a station. */
  depart(job: number, from: StationState): void {
    if (this.itineraries) return this.itineraries.depart(job, from)
    this.route(job, from.station.nodeIndex)
    if (this.blocking?.mustWait(job)) return this.blocking.hold(job, from)
    from.release(job, 0)
    this.deliver(job)
    this.blocking?.letIn(from)
  }

  /** Takes a job to where it was routed: out, into a station, or to its loss. */
  deliver(job: number): void {
    const { jobs } = this.kernel
    for (let laps = jobs.laps[job]; laps > 0; laps--) this.complete(job)
    const k = jobs.next[job]
    if (k >= 0 && !this.stations[k].isFull) this.stations[k].admit(job)
    else this.remove(job, k)
  }

  /** `k` is the station that had no room for it, if it is lost. */
  private remove(job: number, k: number): void {
    const { jobs } = this.kernel
    const c = jobs.classOf[job]
    if (k !== NONE) {
      this.stations[k].visitors[c].lost++
      this.kernel.count(this.layout.classes[c] + OF_CLASS.lost, 1, jobs.entered[job], c)
    }
    this.countActive(c, -1)
    jobs.remove(job)
  }

  complete(job: number): void {
    const { layout, kernel } = this
    const { jobs, calendar } = kernel
    const c = jobs.classOf[job]
    const time = calendar.now - jobs.born[job]
    const arrived = this.network.workloads[c].isOpen ? jobs.entered[job] : jobs.born[job]
    kernel.count(layout.classes[c] + OF_CLASS.completed, 1, arrived, c)
    kernel.count(layout.classes[c] + OF_CLASS.time, time, arrived, c)
    layout.classTimes[c].record(kernel.tallyFor(arrived, c), time, calendar.now)
    jobs.born[job] = calendar.now
  }
}
