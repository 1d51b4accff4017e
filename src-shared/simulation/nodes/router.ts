// Walks a job from one place, through routers, to its next station or out of the system.
import { ModelError } from '../../base/problems.js'
import { quoted, ruleOf } from '../../model/lookup.js'
import type { RoutingRule } from '../../model/schema.js'
import { stationsByPlace, type Link } from '../../network/routing-graph.js'
import { Engine } from '../engine.js'
import { NONE } from '../kernel/jobs.js'
import { RandomStream, UNIFORM } from '../kernel/random.js'

export const MAX_WALK = 1e7

/** One place, as one class meets it. */
interface Junction {
  place: number
  /** The index of the station that stands there. */
  station: number
  /** 1 if a job completes on reaching it. */
  laps: number
  endsWalk: boolean
  rule: RoutingRule
  /** The ways on. There is none where jobs leave. */
  targets: Junction[]
  /** By way: the probability of it or one before it. */
  cumulative: Float64Array
  uniforms: RandomStream
  lastTurn: number
  /** Where the counts of its ways lie in a tally, if one of them is rare. */
  counters: number
  /** By way and controlled station: the work that taking it brings there, beyond the mean. Absent if all are 0. */
  surprises: Float64Array | undefined
}

function surprisesOf(ways: Link[], workAhead: Float64Array[]): Float64Array | undefined {
  const means = workAhead.map((work) => ways.reduce((sum, { to, share }) => sum + share * work[to], 0))
  const surprises = ways.flatMap(({ to }) => workAhead.map((work, at) => work[to] - means[at]))
  return surprises.some((surprise) => Math.abs(surprise) > 1e-9) ? Float64Array.from(surprises) : undefined
}

/** By place. It has holes for those that the class never reaches. */
function junctionsOf({ network, kernel, layout }: Engine, c: number, stationAt: Int32Array): Junction[] {
  const workload = network.workloads[c]
  const { starts, ways } = layout.flows[c]
  const endsCycle = (place: number) => !workload.isOpen && starts[place] > 0
  const workAhead = layout.controlled.map((controlled) =>
    controlled.workAhead[c].map((work, place) => (endsCycle(place) ? 0 : work)),
  )
  const junctions: Junction[] = []
  const junctionAt = (place: number): Junction => {
    const node = network.model.nodes.at(place)
    const cumulative = Float64Array.from(ways[place], ({ share }) => share)
    for (let way = 1; way < cumulative.length; way++) cumulative[way] += cumulative[way - 1]
    const isExit = !ways[place].length
    return {
      place,
      station: stationAt[place],
      laps: Number(isExit || endsCycle(place)),
      endsWalk: isExit || stationAt[place] !== NONE,
      rule: ruleOf(workload.path && node),
      targets: [],
      cumulative,
      uniforms: kernel.stream(UNIFORM, 'routing', node?.id ?? place, workload.id),
      lastTurn: 0,
      counters: layout.rareJunctions[c].get(place) ?? NONE,
      surprises: surprisesOf(ways[place], workAhead),
    }
  }
  const reached = new Set(ways.flat().flatMap(({ from, to }) => [from, to]))
  for (const place of reached) junctions[place] = junctionAt(place)
  for (const place of reached) junctions[place].targets = ways[place].map(({ to }) => junctions[to])
  return junctions
}

export class Router {
  /** If set, the places of each walk are added to it. */
  trail: number[] | undefined
  /** By class and place. */
  private readonly junctions: Junction[][]

  constructor(private readonly engine: Engine) {
    const stationAt = stationsByPlace(engine.network)
    this.junctions = engine.network.workloads.map((_, c) => junctionsOf(engine, c, stationAt))
  }

  /** Sets the job's next station, and the times that it passes its class's reference on the way. */
  walk(job: number, origin: number): void {
    const { jobs } = this.engine.kernel
    let junction = this.junctions[jobs.classOf[job]][origin]
    let laps = 0
    this.trail?.push(origin)
    for (let steps = 1; ; steps++) {
      const { targets } = junction
      junction = targets[targets.length > 1 ? this.choose(junction, origin) : 0]
      this.trail?.push(junction.place)
      laps += junction.laps
      if (junction.endsWalk) break
      if (steps === MAX_WALK) throw this.endlessWalk(jobs.classOf[job], origin)
    }
    jobs.next[job] = junction.station
    jobs.laps[job] = laps
  }

  /** The place that a job of class `c` goes to next, once it has left this one. */
  step(c: number, place: number): number {
    const junction = this.junctions[c][place]
    return junction.targets[junction.targets.length > 1 ? this.choose(junction, NONE) : 0].place
  }

  private choose(junction: Junction, origin: number): number {
    switch (junction.rule) {
      case 'probability':
        return this.byProbability(junction)
      case 'round-robin':
        junction.lastTurn = (junction.lastTurn + 1) % junction.targets.length
        return junction.lastTurn
      case 'shortest-queue':
        return this.shortest(junction, origin)
    }
  }

  /** The first way whose cumulative probability reaches a uniform number, found by halving. */
  private byProbability({ cumulative, uniforms, counters, surprises }: Junction): number {
    const drawn = uniforms.next()
    let way = 0
    for (let count = cumulative.length; count > 1; count -= count >> 1)
      way += (count >> 1) * +(cumulative[way + (count >> 1) - 1] < drawn)
    const { kernel, controlled } = this.engine
    if (counters >= 0) kernel.tally[counters + way]++
    if (surprises === undefined) return way
    for (let at = 0; at < controlled.length; at++) {
      const station = controlled[at]
      const surprise = surprises[way * controlled.length + at]
      station.surprises += surprise
      station.weightedSurprises += surprise * station.present
    }
    return way
  }

  /** Each of t tied queues takes over with probability 1/t, which makes them equally likely. Only a station has a length. */
  private shortest({ targets, uniforms }: Junction, origin: number): number {
    let best = 0
    let least = Infinity
    let ties = 0
    for (let way = 0; way < targets.length; way++) {
      const { station, place } = targets[way]
      const length = station === NONE ? 0 : this.engine.stations[station].present - Number(place === origin)
      if (length > least) continue
      ties = length < least ? 1 : ties + 1
      least = length
      if (ties === 1 || uniforms.next() * ties < 1) best = way
    }
    return best
  }

  endlessWalk(c: number, origin: number): ModelError {
    const { model, workloads } = this.engine.network
    const node = model.nodes.at(origin) ?? workloads[c].jobClass
    const message = `After ${quoted(node)}, a job goes round routers without end. Check their loops and rules.`
    return new ModelError([{ message, node: node.id }])
  }
}
