// Buzen's convolution for one class, with pools and load-dependent stations.
//
// The normalising constants G(n) overflow, so a subnetwork is held as their ratios: its throughputs
// X(n) = G(n−1)/G(n). Every step below adds and multiplies positive terms only, which is what keeps it exact
// where load-dependent MVA, finding P(0) as 1 − ΣP(n), loses every digit.
// Cost: O(jobs) a single server, O(jobs × √servers) a pool, O(jobs × speed-ups) a load-dependent station.
import { lastingRate, rateWith, settlesAt, type Capability } from '../../network/station.js'
import { birthDeath, type Occupancy } from '../birth-death.js'

export interface Centre extends Capability {
  demand: number
}

/** X(n) of a subnetwork, for n from 0 to the population. Null stands for one with no stations. */
export type Throughputs = Float64Array | null

/** A term this far below the largest cannot change a sum of doubles. */
const NEGLIGIBLE = 1e-19
const HUGE = 2 ** 256

/** G′(n) = G(n) + D·G′(n−1), carrying the chance G(n)/G′(n) that the new server is idle. */
function addSingleServer(rest: Float64Array, demand: number): Float64Array {
  const joined = new Float64Array(rest.length)
  for (let n = 1, idle = 1; n < rest.length; n++) {
    const elsewhere = idle / rest[n]
    joined[n] = 1 / (elsewhere + demand)
    // Throughputs only grow, so a chance this small never matters again; subnormal numbers are slow.
    idle = elsewhere * joined[n] > 1e-200 ? elsewhere * joined[n] : 0
  }
  return joined
}

/**
 * A pool of m is a single server of demand D/m convolved with the m positive weights Dʲ/j!·(1 − j/m).
 * Those and the rest's constants are log-concave, so each sum has one peak and is taken outward from it.
 */
function addPool(others: Float64Array, { demand, servers }: Centre): Float64Array {
  const rest = addSingleServer(others, demand / servers)
  const joined = new Float64Array(rest.length)
  const step = new Float64Array(Math.min(servers, rest.length))
  for (let j = 1; j < step.length; j++) step[j] = ((demand / j) * (servers - j)) / (servers - j + 1)

  for (let n = 1, peak = 0; n < rest.length; n++) {
    const last = Math.min(n, servers - 1)
    // X(n) is a weighted mean of the rest's throughputs, so once those have levelled out it equals them.
    if (rest[n] - rest[n - last] <= 4 * Number.EPSILON * rest[n]) {
      joined[n] = rest[n]
      continue
    }
    while (peak < last && step[peak + 1] * rest[n - peak] > 1) peak++
    let total = 1
    let weighted = rest[n - peak]
    for (let j = peak + 1, term = 1; j <= last && term > NEGLIGIBLE; j++) {
      term *= step[j] * rest[n - j + 1]
      total += term
      weighted += term * rest[n - j]
    }
    for (let j = peak, term = 1; j > 0 && term > NEGLIGIBLE; j--) {
      weighted += term / step[j]
      term /= step[j] * rest[n - j + 1]
      total += term
    }
    joined[n] = weighted / total
  }
  return joined
}

/** Assumes nothing of either side's shape: S(n) = G′(n)/G(n) is summed in full, with an exponent of its own. */
function addLoadDependent(rest: Float64Array, centre: Centre): Float64Array {
  const joined = new Float64Array(rest.length)
  const settled = Math.min(settlesAt(centre), rest.length)
  const step = Float64Array.from({ length: settled + 1 }, (_, j) =>
    j ? centre.demand / rateWith(centre, j) : 0,
  )
  const shifted = (value: number, by: number) =>
    by === 0 ? value : by > 4 ? 0 : value / HUGE / HUGE ** (by - 1)
  let [tail, tailPower, lastSum, lastPower] = [0, 0, 1, 0]

  for (let n = 1; n < rest.length; n++) {
    let [term, termPower, sum, power] = [1, 0, 1, 0]
    for (let j = 1; j <= Math.min(n, settled); j++) {
      term *= step[j] * rest[n - j + 1]
      if (j === settled) {
        // The terms from here on are the last step's, each one job longer.
        const larger = tail > 0 ? Math.max(termPower, tailPower) : termPower
        term =
          shifted(term, larger - termPower) + (tail && shifted(tail * step[j] * rest[n], larger - tailPower))
        termPower = larger
      }
      for (; term > HUGE; termPower++) term /= HUGE
      for (; term < 1 && term > 0; termPower--) term *= HUGE
      if (j === settled) [tail, tailPower] = [term, termPower]
      if (termPower <= power) sum += shifted(term, power - termPower)
      else [sum, power] = [term + shifted(sum, termPower - power), termPower]
    }
    joined[n] = rest[n] * (lastSum / sum) * HUGE ** (lastPower - power)
    lastSum = sum
    lastPower = power
  }
  return joined
}

export function addCentre(rest: Throughputs, centre: Centre, population: number): Float64Array {
  if (!rest)
    return new Float64Array(population + 1).map((_, n) => (n ? rateWith(centre, n) / centre.demand : 0))
  if (centre.speedups) return addLoadDependent(rest, centre)
  return centre.servers === 1 ? addSingleServer(rest, centre.demand) : addPool(rest, centre)
}

/**
 * Adds centres busiest first, so that the throughputs level out early. Those with speed-ups go last:
 * they may make the throughputs fall, which the steps for the others do not allow for.
 */
export function addCentres(rest: Throughputs, centres: Centre[], population: number): Throughputs {
  const rank = (centre: Centre) => (centre.speedups ? 0 : centre.demand / lastingRate(centre))
  return [...centres]
    .sort((a, b) => rank(b) - rank(a))
    .reduce((joined, centre) => addCentre(joined, centre, population), rest)
}

/** Calls back with the throughputs of everything but each centre. Halving makes it n·log n additions, not n². */
export function forEachComplement<T extends Centre>(
  rest: Throughputs,
  centres: T[],
  population: number,
  visit: (centre: T, complement: Throughputs) => void,
): void {
  const halve = (base: Throughputs, part: T[], addedLast: Centre[]) => {
    if (part.length === 1) visit(part[0], addCentres(base, addedLast, population))
    if (part.length <= 1) return
    const [left, right] = [part.slice(0, part.length >> 1), part.slice(part.length >> 1)]
    halve(addCentres(base, right, population), left, addedLast)
    halve(addCentres(base, left, population), right, addedLast)
  }
  const pools = centres.filter((centre) => !centre.speedups)
  const loadDependent = centres.filter((centre) => centre.speedups)
  halve(rest, pools, loadDependent)
  if (loadDependent.length) halve(addCentres(rest, pools, population), loadDependent, [])
}

/** By Norton's theorem, a centre sees the rest of the network as one source of rate X(jobs elsewhere). */
export function occupancyAt(centre: Centre, complement: Throughputs, population: number): Occupancy {
  if (complement) {
    return birthDeath(
      population,
      (n) => (centre.demand * complement[population - n + 1]) / rateWith(centre, n),
    )
  }
  const head = new Float64Array(population + 1)
  head[population] = 1
  return { head, tailRatio: 0 }
}
