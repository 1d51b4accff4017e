// The streams of open jobs between places, and how much of each class flows in them when some places drop jobs.
import { sumOf } from '../../base/sums.js'
import type { Network } from '../../network/network.js'
import { placeCount, routingGraphOf, type Link } from '../../network/routing-graph.js'
import { solveTraffic } from '../../network/traffic/equations.js'

/** One class's graph with its self-loops folded away: a job that loops keeps its place, so it is never dropped. */
export interface Passage {
  classIndex: number
  rate: number
  starts: Float64Array
  links: Link[]
  /** By place: the visits made for one entry. */
  repeats: Float64Array
  /** By place: entries offered for one arrival to the network. */
  entries: Float64Array
}

export interface Stream {
  from: number
  to: number
  parts: { passage: Passage; share: number }[]
}

export function passagesOf(network: Network): Passage[] {
  return network.workloads.flatMap((workload, classIndex) => {
    if (!workload.isOpen) return []
    const graph = routingGraphOf(network, workload)
    const onward = graph.links.filter(({ from, to }) => from !== to)
    const leaving = new Float64Array(placeCount(network))
    for (const { from, share } of onward) leaving[from] += share
    const links = onward.map((link) => ({ ...link, share: link.share / leaving[link.from] }))
    const repeats = leaving.map((share) => (share > 0 ? 1 / share : 1))
    return [
      {
        classIndex,
        rate: workload.load,
        starts: graph.starts,
        links,
        repeats,
        entries: graph.starts.slice(),
      },
    ]
  })
}

/** By place: the streams into it and out of it, over all classes. */
export function streamsOf(passages: Passage[], places: number): { into: Stream[][]; outOf: Stream[][] } {
  const lists = () => Array.from({ length: places }, (): Stream[] => [])
  const [into, outOf, streams] = [lists(), lists(), new Map<number, Stream>()]
  for (const passage of passages) {
    for (const { from, to, share } of passage.links) {
      let stream = streams.get(from * places + to)
      if (!stream) {
        stream = { from, to, parts: [] }
        streams.set(from * places + to, stream)
        into[to].push(stream)
        outOf[from].push(stream)
      }
      stream.parts.push({ passage, share })
    }
  }
  return { into, outOf }
}

/** The places in use, each after those that feed it wherever no loop prevents that. */
export function downstreamOrder(into: Stream[][], outOf: Stream[][]): number[] {
  const finished: number[] = []
  const tried = new Int32Array(into.length)
  const isSeen = new Uint8Array(into.length)
  const trail = [...into.keys()].filter((place) => !into[place].length && outOf[place].length)
  while (trail.length) {
    const place = trail[trail.length - 1]
    const next = outOf[place].at(tried[place]++)?.to
    if (next === undefined) finished.push(...trail.splice(-1))
    else if (!isSeen[next]++) trail.push(next)
    else isSeen[next] = 1
  }
  return finished.reverse()
}

function flowThrough(entry: Float64Array, links: Link[], leaks: Float64Array): Float64Array {
  const exit = entry.map(() => 1)
  for (const { from } of links) exit[from] = leaks[from]
  const [from, to, chance] = (['from', 'to', 'share'] as const).map((key) => links.map((link) => link[key]))
  return solveTraffic({ entry, exit, from, to, chance })
}

/** Solves the traffic equations with each place letting in its `admitted` share. */
export function entriesOf({ starts, links }: Passage, admitted: Float64Array): Float64Array {
  const thinned = links.map((link) => ({ ...link, share: link.share * admitted[link.from] }))
  return flowThrough(
    starts,
    thinned,
    admitted.map((share) => 1 - share),
  )
}

/** The share of arrivals that complete, and their visits by place, found by following them backward from the end. */
export function completionsOf({ links, entries, repeats }: Passage, admitted: Float64Array) {
  const ends = entries.slice()
  for (const { from } of links) ends[from] = 0
  const share = sumOf(ends)
  const backward = links
    .map(({ from, to, share: chance }) => ({
      from: to,
      to: from,
      share: (entries[from] * admitted[from] * chance) / entries[to],
    }))
    .filter((link) => link.share > 0)
  const passes = flowThrough(
    ends.map((flow) => flow / share || 0),
    backward,
    ends.map(() => 0),
  )
  return { share, visits: passes.map((count, place) => count * repeats[place]) }
}
