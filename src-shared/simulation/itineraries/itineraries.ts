// Carries jobs node by node, for models in which they fork, change class, hold slots, abandon or time out.
// One move can set off others, such as a job that gets a freed slot, so moves wait their turn in a list.
import { timeoutOf } from '../../model/lookup.js'
import type { ModelNode } from '../../model/schema.js'
import { switchesAt } from '../../network/journeys/tracer.js'
import { stationsByPlace } from '../../network/routing-graph.js'
import type { Engine } from '../engine.js'
import { NONE } from '../kernel/jobs.js'
import { indexSampler } from '../kernel/random.js'
import { MAX_WALK } from '../nodes/router.js'
import type { StationState } from '../nodes/station.js'
import { OF_CLASS } from '../tally.js'
import { Forks } from './forks.js'
import { Regions } from './regions.js'
import { Timeouts } from './timeouts.js'
import { Trip } from './trip.js'

export class Itineraries {
  readonly regions: Regions
  private readonly forks: Forks
  private readonly timeouts: Timeouts
  /** By job. */
  private readonly trips: Trip[] = []
  /** Those that are about to enter their place. */
  private readonly moving: Trip[] = []
  /** By place. */
  private readonly stationAt: Int32Array
  private readonly kinds: ModelNode['kind'][]
  /** By place and class: draws the class that a job leaves as. */
  private readonly switches: ((() => number)[] | undefined)[]
  /** By class: where a closed job completes. */
  private readonly references: number[]

  constructor(private readonly engine: Engine) {
    const { network, kernel, layout } = engine
    const { model, workloads } = network
    this.regions = new Regions(
      engine,
      (job) => this.trips[job],
      (trip) => this.moving.push(trip),
    )
    this.forks = new Forks(engine, this)
    this.timeouts = new Timeouts(engine, this)
    this.stationAt = stationsByPlace(network)
    this.kinds = model.nodes.map(({ kind }) => kind)
    this.references = workloads.map(({ isOpen }, c) => (isOpen ? NONE : layout.flows[c].starts.indexOf(1)))
    const switchFor = (node: ModelNode, c: number) => {
      const ways = switchesAt(model, node, c)
      const draws = kernel.stream(
        indexSampler(ways.map(([, share]) => share)),
        'switch',
        node.id,
        workloads[c].id,
      )
      return () => ways[draws.next()][0]
    }
    this.switches = model.nodes.map((node) =>
      node.kind === 'router' && node.switch ? workloads.map((_, c) => switchFor(node, c)) : undefined,
    )
  }

  newTrip(c: number, place: number, family?: Set<Trip>): Trip {
    const { jobs, calendar } = this.engine.kernel
    const trip = new Trip(jobs.add(c, calendar.now))
    trip.place = place
    trip.family = family?.add(trip)
    if (this.engine.watcher) trip.trail = [place]
    this.trips[trip.job] = trip
    return trip
  }

  private newJob(c: number, place: number): Trip {
    const trip = this.newTrip(c, place)
    trip.isCounted = true
    this.engine.countActive(c, 1)
    return trip
  }

  startClosedJobs(): void {
    this.engine.network.model.classes.forEach((jobClass, c) => {
      for (let left = jobClass.kind === 'closed' ? (jobClass.population ?? 0) : 0; left > 0; left--) {
        this.moving.push(this.newJob(c, this.references[c]))
        this.settle()
      }
    })
  }

  /** An open job sets off from its source. */
  send(c: number, source: number): void {
    if (timeoutOf(this.engine.network.model.classes[c])) {
      this.engine.countActive(c, 1)
      this.timeouts.open(c, source)
    } else this.leave(this.newJob(c, source))
    this.settle()
  }

  /** A job has finished its service. */
  depart(job: number, from: StationState): void {
    from.release(job, 0)
    this.trips[job].isAtStation = false
    this.leave(this.trips[job])
    this.settle()
  }

  /** A job's patience has ended. */
  abandon(job: number): void {
    this.engine.stations[this.engine.kernel.jobs.station[job]].withdraw(job, true)
    this.trips[job].isAtStation = false
    this.lose(this.trips[job])
    this.settle()
  }

  /** Removes all that is left of an attempt. None of it may get a slot that another part gives back. */
  cancel(family: Set<Trip>): void {
    for (const trip of family) this.regions.stopWaiting(trip)
    const { jobs } = this.engine.kernel
    for (const trip of family) {
      if (trip.isAtStation) this.engine.stations[jobs.station[trip.job]].withdraw(trip.job)
      this.end(trip, false)
    }
  }

  /** Makes every move that is due. */
  settle(): void {
    const { moving } = this
    for (let at = 0; at < moving.length; at++) {
      if (at === MAX_WALK) throw this.engine.router.endlessWalk(this.classOf(moving[at]), moving[at].place)
      this.enter(moving[at])
    }
    moving.length = 0
  }

  private classOf({ job }: Trip): number {
    return this.engine.kernel.jobs.classOf[job]
  }

  /** Sends a trip on from its place. */
  leave(trip: Trip): void {
    const before = this.classOf(trip)
    const c = this.switches[trip.place]?.[before]() ?? before
    this.engine.kernel.jobs.classOf[trip.job] = c
    if (c !== before && trip.isCounted) {
      this.engine.countActive(before, -1)
      this.engine.countActive(c, 1)
    }
    this.moveTo(trip, this.engine.router.step(c, trip.place))
  }

  moveTo(trip: Trip, place: number): void {
    trip.trail?.push(place)
    if (trip.gathering && this.kinds[place] === 'join') {
      this.announce(trip)
      this.end(trip, true)
      this.forks.gather(trip.gathering)
    } else this.arrive(trip, place)
  }

  /** A job whose tasks have come goes on from their join. */
  rejoin(trip: Trip, join: number): void {
    trip.trail &&= [join]
    this.arrive(trip, join)
  }

  private arrive(trip: Trip, place: number): void {
    trip.place = place
    if (trip.isCounted && place === this.references[this.classOf(trip)]) this.engine.complete(trip.job)
    this.regions.leaveFor(trip)
    this.moving.push(trip)
  }

  private enter(trip: Trip): void {
    const admission = this.regions.enter(trip)
    if (admission === 'waiting') return this.announce(trip)
    if (admission === 'dropped') return this.lose(trip)
    const { place, job } = trip
    const k = this.stationAt[place]
    if (k !== NONE) {
      const station = this.engine.stations[k]
      if (station.isFull) {
        station.visitors[this.classOf(trip)].lost++
        return this.lose(trip)
      }
      this.announce(trip)
      trip.isAtStation = true
      station.admit(job)
    } else if (this.kinds[place] === 'fork') this.forks.split(trip)
    else if (this.kinds[place] === 'sink' || this.isLastGate(trip)) this.finish(trip)
    else this.leave(trip)
  }

  /** Where an open class that is given by its visits ends. */
  private isLastGate(trip: Trip): boolean {
    return trip.place === this.stationAt.length - 1 && this.references[this.classOf(trip)] === NONE
  }

  private finish(trip: Trip): void {
    const c = this.classOf(trip)
    if (trip.isCounted) {
      this.engine.complete(trip.job)
      this.engine.countActive(c, -1)
      if (trip.request) this.timeouts.succeed(trip.request, c)
    }
    this.announce(trip)
    this.end(trip, true)
  }

  private lose(trip: Trip): void {
    const { gathering, request, isCounted } = trip
    const c = this.classOf(trip)
    this.announce(trip, true)
    if (isCounted && this.references[c] !== NONE) return this.restart(trip)
    if (isCounted && request) this.timeouts.lose(request, trip)
    else if (isCounted) this.countLoss(c, this.engine.kernel.jobs.entered[trip.job])
    this.end(trip, false)
    if (gathering && this.forks.forgo(gathering)) this.lose(gathering.parent)
  }

  /** A closed job goes back to its reference without completing. */
  private restart(trip: Trip): void {
    const { kernel, layout } = this.engine
    const c = this.classOf(trip)
    kernel.count(layout.classes[c] + OF_CLASS.lost, 1, kernel.jobs.born[trip.job], c)
    kernel.jobs.born[trip.job] = kernel.calendar.now
    this.regions.giveBackAll(trip, false)
    trip.place = this.references[c]
    trip.trail &&= [trip.place]
    this.moving.push(trip)
  }

  countLoss(c: number, arrived: number): void {
    this.engine.kernel.count(this.engine.layout.classes[c] + OF_CLASS.lost, 1, arrived, c)
    this.engine.countActive(c, -1)
  }

  private end(trip: Trip, isDone: boolean): void {
    this.regions.giveBackAll(trip, isDone)
    trip.family?.delete(trip)
    this.engine.kernel.jobs.remove(trip.job)
  }

  /** Tells whoever watches of the way that a trip has come. */
  announce(trip: Trip, isDropped = false): void {
    const { watcher } = this.engine
    if (!watcher) return
    if (trip.trail && trip.trail.length > 1) watcher(this.classOf(trip), trip.trail, isDropped)
    trip.trail = [trip.place]
  }
}
