// Slots that a job holds across several nodes.
import type { Enclosure } from '../../network/regions.js'
import type { Engine } from '../engine.js'
import { PlainLine, PriorityLine, ranksOf } from '../nodes/waiting-line.js'
import { UNIFORM } from '../kernel/random.js'
import { OF_REGION } from '../tally.js'
import type { Slot, Trip } from './trip.js'

export interface RegionState extends Enclosure {
  held: number
  waiting: PriorityLine
  /** Where its counters lie in a tally. */
  counters: number
  /** If set, it is called when the last waiting job stops waiting. */
  onCleared?: () => void
}

export class Regions {
  readonly states: RegionState[]
  /** By place, outermost first. */
  private readonly around: RegionState[][] = []

  /** `resume` is given each waiting job that has got its slot. */
  constructor(
    private readonly engine: Engine,
    private readonly tripOf: (job: number) => Trip,
    private readonly resume: (trip: Trip) => void,
  ) {
    const { kernel, network, layout } = engine
    const ranks = ranksOf(network.model.classes)
    const inOrder = () => new PlainLine(kernel.jobs, 'fcfs', kernel.stream(UNIFORM))
    this.states = network.regions.map((region, r) => ({
      ...region,
      held: 0,
      waiting: new PriorityLine(kernel.jobs, ranks, inOrder),
      counters: layout.regions[r],
    }))
    for (const region of this.states)
      for (const place of region.places) this.around[place] = [...(this.around[place] ?? []), region]
  }

  openTally(): void {
    for (const { counters, held, waiting } of this.states) {
      this.engine.kernel.addToArea(counters + OF_REGION.area, held)
      this.engine.kernel.addToArea(counters + OF_REGION.waitingArea, waiting.length)
    }
  }

  closeTally(tally: Float64Array): void {
    for (const { counters, waiting } of this.states) tally[counters + OF_REGION.backlog] = waiting.length
  }

  /** Gives back the slots of the regions that do not hold the trip's new place. */
  leaveFor(trip: Trip): void {
    const { slots, shared } = trip
    const around: RegionState[] | undefined = this.around[trip.place]
    while (slots.length && !around?.includes(slots[slots.length - 1].region)) this.giveBack(trip, true)
    // Background work that has left a region is on its own if it comes back.
    if (shared.length && !trip.gathering) trip.shared = shared.filter((region) => around?.includes(region))
  }

  /** Takes the slots that the trip's place calls for, from the outside in. */
  enter(trip: Trip): 'inside' | 'waiting' | 'dropped' {
    const around: RegionState[] | undefined = this.around[trip.place]
    if (!around) return 'inside'
    const { kernel, network } = this.engine
    for (const region of around) {
      if (trip.shared.includes(region) || trip.slots.some((slot) => slot.region === region)) continue
      const slot = { region, asked: kernel.calendar.now }
      kernel.tally[region.counters + OF_REGION.asked]++
      if (region.held < region.limit) this.grant(trip, slot)
      else if (region.drops && network.workloads[kernel.jobs.classOf[trip.job]].isOpen) {
        kernel.tally[region.counters + OF_REGION.lost]++
        return 'dropped'
      } else {
        trip.awaited = slot
        region.waiting.push(trip.job)
        kernel.addToArea(region.counters + OF_REGION.waitingArea, 1)
        return 'waiting'
      }
    }
    return 'inside'
  }

  stopWaiting(trip: Trip): void {
    if (!trip.awaited) return
    const { waiting, counters, onCleared } = trip.awaited.region
    waiting.remove(trip.job)
    if (!waiting.length) onCleared?.()
    this.engine.kernel.addToArea(counters + OF_REGION.waitingArea, -1)
    trip.awaited = undefined
  }

  /** The trip ends. The times of one that is lost or cancelled do not count. */
  giveBackAll(trip: Trip, isDone: boolean): void {
    while (trip.slots.length) this.giveBack(trip, isDone)
  }

  private grant(trip: Trip, slot: Slot): void {
    const { kernel } = this.engine
    const { region, asked } = slot
    region.held++
    trip.slots.push(slot)
    kernel.addToArea(region.counters + OF_REGION.area, 1)
    const c = kernel.jobs.classOf[trip.job]
    kernel.count(region.counters + OF_REGION.entered, 1, asked, c)
    kernel.count(region.counters + OF_REGION.wait, kernel.calendar.now - asked, asked, c)
  }

  private giveBack({ slots, job }: Trip, isDone: boolean): void {
    const { kernel } = this.engine
    const [{ region, asked }] = slots.splice(-1)
    region.held--
    kernel.addToArea(region.counters + OF_REGION.area, -1)
    if (isDone) {
      const c = kernel.jobs.classOf[job]
      kernel.count(region.counters + OF_REGION.done, 1, asked, c)
      kernel.count(region.counters + OF_REGION.time, kernel.calendar.now - asked, asked, c)
    }
    if (!region.waiting.length) return
    const next = this.tripOf(region.waiting.take())
    kernel.addToArea(region.counters + OF_REGION.waitingArea, -1)
    if (!region.waiting.length) region.onCleared?.()
    if (next.awaited) this.grant(next, next.awaited)
    next.awaited = undefined
    this.resume(next)
  }
}
