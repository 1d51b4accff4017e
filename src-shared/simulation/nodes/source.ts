// Sends open jobs into the network.
import type { SourceNode } from '../../model/schema.js'
import { Engine } from '../engine.js'
import type { EventHandler } from '../kernel/calendar.js'
import { RandomStream, samplerOf } from '../kernel/random.js'

export class Source implements EventHandler {
  arrivals = 0
  private readonly gaps: RandomStream
  private readonly meanGap: number

  constructor(
    private readonly engine: Engine,
    node: SourceNode,
    private readonly place: number,
    private readonly classIndex: number,
  ) {
    this.gaps = engine.kernel.stream(samplerOf(node.interarrival), 'arrivals', node.id)
    this.meanGap = 1 / (node.rate ?? 0)
    this.awaitArrival()
  }

  handle(): void {
    this.arrivals++
    this.awaitArrival()
    const job = this.engine.create(this.classIndex)
    this.engine.route(job, this.place)
    this.engine.deliver(job)
  }

  private awaitArrival(): void {
    this.engine.kernel.calendar.schedule(this.meanGap * this.gaps.next(), this, 0)
  }
}
