// The core of approximate mean value analysis (Bard and Schweitzer): an arriving job finds the network's own means,
// less its share of its class's part, plus corrections that Linearizer supplies.
//
// At one queue with spare rate f, class c brings the load ρ(c) = X(c)·D(c) and waits
//
//   W(c)·f = B − ρ(c)·W(c)/N(c) + A(c),   where B = Σd ρ(d)·W(d) is the waiting work
//
// and A(c) is the wait for the job in service, plus Linearizer's correction. With r(c) = f + ρ(c)/N(c),
//
//   B = Σ (ρ(c)/r(c))·A(c) / (1 − Σ ρ(c)/r(c)),   W(c) = (B + A(c)) / r(c).
//
// So given the throughputs, the waits have a closed form. This solves for the throughputs alone, by Newton's
// method: plain iteration needs as many rounds as there are jobs when two bottlenecks nearly tie.
// Cost: O(queues × classes²) a step.
import { solveLinear } from '../../base/linear.js'
import { sumOf } from '../../base/sums.js'

/** The arrays are by closed class. A wait is a time or, where service is shared, a multiple of the service time. */
export interface Contended {
  /** In servers: what it can do, and what open jobs take of that. */
  rate: number
  openLoad: number
  demands: Float64Array
  /** What one unit of wait adds to a class's cycle. */
  exposure: Float64Array
  /** The wait for the job in service, if one must be waited for. */
  residuals: Float64Array
  /** The chance of that, and its slope, when an arrival finds this load. */
  congestion(load: number, slope: Float64Array): number
}

export interface Contention {
  queues: Contended[]
  /** By class: the part of its cycle that is not waiting. */
  unhindered: number[]
}

/** By queue × class: what to add to the waiting work and the load that an arrival finds. */
export interface Corrections {
  backlog: Float64Array
  load: Float64Array
}

export interface Estimate {
  throughputs: Float64Array
  /** By queue × class. */
  waits: Float64Array
}

const MAX_STEPS = 60

export class Schweitzer {
  private readonly count: number
  private readonly slope = new Float64Array(1)
  // By class, at the queue in hand: r, dA/dρ and dB/dX.
  private readonly room: Float64Array
  private readonly pressure: Float64Array
  private readonly pull: Float64Array
  // By class: the time of a cycle, and its derivative by each throughput.
  private readonly cycles: Float64Array
  private readonly gradients: Float64Array[]

  constructor(private readonly problem: Contention) {
    const vector = () => new Float64Array(problem.unhindered.length)
    this.count = problem.unhindered.length
    ;[this.room, this.pressure, this.pull, this.cycles] = [vector(), vector(), vector(), vector()]
    this.gradients = problem.unhindered.map(vector)
  }

  /** Fills in the waits, cycles and, if asked, the cycles' gradients. False if a queue cannot carry these throughputs. */
  private evaluate(
    jobs: ArrayLike<number>,
    { throughputs, waits }: Estimate,
    corrections: Corrections | undefined,
    withGradients: boolean,
  ): boolean {
    const { count, room, pressure, pull, cycles, gradients, slope } = this
    cycles.set(this.problem.unhindered)
    if (withGradients) for (const row of gradients) row.fill(0)
    for (let k = 0, row = 0; k < this.problem.queues.length; k++, row += count) {
      const queue = this.problem.queues[k]
      const { demands, exposure, residuals } = queue
      const free = queue.rate - queue.openLoad
      let load = queue.openLoad
      // B is `backlog / gap`. Until it is known, `waits` holds A.
      let gap = 1
      let backlog = 0
      let sharedPressure = 0
      for (let c = 0; c < count; c++) load += throughputs[c] * demands[c]
      for (let c = 0; c < count; c++) {
        const own = throughputs[c] * demands[c]
        const mine = own && own / jobs[c]
        const found = load - mine + (corrections?.load[row + c] ?? 0)
        waits[row + c] = queue.congestion(found, slope) * residuals[c] + (corrections?.backlog[row + c] ?? 0)
        pressure[c] = slope[0] * residuals[c]
        room[c] = free + mine
        gap -= own / room[c]
        backlog += (own / room[c]) * waits[row + c]
        sharedPressure += (own / room[c]) * pressure[c]
      }
      if (!(gap > 0)) return false
      for (let c = 0; c < count; c++) {
        waits[row + c] = (backlog / gap + waits[row + c]) / room[c]
        cycles[c] += exposure[c] * waits[row + c]
      }
      if (!withGradients) continue
      for (let d = 0; d < count; d++) {
        const own = jobs[d] && (throughputs[d] * demands[d] * pressure[d]) / (room[d] * jobs[d])
        pull[d] = (demands[d] * ((waits[row + d] * free) / room[d] + sharedPressure - own)) / gap
      }
      for (let c = 0; c < count; c++) {
        const [weight, gradient] = [exposure[c] / room[c], gradients[c]]
        if (weight === 0 || jobs[c] === 0) continue
        for (let d = 0; d < count; d++) gradient[d] += weight * (pull[d] + pressure[c] * demands[d])
        gradient[c] -= (weight * demands[c] * (pressure[c] + waits[row + c])) / jobs[c]
      }
    }
    return cycles.every((cycle) => cycle > 0)
  }

  /** How far the throughputs are from satisfying Little's law for each class. */
  private misfit(jobs: ArrayLike<number>, { throughputs }: Estimate): number {
    return Math.sqrt(
      throughputs.reduce((sum, x, c) => sum + (jobs[c] && Math.log((x * this.cycles[c]) / jobs[c]) ** 2), 0),
    )
  }

  /** Undefined if it does not settle. */
  solve(jobs: number[], start: ArrayLike<number>, corrections?: Corrections): Estimate | undefined {
    const { count, cycles, gradients } = this
    const estimate = {
      throughputs: Float64Array.from(start, (throughput, c) => jobs[c] && throughput),
      waits: new Float64Array(this.problem.queues.length * count),
    }
    const { throughputs } = estimate
    // The busier the bottleneck, the more digits its spare capacity loses.
    const rounding = 1e-13 + 1e-15 * sumOf(jobs)
    // A start that some queue cannot carry is cut back until it can.
    for (
      let tries = 0, cut = rounding;
      !this.evaluate(jobs, estimate, corrections, false);
      cut = Math.min(0.5, cut * 4)
    ) {
      if (++tries > 2 * MAX_STEPS) return undefined
      throughputs.forEach((throughput, c) => (throughputs[c] = throughput * (1 - cut)))
    }
    let misfit = this.misfit(jobs, estimate)
    for (let step = 0; step < MAX_STEPS && misfit > rounding; step++) {
      this.evaluate(jobs, estimate, corrections, true)
      // Newton's step on N/cycle − X, which stays nearly linear where the cycle has a pole, in units of each X.
      const from = throughputs.slice()
      const rows = gradients.map((row, c) =>
        row.map(
          (slope, d) =>
            Number(c === d) + (jobs[c] && (jobs[c] * slope * from[d]) / (cycles[c] ** 2 * from[c])),
        ),
      )
      const move = solveLinear(
        rows,
        from.map((throughput, c) => jobs[c] && jobs[c] / (cycles[c] * throughput) - 1),
      )
      // The step is halved until it helps, and never takes more than nine tenths off a throughput.
      let stride = Math.min(1, 0.9 / Math.max(0, ...move.map((share) => -share)))
      let better = Infinity
      for (; !(better < misfit) && stride > 1e-9; stride /= 2) {
        from.forEach((throughput, c) => (throughputs[c] = throughput * (1 + stride * move[c])))
        better = this.evaluate(jobs, estimate, corrections, false) ? this.misfit(jobs, estimate) : Infinity
      }
      if (better < misfit) misfit = better
      else {
        throughputs.set(from)
        this.evaluate(jobs, estimate, corrections, false)
        break
      }
    }
    return misfit < 1e4 * rounding ? estimate : undefined
  }

  /** From nothing: the populations are doubled up to their size, each solve starting from the last. */
  solveAfresh(jobs: number[]): Estimate | undefined {
    let start: ArrayLike<number> = this.problem.unhindered.map((time) => 1 / time)
    for (let most = 1, growth = 2, reached = 0; ;) {
      const estimate = this.solve(
        jobs.map((each) => Math.min(each, most)),
        start,
      )
      if (estimate && jobs.every((each) => each <= most)) return estimate
      if (estimate) {
        start = estimate.throughputs
        reached = most
      }
      growth = estimate ? Math.min(2, growth ** 1.5) : Math.sqrt(growth)
      if (reached === 0 || growth < 1.001) return undefined
      most = reached * growth
    }
  }
}
