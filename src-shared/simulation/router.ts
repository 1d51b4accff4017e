// Walks a job from one place, through routers, to its next station or out of the system.
import { quoted, ruleOf } from '../model/lookup.js'
import { ModelError } from '../model/problems.js'
import { courseOf, placeCount, stationsByPlace } from '../solver/course.js'
import type { Network } from '../solver/network.js'
import type { Random } from './random.js'

export const GONE = -1
const [BY_CHANCE, IN_TURN, TO_SHORTEST] = [0, 1, 2]
const LONGEST_WALK = 1e7

export class Router {
  /** How often the last walk passed its class's reference. */
  laps = 0
  /** If set, the places of each walk are added to it. */
  trail: number[] | undefined
  /** By class: the place at which a closed one completes. */
  readonly references: Int32Array
  readonly stationAt: Int32Array

  private readonly places: number
  /** By class × place: where its links begin among `targets`. */
  private readonly first: Int32Array
  private readonly rules: Uint8Array
  private readonly turns: Int32Array
  private readonly targets: Int32Array
  private readonly cumulative: Float64Array

  constructor(
    private readonly network: Network,
    private readonly random: Random,
    private readonly jobsAt: (station: number) => number,
  ) {
    const { model, workloads } = network
    const places = (this.places = placeCount(network))
    const courses = workloads.map((workload) => courseOf(network, workload))
    const links = courses
      .flatMap((course, c) => course.links.map((link) => ({ ...link, from: c * places + link.from })))
      .sort((a, b) => a.from - b.from)
    this.stationAt = stationsByPlace(network)
    this.references = Int32Array.from(courses, ({ starts }, c) =>
      workloads[c].isOpen ? -1 : starts.indexOf(1),
    )
    this.first = new Int32Array(workloads.length * places + 1)
    this.turns = new Int32Array(this.first.length)
    this.targets = Int32Array.from(links, ({ to }) => to)
    this.cumulative = new Float64Array(links.length)
    links.forEach(({ from, share }, at) => {
      this.cumulative[at] = share + (this.first[from + 1]++ ? this.cumulative[at - 1] : 0)
    })
    for (let at = 1; at < this.first.length; at++) this.first[at] += this.first[at - 1]
    this.rules = new Uint8Array(this.first.length).map((_, at) => {
      const rule = ruleOf(workloads[Math.floor(at / places)]?.path && model.nodes.at(at % places))
      return rule === 'round-robin' ? IN_TURN : rule === 'shortest-queue' ? TO_SHORTEST : BY_CHANCE
    })
  }

  /** Ties are broken at random. A place that is not a station counts as empty. */
  private shortest(begin: number, end: number, origin: number): number {
    let [best, least, ties] = [begin, Infinity, 0]
    for (let link = begin; link < end; link++) {
      const target = this.targets[link]
      const length =
        this.stationAt[target] < 0 ? 0 : this.jobsAt(this.stationAt[target]) - Number(target === origin)
      if (length < least) [best, least, ties] = [link, length, 1]
      else if (length === least && this.random.uniform() * ++ties < 1) best = link
    }
    return best
  }

  private byChance(begin: number, end: number): number {
    const drawn = this.random.uniform()
    let low = begin
    for (let high = end - 1; low < high;) {
      const middle = (low + high) >> 1
      if (this.cumulative[middle] < drawn) low = middle + 1
      else high = middle
    }
    return low
  }

  /** The index of the next station, or `GONE`. */
  walk(c: number, origin: number): number {
    this.laps = 0
    for (let place = origin, steps = 0; steps < LONGEST_WALK; steps++) {
      this.trail?.push(place)
      const at = c * this.places + place
      const begin = this.first[at]
      const end = this.first[at + 1]
      if (begin === end) return GONE
      let link = begin
      if (end - begin > 1) {
        const rule = this.rules[at]
        if (rule === BY_CHANCE) link = this.byChance(begin, end)
        else
          link =
            rule === IN_TURN
              ? begin + (this.turns[at] = (this.turns[at] + 1) % (end - begin))
              : this.shortest(begin, end, origin)
      }
      place = this.targets[link]
      if (place === this.references[c]) this.laps++
      if (this.stationAt[place] < 0) continue
      this.trail?.push(place)
      return this.stationAt[place]
    }
    const node = this.network.model.nodes.at(origin) ?? this.network.workloads[c].jobClass
    throw new ModelError([
      {
        message: `After ${quoted(node)}, a job goes round routers without end. Check their loops and rules.`,
        node: node.id,
      },
    ])
  }
}
