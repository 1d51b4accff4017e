// From the counters of one or more steps to their means and shares.
import { sumOf } from '../../base/sums.js'
import { patienceOf, sourcesOf, timeoutOf } from '../../model/lookup.js'
import { jobRateIn } from '../../model/timeline.js'
import { canLose } from '../../network/losses.js'
import { lastingRate } from '../../network/station.js'
import { isOnRequest, pathOf, type MetricRef } from '../../results/metric-refs.js'
import {
  offeredLoad,
  type PeriodFigures,
  type StepClassResult,
  type StepRegionResult,
  type StepStationResult,
} from '../../results/timeline.js'
import { classMeans, joinMeans, outcomesOf, ratio, regionMeans, workShare } from '../figures.js'
import { ALL, isPercentile, OF_REGION, OF_STATION, OF_VISITOR, SPAN } from '../tally.js'
import type { TimelinePlan } from './plan.js'

/** Areas are differences of large sums, so what should be 0 may be this share of them. */
const ROUNDING = 1e-9

/** The steps from `from` up to `to`. */
export class Period {
  /** By class, where the sources give it. */
  private readonly arrivalRates: (number | undefined)[]
  private readonly servers: number[]

  constructor(
    private readonly plan: TimelinePlan,
    readonly from: number,
    readonly to: number,
  ) {
    const { model, network } = plan
    this.servers = network.stations.map((_, k) => plan.serversAt(k, from, to))
    this.arrivalRates = network.workloads.map(({ id, isOpen, chain }) => {
      if (!isOpen || (chain?.classes.length ?? 1) > 1) return undefined
      const sources = sourcesOf(model, id)
      return sumOf(Array.from({ length: to - from }, (_, at) => jobRateIn(sources, from + at))) / (to - from)
    })
  }

  /** `flow` counts what happened during the period, and `cohort` what happened to the jobs that arrived in it. */
  figuresOf(flow: Float64Array, cohort: Float64Array): PeriodFigures {
    const { layout, network } = this.plan
    const byId = <T>(items: { id: string }[], figures: (at: number) => T) =>
      Object.fromEntries(items.map(({ id }, at) => [id, figures(at)]))
    const joins = [...layout.joins].map(([place, counters]) => {
      const { responseTime, throughput } = joinMeans(cohort, counters, flow[SPAN])
      const figures = {
        arrivalRate: throughput,
        throughput: joinMeans(flow, counters).throughput,
        responseTime,
      }
      return [network.model.nodes[place].id, figures] as const
    })
    const asked = layout.metrics.filter(
      (metric) => isOnRequest(metric) && !(metric.tail && isPercentile(metric.tail)),
    )
    const places = layout.metrics.filter(({ isClass, group }) => !isClass && group !== 'joins')
    return {
      classes: byId(network.workloads, (c) => this.ofClass(flow, cohort, c)),
      stations: byId(network.stations, (k) => this.ofStation(flow, cohort, k)),
      ...(network.regions.length > 0 && {
        regions: byId(network.regions, (r) => this.ofRegion(flow, cohort, r)),
      }),
      ...(joins.length > 0 && { joins: Object.fromEntries(joins) }),
      ...(asked.length > 0 && {
        metrics: Object.fromEntries(
          asked.map((metric) => [metric.name, this.ofMetric(flow, cohort, metric)]),
        ),
      }),
      ...(places.length > 0 && {
        arrivals: Object.fromEntries(
          places.map((metric) => [pathOf(metric), this.arrivalsAt(flow, cohort, metric) / this.runsIn(flow)]),
        ),
      }),
    }
  }

  private arrivalsAt(flow: Float64Array, cohort: Float64Array, metric: MetricRef): number {
    const { layout, network } = this.plan
    if (metric.group) {
      const at = layout.regions[network.regions.findIndex(({ id }) => id === metric.owner)]
      return Math.max(
        flow[at + OF_REGION.asked],
        cohort[at + OF_REGION.entered] + cohort[at + OF_REGION.lost],
      )
    }
    const { k, c } = layout.indicesOf(metric)
    return (
      layout.visitCount(cohort, OF_VISITOR.admitted, k, c) + layout.visitCount(cohort, OF_VISITOR.lost, k, c)
    )
  }

  private runsIn(flow: Float64Array): number {
    return flow[SPAN] / (this.plan.stepLength * (this.to - this.from))
  }

  private ofClass(flow: Float64Array, cohort: Float64Array, c: number): StepClassResult {
    const { layout, network } = this.plan
    const workload = network.workloads[c]
    const { throughput, jobs } = classMeans(layout, flow, c)
    const { responseTime, lossProbability, attempts } = classMeans(layout, cohort, c)
    const isRetried = (workload.chain?.classes ?? [c]).some((each) =>
      timeoutOf(network.workloads[each].jobClass),
    )
    return {
      arrivalRate: this.arrivalRates[c] ?? outcomesOf(layout, cohort, ALL, c) / flow[SPAN],
      throughput,
      jobs,
      responseTime,
      ...(canLose(network, workload) && { lossProbability }),
      ...(isRetried && { attempts }),
    }
  }

  private ofStation(flow: Float64Array, cohort: Float64Array, k: number, c = ALL): StepStationResult {
    const { layout, network } = this.plan
    const station = network.stations[k]
    const { isDelay, discipline, node, speedups } = station
    const [span, servers] = [flow[SPAN], this.servers[k]]
    const during = (counter: number, of = c) => layout.visitCount(flow, counter, k, of)
    const ofArrivals = (counter: number) => layout.visitCount(cohort, counter, k, c)
    const atStation = (counter: number) => Math.max(0, flow[layout.stations[k] + counter])
    const part = workShare(layout, flow, k, c)
    const busy = atStation(OF_STATION.busyArea) * part
    const area = during(OF_VISITOR.area)
    const waiting = area - busy - atStation(OF_STATION.overtimeArea) * part
    const arrivalsOf = (of: number) => during(OF_VISITOR.admitted, of) + during(OF_VISITOR.lost, of)
    const work = sumOf(network.workloads.map(({ service }, each) => service[k] * arrivalsOf(each))) / span
    const [done, stays] = [ofArrivals(OF_VISITOR.done), ofArrivals(OF_VISITOR.area)]
    const waits = discipline === 'ps' ? stays - ofArrivals(OF_VISITOR.work) : ofArrivals(OF_VISITOR.wait)
    const shareOf = (counter: number) => ratio(ofArrivals(counter), outcomesOf(layout, cohort, k, c)) ?? 0
    return {
      ...(!isDelay && { servers, load: offeredLoad(work, speedups ? lastingRate(station) : servers) }),
      utilization: isDelay ? busy / span : servers ? Math.min(1, busy / span / servers) : Number(work > 0),
      arrivalRate: arrivalsOf(c) / span,
      throughput: during(OF_VISITOR.done) / span,
      jobs: area / span,
      waitingJobs: waiting > ROUNDING * area ? waiting / span : 0,
      ...(!isDelay && { backlog: atStation(OF_STATION.backlog) / this.runsIn(flow) }),
      responseTime: ratio(stays, done),
      waitingTime: ratio(waits > ROUNDING * stays ? waits : 0, done),
      ...(station.capacity < Infinity && { lossProbability: shareOf(OF_VISITOR.lost) }),
      ...(network.workloads.some(({ id }) => patienceOf(node, id)) && {
        abandonProbability: shareOf(OF_VISITOR.abandoned),
      }),
      waitProbability: Math.min(
        1,
        ratio(ofArrivals(OF_VISITOR.waited), ofArrivals(OF_VISITOR.admitted)) ?? 0,
      ),
      idleProbability: Math.max(0, 1 - atStation(OF_STATION.usedArea) / span),
    }
  }

  private ofRegion(flow: Float64Array, cohort: Float64Array, r: number): StepRegionResult {
    const { layout, network } = this.plan
    const { utilization, throughput, jobs, waitingJobs } = regionMeans(layout, flow, r)
    const { waitingTime, responseTime, lossProbability } = regionMeans(layout, cohort, r)
    const arrivalRate = flow[layout.regions[r] + OF_REGION.asked] / flow[SPAN]
    const held = Math.max(0, (responseTime ?? 0) - (waitingTime ?? 0))
    return {
      load: offeredLoad(arrivalRate * held, network.regions[r].limit),
      utilization,
      arrivalRate,
      throughput,
      jobs,
      waitingJobs,
      backlog: flow[layout.regions[r] + OF_REGION.backlog] / this.runsIn(flow),
      waitingTime,
      responseTime,
      ...(network.regions[r].drops && { lossProbability }),
    }
  }

  private ofMetric(flow: Float64Array, cohort: Float64Array, metric: MetricRef): number | null {
    const { layout } = this.plan
    const { k, c } = layout.indicesOf(metric)
    const { tail, field } = metric
    if (tail)
      return ratio(
        layout.recorderOf(metric, tail).countWithin(cohort, tail.argument),
        outcomesOf(layout, cohort, k, c),
      )
    const value = this.ofStation(flow, cohort, k, c)[field as 'responseTime'] as number | null | undefined
    return value === undefined ? 0 : value
  }
}
