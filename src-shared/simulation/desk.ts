// The state of one station in a run.
import { quoted } from '../model/lookup.js'
import { ModelError } from '../model/problems.js'
import type { Discipline } from '../model/schema.js'
import { shortList } from '../model/suggestions.js'
import { rateWith, type Station } from '../solver/station.js'
import { Heap } from './heap.js'
import { Line } from './jobs.js'

/** Stands for no limit, and keeps the counts small integers. */
const ENDLESS = 2 ** 30 - 1

export class Desk {
  readonly place: number
  readonly servers: number
  readonly capacity: number
  readonly order: Discipline
  readonly blocks: boolean
  readonly isThink: boolean
  /** How many jobs can be in service or blocked at once. */
  readonly seats: number

  present = 0
  serving = 0
  /** Finished, but keeping a server until there is room further on. */
  blocked = 0
  readonly line = new Line()
  /** Jobs at other stations that wait for room here, first blocked first. */
  readonly held = new Line()
  /** The stations for which jobs here are blocked, with how many for each. */
  readonly awaited = new Map<Desk, number>()

  /** Where the rate varies, the jobs in service are kept by the reading of `progress` at which each is done. */
  readonly finishes: Heap | undefined
  progress = 0
  private pace = 0
  private updated = 0

  constructor(
    readonly index: number,
    readonly station: Station,
  ) {
    const { node, servers, capacity, discipline, speedups } = station
    this.place = station.nodeIndex
    this.servers = Math.min(servers, ENDLESS)
    this.capacity = Math.min(capacity, ENDLESS)
    this.order = discipline
    this.blocks = node.kind === 'queue' && node.whenFull === 'block'
    this.isThink = station.isThink
    this.seats = discipline === 'ps' ? ENDLESS : this.servers
    this.finishes = discipline === 'ps' || speedups ? new Heap() : undefined
  }

  get busy(): number {
    return Math.max(0, Math.min(this.serving, this.servers - this.blocked))
  }

  catchUp(now: number): void {
    this.progress = this.serving ? this.progress + this.pace * (now - this.updated) : 0
    this.updated = now
  }

  /** After any change where the rate varies: when the next job is done. */
  nextFinish(now: number): number {
    const { busy, finishes, station } = this
    this.pace = busy && (station.speedups ? rateWith(station, this.present) : busy) / this.serving
    return this.pace && finishes
      ? now + Math.max(0, finishes.firstTime - this.progress) / this.pace
      : Infinity
  }

  await(other: Desk, change: 1 | -1): void {
    const count = (this.awaited.get(other) ?? 0) + change
    this.blocked += change
    if (count) this.awaited.set(other, count)
    else this.awaited.delete(other)
  }

  /** @throws {ModelError} if neither this station nor any that it waits for can serve a job. */
  checkForDeadlock(): void {
    if (this.busy) return
    const stuck = new Set(this.awaited.keys())
    for (const desk of stuck) {
      if (desk.busy) return
      for (const further of desk.awaited.keys()) stuck.add(further)
    }
    const nodes = [...stuck].sort((a, b) => a.index - b.index).map(({ station }) => station.node)
    const message = `Deadlock: ${shortList(nodes.map(quoted), 8)} are all full, and each holds a job that waits for room at another. Raise a capacity, or let one of them drop jobs.`
    throw new ModelError([{ message, node: nodes[0].id }])
  }
}
