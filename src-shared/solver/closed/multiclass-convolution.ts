// Convolution for several classes, with pools and load-dependent stations. Only positive terms are added.
//
// Each class's demands are multiplied by an estimate of its throughput. That changes no result, and makes the
// constants proportional to the probabilities of an open network centred on our populations, so they stay in range.
// Cost: O(classes × Π(population + 1)) a single server, times m for a pool of m, times log(queues) in all.
import { sumOf } from '../../base/sums.js'
import { lastingRate, rateWith, settlesAt } from '../../network/station.js'
import { birthDeath, poisson } from '../birth-death.js'
import { Lattice } from './lattice.js'
import { closedLoadAt, type Queue, type QueueFigures, type Receiver, type Subnetwork } from './subnetwork.js'

/** Subnormal numbers are slow, and constants this small carry no weight. */
const TINY = 1e-280

class Convolution {
  private readonly lattice: Lattice
  private readonly total: number

  constructor(
    private readonly subnetwork: Subnetwork,
    private readonly tilt: number[],
  ) {
    this.lattice = new Lattice(subnetwork.populations)
    this.total = sumOf(subnetwork.populations)
  }

  ofDelays(): Float64Array {
    const chances = this.subnetwork.delays.map((delay, c) => poisson(delay * this.tilt[c]).head)
    const constants = new Float64Array(this.lattice.size)
    for (
      let state = 0, counts = this.lattice.origin();
      state < constants.length;
      state++, this.lattice.step(counts)
    ) {
      let product = 1
      for (let c = 0; c < counts.length; c++)
        product *= counts[c] < chances[c].length ? chances[c][counts[c]] : 0
      constants[state] = product
    }
    return constants
  }

  /** into(n) = own·base(n) + onward·Σ shares[c]·from(n − 1c). `from` may be `into`, which sums a geometric series. */
  private shift(
    into: Float64Array,
    own: number,
    base: Float64Array,
    onward: number,
    from: Float64Array,
    shares: Float64Array,
  ) {
    const { strides } = this.lattice
    for (
      let state = 0, counts = this.lattice.origin();
      state < into.length;
      state++, this.lattice.step(counts)
    ) {
      let sum = 0
      for (let c = 0; c < counts.length; c++) if (counts[c] > 0) sum += shares[c] * from[state - strides[c]]
      const value = own * base[state] + onward * sum
      into[state] = value > TINY ? value : 0
    }
    return into
  }

  private weigh(queue: Queue, last: number) {
    const load = closedLoadAt(queue, this.tilt)
    const shares = queue.demands.map((demand, c) => (demand * this.tilt[c]) / load)
    return { load, shares, weights: birthDeath(last, (n) => load / rateWith(queue, n)).head }
  }

  /** Σ weight(j)·Tʲ·G by Horner's rule, where T adds one job of a class drawn by its share of the load. */
  add(rest: Float64Array, queue: Queue): Float64Array {
    const last = Math.min(settlesAt(queue) - 1, this.total)
    const { load, shares, weights } = this.weigh(queue, last)
    let [sum, spare] = [new Float64Array(rest.length), new Float64Array(last ? rest.length : 0)]
    this.shift(sum, weights[last], rest, last < this.total ? load / lastingRate(queue) : 0, sum, shares)
    for (let j = last - 1; j >= 0; j--) {
      this.shift(spare, weights[j], rest, 1, sum, shares)
      ;[sum, spare] = [spare, sum]
    }
    const top = sum.reduce((most, value) => Math.max(most, value))
    return sum.map((value) => value / top)
  }

  /** From the constants of everything else: the chance of i jobs at the queue is ∝ f(i)·G(N − i). */
  figuresOf(queue: Queue, complement: Float64Array): QueueFigures & { loads: number[] } {
    const { shares, weights } = this.weigh(queue, this.total)
    const mixes = new Float64Array(complement.length)
    mixes[0] = 1
    this.shift(mixes, 1, mixes, 1, mixes, shares)
    const head = new Float64Array(this.total + 1)
    const [loads, surplus] = [Array.from(shares, () => 0), Array.from(shares, () => 0)]
    for (
      let state = 0, counts = this.lattice.origin();
      state < mixes.length;
      state++, this.lattice.step(counts)
    ) {
      const jobs = sumOf(counts)
      const chance = weights[jobs] * mixes[state] * complement[mixes.length - 1 - state]
      head[jobs] += chance
      if (jobs === 0 || chance === 0) continue
      const served = rateWith(queue, jobs) / jobs
      for (let c = 0; c < counts.length; c++) {
        loads[c] += chance * counts[c] * served
        surplus[c] += chance * counts[c] * (1 - served)
      }
    }
    const mass = sumOf(head)
    return {
      excess: surplus.map((jobs, c) => jobs && jobs / loads[c]),
      occupancy: { head: head.map((chance) => chance / mass), tailRatio: 0 },
      loads: loads.map((load) => load / mass),
    }
  }

  throughputsFrom(constants: Float64Array): number[] {
    const last = constants.length - 1
    return this.tilt.map(
      (estimate, c) => (estimate * constants[last - this.lattice.strides[c]]) / constants[last],
    )
  }
}

const addAll = (convolution: Convolution, rest: Float64Array, queues: Queue[]) =>
  queues.reduce((sum, queue) => convolution.add(sum, queue), rest)

/** Undefined if the constants left the range of a double, which shows as a queue that breaks the utilisation law. */
function solveTilted(
  subnetwork: Subnetwork,
  tilt: number[],
  wanted: Queue[],
  receive: Receiver,
): number[] | undefined {
  const convolution = new Convolution(subnetwork, tilt)
  let throughputs: number[] | undefined
  const halve = (rest: Float64Array, part: Queue[]): boolean => {
    if (part.length > 1) {
      const [left, right] = [part.slice(0, part.length >> 1), part.slice(part.length >> 1)]
      return halve(addAll(convolution, rest, right), left) && halve(addAll(convolution, rest, left), right)
    }
    const [queue] = part
    throughputs ??= convolution.throughputsFrom(convolution.add(rest, queue))
    const found = throughputs
    const { loads, ...figures } = convolution.figuresOf(queue, rest)
    if (!loads.every((load, c) => Math.abs(load - found[c] * queue.demands[c]) <= 1e-10 * load)) return false
    receive(queue, figures, found)
    return true
  }
  const others = subnetwork.queues.filter((queue) => !wanted.includes(queue))
  return halve(addAll(convolution, convolution.ofDelays(), others), wanted) ? throughputs : undefined
}

/** Throughputs that need no other method: the populations are doubled up to their size, each solve scaling the next. */
function throughputsByDoubling({ populations, delays, queues, classes }: Subnetwork): number[] {
  const alone = (c: number) => sumOf(queues.map((queue) => queue.demands[c] / rateWith(queue, 1)))
  let tilt = delays.map((delay, c) => 1 / (delay + alone(c)))
  const largest = Math.max(...populations)
  for (let halvings = Math.ceil(Math.log2(largest)); halvings >= 0; halvings--) {
    const fewer = populations.map((count) => Math.ceil(count / 2 ** halvings))
    const convolution = new Convolution({ classes, delays, queues, populations: fewer }, tilt)
    const found = convolution.throughputsFrom(addAll(convolution, convolution.ofDelays(), queues))
    if (found.every((throughput) => throughput > 0 && throughput < Infinity)) tilt = found
  }
  return tilt
}

/** Hands over the figures of the `wanted` queues. The `estimates` of the throughputs only save time. */
export function solveMulticlassConvolution(
  subnetwork: Subnetwork,
  estimates: number[] | undefined,
  wanted: Queue[],
  receive: Receiver,
): number[] | undefined {
  return (
    (estimates && solveTilted(subnetwork, estimates, wanted, receive)) ??
    solveTilted(subnetwork, throughputsByDoubling(subnetwork), wanted, receive)
  )
}
