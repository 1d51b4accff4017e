// One queue described by the first two moments of its arrivals and service.
// The probability of finding its servers busy follows from the peakedness of the arrivals. The wait of a job that does is
// that in M/M/m times a variability factor (Allen and Cunneen; Krämer and Langenbach-Belz).
// A finite waiting room counts as that factor times smaller, which is right in heavy traffic and exact at M/M/m/K.
import { findRootFrom } from '../../base/roots.js'
import { lastingRate, rateWith, type Station } from '../../network/station.js'
import { birthDeath, meanAbove, probabilityOfAtLeast, type Occupancy } from '../birth-death.js'
import { erlangC, oddsOfFreeServer, peakednessOf } from './peakedness.js'
import { markovOccupancy } from './stations.js'

/** Loads are in servers kept busy. */
export interface Offer extends Variability {
  /** From jobs that are dropped if the buffer is full. */
  load: number
  /** From jobs that then wait where they are, in one of `holders` servers. */
  heldLoad: number
  holders: number
  /** With those of the other queues, where the shortest is chosen. */
  pooledServers: number
}

export interface Variability {
  /** The factor on the wait of a job that has one. */
  variability: number
  peakedness: number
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

/** Krämer and Langenbach-Belz's correction g, for loads short of heavy traffic. */
function correctionOf(busy: number, arrivalScv: number, serviceScv: number): number {
  if (busy >= 1 || arrivalScv === 1) return 1
  return arrivalScv < 1
    ? Math.exp((-2 * (1 - busy) * (1 - arrivalScv) ** 2) / (3 * busy * (arrivalScv + serviceScv)))
    : Math.exp((-(1 - busy) * (arrivalScv - 1)) / (arrivalScv + 4 * serviceScv))
}

/** At one server, W ≈ W(M/M/1)·g·(ca² + cs²)/2. Under sharing, the service times' variability does not count by itself. */
export function waitFactorOf(
  { discipline }: Station,
  busy: number,
  arrivalScv: number,
  serviceScv: number,
): number {
  const sum = arrivalScv + serviceScv
  return (correctionOf(busy, arrivalScv, serviceScv) * sum) / (discipline === 'ps' ? 1 + serviceScv : 2)
}

/**
 * At one server, the wait's factor includes the change in the probability of waiting, C(z)/C(1), which is therefore
 * divided out. In a large pool that change comes on top of the factor, so it is the m-th root that is divided out.
 */
export function variabilityOf(
  station: Station,
  busy: number,
  arrivalScv: number,
  serviceScv: number,
): Variability {
  const { servers, speedups, isDelay } = station
  const factor = waitFactorOf(station, busy, arrivalScv, serviceScv)
  if (isDelay || speedups || arrivalScv === 1) return { variability: factor, peakedness: 1 }
  const peakedness = peakednessOf(station, busy, arrivalScv, serviceScv)
  const change = erlangC(servers, busy, peakedness) / erlangC(servers, busy)
  return { variability: factor / change ** (1 / servers), peakedness }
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

/** How a station shapes the stream that leaves it. */
export interface Pace {
  /** For how many arrivals it remembers its state. It passes on fluctuations that are slower than this. */
  relaxation: number
  /** The c² of its departures over shorter times. */
  scv: number
}

/** A queue relaxes in ρ/(1 − ρ)² arrivals, or in about the square of its room if it drops jobs. A delay takes its own time. */
export function paceOf(station: Station, load: number, arrivalScv: number, serviceScv: number): Pace {
  if (station.isDelay) return { relaxation: load, scv: 1 + (1 - Math.min(1, serviceScv)) * (arrivalScv - 1) }
  const busy = Math.min(1, load / lastingRate(station))
  const room = station.blocks ? Infinity : station.capacity - station.servers + 1
  return {
    relaxation: busy / Math.max(Number.EPSILON, (1 - busy) ** 2 + 1 / room ** 2),
    scv: departureScv(station, Infinity, arrivalScv, serviceScv),
  }
}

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

/**
 * A birth-death process whose state 0 is that a server is free, and whose state i is that m + i − 1 jobs are present.
 * Blocked jobs extend the queue past its capacity, and their rate is raised until all of them get through (Perros and Altiok).
 */
function estimateFiniteQueue(
  station: Station,
  { load, heldLoad, holders, variability, peakedness }: Offer,
): QueueEstimate {
  const { servers, capacity, speedups } = station
  const places = capacity - servers
  // The first place is of use however variable the traffic, so a small room feels only part of a factor above 1.
  const felt = variability > 1 ? (variability * (places + 1)) / (places + variability) : variability
  const factor = Math.max(felt, 1 / MAX_STRETCH, places / 2e6)
  const room = places / factor
  const full = 1 + room
  const spare = heldLoad > 0 ? Math.min(Math.max(1, holders), MAX_HOLDERS) : 0
  const opening = (i: number) => clamped(full - i)
  const unblocked = (i: number) => spare && clamped((full + spare - i) / spare)
  const occupancyAt = (pressure: number) =>
    birthDeath(Math.ceil(full + spare), (i) => {
      const busy = (load * opening(i - 1) + pressure * unblocked(i - 1)) / rateWith(station, servers + i - 1)
      return i > 1 || busy === 0 ? busy : 1 / oddsOfFreeServer(servers, busy, peakedness)
    })
  const shortfall = (pressure: number) => pressure * meanOf(occupancyAt(pressure), unblocked) - heldLoad
  const pressure = spare && findRootFrom(shortfall, heldLoad, 1e9 * heldLoad)
  const occupancy = occupancyAt(pressure)
  const admitted = meanOf(occupancy, opening)
  return {
    admitted,
    lost: meanOf(occupancy, (i) => 1 - opening(i)),
    waitingJobs: factor * meanOf(occupancy, (i) => clamped(i - 1, room)),
    blockedJobs: meanOf(occupancy, (i) => clamped(i - full, spare)),
    waitProbability: admitted && meanOf(occupancy, (i) => (i > 0 ? opening(i) : 0)) / admitted,
    // Irregular arrivals do not find a server idle as often as it is.
    idleProbability:
      servers === 1 && !speedups
        ? clamped(1 - load * admitted - heldLoad)
        : occupancy.head[0] * markovOccupancy(station, load + pressure, servers - 1).head[0],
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
  const { servers, speedups } = station
  const { variability, peakedness, pooledServers } = offer
  const occupancy = markovOccupancy(station, load)
  const busy = load / servers
  const waitingJobs = speedups
    ? meanAbove(occupancy, servers)
    : (erlangC(servers, busy, peakedness) * busy) / (1 - busy)
  const waitProbability = speedups
    ? probabilityOfAtLeast(occupancy, servers)
    : erlangC(pooledServers, busy, peakedness)
  return {
    ...lossless,
    waitingJobs: variability * waitingJobs,
    waitProbability: variability && waitProbability,
    idleProbability: occupancy.head[0],
  }
}
