// Linearizer (Chandy and Neuse). Schweitzer's estimate of what an arrival finds is corrected by how each class's
// share of each queue changes when one job is taken away, which is found by solving those networks too.
//   δ(c,k,j) = Q(c,k; N − 1j)/(N − 1j)(c) − Q(c,k; N)/N(c),   Q(c,k; N − 1j) ≈ (N − 1j)(c)·(Q(c,k; N)/N(c) + δ(c,k,j))
// It also takes queues whose service depends on the shape or the class. Cost: O(queues × classes³).
import { ModelError, orFault } from '../../base/problems.js'
import { findRootFrom } from '../../base/roots.js'
import { sumOf } from '../../base/sums.js'
import type { Network } from '../../network/network.js'
import { bestShare, isShared, slowestRate } from '../../network/station.js'
import { contendedOf, residualAt } from './contention.js'
import { Schweitzer, type Contention, type Corrections, type Estimate } from './schweitzer.js'
import { closedLoadAt, subnetworkOf, type Queue, type Subnetwork } from './subnetwork.js'

const PASSES = 3
/** Past these, the corrections cost too much or drown in rounding, and Schweitzer's estimate stands. */
const MAX_WORK = 1e8
const MAX_JOBS = 2e5

export interface Approximation {
  method: string
  subnetwork: Subnetwork
  /** By closed class. */
  throughputs: number[]
  /** By station and class: the time of one visit beyond its service. Absent where closed jobs do not queue. */
  extraTimes: (number[] | undefined)[]
}

class Linearizer {
  readonly queues: Queue[]
  readonly contention: Contention
  private readonly core: Schweitzer
  private readonly jobs: number[]

  constructor(
    private readonly network: Network,
    private readonly subnetwork: Subnetwork,
    private readonly openLoads: Float64Array[],
    fixedWaits: number[],
  ) {
    const { stations } = network
    this.jobs = subnetwork.populations
    this.queues = subnetwork.queues.filter(
      ({ k, speedups }) => speedups ?? stations[k].mostJobs > stations[k].servers,
    )
    this.contention = {
      queues: this.queues.map((queue) =>
        contendedOf(network, subnetwork, queue, sumOf(openLoads.map((loads) => loads[queue.k]))),
      ),
      unhindered: subnetwork.classes.map(
        (c, at) => sumOf(network.workloads[c].demand) + (fixedWaits[at] ?? 0),
      ),
    }
    this.core = new Schweitzer(this.contention)
  }

  /** By class, open ones too. */
  loadsAt(at: number, throughputs: ArrayLike<number>): number[] {
    const { k, demands } = this.queues[at]
    const loads = this.openLoads.map((each) => each[k])
    this.subnetwork.classes.forEach((c, closed) => (loads[c] = throughputs[closed] * demands[closed]))
    return loads
  }

  /** The more of the other jobs are at a queue already, the more an arrival there is timed by its departures. */
  private updateResiduals({ throughputs, waits }: Estimate): void {
    const { jobs, subnetwork } = this
    const total = sumOf(jobs)
    this.contention.queues.forEach(({ residuals, demands, exposure, openLoad }, at) => {
      const { k } = this.queues[at]
      if (isShared(this.network.stations[k])) return
      const present = sumOf(
        jobs.map((_, c) => throughputs[c] * (demands[c] + exposure[c] * waits[at * jobs.length + c])),
      )
      const randomness = Math.min(1, Math.max(openLoad && 1, 1 - present / total))
      subnetwork.classes.forEach((c, closed) => {
        const loads = this.loadsAt(at, throughputs)
        loads[c] *= 1 - 1 / jobs[closed]
        residuals[closed] = residualAt(this.network, k, loads, randomness) ?? residuals[closed]
      })
    })
  }

  /** For each class j, by queue × class: how the backlog and load per job change when one job of j is taken away. */
  private deviations(whole: Estimate, lessOne: Estimate[]): Corrections[] {
    const { jobs, contention } = this
    const perJob = ({ throughputs }: Estimate, c: number, count: number) => throughputs[c] / count
    return lessOne.map((less, j) => {
      const deviation = {
        backlog: new Float64Array(whole.waits.length),
        load: new Float64Array(whole.waits.length),
      }
      jobs.forEach((count, c) => {
        if (count === Number(c === j)) return
        const [before, after] = [perJob(whole, c, count), perJob(less, c, count - Number(c === j))]
        contention.queues.forEach(({ demands }, k) => {
          const at = k * jobs.length + c
          deviation.load[at] = demands[c] * (after - before)
          deviation.backlog[at] = demands[c] * (after * less.waits[at] - before * whole.waits[at])
        })
      })
      return deviation
    })
  }

  /** The corrections for the whole population, or for that with one job of `missing` taken away. */
  private corrections(deviations: Corrections[], missing?: number, whole?: Corrections): Corrections {
    const count = this.jobs.length
    const summed = (key: keyof Corrections) =>
      deviations[0][key].map((_, at) => {
        const [c, row] = [at % count, at - (at % count)]
        const deviation = deviations[c][key]
        if (whole && missing !== undefined) return whole[key][at] - deviation[row + missing]
        let sum = -deviation[at]
        for (let d = 0; d < count; d++) sum += this.jobs[d] * deviation[row + d]
        return sum
      })
    return { backlog: summed('backlog'), load: summed('load') }
  }

  solve(passes: number): { estimate: Estimate; isCorrected: boolean } {
    const { core, jobs } = this
    let estimate = core.solveAfresh(jobs)
    if (!estimate)
      throw new ModelError(
        'The approximation does not settle on this model. Try smaller populations or less extreme times.',
      )
    for (let round = 0; round < 2; round++) {
      this.updateResiduals(estimate)
      estimate = core.solve(jobs, estimate.throughputs) ?? core.solveAfresh(jobs) ?? estimate
    }
    let [deviations, whole]: [Corrections[]?, Corrections?] = []
    for (let pass = 0; pass < passes; pass++) {
      const lessOne: Estimate[] = []
      for (let j = 0; j < jobs.length; j++) {
        const fewer = jobs.map((count, c) => count - Number(c === j))
        const solved = core.solve(
          fewer,
          estimate.throughputs,
          deviations && this.corrections(deviations, j, whole),
        )
        if (!solved) return { estimate, isCorrected: pass > 0 }
        lessOne.push(solved)
      }
      deviations = this.deviations(estimate, lessOne)
      whole = this.corrections(deviations)
      const corrected = core.solve(jobs, estimate.throughputs, whole)
      if (!corrected) return { estimate, isCorrected: pass > 0 }
      estimate = corrected
    }
    return { estimate, isCorrected: passes > 0 }
  }

  /** The corrections can leave a wait just below zero or a queue just over full. This mends both, and keeps every job. */
  settle({ throughputs, waits }: Estimate): number[] {
    const { jobs, contention } = this
    const cycles = [...contention.unhindered]
    contention.queues.forEach(({ exposure }, k) =>
      jobs.forEach((_, c) => {
        const at = k * jobs.length + c
        const { speedups, mostJobs } = this.network.stations[this.queues[k].k]
        const [least, most] = speedups
          ? [1 / bestShare(speedups) - 1, mostJobs / slowestRate(speedups) - 1]
          : [0, Infinity]
        waits[at] = Math.min(most, Math.max(least, waits[at]))
        cycles[c] += exposure[c] * waits[at]
      }),
    )
    jobs.forEach((count, c) => (throughputs[c] = count / cycles[c]))
    contention.queues.forEach((queue, k) => {
      const slowedBy = (wait: number) =>
        throughputs.map((each, c) => jobs[c] / (jobs[c] / each + queue.exposure[c] * wait))
      const spareAt = (wait: number) => queue.rate - queue.openLoad - closedLoadAt(queue, slowedBy(wait))
      if (spareAt(0) >= 0) return
      const longer = findRootFrom(spareAt, Math.max(...queue.residuals) || 1)
      throughputs.set(slowedBy(longer))
      jobs.forEach((_, c) => (waits[k * jobs.length + c] += longer))
    })
    return [...throughputs]
  }
}

/** `openLoads` is by class and station. `fixedWaits`, by closed class, are added to its cycle. */
export function linearize(
  network: Network,
  openLoads: Float64Array[],
  fixedWaits: number[] = [],
  passes = PASSES,
): Approximation {
  const subnetwork = subnetworkOf(network)
  const { classes, populations } = subnetwork
  const linearizer = new Linearizer(network, subnetwork, openLoads, fixedWaits)
  const isAffordable =
    linearizer.queues.length * classes.length ** 3 <= MAX_WORK && sumOf(populations) <= MAX_JOBS
  const { estimate, isCorrected } = linearizer.solve(isAffordable ? passes : 0)
  const throughputs = linearizer.settle(estimate)

  const extraTimes: Approximation['extraTimes'] = []
  linearizer.contention.queues.forEach((queue, at) => {
    const { k } = linearizer.queues[at]
    const shared = isShared(network.stations[k])
    const waitOf = (closed: number) => estimate.waits[at * classes.length + closed]
    // An open job finds the means themselves.
    const backlog = sumOf(throughputs.map((throughput, c) => throughput * queue.demands[c] * waitOf(c)))
    const loads = linearizer.loadsAt(at, throughputs)
    const residual = shared ? 1 : (residualAt(network, k, loads, 1) ?? 0)
    const openWait =
      (backlog + queue.congestion(sumOf(loads), new Float64Array(1)) * residual) /
      (queue.rate - queue.openLoad)
    extraTimes[k] = network.workloads.map(({ isOpen, service }, c) => {
      const wait = isOpen ? openWait : classes.includes(c) ? waitOf(classes.indexOf(c)) : 0
      return shared ? wait * service[k] : wait
    })
  })
  return {
    method: isCorrected ? 'Linearizer' : 'Bard-Schweitzer approximation',
    subnetwork,
    throughputs,
    extraTimes,
  }
}

/** Near enough to scale a convolution by. Undefined if the approximation does not settle. */
export function estimateThroughputs(network: Network): number[] | undefined {
  const openLoads = network.workloads.map(({ isOpen, load, demand }) =>
    demand.map((each) => (isOpen ? load * each : 0)),
  )
  return orFault(() => linearize(network, openLoads, [], 0).throughputs).value
}
