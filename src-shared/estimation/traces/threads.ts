// The way of one class's requests, as threads of work: the main one, and one for each branch of a fork.
// A thread visits a service once, for the sum of its calls there. That keeps a request's time, and the service's load, as they were.
import { byService, CallSite, inLanes, type Arrangement } from './call-sites.js'
import { forEachCall, ownTimeOf, type Call, type Request } from './calls.js'

export type Stop =
  | { kind: 'service'; service: string; times: number[] }
  | { kind: 'fork'; branches: { thread: Thread; copies: number }[] }
  | { kind: 'background'; thread: Thread }

/** One request's way along a thread. */
class Pass {
  /** By the index of the stop. */
  readonly times = new Map<number, number>()
  /** Of the forks that it passes: by branch, and then by copy. */
  forks: Map<number, Pass[][]> | undefined
  /** As a branch: how long it takes. */
  length = 0

  spend(place: number, time: number): void {
    this.times.set(place, (this.times.get(place) ?? 0) + time)
  }

  /** Adds work to a fork's tasks, and gives how much longer the join then waits. */
  fork(
    place: number,
    copies: number[],
    travel: (task: Pass, branch: number, copy: number) => number,
  ): number {
    this.spend(place, 0)
    this.forks ??= new Map()
    const branches = this.forks.get(place) ?? copies.map((length) => Array.from({ length }, () => new Pass()))
    this.forks.set(place, branches)
    const longest = () => Math.max(...branches.flat().map(({ length }) => length))
    const before = longest()
    branches.forEach((tasks, branch) =>
      tasks.forEach((task, copy) => (task.length += travel(task, branch, copy))),
    )
    return longest() - before
  }
}

export const START = -1
export const END = -2

export class Thread {
  readonly stops: Stop[] = []
  /** How often each stop, or the start, was followed by each other, or the end. */
  readonly moves = new Map<number, Map<number, number>>()
  private readonly places = new Map<string, number>()

  add(stop: Stop): number {
    return this.stops.push(stop) - 1
  }

  placeOf(service: string): number {
    const place = this.places.get(service) ?? this.add({ kind: 'service', service, times: [] })
    this.places.set(service, place)
    return place
  }

  record(pass: Pass): void {
    let from = START
    for (const to of [...[...pass.times.keys()].sort((a, b) => a - b), END]) {
      const moves = this.moves.get(from) ?? new Map<number, number>()
      this.moves.set(from, moves.set(to, (moves.get(to) ?? 0) + 1))
      const stop = to === END ? undefined : this.stops[to]
      if (stop?.kind === 'service') stop.times.push(pass.times.get(to) ?? 0)
      if (stop?.kind === 'fork')
        pass.forks
          ?.get(to)
          ?.forEach((tasks, at) => tasks.forEach((task) => stop.branches[at].thread.record(task)))
      from = to
    }
  }
}

/** Each adds calls to a pass, and gives the time that they take as they are arranged. */
type CallRecorder = (call: Call, pass: Pass) => number
type PartRecorder = (calls: Map<string, Call[]>, pass: Pass) => number

/** Below the model's limit. Deeper calls count as their caller's own time. */
const MAX_FORK_DEPTH = 24

const isCalled = (part: Arrangement, calls: Map<string, Call[]>): boolean =>
  'site' in part ? calls.has(part.site.service) : part.parts.some((each) => isCalled(each, calls))

class Weaver {
  /** The call sites that were too rare to keep. */
  readonly folded: CallSite[] = []

  constructor(private readonly leastCount: number) {}

  site(site: CallSite, thread: Thread, depth: number): CallRecorder {
    const place = thread.placeOf(site.service)
    const isKept = ({ count }: CallSite) => count >= this.leastCount && depth < MAX_FORK_DEPTH
    this.folded.push(...[...site.callees.values()].filter((callee) => !isKept(callee)))
    const callees = this.part(site.arrangement(isKept), thread, depth)
    return (call, pass) => {
      const called = call.calls.length ? callees(byService(call.calls), pass) : 0
      // So the own time also holds the lag between the starts of parallel calls.
      pass.spend(place, Math.max(0, call.duration - called))
      return Math.max(call.duration, called)
    }
  }

  private part(part: Arrangement, thread: Thread, depth: number): PartRecorder {
    if ('site' in part) return this.callee(part.site, thread, depth)
    if (!part.isParallel) {
      const stages = part.parts.map((each) => this.part(each, thread, depth))
      return (calls, pass) => stages.reduce((time, stage) => time + stage(calls, pass), 0)
    }
    const threads = part.parts.map(() => new Thread())
    const place = thread.add({ kind: 'fork', branches: threads.map((each) => ({ thread: each, copies: 1 })) })
    const branches = part.parts.map((each, at) => this.part(each, threads[at], depth + 1))
    const copies = threads.map(() => 1)
    return (calls, pass) =>
      isCalled(part, calls) ? pass.fork(place, copies, (task, at) => branches[at](calls, task)) : 0
  }

  private callee(site: CallSite, thread: Thread, depth: number): PartRecorder {
    const { service, lanes: copies } = site
    const inTurn = (record: CallRecorder, calls: Call[] | undefined, pass: Pass) =>
      (calls ?? []).reduce((time, call) => time + record(call, pass), 0)
    if (copies === 1) {
      const record = this.site(site, thread, depth)
      return (calls, pass) => inTurn(record, calls.get(service), pass)
    }
    const branch = new Thread()
    const place = thread.add({ kind: 'fork', branches: [{ thread: branch, copies }] })
    const record = this.site(site, branch, depth + 1)
    return (calls, pass) => {
      const lanes = inLanes(calls.get(service) ?? [], copies)
      return lanes.length
        ? pass.fork(place, [copies], (task, _, copy) => inTurn(record, lanes.at(copy), task))
        : 0
    }
  }
}

/** Nobody waits for it, so only the load matters, and one thread takes all that a request sets off. */
function recordBackground(thread: Thread, calls: Call[]): void {
  const pass = new Pass()
  for (const call of calls.toSorted((a, b) => a.from - b.from))
    forEachCall(call, (each) => pass.spend(thread.placeOf(each.service), ownTimeOf(each)))
  thread.record(pass)
}

/** Calls that fewer than `rareShare` of the requests make count as their caller's own time, and are given as `folded`. */
export function threadOf(requests: Request[], rareShare: number): { thread: Thread; folded: CallSite[] } {
  // Requests of one class may enter at several services.
  const entries = new Map<string, CallSite>()
  for (const { root } of requests) {
    const site = entries.get(root.service) ?? new CallSite(root.service)
    entries.set(root.service, site)
    site.observe(root)
  }
  const [thread, background] = [new Thread(), new Thread()]
  const weaver = new Weaver(rareShare * requests.length)
  const recorders = new Map([...entries].map(([service, site]) => [service, weaver.site(site, thread, 0)]))
  const hasBackground = requests.some((request) => request.background.length)
  const handOver = hasBackground ? thread.add({ kind: 'background', thread: background }) : END
  for (const request of requests) {
    const pass = new Pass()
    recorders.get(request.root.service)?.(request.root, pass)
    if (request.background.length) {
      recordBackground(background, request.background)
      pass.spend(handOver, 0)
    }
    thread.record(pass)
  }
  return { thread, folded: weaver.folded }
}
