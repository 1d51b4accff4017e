// One class at one station. It keeps a batch's counts in its own fields, which are quicker to reach than a tally.
import { serviceOf } from '../../model/lookup.js'
import { scvOf } from '../../network/moments.js'
import type { Kernel } from '../kernel/kernel.js'
import { samplerOf, type RandomStream } from '../kernel/random.js'
import { OF_VISITOR, type TallyLayout, type VisitRecorders } from '../tally.js'

export class Visitor {
  present = 0
  area = 0
  done = 0
  admitted = 0
  waited = 0
  lost = 0
  wait = 0
  work = 0
  workSquared = 0
  withdrawn = 0
  abandoned = 0
  forfeited = 0
  forfeitedWait = 0
  forfeitedWork = 0
  readonly meanWork: number
  readonly workVariance: number
  readonly works: RandomStream
  /** Those that were asked for, beyond the station's own stays. */
  readonly recorders: VisitRecorders[]
  /** Where its counters lie in a tally. */
  private readonly counters: number

  constructor(kernel: Kernel, layout: TallyLayout, k: number, c: number) {
    const { stations, workloads } = layout.network
    const shape = serviceOf(stations[k].node, workloads[c].id)
    const pair = k * workloads.length + c
    const { wait, start } = layout.stationTimes[k]
    this.meanWork = workloads[c].service[k]
    this.workVariance = this.meanWork ** 2 * scvOf(shape)
    this.works = kernel.stream(samplerOf(shape), 'service', stations[k].id, workloads[c].id)
    this.recorders = [{ wait, start }, layout.visitorTimes.get(pair) ?? {}].filter((recorders) =>
      Object.values(recorders).some(Boolean),
    )
    this.counters = layout.visitors[pair]
  }

  /** `length` is that of the batch. */
  openTally(length: number): void {
    for (const key of COUNTERS) this[key] = 0
    this.area = this.present * length
  }

  /** These two count in the tally of the step in which the job arrived. */
  countServed(tally: Float64Array, stay: number, wait: number, work: number): void {
    tally[this.counters + OF_VISITOR.done]++
    tally[this.counters + OF_VISITOR.area] += stay
    tally[this.counters + OF_VISITOR.wait] += wait
    tally[this.counters + OF_VISITOR.work] += work
  }

  countWithdrawn(tally: Float64Array, hasAbandoned: boolean): void {
    tally[this.counters + OF_VISITOR.withdrawn]++
    if (hasAbandoned) tally[this.counters + OF_VISITOR.abandoned]++
  }

  closeTally(tally: Float64Array): void {
    for (const key of COUNTERS) tally[this.counters + OF_VISITOR[key]] = this[key]
  }
}

const COUNTERS = [
  'area',
  'done',
  'admitted',
  'waited',
  'lost',
  'wait',
  'work',
  'workSquared',
  'withdrawn',
  'abandoned',
  'forfeited',
  'forfeitedWait',
  'forfeitedWork',
] as const
