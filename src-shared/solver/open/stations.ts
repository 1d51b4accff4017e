// Exact figures for one station on its own, under Poisson arrivals.
import { sumOf } from '../../base/sums.js'
import { isAlike, isMemoryless, serviceScv, type Mix } from '../../network/mix.js'
import { thirdMomentOf } from '../../network/moments.js'
import { lastingRate, rateWith, settlesAt, type Capability, type Station } from '../../network/station.js'
import { birthDeath, meanAbove, poisson, probabilityOfAtLeast, type Occupancy } from '../birth-death.js'
import {
  distributionOfShape,
  inSequence,
  NO_TIME,
  oneOf,
  sometimes,
  type Choice,
  type TimeDistribution,
} from '../distributions/kinds.js'
import { mg1Occupancy } from '../distributions/mg1-jobs.js'
import {
  fcfsResponse,
  fcfsWait,
  fcfsWaitVariance,
  foundOnArrival,
  probabilityOfWaiting,
} from '../distributions/visit-times.js'
import { responseTimesAt, type StationSolution } from '../solution.js'
import { formulaFor, type StationFormula } from './exactness.js'

export interface Setting {
  station: Station
  mix: Mix
  /** By class. */
  services: number[]
  wantsOccupancy: boolean
  /** With feedback, a job finds what a Poisson arrival would, but later arrivals are not Poisson. */
  isInLoop: () => boolean
}

/** Past this many jobs, listing the chance of each number is of no use. */
const MAX_LISTED = 1e6

/** The distribution of the service time itself, if the classes share one. */
export function serviceDistribution(mix: Mix): TimeDistribution | undefined {
  return mix.parts.length && isAlike(mix) ? distributionOfShape(mix.parts[0].shape, mix.service) : undefined
}

/** M/G/∞. */
export function solveDelay({ mix, services, wantsOccupancy }: Omit<Setting, 'isInLoop'>): StationSolution {
  return {
    utilization: mix.load,
    responseTimes: services,
    waitingTime: 0,
    lossProbability: 0,
    waitProbability: 0,
    idleProbability: Math.exp(-mix.load),
    waitingTimeVariance: 0,
    distribution: serviceDistribution(mix),
    waitDistribution: NO_TIME,
    occupancy: wantsOccupancy && mix.load < MAX_LISTED ? poisson(mix.load) : undefined,
  }
}

export function markovOccupancy(station: Capability, load: number, capacity = Infinity): Occupancy {
  const ratioAt = (n: number) => load / rateWith(station, n)
  return capacity < Infinity
    ? birthDeath(capacity, ratioAt)
    : birthDeath(settlesAt(station), ratioAt, load / lastingRate(station))
}

/** The orders share a mean wait. Its second moment grows by 1/(1−ρ) under LCFS and 1/(1−ρ/2) at random. */
function waitVariance({ station, isInLoop }: Setting, busy: number, mean: number, fcfsSquare: number) {
  const { discipline } = station
  if (discipline === 'ps' || (discipline !== 'fcfs' && isInLoop())) return undefined
  const growth = discipline === 'lcfs' ? 1 / (1 - busy) : discipline === 'random' ? 1 / (1 - busy / 2) : 1
  return Math.max(0, fcfsSquare * growth - mean * mean)
}

/** M/M/m/K with a finite K, and M/G/m/m. */
function solveFinite(setting: Setting): StationSolution {
  const { station, mix, services } = setting
  const { servers, capacity, speedups, discipline } = station
  const occupancy = markovOccupancy(station, mix.load, capacity)
  const admitted = sumOf(occupancy.head.subarray(0, capacity))
  const found = foundOnArrival(station, occupancy)
  const flow = mix.rate * admitted
  const utilization = speedups
    ? probabilityOfAtLeast(occupancy, 1)
    : Math.min(1, (mix.load * admitted) / servers)
  const waitingTime = meanAbove(occupancy, servers) / flow
  const solution: StationSolution = {
    utilization,
    responseTimes: responseTimesAt(
      station,
      services,
      mix,
      speedups ? utilization / flow : mix.service,
      waitingTime,
    ),
    waitingTime,
    lossProbability: occupancy.head[capacity],
    waitProbability: probabilityOfWaiting(station, found),
    idleProbability: occupancy.head[0],
    occupancy: setting.wantsOccupancy ? occupancy : undefined,
  }
  if (speedups) return solution
  if (capacity === servers)
    return {
      ...solution,
      waitingTimeVariance: 0,
      distribution: serviceDistribution(mix),
      waitDistribution: NO_TIME,
    }
  if (discipline !== 'fcfs') return solution
  return {
    ...solution,
    waitingTimeVariance: fcfsWaitVariance(station, found, mix.service),
    distribution: fcfsResponse(station, found, mix.service),
    waitDistribution: fcfsWait(station, found, mix.service),
  }
}

function solveLoadDependent({ station, mix, services, wantsOccupancy }: Setting): StationSolution {
  const occupancy = markovOccupancy(station, mix.load)
  const utilization = probabilityOfAtLeast(occupancy, 1)
  const waitingTime = meanAbove(occupancy, 1) / mix.rate
  return {
    utilization,
    responseTimes: responseTimesAt(station, services, mix, utilization / mix.rate, waitingTime),
    waitingTime,
    lossProbability: 0,
    waitProbability: utilization,
    idleProbability: occupancy.head[0],
    occupancy: wantsOccupancy ? occupancy : undefined,
  }
}

/** While all m servers are busy, the queue moves as that of M/M/1 with a server m times as fast. */
function poolTimes(
  { station: { servers, discipline }, mix, isInLoop }: Setting,
  waitProbability: number,
  wait: number,
): Pick<StationSolution, 'distribution' | 'waitDistribution'> {
  const { service } = mix
  const mean = service + waitProbability * wait
  const load = mix.load / servers
  if (discipline === 'fcfs')
    return {
      distribution:
        servers > 1 ? { kind: 'pool', mean, service, waitProbability, wait } : { kind: 'exponential', mean },
      waitDistribution: { kind: 'wait', mean: waitProbability * wait, waitProbability, wait },
    }
  // In the other orders, a job's time depends on those that arrive after it.
  if (discipline === 'ps')
    return servers === 1 && isMemoryless(mix) && !isInLoop()
      ? { distribution: { kind: 'shared', mean, load } }
      : {}
  if (isInLoop()) return {}
  const kind = discipline === 'lcfs' ? 'busyPeriod' : 'shared'
  const waitDistribution = sometimes(waitProbability, { kind, mean: wait, load })
  return {
    waitDistribution,
    distribution: inSequence([waitDistribution, { kind: 'exponential', mean: service }]),
  }
}

/** M/M/m by Erlang's C formula. Under processor sharing the means hold for any shape. */
function solvePool(setting: Setting): StationSolution {
  const { station, mix, services, wantsOccupancy } = setting
  const { servers } = station
  const { load, service } = mix
  const occupancy = servers > 1 || wantsOccupancy ? markovOccupancy(station, load) : undefined
  const waitProbability = occupancy ? probabilityOfAtLeast(occupancy, servers) : load
  const wait = service / (servers - load)
  const waitingTime = waitProbability * wait
  const { distribution, waitDistribution } = poolTimes(setting, waitProbability, wait)
  return {
    utilization: load / servers,
    responseTimes: responseTimesAt(station, services, mix, service, waitingTime),
    waitingTime,
    lossProbability: 0,
    waitProbability: waitProbability,
    idleProbability: occupancy ? occupancy.head[0] : 1 - load,
    waitingTimeVariance: waitVariance(setting, load / servers, waitingTime, 2 * waitingTime * wait),
    distribution,
    waitDistribution,
    isFoundSteady: true,
    occupancy: wantsOccupancy ? occupancy : undefined,
  }
}

function mg1Times(mix: Mix, mean: number): Pick<StationSolution, 'distribution' | 'waitDistribution'> {
  const choices = (isAlike(mix) ? mix.parts.slice(0, 1) : mix.parts).map((part) => ({
    chance: part.share,
    time: distributionOfShape(part.shape, part.mean),
  }))
  if (!choices.every((choice): choice is Choice => !!choice.time)) return {}
  const service = oneOf(choices)
  const waitDistribution: TimeDistribution = { kind: 'mg1Wait', mean, service, load: mix.load }
  return { waitDistribution, distribution: inSequence([waitDistribution, service]) }
}

/** M/G/1 by the formulas of Pollaczek and Khinchine, and of Takács for the wait's second moment. */
function solveGeneral(setting: Setting): StationSolution {
  const { station, mix, services } = setting
  const { rate, load, service, parts } = mix
  const waitingTime = (load * service * (1 + serviceScv(mix))) / (2 * (1 - load))
  const cube = parts.reduce(
    (sum, { share, mean, shape }) => sum + share * mean ** 3 * (thirdMomentOf(shape) ?? NaN),
    0,
  )
  const square = 2 * waitingTime ** 2 + (rate * cube) / (3 * (1 - load))
  return {
    utilization: load,
    responseTimes: services.map((own) => own + waitingTime),
    waitingTime,
    lossProbability: 0,
    waitProbability: load,
    idleProbability: 1 - load,
    waitingTimeVariance: Number.isNaN(cube) ? undefined : waitVariance(setting, load, waitingTime, square),
    ...(station.discipline === 'fcfs' && mg1Times(mix, waitingTime)),
    occupancy: setting.wantsOccupancy ? mg1Occupancy(mix) : undefined,
  }
}

/** What a lone job would meet. */
function solveUnloaded(setting: Setting): StationSolution {
  const { station, mix, services } = setting
  const alone = rateWith(station, 1)
  const distribution =
    mix.parts.length && isAlike(mix)
      ? distributionOfShape(mix.parts[0].shape, mix.service / alone)
      : undefined
  return { ...solveDelay(setting), responseTimes: services.map((own) => own / alone), distribution }
}

const FORMULAS: Record<StationFormula, (setting: Setting) => StationSolution> = {
  delay: solveDelay,
  finite: solveFinite,
  loadDependent: solveLoadDependent,
  pool: solvePool,
  general: solveGeneral,
}

/** For a station that has a formula and is not overloaded. */
export function solveStation(setting: Setting): StationSolution {
  const { station, mix } = setting
  const isUnloaded = mix.load === 0 && !station.isDelay
  const solution = (isUnloaded ? solveUnloaded : FORMULAS[formulaFor(station, mix) ?? 'general'])(setting)
  solution.isFoundSteady = true
  return solution
}
