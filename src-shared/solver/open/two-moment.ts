// One queue described by the first two moments of its arrivals and service.
// Its wait is that of the M/M/m queue times a variability factor (Allen and Cunneen; Krämer and Langenbach-Belz).
// A finite waiting room counts as that factor times smaller, which is right in heavy traffic and exact at M/M/m/K.
import { findRootFrom } from '../../base/roots.js'
import { lastingRate, rateWith, type Station } from '../../network/station.js'
import { birthDeath, meanAbove, probabilityOfAtLeast, type Occupancy } from '../birth-death.js'
import { markovOccupancy } from './stations.js'

/** Loads are in servers kept busy. */
export interface Offer {
  /** From jobs that are dropped if the buffer is full. */
  load: number
  /** From jobs that then wait where they are, in one of `holders` servers. */
  heldLoad: number
  holders: number
  variability: number
}

export interface QueueEstimate {
  /** The shares of `load` that are let in and dropped. */
  admitted: number
  lost: number
  waitingJobs: number
  /** Jobs held at other stations for want of room here. */
  blockedJobs: number
  waitProbability: number
  idleProbability: number
}

/** W ≈ W(M/M/m)·g·(ca² + cs²)/2, where g = exp(−2(1−ρ)(1−ca²)² / 3ρ(ca² + cs²)) if ca² < 1, and otherwise 1. */
export function variabilityOf(
  { discipline }: Station,
  busy: number,
  arrivalScv: number,
  serviceScv: number,
): number {
  const sum = arrivalScv + serviceScv
  if (sum === 0) return 0
  const calm =
    arrivalScv < 1 && busy < 1 ? Math.exp((-2 * (1 - busy) * (1 - arrivalScv) ** 2) / (3 * busy * sum)) : 1
  return (calm * sum) / (discipline === 'ps' ? 1 + serviceScv : 2)
}

/**
 * Whitt's formula: cd² = 1 + (1 − ρ²)(ca² − 1) + ρ²(cs² − 1)/√m.
 * Processor sharing passes a Poisson stream on unchanged, and a constant delay any stream.
 */
export function departureScv(station: Station, load: number, arrivalScv: number, serviceScv: number): number {
  if (station.isDelay) return arrivalScv + ((1 - arrivalScv) * Math.min(1, serviceScv) * load) / (1 + load)
  const busy = Math.min(1, load / lastingRate(station))
  const own = station.discipline === 'ps' ? 0 : (serviceScv - 1) / Math.sqrt(station.servers)
  return 1 + (1 - busy ** 2) * (arrivalScv - 1) + busy ** 2 * own
}

const erlangC = (servers: number, busy: number) =>
  probabilityOfAtLeast(markovOccupancy({ servers, speedups: undefined }, servers * busy), servers)

/** How much of the imbalance between queues is left by choosing the shortest. The benchmark measures how well it does. */
const IMBALANCE = 0.55

/** The wait at one of several queues of which the shortest is chosen, as a share of its wait alone. They act nearly as one pool. */
export function poolingFactor(
  { servers }: Station,
  load: number,
  queues: number,
  allServers: number,
): number {
  const busy = Math.min(0.99, load / servers)
  const alone = erlangC(servers, busy) / (servers * (1 - busy))
  const pooled =
    erlangC(allServers, busy) * (1 / (allServers * (1 - busy)) + (IMBALANCE * (1 - 1 / queues)) / servers)
  return alone > 0 ? Math.min(1, pooled / alone) : 1
}

const MAX_HOLDERS = 250
const MAX_STRETCH = 50
const clamped = (value: number, most = 1) => Math.min(most, Math.max(0, value))

function meanOf({ head }: Occupancy, valueAt: (n: number) => number): number {
  let mean = 0
  for (let n = 0; n < head.length; n++) if (head[n] > 0) mean += head[n] * valueAt(n)
  return mean
}

/** Blocked jobs extend the queue past its capacity, and their rate is raised until all of them get through (Perros and Altiok). */
function estimateFiniteQueue(
  station: Station,
  { load, heldLoad, holders, variability }: Offer,
): QueueEstimate {
  const { servers, capacity } = station
  const factor = Math.max(variability, 1 / MAX_STRETCH, (capacity - servers) / 2e6)
  const room = (capacity - servers) / factor
  const full = servers + room
  const spare = heldLoad > 0 ? Math.min(Math.max(1, holders), MAX_HOLDERS) : 0
  const opening = (n: number) => clamped(full - n)
  const unblocked = (n: number) => spare && clamped((full + spare - n) / spare)
  const occupancyAt = (pressure: number) =>
    birthDeath(
      Math.ceil(full + spare),
      (n) => (load * opening(n - 1) + pressure * unblocked(n - 1)) / rateWith(station, n),
    )
  const shortfall = (pressure: number) => pressure * meanOf(occupancyAt(pressure), unblocked) - heldLoad
  const occupancy = occupancyAt(spare && findRootFrom(shortfall, heldLoad, 1e9 * heldLoad))
  const admitted = meanOf(occupancy, opening)
  return {
    admitted,
    lost: meanOf(occupancy, (n) => 1 - opening(n)),
    waitingJobs: factor * meanOf(occupancy, (n) => clamped(n - servers, room)),
    blockedJobs: meanOf(occupancy, (n) => clamped(n - full, spare)),
    waitProbability: admitted && meanOf(occupancy, (n) => (n < servers ? 0 : opening(n))) / admitted,
    idleProbability: occupancy.head[0],
  }
}

export function estimateQueue(station: Station, offer: Offer): QueueEstimate {
  const load = offer.load + offer.heldLoad
  const lossless = { admitted: 1, lost: 0, blockedJobs: 0 }
  if (station.isDelay || load === 0)
    return { ...lossless, waitingJobs: 0, waitProbability: 0, idleProbability: Math.exp(-load) }
  if (station.capacity < Infinity) return estimateFiniteQueue(station, offer)
  if (load >= lastingRate(station))
    return { ...lossless, waitingJobs: Infinity, waitProbability: 1, idleProbability: 0 }
  const occupancy = markovOccupancy(station, load)
  return {
    ...lossless,
    waitingJobs: offer.variability * meanAbove(occupancy, station.servers),
    waitProbability: offer.variability && probabilityOfAtLeast(occupancy, station.servers),
    idleProbability: occupancy.head[0],
  }
}
