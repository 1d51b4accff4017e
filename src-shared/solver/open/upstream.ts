// The variability that a queue meets, once the quicker stations before it are taken to be instantaneous.
//
// A queue's wait builds up over many service times. A lighter station passes fluctuations that slow on unchanged, so it
// can be taken out of the routing. A job that comes back through such stations alone is near-immediate feedback: it
// counts as one longer service, and not as a new arrival (Whitt and You). What is left, the sources and the slower
// stations, are the origins of the queue's arrivals.
//
// Whitt and You take out the stations that are less busy. Here a station with the relaxation time Tⱼ stays with the weight
// Tⱼ/(Tⱼ + T), where T is the queue's own. The figures are averaged over every threshold on that weight, so they do not
// jump when one load passes another.
// Cost: O(classes × places³) at worst, for the places within reach.
import type { Passage, Stream } from './streams.js'
import type { Pace } from './two-moment.js'

/** A place or a stream that jobs come from. */
export interface Origin {
  /** Jobs a second. */
  flow: number
  /** Of the gaps between them, at the time scale of a busier queue. */
  scv: number
}

export interface Upstream {
  /** The queue itself, and then the nearest places that feed it. */
  places: number[]
  /** The streams between them, which split at random. */
  inner: { stream: Stream; from: number; to: number }[]
  /** The other streams into them. */
  outer: { stream: Stream; to: number }[]
}

/** What the decomposition knows so far. */
export interface Traffic {
  passages: Passage[]
  /** By place: the share of jobs that it lets in. */
  admitted: Float64Array
  ofPlace(place: number): Origin & Pace
  ofStream(stream: Stream): Origin
}

export interface Arrivals {
  /** Of the jobs that are not feedback. */
  scv: number
  /** The probability that a job which leaves comes back near-immediately. */
  feedback: number
}

export function upstreamOf(
  place: number,
  into: Stream[][],
  splitsAtRandom: (place: number) => boolean,
  maxPlaces: number,
): Upstream {
  const index = new Map([[place, 0]])
  const [inner, outer]: [Upstream['inner'], Upstream['outer']] = [[], []]
  for (const [each, to] of index)
    for (const stream of into[each]) {
      const isRandom = splitsAtRandom(stream.from)
      if (isRandom && index.size < maxPlaces && !index.has(stream.from)) index.set(stream.from, index.size)
      const from = isRandom ? index.get(stream.from) : undefined
      if (from === undefined) outer.push({ stream, to })
      else inner.push({ stream, from, to })
    }
  return { places: [...index.keys()], inner, outer }
}

/** One class's routing among the places that are left. */
class Routing {
  /** By place: the jobs that leave it a second. */
  readonly flows: number[]
  /** Row i, column j: the probability that j is the next of those places after i, and lets the job in. */
  private readonly next: Float64Array
  private readonly size: number

  constructor(passage: Passage, { places, inner, outer }: Upstream, admitted: Float64Array) {
    const { rate, entries } = passage
    const shareOf = ({ parts }: Stream) => parts.find((part) => part.passage === passage)?.share ?? 0
    const leaving = (place: number) => rate * entries[place] * admitted[place]
    // A job that the queue itself drops is still one of its arrivals.
    const letIn = (to: number) => (to > 0 ? admitted[places[to]] : 1)
    this.size = places.length
    this.flows = [
      ...places.map(leaving),
      ...outer.map(({ stream }) => leaving(stream.from) * shareOf(stream)),
    ]
    this.next = new Float64Array(this.flows.length * this.size)
    for (const { stream, from, to } of inner) this.next[from * this.size + to] = shareOf(stream) * letIn(to)
    outer.forEach(({ to }, at) => (this.next[(this.size + at) * this.size + to] = letIn(to)))
  }

  /** Jobs a second that go from an origin to the queue without passing another. */
  flowFrom(origin: number): number {
    return this.flows[origin] * this.next[origin * this.size]
  }

  /** State reduction: P(i, j) += P(i, k)·P(k, j)/(1 − P(k, k)). */
  remove(k: number): void {
    const { next, size } = this
    const leaving = Math.max(Number.EPSILON, 1 - next[k * size + k])
    next[k * size + k] = 0
    for (let row = 0; row < next.length; row += size) {
      const through = next[row + k] / leaving
      if (through === 0) continue
      for (let j = 0; j < size; j++) next[row + j] += through * next[k * size + j]
      next[row + k] = 0
    }
    next.fill(0, k * size, (k + 1) * size)
  }
}

/**
 * An origin with the flow λⱼ, of which the share rⱼ comes to the queue, adds λⱼ·rⱼ²·(cⱼ² − 1)/λ to the c² of the λ
 * arrivals. Many thin streams merge into a nearly Poisson one, except as a busy queue sees it, so the term is divided by
 * 1 + 4(1 − ρ)²(λ/λⱼ − 1), as in QNA.
 */
function arrivalsFrom(origins: Origin[], routings: Routing[], busy: number): Arrivals {
  const flows = origins.map((_, at) => routings.reduce((sum, each) => sum + each.flowFrom(at), 0))
  const total = flows.reduce((sum, flow, at) => (at > 0 ? sum + flow : sum), 0)
  let scv = 1
  for (let at = 1; at < origins.length; at++) {
    const { flow, scv: own } = origins[at]
    if (!(flows[at] > 0 && flow > 0)) continue
    const merging = 1 + 4 * (1 - busy) ** 2 * Math.max(0, total / flow - 1)
    scv += ((flows[at] / total) * (flows[at] / flow) * (own - 1)) / merging
  }
  return { scv, feedback: flows[0] && flows[0] / (flows[0] + total) }
}

const ROUNDING = 1e-12

/** `busy` is the load on each of the queue's servers. */
export function arrivalsAt(upstream: Upstream, traffic: Traffic, busy: number): Arrivals {
  const places = upstream.places.map((place) => traffic.ofPlace(place))
  const origins = [...places, ...upstream.outer.map(({ stream }) => traffic.ofStream(stream))]
  // Among Poisson streams and exponential times, feedback changes no mean.
  if (origins.every(({ scv }) => Math.abs(scv - 1) < ROUNDING)) return { scv: 1, feedback: 0 }
  const weights = places.map(({ relaxation }) => relaxation && 1 / (1 + places[0].relaxation / relaxation))
  const routings = traffic.passages
    .filter(({ entries }) => entries[upstream.places[0]] > 0)
    .map((passage) => new Routing(passage, upstream, traffic.admitted))
  const quickestFirst = [...places.keys()]
    .filter((at) => at > 0 && weights[at] < 1)
    .sort((a, b) => weights[a] - weights[b])
  const mean = { scv: 0, feedback: 0 }
  let threshold = 0
  const averageUpTo = (weight: number) => {
    if (weight <= threshold) return
    const { scv, feedback } = arrivalsFrom(origins, routings, busy)
    mean.scv += (weight - threshold) * scv
    mean.feedback += (weight - threshold) * feedback
    threshold = weight
  }
  for (const at of quickestFirst) {
    averageUpTo(weights[at])
    for (const routing of routings) routing.remove(at)
  }
  averageUpTo(1)
  return { scv: Math.max(0, mean.scv), feedback: mean.feedback }
}
