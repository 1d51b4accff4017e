// A fork sends tasks down its routes, and the job waits until enough of them have reached the join.
import { indexNodes } from '../../model/checks.js'
import { NO_JOIN } from '../../network/journeys/tracer.js'
import type { Engine } from '../engine.js'
import { OF_JOIN } from '../tally.js'
import type { Itineraries } from './itineraries.js'
import type { Gathering, Trip } from './trip.js'

interface Branch {
  to: number
  copies: number
  isBackground: boolean
}

export class Forks {
  /** By the fork's place. */
  private readonly branches = new Map<number, Branch[]>()

  constructor(
    private readonly engine: Engine,
    private readonly itineraries: Itineraries,
  ) {
    const { model } = engine.network
    const index = indexNodes(model)
    for (const { from, to, copies = 1, background = false } of model.routes) {
      const place = index.get(from) ?? -1
      if (model.nodes[place].kind !== 'fork') continue
      const branch = { to: index.get(to) ?? -1, copies, isBackground: background }
      this.branches.set(place, [...(this.branches.get(place) ?? []), branch])
    }
  }

  split(parent: Trip): void {
    const { kernel, network } = this.engine
    const { place } = parent
    const c = kernel.jobs.classOf[parent.job]
    const { join = NO_JOIN, tasks = 1 } = network.workloads[c].forks?.get(place) ?? {}
    const node = join === NO_JOIN ? undefined : network.model.nodes[join]
    const needed = (node?.kind === 'join' && node.waitFor) || tasks
    const gathering = node && { parent, forkedAt: kernel.calendar.now, join, needed, left: tasks }
    const shared = [...parent.shared, ...parent.slots.map(({ region }) => region)]
    this.itineraries.announce(parent)
    for (const { to, copies, isBackground } of this.branches.get(place) ?? []) {
      if (!gathering && !isBackground) {
        this.itineraries.moveTo(parent, to)
        continue
      }
      for (let copy = 0; copy < copies; copy++) {
        const task = this.itineraries.newTrip(c, place, parent.family)
        task.shared = shared
        task.gathering = isBackground ? undefined : gathering
        this.itineraries.moveTo(task, to)
      }
    }
  }

  /** A task has reached its join. */
  gather(gathering: Gathering): void {
    const { kernel, layout } = this.engine
    gathering.left--
    if (--gathering.needed !== 0) return
    const counters = layout.joins.get(gathering.join) ?? 0
    const { forkedAt, parent } = gathering
    const c = kernel.jobs.classOf[parent.job]
    kernel.count(counters + OF_JOIN.done, 1, forkedAt, c)
    kernel.count(counters + OF_JOIN.time, kernel.calendar.now - forkedAt, forkedAt, c)
    this.itineraries.rejoin(parent, gathering.join)
  }

  /** A task is lost. Gives whether that leaves its job with too few. */
  forgo(gathering: Gathering): boolean {
    gathering.left--
    if (gathering.needed <= 0 || gathering.left >= gathering.needed) return false
    gathering.needed = 0
    return true
  }
}
