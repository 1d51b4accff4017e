// From a tally to the figures of a result.
import type { Network } from '../network/network.js'
import { percentilesBy } from '../results/figures.js'
import { isOnRequest, type MetricRef } from '../results/metric-refs.js'
import type { ClassResult, StationResult } from '../results/result.js'
import { isPercentile, OF_CLASS, OF_STATION, OF_VISITOR, SPAN, type TallyLayout } from './tally.js'
import type { TimeRecorder } from './time-recorder.js'

export interface Figures {
  classes: Record<string, Omit<ClassResult, 'bounds'>>
  stations: Record<string, StationResult>
  metrics?: Record<string, number | null>
}

/** Areas are differences of large sums, so what should be 0 may be this share of them. */
const ROUNDING = 1e-9

const ratio = (sum: number, count: number) => (count > 0 ? Math.max(0, sum) / count : null)

function percentilesIn(tally: Float64Array, recorder: TimeRecorder | undefined) {
  const histogram = recorder?.histogramIn(tally)
  return histogram ? { percentiles: percentilesBy((chance) => histogram.quantile(chance)) } : {}
}

export function classMeans({ classes }: TallyLayout, tally: Float64Array, c: number) {
  const [span, completed] = [tally[SPAN], tally[classes[c] + OF_CLASS.completed]]
  return {
    throughput: completed / span,
    jobs: Math.max(0, tally[classes[c] + OF_CLASS.area]) / span,
    responseTime: ratio(tally[classes[c] + OF_CLASS.time], completed),
  }
}

/** The means of a station, or of class `c` there. */
function visitMeans({ stations }: Network, layout: TallyLayout, tally: Float64Array, k: number, c = -1) {
  const { isDelay, servers, discipline } = stations[k]
  const span = tally[SPAN]
  const all = (counter: number) => layout.visitCount(tally, counter, k)
  const own = (counter: number) => layout.visitCount(tally, counter, k, c)
  const shareOf = (counter: number) => (c < 0 ? 1 : (ratio(own(counter), all(counter)) ?? 0))
  const [area, done, lost, admitted] = [
    OF_VISITOR.area,
    OF_VISITOR.done,
    OF_VISITOR.lost,
    OF_VISITOR.admitted,
  ].map(own)
  const allBusy = Math.max(0, tally[layout.stations[k] + OF_STATION.busyArea])
  const busy = isDelay && c >= 0 ? area - own(OF_VISITOR.wait) : allBusy * shareOf(OF_VISITOR.work)
  const idle = discipline === 'ps' ? area - busy : (all(OF_VISITOR.area) - allBusy) * shareOf(OF_VISITOR.wait)
  const waiting = idle > ROUNDING * area ? idle : 0
  return {
    utilization: isDelay ? Math.max(0, busy) / span : Math.min(1, busy / span / servers),
    throughput: done / span,
    jobs: area / span,
    waitingJobs: waiting / span,
    responseTime: ratio(area, done),
    waitingTime: ratio(waiting, done),
    lossProbability: ratio(lost, lost + admitted) ?? 0,
    waitProbability: Math.min(1, ratio(own(OF_VISITOR.waited), admitted) ?? 0),
  }
}

function visitorFigures(
  { workloads }: Network,
  layout: TallyLayout,
  tally: Float64Array,
  k: number,
  c: number,
) {
  const stays = layout.visitCount(tally, OF_VISITOR.area, k, c)
  const completed = tally[layout.classes[c] + OF_CLASS.completed]
  const visits = ratio(layout.visitCount(tally, OF_VISITOR.done, k, c), completed) ?? workloads[c].visits[k]
  return {
    visits,
    demand: visits * workloads[c].service[k],
    jobs: stays / tally[SPAN],
    residenceTime: ratio(stays, completed),
  }
}

function stationFigures(
  network: Network,
  layout: TallyLayout,
  tally: Float64Array,
  k: number,
): StationResult {
  const classes: StationResult['classes'] = {}
  network.workloads.forEach(({ id, visits }, c) => {
    if (visits[k] > 0) classes[id] = visitorFigures(network, layout, tally, k, c)
  })
  const means = visitMeans(network, layout, tally, k)
  const [done, wait] = [OF_VISITOR.done, OF_VISITOR.wait].map((counter) =>
    layout.visitCount(tally, counter, k),
  )
  const squares = tally[layout.stations[k] + OF_STATION.waitSquared]
  const variance = means.waitingJobs && Math.max(0, squares / done - (wait / done) ** 2)
  const idle = 1 - Math.max(0, tally[layout.stations[k] + OF_STATION.usedArea]) / tally[SPAN]
  return {
    ...means,
    ...(done > 0 && network.stations[k].discipline !== 'ps' && { waitingTimeVariance: variance }),
    ...percentilesIn(tally, layout.stationTimes[k].stay),
    idleProbability: idle > ROUNDING ? idle : 0,
    classes,
  }
}

/** The jobs that came to a class or a station and have finished there or been lost. */
export function outcomesOf(layout: TallyLayout, tally: Float64Array, k: number, c: number): number {
  return k < 0
    ? tally[layout.classes[c] + OF_CLASS.completed] + tally[layout.classes[c] + OF_CLASS.lost]
    : layout.visitCount(tally, OF_VISITOR.done, k, c) + layout.visitCount(tally, OF_VISITOR.lost, k, c)
}

function requestedFigure(
  network: Network,
  layout: TallyLayout,
  tally: Float64Array,
  metric: MetricRef,
): number | null {
  const { k, c } = layout.indicesOf(metric)
  const { tail, field } = metric
  if (!tail) {
    const figures: Record<string, number | null> = {
      ...visitMeans(network, layout, tally, k, c),
      ...visitorFigures(network, layout, tally, k, c),
    }
    return figures[field]
  }
  const recorder = layout.recorderOf(metric, tail)
  if (isPercentile(tail)) return recorder.histogramIn(tally)?.quantile(tail.argument) ?? null
  const share = ratio(recorder.countWithin(tally, tail.argument), outcomesOf(layout, tally, k, c))
  return share && Math.min(1, share)
}

export function figuresOf(network: Network, layout: TallyLayout, tally: Float64Array): Figures {
  const { stations, workloads } = network
  const figures: Figures = { classes: {}, stations: {} }
  workloads.forEach(({ id, isOpen, visits }, c) => {
    const [lost, completed] = [OF_CLASS.lost, OF_CLASS.completed].map(
      (counter) => tally[layout.classes[c] + counter],
    )
    const canLose = isOpen && stations.some(({ capacity }, k) => capacity < Infinity && visits[k] > 0)
    figures.classes[id] = {
      ...classMeans(layout, tally, c),
      ...percentilesIn(tally, layout.classTimes[c]),
      ...(canLose && { lossProbability: ratio(lost, lost + completed) ?? 0 }),
    }
  })
  stations.forEach(({ id }, k) => (figures.stations[id] = stationFigures(network, layout, tally, k)))
  const requested = layout.metrics.filter(isOnRequest)
  if (requested.length)
    figures.metrics = Object.fromEntries(
      requested.map((metric) => [metric.name, requestedFigure(network, layout, tally, metric)]),
    )
  return figures
}
