// The traffic at one station, with its classes merged.
import { serviceOf } from '../model/lookup.js'
import type { Shape } from '../model/schema.js'
import { isExponential, scvOf } from './moments.js'
import type { Network } from './network.js'
import type { Station } from './station.js'

export interface Part {
  /** Of the visits. */
  share: number
  mean: number
  shape: Shape | undefined
}

export interface Mix {
  /** Visits offered a second. */
  rate: number
  /** Mean service time. */
  service: number
  /** rate × service: the servers that the traffic would keep busy. */
  load: number
  parts: Part[]
}

/** `flowOf` gives each class's visits a second. Where nothing flows, the classes count by their visits. */
export function mixAt({ stations, workloads }: Network, k: number, flowOf: (c: number) => number): Mix {
  let [rate, visitCount, service] = [0, 0, 0]
  for (let c = 0; c < workloads.length; c++) {
    rate += flowOf(c)
    visitCount += workloads[c].visits[k]
  }
  const parts: Part[] = []
  for (let c = 0; c < workloads.length; c++) {
    const { id, visits, service: means } = workloads[c]
    const share = rate > 0 ? flowOf(c) / rate : visits[k] / visitCount
    if (!(share > 0)) continue
    parts.push({ share, mean: means[k], shape: serviceOf(stations[k].node, id) })
    service += share * means[k]
  }
  return { rate, service, load: rate * service, parts }
}

/** The squared coefficient of variation of the service time of a visit, whatever its class. */
export function serviceScv({ service, parts }: Mix): number {
  if (service === 0) return 1
  return parts.reduce(
    (sum, { share, mean, shape }) =>
      sum + share * ((mean / service) ** 2 * scvOf(shape) + (mean / service - 1) ** 2),
    0,
  )
}

/** Means that differ by less than this differ by rounding. */
const SAME = 1e-12

export function hasOneMean({ parts }: Mix): boolean {
  return parts.every(({ mean }) => Math.abs(mean - parts[0].mean) <= SAME * mean)
}

export function isMemoryless(mix: Mix): boolean {
  return mix.service === 0 || (hasOneMean(mix) && mix.parts.every(({ shape }) => isExponential(shape)))
}

/** Whether every class draws its service time from one distribution. */
export function isAlike(mix: Mix): boolean {
  const written = ({ shape }: Part) => JSON.stringify({ ...shape, mean: undefined })
  return (
    mix.parts.length < 2 ||
    isMemoryless(mix) ||
    (hasOneMean(mix) && mix.parts.every((part) => written(part) === written(mix.parts[0])))
  )
}

/** The classes that can be at a station, counted by their visits. */
export function possibleMix(network: Network, k: number): Mix {
  const { workloads } = network
  return mixAt(network, k, (c) => (workloads[c].isOpen || workloads[c].load > 0 ? workloads[c].visits[k] : 0))
}

/** Whether a birth-death process gives the number of jobs present, as it does for exponential service. */
export function isMarkovian(station: Station, mix: Mix): boolean {
  const neverWaits = Math.min(station.capacity, station.mostJobs) <= station.servers
  return neverWaits || station.discipline === 'ps' || isMemoryless(mix)
}
