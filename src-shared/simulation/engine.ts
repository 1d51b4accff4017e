// The discrete-event simulation of one copy of a network. An event is an arrival from a source or the end of a service.
//
// Areas are kept without touching anything between events: a job that comes adds the time left in the batch,
// and one that goes takes it away.
import { serviceOf } from '../model/lookup.js'
import type { Network } from '../solver/network.js'
import { sumOf } from '../solver/sums.js'
import { Desk } from './desk.js'
import { Heap } from './heap.js'
import { count } from './histogram.js'
import { Jobs } from './jobs.js'
import { Layout, OF_CLASS, OF_STATION, OF_VISITOR, SPAN } from './layout.js'
import { Random, samplerOf, type Sampler } from './random.js'
import { GONE, Router } from './router.js'

interface Source {
  place: number
  classIndex: number
  gap: number
  sampler: Sampler
}

/** Is told of each job as it sets off, with the places that it will pass. */
export type Watcher = (classIndex: number, places: number[], isDropped: boolean) => void

export class Engine {
  now = 0
  /** Open jobs that have come. */
  arrivals = 0
  readonly desks: Desk[]

  private readonly layout: Layout
  private readonly random: Random
  private readonly router: Router
  private readonly jobs = new Jobs()
  /** Event ids: one for each station whose rate varies, then the sources, then the jobs. */
  private readonly events: Heap
  private readonly firstJob: number
  private readonly sources: Source[]
  private readonly classCount: number
  // By station × class.
  private readonly means: Float64Array
  private readonly samplers: Sampler[]
  private readonly visiting: Int32Array
  /** By class: the jobs that are not thinking. */
  private readonly active: Int32Array
  private tally: Float64Array
  private end = 0
  private watcher: Watcher | undefined

  constructor(network: Network, seed: number, stream: number) {
    const { model, stations, workloads } = network
    this.layout = new Layout(network)
    this.tally = new Float64Array(this.layout.size)
    this.random = new Random(seed, stream)
    this.desks = stations.map((station, k) => new Desk(k, station))
    this.router = new Router(network, this.random, (k) => this.desks[k].present)
    this.classCount = workloads.length
    this.means = Float64Array.from(stations.flatMap((_, k) => workloads.map(({ service }) => service[k])))
    this.samplers = stations.flatMap(({ node }) => workloads.map(({ id }) => samplerOf(serviceOf(node, id))))
    this.visiting = new Int32Array(this.means.length)
    this.active = new Int32Array(workloads.length)
    this.sources = model.nodes.flatMap((node, place) =>
      node.kind === 'source' && node.rate
        ? [
            {
              place,
              classIndex: workloads.findIndex(({ id }) => id === node.class),
              gap: 1 / node.rate,
              sampler: samplerOf(node.interarrival),
            },
          ]
        : [],
    )
    this.firstJob = stations.length + this.sources.length
    this.events = new Heap(stations.length)
    this.sources.forEach((_, at) => this.awaitArrival(at))
    this.populate(network)
  }

  /** Closed jobs start spread over their stations by demand, as far as there is room. Confined classes go first. */
  private populate({ workloads }: Network): void {
    const roomFor = (c: number) =>
      this.desks.reduce((room, { capacity }, k) => room + (workloads[c].visits[k] > 0 ? capacity : 0), 0)
    for (const c of [...workloads.keys()]
      .filter((each) => !workloads[each].isOpen)
      .sort((a, b) => roomFor(a) - roomFor(b))) {
      const { load, visits, demand } = workloads[c]
      const total = sumOf(demand)
      let left = load
      // Buffers are filled to the brim only as a last resort, since that could start the run in a deadlock.
      for (const [isEven, spare] of [
        [true, 1],
        [false, 1],
        [false, 0],
      ] as const) {
        for (const desk of this.desks.filter((_, k) => visits[k] > 0)) {
          const wanted = isEven ? Math.floor((load * demand[desk.index]) / total) : left
          for (
            let count = Math.min(wanted, desk.capacity - spare - desk.present);
            count > 0;
            count--, left--
          ) {
            this.active[c]++
            this.enter(this.jobs.add(c, 0), desk)
          }
        }
      }
    }
  }

  watch(watcher: Watcher): void {
    this.watcher = watcher
    this.router.trail = []
  }

  /** Starts a new tally, for the time from now to `now + length`. */
  open(length: number): Float64Array {
    const { layout } = this
    const tally = (this.tally = new Float64Array(layout.size))
    this.end = this.now + length
    tally[SPAN] = length
    this.active.forEach((jobs, c) => (tally[layout.classes[c] + OF_CLASS.area] = jobs * length))
    this.visiting.forEach(
      (jobs, at) => jobs && (tally[layout.visitors[at] + OF_VISITOR.area] = jobs * length),
    )
    for (const { index, busy, present } of this.desks) {
      tally[layout.stations[index] + OF_STATION.busyArea] = busy * length
      tally[layout.stations[index] + OF_STATION.usedArea] = present && length
    }
    return tally
  }

  /** Runs to the end of the tally, and gives true; or stops short after this many events. */
  run(mostEvents: number): boolean {
    const { events, desks, firstJob } = this
    for (let done = 0; done < mostEvents; done++) {
      if (events.firstTime > this.end) {
        this.now = this.end
        return true
      }
      this.now = events.firstTime
      const id = events.pop()
      if (id >= firstJob) this.finish(id - firstJob)
      else if (id >= desks.length) this.arrive(id - desks.length)
      else this.finish(desks[id].finishes?.pop() ?? 0)
    }
    return false
  }

  private draw(sampler: Sampler): number {
    return sampler ? sampler(this.random) : this.random.exponential()
  }

  private awaitArrival(at: number): void {
    const { gap, sampler } = this.sources[at]
    this.events.push(this.desks.length + at, this.now + gap * this.draw(sampler))
  }

  private countActive(c: number, change: number): void {
    this.active[c] += change
    this.tally[this.layout.classes[c] + OF_CLASS.area] += change * (this.end - this.now)
  }

  private arrive(at: number): void {
    const { classIndex, place } = this.sources[at]
    const job = this.jobs.add(classIndex, this.now)
    this.arrivals++
    this.awaitArrival(at)
    this.countActive(classIndex, 1)
    this.choose(job, place)
    this.deliver(job)
  }

  private choose(job: number, place: number): void {
    const { jobs, router } = this
    const k = (jobs.bound[job] = router.walk(jobs.classOf[job], place))
    jobs.laps[job] = k === GONE ? 1 : router.laps
    if (!this.watcher) return
    const isDropped =
      k !== GONE &&
      k !== jobs.at[job] &&
      this.desks[k].present >= this.desks[k].capacity &&
      !this.mustWait(job)
    this.watcher(jobs.classOf[job], router.trail?.splice(0) ?? [], isDropped)
  }

  /** A job that loops keeps its own place, a source cannot hold a job, and a closed job is never dropped. */
  private mustWait(job: number): boolean {
    const { at, bound, classOf } = this.jobs
    if (bound[job] === GONE || bound[job] === at[job] || at[job] < 0) return false
    const { present, capacity, blocks } = this.desks[bound[job]]
    return present >= capacity && (blocks || this.router.references[classOf[job]] >= 0)
  }

  /** Takes a job to where it is bound: out, into a station, or to its loss. */
  private deliver(job: number): void {
    const { jobs, tally, layout } = this
    const c = jobs.classOf[job]
    for (let laps = jobs.laps[job]; laps > 0; laps--) {
      const time = this.now - jobs.born[job]
      tally[layout.classes[c] + OF_CLASS.completed]++
      tally[layout.classes[c] + OF_CLASS.time] += time
      count(tally, layout.classHistograms[c], layout.classScales[c], time)
      jobs.born[job] = this.now
    }
    const k = jobs.bound[job]
    if (k !== GONE) {
      if (this.desks[k].present < this.desks[k].capacity) return this.enter(job, this.desks[k])
      tally[layout.stations[k] + OF_STATION.lost]++
      tally[layout.classes[c] + OF_CLASS.lost]++
    }
    this.countActive(c, -1)
    jobs.remove(job)
  }

  /** Every change to a station lies between `before` and `after`, which keep its busy time and its timer right. */
  private before(desk: Desk): number {
    if (desk.finishes) desk.catchUp(this.now)
    return desk.busy
  }

  private after(desk: Desk, wasBusy: number): void {
    this.tally[this.layout.stations[desk.index] + OF_STATION.busyArea] +=
      (desk.busy - wasBusy) * (this.end - this.now)
    if (desk.finishes) this.events.move(desk.index, desk.nextFinish(this.now))
  }

  private enter(job: number, desk: Desk): void {
    const { jobs, tally, layout } = this
    const own = layout.stations[desk.index]
    const visitor = desk.index * this.classCount + jobs.classOf[job]
    const wasBusy = this.before(desk)
    jobs.at[job] = desk.index
    jobs.arrived[job] = this.now
    this.visiting[visitor]++
    tally[layout.visitors[visitor] + OF_VISITOR.area] += this.end - this.now
    tally[own + OF_STATION.admitted]++
    if (desk.present >= desk.servers) tally[own + OF_STATION.waited]++
    if (desk.present++ === 0) tally[own + OF_STATION.usedArea] += this.end - this.now
    if (desk.serving + desk.blocked < desk.seats) this.serve(job, desk)
    else desk.line.push(job)
    this.after(desk, wasBusy)
  }

  private serve(job: number, desk: Desk): void {
    const { jobs } = this
    const visitor = desk.index * this.classCount + jobs.classOf[job]
    const work = this.means[visitor] * this.draw(this.samplers[visitor])
    desk.serving++
    jobs.service[job] = desk.finishes ? this.now : work
    if (desk.finishes) desk.finishes.push(job, desk.progress + work)
    else this.events.push(this.firstJob + job, this.now + work)
    if (desk.isThink) this.countActive(jobs.classOf[job], -1)
  }

  private finish(job: number): void {
    const { jobs } = this
    const desk = this.desks[jobs.at[job]]
    if (desk.finishes) jobs.service[job] = this.now - jobs.service[job]
    if (desk.isThink) {
      this.countActive(jobs.classOf[job], 1)
      jobs.born[job] =
        jobs.born[job] === jobs.arrived[job]
          ? this.now
          : Math.min(this.now, jobs.born[job] + jobs.service[job])
    }
    const wasBusy = this.before(desk)
    desk.serving--
    this.choose(job, desk.place)
    if (!this.mustWait(job)) return this.moveOn(job, desk, wasBusy)
    const target = this.desks[jobs.bound[job]]
    target.held.push(job)
    desk.await(target, 1)
    this.after(desk, wasBusy)
    desk.checkForDeadlock()
  }

  /** A job leaves, and the room that it makes lets in a blocked one, whose own room may let in the next. */
  private moveOn(first: number, start: Desk, startBusy: number): void {
    this.leave(first, start, startBusy)
    for (let desk = start; desk.held.length && desk.present < desk.capacity;) {
      const job = desk.held.take('fcfs', this.random)
      const holder = this.desks[this.jobs.at[job]]
      const wasBusy = this.before(holder)
      holder.await(desk, -1)
      this.leave(job, holder, wasBusy)
      desk = holder
    }
  }

  private leave(job: number, desk: Desk, wasBusy: number): void {
    const { jobs, tally, layout } = this
    const k = desk.index
    const own = layout.stations[k]
    const visitor = k * this.classCount + jobs.classOf[job]
    const stay = this.now - jobs.arrived[job]
    const wait = stay - jobs.service[job]
    this.visiting[visitor]--
    tally[layout.visitors[visitor] + OF_VISITOR.area] -= this.end - this.now
    tally[layout.visitors[visitor] + OF_VISITOR.done]++
    tally[own + OF_STATION.wait] += wait
    tally[own + OF_STATION.waitSquared] += wait * wait
    if (layout.stationHistograms[k] >= 0)
      count(tally, layout.stationHistograms[k], layout.stationScales[k], stay)
    if (--desk.present === 0) tally[own + OF_STATION.usedArea] -= this.end - this.now
    if (desk.line.length) this.serve(desk.line.take(desk.order, this.random), desk)
    this.after(desk, wasBusy)
    this.deliver(job)
  }
}
