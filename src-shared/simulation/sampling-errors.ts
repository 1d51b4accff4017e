// What a sample has missed. The scatter among batches cannot show a rare route or a rare long time that none of them
// met, but the model gives the true visit ratios and moments. The gap between those and the sample's is turned into the
// error that it would cause, and no interval is narrower than twice that. So a run goes on until the two agree.
import { serviceOf, sourcesOf } from '../model/lookup.js'
import type { Shape } from '../model/schema.js'
import { scvOf } from '../network/moments.js'
import { ratio } from './figures.js'
import { ALL, OF_CLASS, OF_VISITOR, SPAN, type TallyLayout } from './tally.js'

const MARGIN = 2

/** Whether much of a moment may lie in times that are seldom drawn. */
const hasLongTail = (shape: Shape = {}) =>
  scvOf(shape) > 1 || shape.distribution === 'lognormal' || shape.distribution === 'coxian'

/** The sample's sums, less what the model would have them be. */
interface Excess {
  visits: number
  work: number
  workSquared: number
}

/** By place: how many more passes a class made than the probabilities of its rare routes would give. */
function excessPasses(layout: TallyLayout, total: Float64Array, c: number): Float64Array | undefined {
  if (!layout.rareJunctions[c].size) return undefined
  const flows = layout.flows[c]
  const excess = new Float64Array(flows.starts.length)
  for (const [place, counters] of layout.rareJunctions[c]) {
    const passes = flows.ways[place].reduce((sum, _, way) => sum + total[counters + way], 0)
    flows.ways[place].forEach(({ to, share }, way) => {
      if (!flows.starts[to]) excess[to] += total[counters + way] - share * passes
    })
  }
  return flows.passesFrom(excess)
}

/** By station. */
function excessesOf(layout: TallyLayout, total: Float64Array, c: number): Excess[] {
  const { stations, workloads } = layout.network
  const { id, service } = workloads[c]
  const passes = excessPasses(layout, total, c)
  return stations.map(({ node, nodeIndex }, k) => {
    const count = (counter: number) => layout.visitCount(total, counter, k, c)
    const shape = serviceOf(node, id)
    const meanSquare = service[k] ** 2 * (1 + scvOf(shape))
    const done = count(OF_VISITOR.done)
    const left = done + count(OF_VISITOR.withdrawn)
    // A job that took a rare route counts only once its time has been recorded.
    const visits = passes?.[nodeIndex] ? passes[nodeIndex] + left - count(OF_VISITOR.admitted) : 0
    // The services that are not cancelled are the shorter ones, so they are no sample of all.
    const isWatched = hasLongTail(shape) && count(OF_VISITOR.withdrawn) <= count(OF_VISITOR.abandoned)
    return {
      visits,
      work: visits * service[k] + (isWatched ? count(OF_VISITOR.work) - done * service[k] : 0),
      workSquared: visits * meanSquare + (isWatched ? count(OF_VISITOR.workSquared) - done * meanSquare : 0),
    }
  })
}

export class SamplingErrors {
  /** By class and station. */
  private readonly excesses: Excess[][]
  /** By station: the error in the mean wait. */
  private readonly waits: number[]

  constructor(
    private readonly layout: TallyLayout,
    private readonly total: Float64Array,
  ) {
    const { stations, workloads } = layout.network
    this.excesses = workloads.map((_, c) => excessesOf(layout, total, c))
    // The wait goes with the second moment of service (Pollaczek-Khinchine), and is at least λ E[S²] / 2m².
    this.waits = stations.map(({ isDelay, discipline, servers }, k) => {
      if (isDelay || discipline === 'ps') return 0
      const count = (counter: number) => layout.visitCount(total, counter, k)
      const measured =
        ratio(count(OF_VISITOR.wait), count(OF_VISITOR.done) * count(OF_VISITOR.workSquared)) ?? 0
      return this.excessAt(k, ALL, 'workSquared') * Math.max(measured, 1 / (2 * servers ** 2 * total[SPAN]))
    })
  }

  private excessAt(k: number, c: number, key: keyof Excess): number {
    return c === ALL ? this.excesses.reduce((sum, own) => sum + own[k][key], 0) : this.excesses[c][k][key]
  }

  /** By field: the least half-width of its interval. */
  floorsOf(k: number, c: number): Partial<Record<string, number>> {
    const errors = k === ALL ? this.ofClass(c) : this.ofStation(k, c)
    return Object.fromEntries(
      Object.entries(errors).map(([field, error]) => [field, MARGIN * Math.abs(error)]),
    )
  }

  private ofClass(c: number) {
    const { layout, total } = this
    const { model, stations, workloads } = layout.network
    const { id, isOpen, load } = workloads[c]
    const completed = total[layout.classes[c] + OF_CLASS.completed]
    let [responding, thinking] = [0, 0]
    stations.forEach(({ isThink }, k) => {
      const time = this.excesses[c][k].work + this.waits[k] * layout.visitCount(total, OF_VISITOR.done, k, c)
      if (isThink) thinking += time
      else responding += time
    })
    const isBursty = isOpen && sourcesOf(model, id).some(({ interarrival }) => hasLongTail(interarrival))
    const gaps = isBursty ? total[layout.classes[c] + OF_CLASS.excessGaps] : 0
    // A closed class's throughput is its population over its cycle time.
    const slowing = (isOpen ? gaps : responding + thinking) / (load * total[SPAN]) || 0
    return {
      responseTime: responding / Math.max(1, completed),
      jobs: responding / total[SPAN],
      throughput: (slowing * completed) / total[SPAN],
    }
  }

  private ofStation(k: number, c: number) {
    const { layout, total } = this
    const { isDelay, servers } = layout.network.stations[k]
    const done = layout.visitCount(total, OF_VISITOR.done, k, c)
    const [visits, work] = [this.excessAt(k, c, 'visits'), this.excessAt(k, c, 'work')]
    const waiting = this.waits[k] * done
    const meanWork = ratio(layout.visitCount(total, OF_VISITOR.work, k, c) - work, done - visits) ?? 0
    return {
      utilization: work / total[SPAN] / (isDelay ? 1 : servers),
      throughput: visits / total[SPAN],
      jobs: (work + waiting) / total[SPAN],
      waitingJobs: waiting / total[SPAN],
      waitingTime: this.waits[k],
      responseTime: this.waits[k] + (work - visits * meanWork) / Math.max(1, done),
    }
  }
}
