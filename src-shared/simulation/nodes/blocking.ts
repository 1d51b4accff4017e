// Blocking after service: a finished job keeps its server until the station that it goes to has room.
import { deadlockAmong } from '../../network/room.js'
import { Engine } from '../engine.js'
import { JobQueue, NONE } from '../kernel/jobs.js'
import { StationState } from './station.js'

export class Blocking {
  /** By station: the jobs elsewhere that wait for room at it, first blocked first. */
  private readonly held: JobQueue[]
  /** By station: the stations for which jobs here are blocked, with how many for each. */
  private readonly awaited: Map<StationState, number>[]
  private readonly blockedAt = new Map<number, number>()

  constructor(private readonly engine: Engine) {
    this.held = engine.stations.map(() => new JobQueue(engine.kernel.jobs))
    this.awaited = engine.stations.map(() => new Map<StationState, number>())
  }

  /** A job that loops keeps its own place, a source cannot hold a job, and a closed job is never dropped. */
  mustWait(job: number): boolean {
    const { station, next, classOf } = this.engine.kernel.jobs
    if (next[job] === NONE || next[job] === station[job] || station[job] === NONE) return false
    const target = this.engine.stations[next[job]]
    return target.isFull && (target.station.blocks || !this.engine.network.workloads[classOf[job]].isOpen)
  }

  /** @throws {ModelError} if that brings a deadlock. */
  hold(job: number, holder: StationState): void {
    const { jobs, calendar } = this.engine.kernel
    const target = this.engine.stations[jobs.next[job]]
    this.held[target.index].push(job)
    this.blockedAt.set(job, calendar.now)
    this.countBlocked(holder, target, 1)
    holder.update()
    this.checkForDeadlock(holder)
  }

  hasRoomAt(target: StationState): boolean {
    return this.held[target.index].length > 0 && !target.isFull
  }

  /** The room that a job has left lets in a blocked one, whose own room may let in the next. */
  letIn(start: StationState): void {
    const { engine } = this
    for (let target = start; this.held[target.index].length && !target.isFull;) {
      const job = this.held[target.index].takeFirst()
      const holder = engine.stations[engine.kernel.jobs.station[job]]
      this.countBlocked(holder, target, -1)
      holder.release(job, engine.kernel.calendar.now - (this.blockedAt.get(job) ?? 0))
      engine.deliver(job)
      target = holder
    }
  }

  private countBlocked(holder: StationState, target: StationState, change: 1 | -1): void {
    const awaited = this.awaited[holder.index]
    const count = (awaited.get(target) ?? 0) + change
    holder.blocked += change
    if (count) awaited.set(target, count)
    else awaited.delete(target)
  }

  /** There is one if neither this station nor any that it waits for can serve a job. */
  private checkForDeadlock(holder: StationState): void {
    if (holder.canServe) return
    const stuck = new Set(this.awaited[holder.index].keys())
    for (const { canServe, index } of stuck) {
      if (canServe) return
      for (const further of this.awaited[index].keys()) stuck.add(further)
    }
    throw deadlockAmong([...stuck].map(({ station }) => station))
  }
}
