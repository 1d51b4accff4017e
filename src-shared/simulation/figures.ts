// From the counters of a tally to means and shares. `k` is a station and `c` a class; either is ALL for all of them.
import { sumOf } from '../base/sums.js'
import { ALL, OF_CLASS, OF_JOIN, OF_REGION, OF_STATION, OF_VISITOR, SPAN, type TallyLayout } from './tally.js'

/** Areas are differences of large sums, so what should be 0 may be this share of them. */
const ROUNDING = 1e-9

export const ratio = (sum: number, count: number) => (count > 0 ? Math.max(0, sum) / count : null)

export function classMeans({ classes }: TallyLayout, tally: Float64Array, c: number) {
  const completed = tally[classes[c] + OF_CLASS.completed]
  const lost = tally[classes[c] + OF_CLASS.lost]
  return {
    throughput: completed / tally[SPAN],
    jobs: Math.max(0, tally[classes[c] + OF_CLASS.area]) / tally[SPAN],
    responseTime: ratio(tally[classes[c] + OF_CLASS.time], completed),
    lossProbability: ratio(lost, lost + completed) ?? 0,
    attempts: 1 + (ratio(tally[classes[c] + OF_CLASS.retries], lost + completed) ?? 0),
  }
}

/** The work that a station has done, also on the jobs that were cancelled in service. */
const workDone = (layout: TallyLayout, tally: Float64Array, k: number, c = ALL) =>
  layout.visitCount(tally, OF_VISITOR.work, k, c) + layout.visitCount(tally, OF_VISITOR.forfeitedWork, k, c)

/** A class's share of a station's work. */
export const workShare = (layout: TallyLayout, tally: Float64Array, k: number, c: number) =>
  c === ALL ? 1 : (ratio(workDone(layout, tally, k, c), workDone(layout, tally, k)) ?? 0)

/** The servers' time is shared among classes by their work, and the waiting by their waits. */
export function visitMeans(layout: TallyLayout, tally: Float64Array, k: number, c = ALL) {
  const { isDelay, servers, discipline } = layout.network.stations[k]
  const span = tally[SPAN]
  const all = (counter: number) => layout.visitCount(tally, counter, k)
  const own = (counter: number) => layout.visitCount(tally, counter, k, c)
  const area = own(OF_VISITOR.area)
  const done = own(OF_VISITOR.done)
  const lost = own(OF_VISITOR.lost)
  const admitted = own(OF_VISITOR.admitted)
  const allBusy = Math.max(0, tally[layout.stations[k] + OF_STATION.busyArea])
  const busy = allBusy * workShare(layout, tally, k, c)
  const queued = (count: typeof own) => count(OF_VISITOR.wait) + count(OF_VISITOR.forfeitedWait)
  const shareOfQueue = c === ALL ? 1 : (ratio(queued(own), queued(all)) ?? 0)
  const unserved = discipline === 'ps' ? area - busy : (all(OF_VISITOR.area) - allBusy) * shareOfQueue
  const waiting = unserved > ROUNDING * area ? unserved : 0
  // The times are those of the jobs that are served, and the counts those of all.
  const stays = area - own(OF_VISITOR.forfeited)
  const servedWaits = discipline === 'ps' ? stays - own(OF_VISITOR.work) : own(OF_VISITOR.wait)
  return {
    utilization: isDelay ? busy / span : Math.min(1, busy / span / servers),
    throughput: done / span,
    jobs: area / span,
    waitingJobs: waiting / span,
    responseTime: ratio(stays, done),
    waitingTime: ratio(all(OF_VISITOR.withdrawn) > 0 ? servedWaits : waiting, done),
    lossProbability: ratio(lost, lost + admitted) ?? 0,
    abandonProbability: Math.min(1, ratio(own(OF_VISITOR.abandoned), lost + admitted) ?? 0),
    waitProbability: Math.min(1, ratio(own(OF_VISITOR.waited), admitted) ?? 0),
  }
}

export function stationMeans(layout: TallyLayout, tally: Float64Array, k: number) {
  const means = visitMeans(layout, tally, k)
  const done = layout.visitCount(tally, OF_VISITOR.done, k)
  const meanWait = layout.visitCount(tally, OF_VISITOR.wait, k) / done
  const meanSquare = tally[layout.stations[k] + OF_STATION.waitSquared] / done
  const idle = 1 - Math.max(0, tally[layout.stations[k] + OF_STATION.usedArea]) / tally[SPAN]
  const hasVariance = done > 0 && layout.network.stations[k].discipline !== 'ps'
  return {
    ...means,
    ...(hasVariance && { waitingTimeVariance: means.waitingJobs && Math.max(0, meanSquare - meanWait ** 2) }),
    idleProbability: idle > ROUNDING ? idle : 0,
  }
}

/** Over all of a job's visits. */
export function residenceMeans(layout: TallyLayout, tally: Float64Array, k: number, c: number) {
  const { visits: expected, service, chain } = layout.network.workloads[c]
  const area = layout.visitCount(tally, OF_VISITOR.area, k, c)
  const completed = sumOf(
    (chain?.classes ?? [c]).map((each) => tally[layout.classes[each] + OF_CLASS.completed]),
  )
  const visits = ratio(layout.visitCount(tally, OF_VISITOR.done, k, c), completed) ?? expected[k]
  return {
    visits,
    demand: visits * service[k],
    jobs: area / tally[SPAN],
    residenceTime: ratio(area, completed),
  }
}

/** The jobs that came to a class or a station and have finished there or been lost. */
export function outcomesOf(layout: TallyLayout, tally: Float64Array, k: number, c: number): number {
  return k === ALL
    ? tally[layout.classes[c] + OF_CLASS.completed] + tally[layout.classes[c] + OF_CLASS.lost]
    : sumOf(
        [OF_VISITOR.done, OF_VISITOR.lost, OF_VISITOR.withdrawn].map((at) =>
          layout.visitCount(tally, at, k, c),
        ),
      )
}

export function regionMeans({ regions, network }: TallyLayout, tally: Float64Array, r: number) {
  const count = (counter: number) => Math.max(0, tally[regions[r] + counter])
  const span = tally[SPAN]
  const waiting = count(OF_REGION.waitingArea)
  return {
    utilization: Math.min(1, count(OF_REGION.area) / span / network.regions[r].limit),
    throughput: count(OF_REGION.done) / span,
    jobs: count(OF_REGION.area) / span,
    waitingJobs: waiting > ROUNDING * count(OF_REGION.area) ? waiting / span : 0,
    waitingTime: ratio(count(OF_REGION.wait), count(OF_REGION.entered)),
    responseTime: ratio(count(OF_REGION.time), count(OF_REGION.done)),
    lossProbability: ratio(count(OF_REGION.lost), count(OF_REGION.lost) + count(OF_REGION.entered)) ?? 0,
  }
}

/** `counters` says where the join's lie. */
export function joinMeans(tally: Float64Array, counters: number, span = tally[SPAN]) {
  const done = Math.max(0, tally[counters + OF_JOIN.done])
  return { throughput: done / span, responseTime: ratio(tally[counters + OF_JOIN.time], done) }
}
