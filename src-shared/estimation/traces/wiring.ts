// Turns threads into nodes and routes. Each service is one station, so that it can become one queue.
// A station knows where to send a job only by its class. A branch that meets a station which its class already visits
// elsewhere therefore begins at a router that gives its task a class of its own.
import { sumOf } from '../../base/sums.js'
import { measuredDuration } from '../../model/edits/durations.js'
import { Namer, slugOf } from '../../model/edits/ids.js'
import { LIMITS } from '../../model/limits.js'
import { routeKey } from '../../model/lookup.js'
import type { DelayNode, Model, ModelNode, OpenClass, Route } from '../../model/schema.js'
import { plainRoutes, withSharedForks, type LaidFork } from './simplify.js'
import { END, START, type Stop, type Thread } from './threads.js'

export interface TracedClass {
  name: string
  rate: number
  thread: Thread
  measured: NonNullable<OpenClass['measured']>
}

/** The values of all distributions together, which keeps the file below a megabyte or so. */
const MAX_VALUES = 80_000
const MAX_ID_LENGTH = 40

/** A class, with the services that it visits so far. */
interface Carrier {
  id: string
  services: Set<string>
}

/** The class of a request, and then those of its tasks. */
interface Family {
  name: string
  carriers: Carrier[]
}

const servicesOf = ({ stops }: Thread) =>
  stops.flatMap((stop) => (stop.kind === 'service' ? stop.service : []))

class Wiring {
  private readonly namer: Namer
  private readonly nodes: ModelNode[] = []
  private readonly requestClasses: OpenClass[] = []
  private readonly taskClasses: OpenClass[] = []
  private readonly stations = new Map<string, { node: DelayNode; times: Map<string, number[]> }>()
  private readonly routes = new Map<string, Route>()
  private readonly sink: string
  private readonly forks: LaidFork[] = []

  constructor(services: string[]) {
    this.namer = new Namer(services)
    this.sink = this.namer.fresh('done')
  }

  addClass({ name, rate, thread, measured }: TracedClass): void {
    const id = this.namer.fresh(slugOf(name).slice(0, MAX_ID_LENGTH) || 'requests')
    this.requestClasses.push({ id, kind: 'open', name, measured })
    const source = this.namer.fresh(`${id}-in`)
    this.nodes.push({ id: source, kind: 'source', name, class: id, rate })
    const carrier = { id, services: new Set<string>() }
    this.lay(thread, source, this.sink, carrier, { name, carriers: [carrier] })
  }

  private control(kind: 'fork' | 'join' | 'router', name: string, more?: Partial<ModelNode>): string {
    const id = this.namer.fresh(kind)
    this.nodes.push({ id, kind, name, ...more })
    return id
  }

  private station(service: string, classId: string, times: number[]): string {
    const station = this.stations.get(service) ?? {
      node: { ...this.namer.name(service, 'service'), kind: 'delay' as const, measured: true },
      times: new Map<string, number[]>(),
    }
    if (!this.stations.has(service)) this.nodes.push(station.node)
    this.stations.set(service, station)
    station.times.set(classId, times)
    return station.node.id
  }

  private link(from: string, to: string, classId: string, share: number): void {
    const key = routeKey({ from, to })
    const probabilityByClass = { ...this.routes.get(key)?.probabilityByClass, [classId]: share }
    this.routes.set(key, { from, to, probabilityByClass })
  }

  /** Gives where the stop is entered and where it is left. */
  private placeStop(stop: Stop, carrier: Carrier, family: Family): [entry: string, exit?: string] {
    if (stop.kind === 'service') {
      const id = this.station(stop.service, carrier.id, stop.times)
      return [id, id]
    }
    if (stop.kind === 'background') {
      const fork = this.control('fork', 'Hand over')
      this.routes.set(routeKey({ from: fork, to: this.sink }), { from: fork, to: this.sink })
      this.branch(stop.thread, fork, this.sink, carrier, family, { background: true })
      return [fork]
    }
    const [fork, join] = [this.control('fork', 'Fork'), this.control('join', 'Join')]
    const forksBefore = this.forks.length
    for (const { thread, copies } of stop.branches)
      this.branch(thread, fork, join, carrier, family, copies > 1 ? { copies } : {})
    this.forks.push({ fork, join, inner: this.forks.slice(forksBefore).map((each) => each.fork) })
    return [fork, join]
  }

  private carrierFor(thread: Thread, inherited: Carrier, family: Family): Carrier {
    const services = servicesOf(thread)
    const free = [inherited, ...family.carriers.slice(1)].find(
      (each) => !services.some((service) => each.services.has(service)),
    )
    if (free) return free
    const number = family.carriers.length + 1
    const id = this.namer.fresh(`${family.carriers[0].id}-${number}`)
    this.taskClasses.push({ id, kind: 'open', name: `Path ${number} of ${family.name}` })
    family.carriers.push({ id, services: new Set() })
    return family.carriers[number - 1]
  }

  private branch(
    thread: Thread,
    fork: string,
    end: string,
    inherited: Carrier,
    family: Family,
    tasks: Partial<Route>,
  ): void {
    const carrier = this.carrierFor(thread, inherited, family)
    const isSwitched = carrier !== inherited
    const isDirect = !isSwitched && thread.moves.get(START)?.size === 1
    const router = isDirect
      ? undefined
      : this.control(
          'router',
          isSwitched ? 'Path' : 'Choice',
          isSwitched ? { switch: { [inherited.id]: { [carrier.id]: 1 } } } : {},
        )
    const first = this.lay(thread, router, end, carrier, family)
    const route = { from: fork, to: router ?? first, ...tasks }
    this.routes.set(routeKey(route), route)
  }

  /** Gives the node that the thread first comes to. */
  private lay(
    thread: Thread,
    start: string | undefined,
    end: string,
    carrier: Carrier,
    family: Family,
  ): string {
    for (const service of servicesOf(thread)) carrier.services.add(service)
    const places = new Map<number, [entry: string, exit?: string]>([
      [START, [end, start]],
      [END, [end]],
    ])
    thread.stops.forEach((stop, at) => {
      if (thread.moves.has(at)) places.set(at, this.placeStop(stop, carrier, family))
    })
    const entryOf = (at: number) => places.get(at)?.[0] ?? end
    for (const [from, moves] of thread.moves) {
      const exit = places.get(from)?.[1]
      const total = sumOf([...moves.values()])
      if (exit) for (const [to, count] of moves) this.link(exit, entryOf(to), carrier.id, count / total)
    }
    return entryOf([...(thread.moves.get(START)?.keys() ?? [])][0])
  }

  private setTimes(): void {
    const stations = [...this.stations.values()]
    const count = sumOf(stations.map(({ times }) => times.size))
    const most = Math.max(20, Math.min(LIMITS.empiricalValues, Math.floor(MAX_VALUES / count)))
    for (const { node, times } of stations) {
      const services = [...times].map(
        ([id, each]) =>
          [
            id,
            measuredDuration(
              each.map((time) => time / 1e6),
              most,
            ),
          ] as const,
      )
      if (services.length === 1) node.service = services[0][1]
      else node.serviceByClass = Object.fromEntries(services)
    }
  }

  finish(): Pick<Model, 'classes' | 'nodes' | 'routes'> {
    this.setTimes()
    const { routes, merged } = withSharedForks([...this.routes.values()], this.forks)
    return {
      classes: [...this.requestClasses, ...this.taskClasses],
      nodes: [
        ...this.nodes.filter(({ id }) => !merged.has(id)),
        { id: this.sink, kind: 'sink', name: 'Done' },
      ],
      routes: plainRoutes(routes),
    }
  }
}

export function wired(
  classes: TracedClass[],
  services: string[],
): Pick<Model, 'classes' | 'nodes' | 'routes'> {
  const wiring = new Wiring(services)
  for (const each of classes) wiring.addClass(each)
  return wiring.finish()
}
