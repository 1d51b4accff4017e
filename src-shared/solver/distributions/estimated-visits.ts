// An estimate of one visit's distribution, which has the solver's mean. It is the service time and, with some chance,
// a gamma wait. At a shared server it is the service time, stretched by a random factor.
import { serviceOf } from '../../model/lookup.js'
import type { Shape } from '../../model/schema.js'
import { uses } from '../../network/features.js'
import { logMomentsOf, scvOf, thirdMomentOf } from '../../network/moments.js'
import { isShared } from '../../network/station.js'
import { visitorsAt, type Solved } from './exact-visits.js'
import { gamma, inSequence, NO_TIME, oneOf, sometimes, type TimeDistribution } from './kinds.js'

/** What jobs meet at a station, whatever their class. */
export interface Crowding {
  waitProbability: number
  /** Of the wait of a job that has one. */
  waitScv: number
  /** Of the factor by which sharing stretches a service time. */
  stretchScv: number
}

const NO_CROWDING: Crowding = { waitProbability: 0, waitScv: 1, stretchScv: 0 }
/** The second moment of the wait grows by 1/(1 − this × ρ) over that in order of arrival. */
const DISORDER = { fcfs: 0, ps: 0, lcfs: 1, random: 0.5 }
const MIN_WAIT_SCV = 1e-3
const within = (least: number, value: number, most: number) => (value > least ? Math.min(most, value) : least)

/** Gauss and Hermite's five points, with their weights. */
const NORMAL_POINTS = [
  [-2.85697, 0.0112574],
  [-1.355626, 0.2220759],
  [0, 0.5333334],
  [1.355626, 0.2220759],
  [2.85697, 0.0112574],
]
/** A lognormal time that varies more than this is a mixture of gamma times that vary this much. */
const LOGNORMAL_PART = 0.25

/** A service time as a mixture of gamma times, whose transform is cheap, times a factor with a mean of 1. */
function serviceLike(shape: Shape | undefined, mean: number, stretchScv: number): TimeDistribution {
  const part = (own: number, scv: number) => gamma(own, scv + stretchScv * (1 + scv))
  const scv = scvOf(shape)
  if (shape?.distribution === 'hyperexponential') {
    const { p = 0.5 } = shape
    return oneOf([p, 1 - p].map((chance) => ({ chance, time: part(mean / (2 * chance), 1) })))
  }
  if (shape?.distribution !== 'lognormal' || scv <= LOGNORMAL_PART) return part(mean, scv)
  const { spread } = logMomentsOf(1, (1 + scv) / (1 + LOGNORMAL_PART) - 1)
  const total = NORMAL_POINTS.reduce((sum, [z, chance]) => sum + chance * Math.exp(spread * z), 0)
  return oneOf(
    NORMAL_POINTS.map(([z, chance]) => ({
      chance,
      time: part((mean * Math.exp(spread * z)) / total, LOGNORMAL_PART),
    })),
  )
}

export class EstimatedVisits {
  private readonly known: (Crowding | undefined)[]
  private readonly isBlocking: boolean
  private spreads?: { byStation: number[]; total: number }

  constructor(private readonly solved: Solved) {
    this.known = Array<undefined>(solved.network.stations.length).fill(undefined)
    this.isBlocking = uses(solved.network, 'blocking')
  }

  private shapeOf(c: number, k: number): Shape | undefined {
    const { stations, workloads } = this.solved.network
    return serviceOf(stations[k].node, workloads[c].id)
  }

  /** The variance of the closed jobs at all other stations, were each open. That at `k` can be no more. */
  private varianceElsewhere(k: number): number {
    const { network, solution } = this.solved
    if (!this.spreads) {
      const byStation = network.stations.map(({ isDelay, servers }, at) => {
        const { responseTimes, waitingTime } = solution.stations[at]
        let [jobs, waiting] = [0, 0]
        network.workloads.forEach(({ isOpen, visits }, c) => {
          const flow = isOpen ? 0 : solution.throughputs[c] * visits[at]
          jobs += flow * responseTimes[c]
          waiting += flow * waitingTime
        })
        return isDelay ? jobs : jobs + (servers > 1 ? waiting : jobs) ** 2
      })
      this.spreads = { byStation, total: byStation.reduce((sum, each) => sum + each, 0) }
    }
    return Math.max(0, this.spreads.total - this.spreads.byStation[k])
  }

  /** A job waits for `mean` departures. This is their variance, as a share of a geometric number's. */
  private confinement(k: number, mean: number): number {
    const { capacity, mostJobs, servers, isDelay } = this.solved.network.stations[k]
    const room = Math.min(capacity, mostJobs) - servers
    if (isDelay || room === Infinity) return 1
    // A beta-binomial number: it is right for a geometric one, an even one and a full buffer.
    const share = within(0, (room - mean) / (room + mean - 1), 1)
    if (mostJobs === Infinity || share === 0 || mean <= 1) return share
    return Math.min(share, 1 / (1 + (mean * (mean - 1)) / this.varianceElsewhere(k)))
  }

  private findCrowding(k: number): Crowding {
    const { waitingTime, waitProbability, waitingTimeVariance } = this.solved.solution.stations[k]
    if (!(waitingTime > 0)) return NO_CROWDING
    if (!waitProbability || waitingTimeVariance === undefined) return this.guessCrowding(k)
    const scv = waitProbability * (1 + waitingTimeVariance / waitingTime / waitingTime) - 1
    return { waitProbability, waitScv: within(MIN_WAIT_SCV, scv, 1e9), stretchScv: 0 }
  }

  /** From the mean wait alone. */
  private guessCrowding(k: number): Crowding {
    const station = this.solved.network.stations[k]
    const figures = this.solved.solution.stations[k]
    const { waitingTime, utilization } = figures
    let [service, square, cube] = [0, 0, 0]
    for (const { c, chance } of visitorsAt(this.solved, k)) {
      const shape = this.shapeOf(c, k)
      const mean = this.solved.network.workloads[c].service[k]
      const scv = scvOf(shape)
      service += chance * mean
      square += chance * mean * mean * (1 + scv)
      cube += chance * mean * mean * mean * (thirdMomentOf(shape) ?? (1 + scv) * (1 + 2 * scv))
    }
    const [servers, busy] = station.isDelay ? [1, 0] : [station.servers, Math.min(1, utilization)]
    const lag = waitingTime / (waitingTime + service)
    // Sakasegawa's approximation of Erlang's C formula.
    const queued =
      figures.waitProbability ?? Math.min(busy ** (Math.sqrt(2 * servers + 2) - 1), 2 * servers * lag)
    // A job that is blocked has a wait too.
    const waitProbability = Math.min(1, this.isBlocking || !(queued > 0) ? Math.max(queued, lag) : queued)
    const departures = Math.max(1, (waitingTime / waitProbability / service) * servers)
    const confinement = this.confinement(k, departures)
    // That of M/M/1 under processor sharing is ρ/(2 − ρ).
    const stretchScv = (lag / (2 - lag)) * Math.min(1, confinement + 1 / departures)
    // As in M/G/1, a wait is a number of residual service times. Those of a pool are more nearly exponential.
    const residualScv =
      1 + (within(1 / 3, ((4 / 3) * (cube / square) * service) / square - 1, 1e9) - 1) / servers
    const residuals = Math.max(1, within(0, (2 * departures * service * service) / square, Infinity))
    const inOrder = residualScv / residuals + confinement * (1 - 1 / residuals)
    const disorder = DISORDER[station.discipline] * (1 - 1 / departures)
    const waitScv = (1 + inOrder) / (1 - Math.min(disorder, 1 - 1e-9)) - 1
    return { waitProbability, waitScv: within(MIN_WAIT_SCV, waitScv, 1e9), stretchScv }
  }

  crowding(k: number): Crowding {
    this.known[k] ??= this.findCrowding(k)
    return this.known[k]
  }

  /** A class that waits longer than the others is taken to wait no more often. */
  private waitLike(k: number, mean: number, c?: number): TimeDistribution {
    const { waitProbability, waitScv } = this.crowding(k)
    const own = c === undefined ? undefined : this.solved.solution.stations[k].byClass?.[c]?.waitProbability
    const chance = own || waitProbability || 1
    if (!(mean > 0)) return NO_TIME
    if (Math.abs(waitScv - 1) < 1e-9)
      return { kind: 'wait', mean, waitProbability: chance, wait: mean / chance }
    return sometimes(chance, gamma(mean / chance, waitScv))
  }

  /** The time beyond a class's own service, or that of all classes. */
  waitingTime(k: number, c?: number): number {
    const { network, solution } = this.solved
    const { waitingTime, responseTimes } = solution.stations[k]
    if (c === undefined || waitingTime === 0) return waitingTime
    if (!network.stations[k].speedups) return Math.max(0, responseTimes[c] - network.workloads[c].service[k])
    const mean = visitorsAt(this.solved, k).reduce(
      (sum, each) => sum + each.chance * responseTimes[each.c],
      0,
    )
    return mean > 0 ? (waitingTime * responseTimes[c]) / mean : 0
  }

  wait(k: number, c?: number): TimeDistribution {
    return this.solved.network.stations[k].discipline === 'ps'
      ? NO_TIME
      : this.waitLike(k, this.waitingTime(k, c), c)
  }

  /** The part of a visit's mean that is a wait added to its service. */
  private addedWait(c: number, k: number): number {
    const station = this.solved.network.stations[k]
    if (!isShared(station)) return this.waitingTime(k, c)
    const most = this.solved.solution.stations[k].responseTimes[c]
    return station.discipline === 'ps' ? 0 : Math.min(most, this.waitingTime(k, c))
  }

  /** With `isCounted`, only what counts in its class's response time: no think time. */
  response(c: number, k: number, isCounted = false): TimeDistribution {
    const { isThink, discipline } = this.solved.network.stations[k]
    const waiting = this.addedWait(c, k)
    const wait = this.waitLike(k, waiting, c)
    if (isCounted && isThink) return wait
    const served = Math.max(0, this.solved.solution.stations[k].responseTimes[c] - waiting)
    const stretchScv = discipline === 'ps' ? this.crowding(k).stretchScv : 0
    // No job is quicker than it would be alone.
    const alone = this.solved.network.workloads[c].service[k]
    if (stretchScv > 0 && scvOf(this.shapeOf(c, k)) === 0 && served > alone)
      return inSequence([gamma(alone, 0), this.stretched(k, served - alone, stretchScv * served * served)])
    return inSequence([serviceLike(this.shapeOf(c, k), served, stretchScv), wait])
  }

  private stretched(k: number, mean: number, variance: number): TimeDistribution {
    const chance = this.crowding(k).waitProbability || 1
    const scv = chance * (1 + variance / mean / mean) - 1
    return sometimes(chance, gamma(mean / chance, within(1 / 3, scv, 1e9)))
  }

  /** Of `response`, without making it. */
  variance(c: number, k: number, isCounted = false): number {
    const { isThink, discipline } = this.solved.network.stations[k]
    const { waitProbability, waitScv, stretchScv } = this.crowding(k)
    const waiting = this.addedWait(c, k)
    const ofWait = waiting && waiting * ((waiting * (1 + waitScv)) / (waitProbability || 1) - waiting)
    if (isCounted && isThink) return ofWait
    const served = this.solved.solution.stations[k].responseTimes[c] - waiting
    const scv = scvOf(this.shapeOf(c, k))
    return ofWait + served * served * (discipline === 'ps' ? scv + stretchScv * (1 + scv) : scv)
  }
}
