// Walks a job from one place, through routers, to its next station or out of the system.
import { ModelError } from '../../base/problems.js'
import { quoted, ruleOf } from '../../model/lookup.js'
import type { RoutingRule } from '../../model/schema.js'
import { routingGraphOf, stationsByPlace, type Link } from '../../network/routing-graph.js'
import { Engine } from '../engine.js'
import { NONE } from '../kernel/jobs.js'
import { RandomStream, UNIFORM } from '../kernel/random.js'

const MAX_WALK = 1e7

/** The ways on from one place, for one class. */
interface Junction {
  rule: RoutingRule
  targets: Int32Array
  /** By way: the probability of it or one before it. */
  cumulative: Float64Array
  uniforms: RandomStream
  lastTurn: number
}

export class Router {
  /** If set, the places of each walk are added to it. */
  trail: number[] | undefined
  private readonly stationAt: Int32Array
  /** By class: the place at which a closed one completes. */
  private readonly references: number[] = []
  /** By class and place. There is none where jobs leave. */
  private readonly junctions: (Junction | undefined)[][]

  constructor(private readonly engine: Engine) {
    const { network, kernel } = engine
    this.stationAt = stationsByPlace(network)
    this.junctions = network.workloads.map((workload) => {
      const { starts, links } = routingGraphOf(network, workload)
      this.references.push(workload.isOpen ? NONE : starts.indexOf(1))
      const ways = Array.from(starts, (): Link[] => [])
      for (const link of links) ways[link.from].push(link)
      return ways.map((out, place) => {
        if (!out.length) return undefined
        const node = network.model.nodes.at(place)
        const cumulative = Float64Array.from(out, ({ share }) => share)
        for (let way = 1; way < out.length; way++) cumulative[way] += cumulative[way - 1]
        return {
          rule: ruleOf(workload.path && node),
          targets: Int32Array.from(out, ({ to }) => to),
          cumulative,
          uniforms: kernel.stream(UNIFORM, 'routing', node?.id ?? place, workload.id),
          lastTurn: 0,
        }
      })
    })
  }

  /** Sets the job's next station, and the times that it passes its class's reference on the way. */
  walk(job: number, origin: number): void {
    const { jobs } = this.engine.kernel
    const c = jobs.classOf[job]
    let place = origin
    jobs.laps[job] = 0
    for (let steps = 0; steps < MAX_WALK; steps++) {
      this.trail?.push(place)
      const junction = this.junctions[c][place]
      if (!junction) {
        jobs.next[job] = NONE
        jobs.laps[job] = 1
        return
      }
      place = junction.targets[junction.targets.length > 1 ? this.choose(junction, origin) : 0]
      if (place === this.references[c]) jobs.laps[job]++
      if (this.stationAt[place] === NONE) continue
      this.trail?.push(place)
      jobs.next[job] = this.stationAt[place]
      return
    }
    throw this.endlessWalk(c, origin)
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
  private byProbability({ cumulative, uniforms }: Junction): number {
    const drawn = uniforms.next()
    let first = 0
    for (let count = cumulative.length; count > 1; count -= count >> 1)
      first += (count >> 1) * Number(cumulative[first + (count >> 1) - 1] < drawn)
    return first
  }

  /** Each of t tied queues takes over with probability 1/t, which makes them equally likely. Only a station has a length. */
  private shortest({ targets, uniforms }: Junction, origin: number): number {
    let best = 0
    let least = Infinity
    let ties = 0
    for (let way = 0; way < targets.length; way++) {
      const k = this.stationAt[targets[way]]
      const length = k === NONE ? 0 : this.engine.stations[k].present - Number(targets[way] === origin)
      if (length > least) continue
      ties = length < least ? 1 : ties + 1
      least = length
      if (ties === 1 || uniforms.next() * ties < 1) best = way
    }
    return best
  }

  private endlessWalk(c: number, origin: number): ModelError {
    const { model, workloads } = this.engine.network
    const node = model.nodes.at(origin) ?? workloads[c].jobClass
    const message = `After ${quoted(node)}, a job goes round routers without end. Check their loops and rules.`
    return new ModelError([{ message, node: node.id }])
  }
}
