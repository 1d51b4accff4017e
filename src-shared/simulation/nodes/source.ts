// Sends open jobs into the network.
import type { SourceNode } from '../../model/schema.js'
import { isExponential, scvOf } from '../../network/moments.js'
import { Engine } from '../engine.js'
import { NO_EVENT, type EventHandler } from '../kernel/calendar.js'
import { indexSampler, RandomStream, samplerOf, UNIFORM } from '../kernel/random.js'
import { OF_CLASS } from '../tally.js'

/** After so many gaps, times their variability, arrivals have forgotten when they began. */
const FORGOTTEN = 20

export class Source implements EventHandler {
  arrivals = 0
  private readonly gaps: RandomStream
  private meanGap: number
  private event = NO_EVENT
  /** While its rate is 0: what is left of the gap, in mean gaps. */
  private pausedGap = 0
  private readonly batchSize: () => number
  /** By controlled station: what a job from here brings to it. */
  private readonly work: Float64Array

  constructor(
    private readonly engine: Engine,
    private readonly node: SourceNode,
    readonly place: number,
    private readonly classIndex: number,
    readonly rank: number,
  ) {
    this.work = Float64Array.from(engine.layout.controlled, ({ workAhead }) => workAhead[classIndex][place])
    this.gaps = engine.kernel.stream(samplerOf(node.interarrival), 'arrivals', node.id)
    const { batch = 1 } = node
    const sizes = Array.isArray(batch) && engine.kernel.stream(indexSampler(batch), 'batches', node.id)
    this.batchSize = sizes ? () => 1 + sizes.next() : () => Number(batch)
    this.meanGap = 1 / (node.rate ?? 0)
    this.awaitArrival()
  }

  handle(): void {
    this.awaitArrival()
    for (let left = this.batchSize(); left > 0; left--) {
      this.arrivals++
      this.engine.send(this.classIndex, this.place)
    }
  }

  /**
   * Begins at a random moment of arrivals that have long been going on, so that any span of time gets its rate's worth of jobs.
   * A whole first gap would cost regular arrivals their first job. Sources that are alike stay in step.
   */
  startMidGap(): void {
    const { kernel } = this.engine
    const { interarrival } = this.node
    if (isExponential(interarrival)) return
    const variability = Math.min(1e3, Math.max(1, scvOf(interarrival)))
    let gap = -FORGOTTEN * variability * (1 + kernel.stream(UNIFORM, 'phase').next())
    while (gap <= 0) gap += this.gaps.next()
    kernel.calendar.cancel(this.event)
    this.event = kernel.calendar.schedule(this.meanGap * gap, this, 0)
  }

  /** The gap that is under way goes on at the new rate, so arrivals keep their shape. */
  setRate(rate: number): void {
    const { calendar } = this.engine.kernel
    if (1 / rate === this.meanGap) return
    const left = this.event === NO_EVENT ? this.pausedGap : calendar.cancel(this.event) / this.meanGap
    this.meanGap = 1 / rate
    this.pausedGap = left
    this.event = rate ? calendar.schedule(left / rate, this, 0) : NO_EVENT
  }

  private awaitArrival(): void {
    const { engine } = this
    const gap = this.gaps.next()
    this.event = engine.kernel.calendar.schedule(this.meanGap * gap, this, 0)
    engine.kernel.tally[engine.layout.classes[this.classIndex] + OF_CLASS.excessGaps] += gap - 1
    for (let at = 0; at < engine.controlled.length; at++) {
      const station = engine.controlled[at]
      const surprise = (1 - gap) * this.work[at]
      station.surprises += surprise
      station.weightedSurprises += surprise * station.present
    }
  }
}
