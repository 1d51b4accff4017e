// A queue whose rate depends on the jobs present: processor sharing, or speed-ups. All jobs in service advance at
// one pace, so each is kept by the reading of a common meter at which it is done, and one event serves them all.
import { rateWith } from '../../network/station.js'
import { Engine } from '../engine.js'
import { NO_EVENT } from '../kernel/calendar.js'
import { Heap } from '../kernel/heap.js'
import { StationState, UNLIMITED } from './station.js'

export class SharedStationState extends StationState {
  private readonly finishes = new Heap()
  /** The work that a job would have received had it been in service since the station was last idle. */
  private meter = 0
  private meterTime = 0
  private pace = 0
  private event = NO_EVENT

  constructor(engine: Engine, index: number, rank: number) {
    super(engine, index, rank)
    if (this.station.discipline === 'ps') this.seats = UNLIMITED
  }

  private readMeter(): number {
    const { now } = this.calendar
    this.meter += this.pace * (now - this.meterTime)
    this.meterTime = now
    return this.meter
  }

  /** With speed-ups, even a job that waits changes the pace. */
  protected override enqueue(job: number): void {
    super.enqueue(job)
    this.update()
  }

  protected override scheduleEnd(job: number): number {
    return this.finishes.push(this.readMeter() + this.jobs.remainingWork[job], job)
  }

  protected override cancelEnd(job: number): number {
    const event = this.jobs.event[job]
    const left = this.finishes.keyOf(event) - this.readMeter()
    this.finishes.remove(event)
    return left
  }

  override handle(): void {
    this.event = NO_EVENT
    super.handle(this.finishes.pop())
  }

  override update(): void {
    super.update()
    const { busy, serving, station, calendar } = this
    this.readMeter()
    if (serving === 0) this.meter = 0
    this.pace = busy && (station.speedups ? rateWith(station, this.present) : busy) / serving
    if (this.event !== NO_EVENT) calendar.cancel(this.event)
    const left = Math.max(0, this.finishes.firstKey - this.meter)
    this.event = this.pace ? calendar.schedule(left / this.pace, this, 0) : NO_EVENT
  }
}
