// Takes one engine through the steps of a timeline, and keeps what happens in each.
import { ModelError } from '../../base/problems.js'
import { addTo } from '../batches.js'
import { Engine } from '../engine.js'
import { OF_REGION, OF_VISITOR } from '../tally.js'
import type { TimelinePlan } from './plan.js'

const EVENTS_BETWEEN_LOOKS = 2e4
/** After the last step, time is doubled at most so often for the last jobs to leave. */
const MAX_DOUBLINGS = 60

/** The sums over all runs, by step. */
export class Ledger {
  /** What happened during the step. */
  readonly flows: Float64Array[]
  /** What happened to the jobs that arrived in it, with the histograms. */
  readonly cohorts: Float64Array[]
  /** By step, and by station and then region: Σ time from the step's end until nobody waited, and how often that was seen. */
  readonly clearings: { time: Float64Array; count: Float64Array }[]
  runs = 0
  visits = 0

  constructor({ layout, steps, network }: TimelinePlan) {
    const queues = network.stations.length + network.regions.length
    this.flows = Array.from({ length: steps }, () => new Float64Array(layout.counterCount))
    this.cohorts = Array.from({ length: steps }, () => new Float64Array(layout.size))
    this.clearings = this.flows.map(() => ({
      time: new Float64Array(queues),
      count: new Float64Array(queues),
    }))
  }
}

export class TimelineRun {
  readonly engine: Engine
  /** Without one, the run is warming up. */
  private ledger: Ledger | undefined
  /** By station and then region: the ends of steps since which somebody has always been waiting. */
  private readonly uncleared: { step: number; time: number }[][]
  private isDraining = false
  private lateRecords = 0

  /** `look` is called often with the number of jobs at the stations, and ends the run by throwing. */
  constructor(
    private readonly plan: TimelinePlan,
    seed: number,
    replication: number,
    private readonly look: (jobs: number) => void,
  ) {
    const { network, layout, staffings } = plan
    // An odd replication would start crowded.
    this.engine = new Engine(network, seed, 2 * replication, layout, (engine) => {
      staffings.forEach((staffing, k) => {
        if (!staffing) return
        engine.stations[k].peakServers = Math.max(...staffing)
        engine.stations[k].restaff(staffing[0])
      })
    })
    if (!plan.repeats) for (const source of this.engine.sources) source.startMidGap()
    this.uncleared = [...network.stations, ...network.regions].map(() => [])
    this.engine.kernel.cohorts = (arrived, c) => this.cohortOf(arrived, c)
  }

  /** A visit that an open job begins after the last step belongs to that step. */
  private cohortOf(arrived: number, c: number): Float64Array {
    const { steps, stepLength, repeats, network } = this.plan
    const step = Math.max(0, Math.ceil(arrived / stepLength) - 1)
    if (!this.ledger || (step >= steps && !repeats && !network.workloads[c].isOpen))
      return this.plan.discarded
    if (this.isDraining) this.lateRecords++
    return this.ledger.cohorts[repeats ? step % steps : Math.min(step, steps - 1)]
  }

  private advance(length: number): Float64Array {
    const { engine } = this
    engine.openTally(length)
    do this.look(engine.stations.reduce((jobs, { present }) => jobs + present, 0))
    while (!engine.kernel.calendar.run(EVENTS_BETWEEN_LOOKS))
    return engine.closeTally()
  }

  /** From the first step to the last, and then until all is done unless the timeline repeats. */
  carryOut(ledger: Ledger | undefined): void {
    const { engine, plan } = this
    this.ledger = ledger
    for (let step = 0; step < plan.steps; step++) {
      for (const source of engine.sources) {
        const node = plan.model.nodes[source.place]
        if (node.kind === 'source' && node.rates) source.setRate(node.rates[step])
      }
      plan.staffings.forEach((staffing, k) => staffing && engine.restaff(engine.stations[k], staffing[step]))
      const tally = this.advance(plan.stepLength)
      if (!ledger) continue
      addTo(ledger.flows[step], tally)
      this.countArrivals(tally, ledger, step)
      this.watchBacklogs(ledger, step)
    }
    if (!ledger) return
    if (!plan.repeats) this.drain(ledger)
    ledger.runs++
  }

  /** What is known of a job as soon as it comes. A step's cohort lacks it, since it is counted elsewhere. */
  private countArrivals(tally: Float64Array, ledger: Ledger, step: number): void {
    const { layout, network } = this.plan
    const cohort = ledger.cohorts[step]
    layout.visitors.forEach((at, pair) => {
      if (at < 0 || (this.isDraining && !network.workloads[pair % network.workloads.length].isOpen)) return
      for (const counter of AT_ARRIVAL) cohort[at + counter] += tally[at + counter]
      ledger.visits += tally[at + OF_VISITOR.admitted] + tally[at + OF_VISITOR.lost]
    })
    for (const at of layout.regions) cohort[at + OF_REGION.lost] += tally[at + OF_REGION.lost]
  }

  private watchBacklogs({ clearings }: Ledger, step: number): void {
    const { stations, itineraries, kernel } = this.engine
    const queues = [...stations, ...(itineraries?.regions.states ?? [])]
    queues.forEach((queue, q) => {
      const backlog = 'backlog' in queue ? queue.backlog : queue.waiting.length
      if (!backlog) {
        clearings[step].count[q]++
        return
      }
      this.uncleared[q].push({ step, time: kernel.calendar.now })
      queue.onCleared = () => {
        for (const end of this.uncleared[q].splice(0)) {
          clearings[end.step].time[q] += kernel.calendar.now - end.time
          clearings[end.step].count[q]++
        }
        queue.onCleared = undefined
      }
    })
  }

  private drain(ledger: Ledger): void {
    const { engine, plan } = this
    const hasClosedJobs = plan.network.workloads.some(({ isOpen }) => !isOpen)
    this.isDraining = true
    for (const source of engine.sources) source.setRate(0)
    for (let doublings = 0, isBusy = hasClosedJobs; isBusy || engine.hasOpenJobs; doublings++) {
      if (doublings === MAX_DOUBLINGS)
        throw new ModelError(
          'After the last step, some jobs are never served. Give every queue a server in the last step.',
        )
      this.lateRecords = 0
      this.countArrivals(this.advance((plan.stepLength / 4) * 2 ** doublings), ledger, plan.steps - 1)
      isBusy = hasClosedJobs && this.lateRecords > 0
    }
  }
}

const AT_ARRIVAL = [OF_VISITOR.admitted, OF_VISITOR.lost, OF_VISITOR.waited]
