// An open network in which a queue gets more work than it can do has no steady state.
// The operational laws still give its demands, offered loads and bounds.
import { formatQuantity, plural } from '../base/display.js'
import type { Problem } from '../base/problems.js'
import { quoted } from '../model/lookup.js'
import { violationsOf } from '../network/assumptions.js'
import { FEATURES, type FeatureUse } from '../network/features.js'
import type { Network } from '../network/network.js'
import { lastingRate, type Station } from '../network/station.js'
import { boundsOf, highest, isOverloaded } from './bounds.js'
import { reasonsFrom } from './figures.js'
import type { Result, StationResult } from './result.js'

const NEARLY_FULL = 1 - 1e-9

function overloadWarning(
  { model, workloads }: Network,
  station: Station,
  offered: number,
  isProportional: boolean,
): Problem {
  const arrivals = workloads.reduce((total, { isOpen, load }) => total + (isOpen ? load : 0), 0)
  const rate = (value: number) => formatQuantity(value, 'rate', model)
  const limit = `It keeps up only below an arrival rate of ${rate(arrivals / offered)}, and the rate is ${rate(arrivals)}. `
  const needed = Math.floor(offered * station.servers * (1 + 1e-12)) + 1
  const servers =
    isProportional && !station.speedups ? `give it at least ${plural(needed, 'server')}` : 'add servers'
  return {
    message: `${quoted(station.node)} is saturated: it is offered ${formatQuantity(offered, 'fraction')} of what it can do, so its queue grows without end. ${isProportional ? limit : ''}Lower the rate, speed it up or ${servers}.`,
    node: station.id,
  }
}

/** `loads` is by station, in servers kept busy. */
export function saturatedResult(network: Network, loads: Float64Array, areLoadsKnown = true): Result {
  const { workloads } = network
  const isDoubtful = ({ feature }: FeatureUse) =>
    !FEATURES[feature].keepsLoads || FEATURES[feature].violates === 'routing'
  const doubts = violationsOf(network, network.features.filter(isDoubtful))
  const offeredAt = (k: number) =>
    workloads.reduce((sum, { isOpen, load, demand }) => sum + (isOpen ? load * demand[k] : 0), 0)
  const overloads: [offered: number, Problem][] = []
  const stations: Result['stations'] = {}
  network.stations.forEach((station, k) => {
    let utilization = station.isDelay ? loads[k] : loads[k] / lastingRate(station)
    // A finite buffer sheds what it cannot do, so it is never saturated by jobs that it may drop.
    if (station.capacity < Infinity)
      utilization = Math.max(utilization, Math.min(NEARLY_FULL, offeredAt(k) / lastingRate(station)))
    if (isOverloaded(station, loads[k])) {
      utilization = Math.max(1, utilization)
      overloads.push([
        utilization,
        overloadWarning(network, station, utilization, areLoadsKnown && !doubts.length),
      ])
    }
    const classes: StationResult['classes'] = {}
    for (const { id, visits, demand } of workloads) {
      if (visits[k] > 0)
        classes[id] = { visits: visits[k], demand: demand[k], jobs: null, residenceTime: null }
    }
    const unbounded = {
      throughput: null,
      jobs: null,
      waitingJobs: null,
      responseTime: null,
      waitingTime: null,
    }
    stations[station.id] = { utilization, ...unbounded, classes }
  })
  const classes: Result['classes'] = {}
  for (const workload of workloads) {
    classes[workload.id] = {
      throughput: null,
      jobs: null,
      responseTime: null,
      bounds: boundsOf(network, workload),
    }
  }
  return {
    status: 'saturated',
    exact: !doubts.length,
    method: 'Operational laws',
    reasons: reasonsFrom(doubts),
    warnings: [...overloads.sort(([a], [b]) => b - a).map(([, warning]) => warning), ...network.warnings],
    bottlenecks: highest(network.stations, ({ isDelay, id }) => (isDelay ? 0 : stations[id].utilization)),
    classes,
    stations,
  }
}
