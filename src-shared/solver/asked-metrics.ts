// The metrics that a request names and a result's classes and stations do not hold.
import { isLoss, isOnRequest, leafOf, type MetricRef, type Tail } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import { isOnlyVisitor, visitorsAt } from './distributions/exact-visits.js'
import { isWithinReach, probabilityWithin, quantileOf } from './distributions/time-distribution.js'
import { flowAt, jobsAt, residenceAt } from './solution.js'
import type { KnownTime, Times } from './times.js'

interface Figure {
  value: number | null
  isEstimate?: boolean
}

const UNDEFINED: Figure = { value: null }

/** A lost job is a miss. */
function tailFigure({ kind, argument }: Tail, { distribution, isExact }: KnownTime, loss: Figure): Figure {
  if (kind === 'percentile' || kind === 'waitPercentile')
    return {
      value: quantileOf(distribution, argument),
      isEstimate: !isExact || !isWithinReach(distribution, argument),
    }
  return {
    value: (1 - (loss.value ?? 0)) * probabilityWithin(distribution, argument),
    isEstimate: !isExact || loss.isEstimate,
  }
}

const timeFor = (times: Times, { kind }: Tail, k: number, c?: number) =>
  kind === 'percentile' || kind === 'doneWithin' ? times.ofStation(k, c) : times.ofWait(k, c)

/** In an approximate result, a stand-in is as good as the means. */
const orElse = ({ solved }: Times, known: number | undefined, standIn: () => number): Figure =>
  known === undefined ? { value: standIn(), isEstimate: solved.isExact } : { value: known }

function stationFigure(times: Times, { field, tail }: MetricRef, k: number): Figure {
  const { network, solution } = times.solved
  const { lossProbability, waitingTime, utilization, abandoning } = solution.stations[k]
  const visitors = visitorsAt(times.solved, k)
  if (!visitors.length) return UNDEFINED
  if (tail)
    return tailFigure(tail, timeFor(times, tail, k), {
      value: lossProbability + (abandoning?.probability ?? 0),
    })
  const { waitProbability, waitScv } = times.estimates.visits.crowding(k)
  if (field === 'waitProbability') {
    const known = visitors.map(({ c, chance }) => chance * (times.classVisit(c, k).waitProbability ?? NaN))
    const sum = known.reduce((total, each) => total + each)
    return orElse(times, Number.isNaN(sum) ? undefined : Math.min(1, sum), () => waitProbability)
  }
  if (field === 'waitingTimeVariance')
    return {
      value: waitingTime && waitingTime ** 2 * ((1 + waitScv) / waitProbability - 1),
      isEstimate: true,
    }
  // As if each server were idle by itself.
  const { isDelay, servers } = network.stations[k]
  return {
    value: isDelay ? Math.exp(-utilization) : Math.max(0, 1 - utilization) ** servers,
    isEstimate: true,
  }
}

function visitFigure(times: Times, { field, tail }: MetricRef, k: number, c: number): Figure {
  const { network, solution } = times.solved
  const { isOpen, load, visits, service, demand } = network.workloads[c]
  const { isDelay, servers, speedups } = network.stations[k]
  const all = solution.stations[k]
  const flow = flowAt(network, solution, c, k)
  if (field === 'visits' || field === 'demand') return { value: (field === 'visits' ? visits : demand)[k] }
  if (visits[k] === 0 || !(isOpen || load > 0)) {
    const isAmount = ['utilization', 'throughput', 'jobs', 'waitingJobs'].includes(field) || isLoss(field)
    return isAmount || (field === 'residenceTime' && (isOpen || load > 0)) ? { value: 0 } : UNDEFINED
  }
  const loss = () =>
    orElse(times, isOpen ? times.classVisit(c, k).lossProbability : 0, () => all.lossProbability)
  const abandoned = all.abandoning?.probability ?? 0
  if (tail)
    return tailFigure(tail, timeFor(times, tail, k, c), { ...loss(), value: (loss().value ?? 0) + abandoned })
  const isOnly = isOnlyVisitor(network, c, k)
  switch (field) {
    case 'throughput':
      return { value: flow }
    case 'responseTime':
      return { value: all.responseTimes[c] }
    case 'jobs':
      return { value: jobsAt(network, solution, c, k) }
    case 'abandonProbability':
      return { value: abandoned }
    case 'residenceTime':
      return { value: residenceAt(network, solution, c, k) }
    case 'lossProbability':
      return loss()
    case 'waitProbability':
      return orElse(
        times,
        times.classVisit(c, k).waitProbability,
        () => times.estimates.visits.crowding(k).waitProbability,
      )
    case 'utilization': {
      if (isOnly) return { value: all.utilization }
      if (!speedups)
        return { value: isDelay ? flow * service[k] : Math.min(1, (flow * service[k]) / servers) }
      const work = network.workloads.reduce(
        (sum, other, at) => sum + flowAt(network, solution, at, k) * other.service[k],
        0,
      )
      return orElse(times, undefined, () => work && (all.utilization * flow * service[k]) / work)
    }
    default: {
      const given = isOnly ? all.waitingTime : all.byClass?.[c]?.waitingTime
      const beyondService = () => times.estimates.visits.waitingTime(k, c)
      const wait = orElse(times, given ?? (speedups ? undefined : beyondService()), beyondService)
      const leaving = all.abandoning ? jobsAt(network, solution, c, k) - flow * all.responseTimes[c] : 0
      return field === 'waitingJobs' ? { ...wait, value: flow * (wait.value ?? 0) + leaving } : wait
    }
  }
}

function figureOf(times: Times, result: Result, metric: MetricRef): Figure {
  const { workloads, stations } = times.solved.network
  const { owner, isClass, classId, tail } = metric
  const c = workloads.findIndex(({ id }) => id === (isClass ? owner : classId))
  if (isClass) {
    const { responseTime, lossProbability = 0 } = result.classes[owner]
    return tail && responseTime !== null
      ? tailFigure(tail, times.ofClass(c), { value: lossProbability })
      : UNDEFINED
  }
  const k = stations.findIndex(({ id }) => id === owner)
  return classId ? visitFigure(times, metric, k, c) : stationFigure(times, metric, k)
}

/** Fills `metrics` and `estimatedMetrics`. */
export function addAskedMetrics(result: Result, times: Times, metrics: MetricRef[]): void {
  for (const metric of metrics) {
    // Not every method gives a station's chances and variance.
    const isLacking =
      !metric.isClass &&
      !metric.group &&
      !metric.tail &&
      !isLoss(metric.field) &&
      leafOf(result, metric) === undefined
    if (!isOnRequest(metric) && !isLacking) continue
    const { value, isEstimate } = figureOf(times, result, metric)
    if (isOnRequest(metric) && (value === null || !isEstimate))
      result.metrics = { ...result.metrics, [metric.name]: value }
    else if (value === null) continue
    else if (isEstimate) result.estimatedMetrics = { ...result.estimatedMetrics, [metric.name]: value }
    else Object.assign(result.stations[metric.owner], { [metric.field]: value })
  }
}
