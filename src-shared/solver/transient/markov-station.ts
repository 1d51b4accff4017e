// A model that is one Markov queue: Poisson arrivals, exponential service and patience, in order of arrival.
import { capacityOf, patienceOf, quoted, serviceOf } from '../../model/lookup.js'
import type { Model, QueueNode } from '../../model/schema.js'
import { jobRateIn, stepCountOf } from '../../model/timeline.js'
import type { Problem } from '../../base/problems.js'
import { unhandled, type Feature } from '../../network/features.js'
import { isExponential } from '../../network/moments.js'
import type { Network } from '../../network/network.js'
import type { Step } from './cohort.js'
import type { QueueRates } from './jumps.js'
import type { Shift } from './waits.js'

const HANDLED: Feature[] = ['openClass', 'givenVisits', 'pool', 'insensitiveService', 'loss', 'patience']

/** Why the forward equations do not cover the network. Empty if they do. */
export function reasonsAgainst(network: Network): Problem[] {
  const { model, stations, workloads } = network
  const uses = unhandled(network, HANDLED).map(({ message, node }) => ({ message, ...(node && { node }) }))
  if (uses.length) return uses
  const [{ node, id, isDelay }, { visits, service, jobClass }] = [stations[0], workloads[0]]
  if (stations.length > 1 || isDelay) return [{ message: 'The model is not one queue alone.' }]
  const isSink = (to: string) => model.nodes.some((each) => each.id === to && each.kind === 'sink')
  const goesOn = !jobClass.visits && model.routes.some(({ from, to }) => from === id && !isSink(to))
  const faults = [
    (goesOn || Math.abs(visits[0] - 1) > 1e-12) && 'is not visited exactly once by every job',
    !(service[0] > 0 && isExponential(serviceOf(node, jobClass.id))) &&
      'has service times that are not exponential',
    !isExponential(patienceOf(node, jobClass.id)) && 'has a patience that is not exponential',
  ]
  return faults.flatMap((fault) => (fault ? { message: `${quoted(node)} ${fault}.`, node: id } : []))
}

export class MarkovStation {
  readonly node: QueueNode
  readonly classId: string
  readonly steps: number
  readonly stepLength: number
  readonly repeats: boolean
  readonly arrivalRates: number[]
  readonly serviceRate: number
  readonly abandonRate: number

  /** `network` is the model's, and has no `reasonsAgainst`. `look` is called often while it is solved, and may throw `TooLate`. */
  constructor(
    model: Model,
    { stations: [station], workloads: [workload] }: Network,
    readonly look: () => void,
  ) {
    this.node = model.nodes[station.nodeIndex] as QueueNode
    this.classId = workload.id
    this.steps = stepCountOf(model)
    this.stepLength = model.timeline?.step ?? 0
    this.repeats = !!model.timeline?.repeats
    this.arrivalRates = Array.from({ length: this.steps }, (_, step) => jobRateIn(model.nodes, step))
    this.serviceRate = 1 / workload.service[0]
    this.abandonRate = 1 / (patienceOf(this.node, workload.id)?.mean ?? Infinity)
  }

  /** Past the last step the timeline begins again, or nothing arrives and the last staff stay. */
  ratesIn(staffing: number[], step: number): QueueRates {
    const { serviceRate, abandonRate, steps, node } = this
    const servers = staffing[this.repeats ? step % steps : Math.min(step, steps - 1)]
    return {
      arrivalRate: this.repeats || step < steps ? this.arrivalRates[step % steps] : 0,
      serviceRate,
      abandonRate,
      servers,
      capacity: capacityOf({ ...node, servers }) ?? Infinity,
    }
  }

  private *shiftsFrom(staffing: number[], step: number, time: number): Generator<Shift, void> {
    const { steps, stepLength, repeats } = this
    for (let [first, gone] = [step, time]; ; gone = 0) {
      const rates = this.ratesIn(staffing, first)
      const last = repeats ? first + steps : steps
      let next = first + 1
      while (next < last && staffing[next % steps] === rates.servers) next++
      if (next >= last) {
        yield { rates, length: Infinity }
        return
      }
      yield { rates, length: (next - first) * stepLength - gone }
      first = next
    }
  }

  stepOf(staffing: number[], step: number): Step {
    return {
      length: this.stepLength,
      rates: this.ratesIn(staffing, step),
      shiftsFrom: (time) => this.shiftsFrom(staffing, step, time),
    }
  }
}
