// Estimated distributions of the response time, for a station and for a class from end to end.
// Which way is taken depends on the size of the model alone, so that a change of rates or servers makes no jump.
import { sumOf } from '../../base/sums.js'
import { routingGraphOf, stationsByPlace } from '../../network/routing-graph.js'
import { complex } from './complex.js'
import { EstimatedVisits } from './estimated-visits.js'
import { visitorsAt, type Solved } from './exact-visits.js'
import { constant, fitted, leastOf, NO_TIME, oneOf, type TimeDistribution } from './kinds.js'
import { reductionOf, type Arc } from './reduction.js'
import { routeVariance } from './route-variance.js'
import { transformOf } from './transforms.js'

/** Past this many pairs of a class and a station that it visits, estimates are fitted to two moments. */
const MAX_PAIRS = 60
const MAX_LINKS = 300
/** Past this many visits, the chance of leaving a loop is lost in rounding. */
const MAX_VISITS = 1e6

function smoothed(time: TimeDistribution, variance: number): TimeDistribution {
  const { mean } = time
  if (!(mean > leastOf(time) * (1 + 1e-12))) return constant(mean)
  return { kind: 'smoothed', mean, time, scv: variance / mean / mean || 1 }
}

export class Estimates {
  readonly visits: EstimatedVisits
  private readonly isSmall: boolean

  constructor(private readonly solved: Solved) {
    this.visits = new EstimatedVisits(solved)
    let pairs = 0
    for (const { visits } of solved.network.workloads)
      for (let k = 0; k < visits.length && pairs <= MAX_PAIRS; k++) if (visits[k] > 0) pairs++
    this.isSmall = pairs <= MAX_PAIRS
  }

  /** Of one visit, by one class or by any. */
  ofStation(k: number, only?: number): TimeDistribution {
    const { responseTimes } = this.solved.solution.stations[k]
    const visitors = only === undefined ? visitorsAt(this.solved, k) : [{ c: only, chance: 1 }]
    let [mean, variance] = [0, 0]
    for (const { c, chance } of visitors) mean += chance * responseTimes[c]
    for (const { c, chance } of visitors)
      variance += chance * (this.visits.variance(c, k) + (responseTimes[c] - mean) ** 2)
    if (!this.isSmall) return fitted(mean, variance / mean / mean)
    return smoothed(
      oneOf(visitors.map(({ c, chance }) => ({ chance, time: this.visits.response(c, k) }))),
      variance,
    )
  }

  /** The ways of the jobs that complete. Undefined if there are too many. */
  private alongRoutes(c: number, mean: number): TimeDistribution | undefined {
    const { network, solution } = this.solved
    const workload = network.workloads[c]
    const { starts, links } = routingGraphOf(network, workload)
    if (links.length > MAX_LINKS || sumOf(workload.path?.visits ?? workload.visits) > MAX_VISITS)
      return undefined
    const stationAt = stationsByPlace(network)
    const places = [...new Set(links.flatMap(({ from, to }) => [from, to]))]
    const [start, end] = [places.length, places.length + 1]
    const index = new Map(places.map((place, at) => [place, at]))
    const admitted = (place: number) => {
      const figures =
        workload.isOpen && stationAt[place] >= 0 ? solution.stations[stationAt[place]] : undefined
      return Math.max(1e-6, 1 - (figures?.byClass?.[c]?.lossProbability ?? figures?.lossProbability ?? 0))
    }
    const arcs: Arc[] = links.map(({ from, to, share }) => ({
      from: index.get(from) ?? start,
      to: starts[to] > 0 ? end : (index.get(to) ?? end),
      chance: from === to ? share : share * admitted(to),
    }))
    const hasWayOn = new Set(links.map(({ from }) => from))
    places.forEach((place, at) => {
      if (starts[place] > 0) arcs.push({ from: start, to: at, chance: starts[place] })
      if (!hasWayOn.has(place)) arcs.push({ from: at, to: end, chance: 1 })
    })
    const visits = places.map((place) =>
      stationAt[place] < 0 ? NO_TIME : this.visits.response(c, stationAt[place], true),
    )
    const reduction = reductionOf(arcs, visits.map(leastOf))
    const time = { kind: 'routed' as const, mean, reduction, visits, scale: 1 }
    // Losses and balancing change the visits a little, so the whole is scaled to the solver's mean. Its own mean is
    // −f′(0), by a step along the imaginary axis.
    const step = 1e-20 / mean
    const scale = (mean - reduction.least) / (-transformOf(time)(complex(0, step)).im / step)
    return scale > 0 && scale < Infinity ? { ...time, scale } : undefined
  }

  /** `mean` is the class's response time. */
  ofClass(c: number, mean: number): TimeDistribution {
    if (!(mean > 0)) return NO_TIME
    const { network, solution } = this.solved
    const workload = network.workloads[c]
    const means = new Float64Array(network.stations.length)
    let [variance, total] = [0, 0]
    for (let k = 0; k < means.length; k++) {
      const visits = workload.visits[k]
      if (visits === 0) continue
      const thinking = network.stations[k].isThink ? workload.service[k] : 0
      means[k] = Math.max(0, solution.stations[k].responseTimes[c] - thinking)
      variance += visits * this.visits.variance(c, k, true)
      total += visits * means[k]
    }
    const scv = (variance + routeVariance(network, workload, means)) / total / total
    const time = this.isSmall && this.alongRoutes(c, mean)
    return time ? smoothed(time, scv * mean * mean) : fitted(mean, scv)
  }
}
