// One jump of a uniformised queue, p ↦ pP, over the states that are not negligible. Nearly all of a timeline's time is
// spent here, so the rows lie end to end in flat arrays.
import type { Occupancy } from './occupancy.js'

export interface QueueRates {
  arrivalRate: number
  serviceRate: number
  /** Of each waiting job. */
  abandonRate: number
  servers: number
  capacity: number
}

export const departureRate = ({ servers, serviceRate, abandonRate }: QueueRates, jobs: number) =>
  Math.min(jobs, servers) * serviceRate + Math.max(0, jobs - servers) * abandonRate

/**
 * What the weights follow. `jobs` is the queue itself. `backlog` is the same until nobody waits. `last job` is the job at
 * the back, with those before it, until it is served or abandons.
 */
export type Subject = 'jobs' | 'backlog' | 'last job'

export const NEGLIGIBLE = 1e-12

/** Empty places at each end of a row, which spare the inner loop its bounds. */
const MARGIN = 3

/** Allocating typed arrays would cost more than most passes do, so they all use this one. */
let workspace = new Float64Array(0)

function blankArrays(count: number, length: number): Float64Array[] {
  if (workspace.length < count * length) workspace = new Float64Array(2 * count * length)
  workspace.fill(0, 0, count * length)
  return Array.from({ length: count }, (_, at) => workspace.subarray(at * length, (at + 1) * length))
}

/** Only one can be in use at a time. */
export class Jumps {
  /** Sums of the weights, each with its own factors. */
  readonly end: Float64Array
  readonly integral: Float64Array
  private now: Float64Array
  private next: Float64Array
  /** P, by state: the probabilities of staying, and of coming from one job fewer and from one more. */
  private readonly stay: Float64Array
  private readonly below: Float64Array
  private readonly above: Float64Array
  /** By row: the place of its first state, and the places outside which all is 0. */
  private readonly floors: number[] = []
  private readonly lows: number[] = []
  private readonly highs: number[] = []
  private readonly width: number
  private readonly rowsAtFirst: number
  private rows: number
  /** The probability that one given server completes. */
  private readonly completion: number

  /** `first` and `last` are the fewest and the most jobs that can be reached. */
  constructor(
    start: Occupancy,
    private readonly rates: QueueRates,
    subject: Subject,
    private readonly first: number,
    last: number,
    jumpRate: number,
  ) {
    this.rows = this.rowsAtFirst = start.rows.length
    this.width = last - first + 2 * MARGIN + 1
    this.completion = rates.serviceRate / jumpRate
    const arrays = blankArrays(7, this.rows * this.width)
    ;[this.end, this.integral, this.now, this.next, this.stay, this.below, this.above] = arrays
    start.rows.forEach((row, overtime) => {
      const place = this.placeOf(start.first, overtime)
      this.now.set(row, place)
      this.lows.push(place)
      this.highs.push(place + row.length - 1)
      this.fillRow(overtime, subject, last, jumpRate)
    })
  }

  private placeOf(jobs: number, overtime: number): number {
    return overtime * this.width + jobs - this.first + MARGIN
  }

  private fillRow(overtime: number, subject: Subject, last: number, jumpRate: number): void {
    const { arrivalRate, serviceRate, abandonRate, servers, capacity } = this.rates
    const busy = servers + overtime
    const lowest = Math.max(this.first, subject === 'jobs' ? (overtime ? busy : 0) : busy + 1)
    this.floors.push(this.placeOf(lowest, overtime))
    for (let jobs = lowest; jobs <= last; jobs++) {
      const at = this.placeOf(jobs, overtime)
      const arrivals = jobs < Math.min(last, capacity) ? arrivalRate : 0
      const completions = Math.min(jobs, busy) * serviceRate
      const abandonments = Math.max(0, jobs - busy) * abandonRate
      const ofOthers = subject === 'last job' ? abandonments - abandonRate : abandonments
      this.stay[at] = Math.max(0, 1 - (arrivals + completions + abandonments) / jumpRate)
      this.below[at + 1] = arrivals / jumpRate
      // A completion on overtime leads to the row before.
      this.above[at - 1] = (ofOthers + (overtime ? 0 : completions)) / jumpRate
    }
  }

  /** The weight at the front of the queue that the next jump takes to a server. */
  get reachingServer(): number {
    const { servers } = this.rates
    const front = this.placeOf(servers + 1, 0)
    return front >= this.lows[0] && front <= this.highs[0] ? this.now[front] * servers * this.completion : 0
  }

  /** Adds the weights to the sums, and moves on. Gives how many states there were. */
  jump(toEnd: number, toIntegral: number): number {
    const { now, next, lows, highs } = this
    let size = 0
    for (let row = 0; row < this.rows; row++) {
      size += Math.max(0, highs[row] - lows[row] + 1)
      if (toEnd > 0) addTo(this.end, now, toEnd, lows[row], highs[row])
      if (toIntegral > 0) addTo(this.integral, now, toIntegral, lows[row], highs[row])
      this.jumpRow(row)
    }
    while (this.rows > 1 && lows[this.rows - 1] > highs[this.rows - 1]) this.rows--
    this.now = next
    this.next = now
    return size
  }

  private jumpRow(row: number): void {
    const { now, next, stay, below, above, lows, highs, width } = this
    const wasLow = lows[row]
    const wasHigh = highs[row]
    const isFed = row + 1 < this.rows && lows[row + 1] <= highs[row + 1]
    if (wasLow > wasHigh && !isFed) return
    // A state of the next row, with one job more, is this far along.
    const further = width + 1
    let low = wasLow > wasHigh ? (row + 1) * width : wasLow - 1
    let high = wasLow > wasHigh ? 0 : wasHigh + 1
    if (isFed) {
      low = Math.min(low, lows[row + 1] - further)
      high = Math.max(high, highs[row + 1] - further)
    }
    low = Math.max(low, this.floors[row])
    high = Math.min(high, (row + 1) * width - 1 - MARGIN)
    let before = now[low - 1]
    let here = now[low]
    for (let at = low; at <= high; at++) {
      const after = now[at + 1]
      next[at] = stay[at] * here + below[at] * before + above[at] * after
      now[at] = 0
      before = here
      here = after
    }
    if (isFed) {
      const handOver = (this.rates.servers + row + 1) * this.completion
      for (let at = low; at <= high; at++) next[at] += handOver * now[at + further]
    }
    while (low <= high && next[low] <= NEGLIGIBLE) next[low++] = 0
    while (low <= high && next[high] <= NEGLIGIBLE) next[high--] = 0
    lows[row] = low
    highs[row] = high
  }

  /** One of the sums, without the rows and the ends that hold next to nothing. */
  read(sums: Float64Array): Occupancy {
    const { width } = this
    let [low, high, rows] = [width, MARGIN, 1]
    for (let row = 0; row < this.rowsAtFirst; row++)
      for (let at = MARGIN; at < width - MARGIN; at++) {
        if (sums[row * width + at] <= NEGLIGIBLE) continue
        low = Math.min(low, at)
        high = Math.max(high, at)
        rows = row + 1
      }
    low = Math.min(low, high)
    return {
      first: this.first + low - MARGIN,
      rows: Array.from({ length: rows }, (_, row) => sums.slice(row * width + low, row * width + high + 1)),
    }
  }
}

function addTo(sums: Float64Array, weights: Float64Array, factor: number, low: number, high: number): void {
  for (let at = low; at <= high; at++) sums[at] += factor * weights[at]
}
