// From a tally to the figures of a result.
import type { Network } from '../network/network.js'
import { percentilesBy } from '../results/figures.js'
import type { ClassResult, StationResult } from '../results/result.js'
import { Histogram, HISTOGRAM_SIZE } from './histogram.js'
import { OF_CLASS, OF_STATION, OF_VISITOR, SPAN, type TallyLayout } from './tally.js'

export interface Figures {
  classes: Record<string, Omit<ClassResult, 'bounds'>>
  stations: Record<string, StationResult>
}

/** Areas are differences of large sums, so what should be 0 may be this share of them. */
const ROUNDING = 1e-9

const ratio = (sum: number, count: number) => (count > 0 ? Math.max(0, sum) / count : null)

export const histogramAt = (tally: Float64Array, start: number, typical: number) =>
  new Histogram(tally.subarray(start, start + HISTOGRAM_SIZE), typical)

function percentilesAt(tally: Float64Array, start: number, typical: number) {
  const histogram = start < 0 ? undefined : histogramAt(tally, start, typical)
  return histogram?.total ? { percentiles: percentilesBy((chance) => histogram.quantile(chance)) } : {}
}

export function classMeans({ classes }: TallyLayout, tally: Float64Array, c: number) {
  const [span, completed] = [tally[SPAN], tally[classes[c] + OF_CLASS.completed]]
  return {
    throughput: completed / span,
    jobs: Math.max(0, tally[classes[c] + OF_CLASS.area]) / span,
    responseTime: ratio(tally[classes[c] + OF_CLASS.time], completed),
  }
}

function stationFigures(
  { stations, workloads }: Network,
  layout: TallyLayout,
  tally: Float64Array,
  k: number,
): StationResult {
  const { isDelay, servers, discipline } = stations[k]
  const span = tally[SPAN]
  const own = (counter: keyof typeof OF_STATION) =>
    Math.max(0, tally[layout.stations[k] + OF_STATION[counter]])
  const classes: StationResult['classes'] = {}
  let [area, done] = [0, 0]
  workloads.forEach(({ id, service, visits: expected }, c) => {
    const at = layout.visitors[k * workloads.length + c]
    if (at < 0) return
    const [stays, completed] = [
      Math.max(0, tally[at + OF_VISITOR.area]),
      tally[layout.classes[c] + OF_CLASS.completed],
    ]
    const visits = ratio(tally[at + OF_VISITOR.done], completed) ?? expected[k]
    classes[id] = {
      visits,
      demand: visits * service[k],
      jobs: stays / span,
      residenceTime: ratio(stays, completed),
    }
    area += stays
    done += tally[at + OF_VISITOR.done]
  })
  const waiting = area - own('busyArea') > ROUNDING * area ? area - own('busyArea') : 0
  const variance = waiting && Math.max(0, own('waitSquared') / done - (own('wait') / done) ** 2)
  return {
    utilization: isDelay ? own('busyArea') / span : Math.min(1, own('busyArea') / span / servers),
    throughput: done / span,
    jobs: area / span,
    waitingJobs: waiting / span,
    responseTime: ratio(area, done),
    waitingTime: ratio(waiting, done),
    ...(done > 0 && discipline !== 'ps' && { waitingTimeVariance: variance }),
    ...percentilesAt(tally, layout.stationHistograms[k], layout.stationScales[k]),
    lossProbability: ratio(own('lost'), own('lost') + own('admitted')) ?? 0,
    waitProbability: ratio(own('waited'), own('admitted')) ?? 0,
    idleProbability: 1 - own('usedArea') / span > ROUNDING ? 1 - own('usedArea') / span : 0,
    classes,
  }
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
      ...percentilesAt(tally, layout.classHistograms[c], layout.classScales[c]),
      ...(canLose && { lossProbability: ratio(lost, lost + completed) ?? 0 }),
    }
  })
  stations.forEach(({ id }, k) => (figures.stations[id] = stationFigures(network, layout, tally, k)))
  return figures
}
