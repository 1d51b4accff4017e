// Two-moment decomposition of an open network, after Whitt's Queueing Network Analyzer (QNA).
// Each stream is described by its rate and the variability of its gaps, and each station is solved alone.
// The variability that a queue meets, and its feedback, come from `upstream.ts`.
// Losses thin the streams, and blocking lengthens the service before it, until all reach a fixed point.
// Cost: O(links + servers + capacities) a sweep; two sweeps without loops or blocking.
import { ruleOf } from '../../model/lookup.js'
import { mixAt, serviceScv, type Mix } from '../../network/mix.js'
import { scvOf } from '../../network/moments.js'
import type { Network } from '../../network/network.js'
import { placeCount, stationsByPlace } from '../../network/routing-graph.js'
import { lastingRate } from '../../network/station.js'
import { downstreamOrder, entriesOf, passagesOf, streamsOf, type Passage, type Stream } from './streams.js'
import {
  departureScv,
  estimateQueue,
  paceOf,
  poolingFactor,
  variabilityOf,
  type Pace,
  type QueueEstimate,
  type Variability,
} from './two-moment.js'
import { arrivalsAt, upstreamOf, type Arrivals, type Traffic, type Upstream } from './upstream.js'

export interface StationEstimate extends QueueEstimate, Variability {
  /** The traffic offered. */
  mix: Mix
  arrivals: Arrivals
  /** Open jobs a second that are dropped. */
  dropped: number
  /** For how long one visit keeps its server after service, for want of room further on. */
  stalled: number
  /** In servers kept busy: what the station cannot turn away, stalls included. */
  firmLoad: number
}

const MAX_SWEEPS = 300
const TOLERANCE = 1e-11
/** Stations × sweeps for which queues look upstream afresh. Past it, they keep what they last saw. */
const MAX_LOOKS = 3000
/** How many places a queue looks through, in a network of up to `MAX_SMALL` stations and in a larger one. */
const MAX_REACH = { small: 32, large: 10 }
const MAX_SMALL = 100

/** Values that move toward their targets by a step which halves whenever it overshoots. */
class Damped {
  readonly values: Float64Array
  private readonly steps: Float64Array
  private readonly lastMoves: Float64Array

  constructor(size: number, start: number) {
    this.values = new Float64Array(size).fill(start)
    this.steps = new Float64Array(size).fill(1)
    this.lastMoves = new Float64Array(size)
  }

  /** Gives how far off the value was, relative to its size plus `scale`. */
  approach(at: number, target: number, scale = 0): number {
    const move = target - this.values[at]
    this.steps[at] = move * this.lastMoves[at] < 0 ? this.steps[at] / 2 : Math.min(1, this.steps[at] * 1.2)
    this.lastMoves[at] = move
    this.values[at] = this.steps[at] === 1 ? target : this.values[at] + this.steps[at] * move
    return move && Math.abs(move) / (Math.max(target, target - move) + scale)
  }
}

export class Decomposition {
  readonly passages: Passage[]
  /** By station. Absent where no open job comes. */
  readonly states: (StationEstimate | undefined)[] = []
  readonly admitted: Damped
  hasConverged = false

  private readonly into: Stream[][]
  private readonly outOf: Stream[][]
  private readonly order: number[]
  private readonly stationAt: Int32Array
  // By place.
  private readonly blockedTime: Damped
  private readonly leavingScv: Float64Array
  /** The share of the flow that comes from a station's server, and how many such servers there are. */
  private readonly heldShare: Float64Array
  private readonly holders: Float64Array

  private readonly paces: (Pace | undefined)[] = []
  private readonly upstreams: (Upstream | undefined)[] = []

  private closedThroughputs: number[] = []
  private looksUpstream = true

  constructor(private readonly network: Network) {
    const places = placeCount(network)
    this.passages = passagesOf(network)
    ;({ into: this.into, outOf: this.outOf } = streamsOf(this.passages, places))
    this.order = downstreamOrder(this.into, this.outOf)
    this.stationAt = stationsByPlace(network)
    this.admitted = new Damped(places, 1)
    this.blockedTime = new Damped(places, 0)
    this.leavingScv = new Float64Array(places).fill(1)
    this.heldShare = new Float64Array(places)
    this.holders = new Float64Array(places)
    this.converge()
  }

  /** By station, in servers kept busy: the work that cannot be turned away. */
  get firmLoads(): Float64Array {
    return Float64Array.from(this.network.stations, (_, k) => this.states[k]?.firmLoad ?? 0)
  }

  /** Moves on from the last fixed point. Closed jobs, by class, are a background that fills buffers and is never dropped. */
  converge(closedThroughputs: number[] = [], mostSweeps = MAX_SWEEPS): void {
    this.closedThroughputs = closedThroughputs
    this.hasConverged = false
    const isLossy = this.network.stations.some(({ capacity }) => capacity < Infinity)
    for (let sweep = 0; sweep < mostSweeps && !this.hasConverged; sweep++) {
      this.looksUpstream = sweep < 2 || sweep * this.network.stations.length < MAX_LOOKS
      if (isLossy || sweep === 0)
        for (const passage of this.passages) passage.entries = entriesOf(passage, this.admitted.values)
      let change = this.order.reduce((most, place) => Math.max(most, this.advance(place)), 0)
      if (isLossy)
        change = this.order.reduceRight((most, place) => Math.max(most, this.pushBack(place)), change)
      this.hasConverged = change < TOLERANCE && sweep > 0
    }
    if (!this.hasConverged) this.balanceFlows()
  }

  /** Even short of a fixed point, every job must either complete or be dropped. */
  private balanceFlows(): void {
    for (const passage of this.passages) passage.entries = entriesOf(passage, this.admitted.values)
    this.network.stations.forEach(({ nodeIndex }, k) => {
      const state = this.states[k]
      if (state) state.dropped = this.entering(nodeIndex) * (1 - this.admitted.values[nodeIndex])
    })
  }

  private flowOf({ from, parts }: Stream): number {
    const offered = parts.reduce(
      (sum, { passage, share }) => sum + passage.rate * passage.entries[from] * share,
      0,
    )
    return offered * this.admitted.values[from]
  }

  private entering(place: number): number {
    return this.passages.reduce((sum, { rate, entries }) => sum + rate * entries[place], 0)
  }

  /** The mean of a value over streams, by their flow. */
  private meanOver(
    streams: Stream[],
    valueOf: (stream: Stream, flow: number) => number,
    otherwise = 0,
  ): number {
    let [total, weighted] = [0, 0]
    for (const stream of streams) {
      const flow = this.flowOf(stream)
      total += flow
      if (flow > 0) weighted += flow * valueOf(stream, flow)
    }
    return total > 0 ? weighted / total : otherwise
  }

  private ruleAt(place: number) {
    return ruleOf(this.network.model.nodes.at(place))
  }

  /** A random split makes a stream more like a Poisson one, and taking turns makes it more regular. */
  private splitScv({ from }: Stream, flow: number): number {
    const share = flow / (this.entering(from) * this.admitted.values[from])
    const rule = this.ruleAt(from)
    if (rule === 'shortest-queue') return this.leavingScv[from]
    return share * this.leavingScv[from] + (rule === 'round-robin' ? 0 : 1 - share)
  }

  private advance(place: number): number {
    const node = this.network.model.nodes.at(place)
    const streams = this.into[place]
    if (streams.length) for (const { entries } of this.passages) entries[place] = 0
    for (const { from, parts } of streams) {
      for (const { passage, share } of parts)
        passage.entries[place] += passage.entries[from] * this.admitted.values[from] * share
    }
    const isStation = (at: number) => this.stationAt[at] >= 0
    this.heldShare[place] = this.meanOver(streams, ({ from }) => (isStation(from) ? 1 : this.heldShare[from]))
    this.holders[place] = streams.reduce(
      (sum, { from }) =>
        sum + (isStation(from) ? this.network.stations[this.stationAt[from]].servers : this.holders[from]),
      0,
    )
    const before = this.leavingScv[place]
    const merged = this.meanOver(streams, (stream, flow) => this.splitScv(stream, flow), 1)
    this.leavingScv[place] = node?.kind === 'source' ? scvOf(node.interarrival) : merged
    const change = isStation(place) ? this.solveStation(place, merged) : 0
    return Math.max(change, Math.abs(this.leavingScv[place] - before) / (1 + before))
  }

  /** What choosing the shortest queue does to a station: the factor on its wait, and the servers that it acts with. */
  private pooling(place: number, load: number): { factor: number; pooledServers: number } {
    const { stations } = this.network
    const station = stations[this.stationAt[place]]
    const queuesOf = ({ from }: Stream) =>
      this.ruleAt(from) !== 'shortest-queue' || station.isDelay || station.speedups
        ? [station]
        : this.outOf[from]
            .flatMap(({ to }) => stations[this.stationAt[to]] ?? [])
            .filter(({ isDelay }) => !isDelay)
    const serversOf = (stream: Stream) => queuesOf(stream).reduce((sum, { servers }) => sum + servers, 0)
    const factorOf = (stream: Stream) => {
      const { length } = queuesOf(stream)
      return length > 1 ? poolingFactor(station, load, length, serversOf(stream)) : 1
    }
    return {
      factor: this.meanOver(this.into[place], factorOf, 1),
      pooledServers: this.meanOver(this.into[place], serversOf, station.servers),
    }
  }

  private get traffic(): Traffic {
    return {
      passages: this.passages,
      admitted: this.admitted.values,
      ofPlace: (place) => {
        // A router takes no time, and a source heeds nothing.
        const { relaxation, scv } = this.paces[place] ?? {
          relaxation: this.into[place].length ? 0 : Infinity,
          scv: this.leavingScv[place],
        }
        return { flow: this.entering(place) * this.admitted.values[place], relaxation, scv }
      },
      ofStream: (stream) => {
        const flow = this.flowOf(stream)
        return { flow, scv: flow > 0 ? this.splitScv(stream, flow) : 1 }
      },
    }
  }

  private arrivalsAt(place: number, busy: number): Arrivals {
    const last = this.states[this.stationAt[place]]?.arrivals
    if (last && !this.looksUpstream) return last
    const reach = this.network.stations.length > MAX_SMALL ? MAX_REACH.large : MAX_REACH.small
    this.upstreams[place] ??= upstreamOf(place, this.into, (at) => this.ruleAt(at) === 'probability', reach)
    return arrivalsAt(this.upstreams[place], this.traffic, busy)
  }

  private solveStation(place: number, mergedScv: number): number {
    const { stations, workloads } = this.network
    const k = this.stationAt[place]
    const station = stations[k]
    const flows = workloads.map(({ isOpen, visits }, c) =>
      isOpen ? 0 : (this.closedThroughputs[c] ?? 0) * visits[k],
    )
    const closedLoad = flows.reduce((sum, flow, c) => sum + flow * workloads[c].service[k], 0)
    for (const { classIndex, rate, entries, repeats } of this.passages)
      flows[classIndex] = rate * entries[place] * repeats[place]
    const mix = mixAt(this.network, k, (c) => flows[c])
    const entering = this.entering(place)
    const stall = this.meanOver(this.outOf[place], ({ to }) => this.blockedTime.values[to])
    const openLoad = Math.max(0, mix.load - closedLoad) + entering * stall
    const load = openLoad + closedLoad
    const busy = Math.min(1, load / lastingRate(station))

    const loops = this.passages.reduce(
      (sum, { rate, entries, repeats }) => sum + rate * entries[place] * (repeats[place] - 1),
      0,
    )
    const loopShare = loops && Math.max(0, loops / (entering + loops))
    const stayScv = loopShare + (1 - loopShare) * serviceScv(mix)
    this.paces[place] = paceOf(station, load, mergedScv, stayScv)
    const arrivals = station.isDelay ? { scv: mergedScv, feedback: 0 } : this.arrivalsAt(place, busy)
    // A job's visits, joined by feedback with the probability p, are one service with c² = p + (1 − p)·cs².
    const joinedScv = arrivals.feedback + (1 - arrivals.feedback) * stayScv
    const { variability: unpooled, peakedness } = variabilityOf(station, busy, arrivals.scv, joinedScv)
    const { factor, pooledServers } = this.pooling(place, load)
    const variability = unpooled * factor

    const held = station.blocks ? this.heldShare[place] : 0
    const closedJobs = workloads.reduce(
      (sum, each) => sum + (!each.isOpen && each.visits[k] > 0 ? each.load : 0),
      0,
    )
    const estimate = estimateQueue(station, {
      load: openLoad * (1 - held),
      heldLoad: openLoad * held + closedLoad,
      holders: (held > 0 ? this.holders[place] : 0) + closedJobs,
      variability,
      peakedness,
      pooledServers,
    })
    const admitted = held + (1 - held) * estimate.admitted
    this.states[k] = {
      ...estimate,
      mix,
      arrivals,
      variability,
      peakedness,
      dropped: entering * (1 - held) * estimate.lost,
      stalled: mix.rate && (entering * stall) / mix.rate,
      firmLoad: station.capacity < Infinity ? openLoad * held : openLoad,
      blockedJobs: held && (estimate.blockedJobs * openLoad * held) / (openLoad * held + closedLoad || 1),
    }
    this.leavingScv[place] = departureScv(station, load, mergedScv, stayScv)
    return this.admitted.approach(place, admitted)
  }

  /** How long a job that is bound for this place waits in the server behind it. */
  private pushBack(place: number): number {
    const state = this.states[this.stationAt[place]]
    if (!state) {
      this.blockedTime.values[place] = this.meanOver(
        this.outOf[place],
        ({ to }) => this.blockedTime.values[to],
      )
      return 0
    }
    const held = this.entering(place) * this.heldShare[place]
    return this.blockedTime.approach(place, held && state.blockedJobs / held, state.mix.service)
  }
}
