// The states of one station, and the steps between them. Each is made once and numbered, and remembers its steps, so
// the network's chain only combines numbers. A new behaviour of a station is a new event, or a new choice of who is next.
//
// A job is known by its kind: its class c, or C + c for the one tagged job that `survivors.ts` follows.
import { rateWith } from '../../network/station.js'
import { NONE, type StationLayout } from './layout.js'
import { forEachRun, lengthOf, withLast, withoutOne, withoutOneAt, withSorted, type Runs } from './runs.js'

interface Contents {
  /** Sorted, by phase × kinds + kind. */
  serving: Runs
  /** Kinds, by priority and then in order of arrival where that matters. */
  waiting: Runs
  /** Sorted kinds of the jobs that have finished and still keep a server. */
  finished: Runs
  /** The jobs elsewhere that wait for room here, first blocked first, by station × kinds + kind. */
  held: Runs
}

export interface Outcome {
  next: StationState
  probability: number
}

/** The end of a phase. */
export interface StationEvent {
  next: StationState
  rate: number
  /** The kind of the job whose service this ends, if any. */
  finishes: number
}

export interface StationState extends Contents {
  id: number
  present: number
  openJobs: number
  /** Servers at work. */
  busy: number
  events: StationEvent[] | undefined
  /** By kind: on its arrival, and then on its leaving. */
  outcomes: (Outcome[] | undefined)[]
  /** By the entry of `held` that is added. */
  holding: Map<number, StationState> | undefined
  unheld: StationState | undefined
}

export class StationStates {
  readonly list: StationState[] = []
  /** The tagged kinds, the others, and one for a waiting job whose class is not yet drawn. */
  readonly kinds: number
  private readonly classCount: number
  private readonly byKey = new Map<string, StationState>()
  private readonly seats: number

  constructor(
    readonly layout: StationLayout,
    private readonly isOpen: boolean[],
  ) {
    this.classCount = isOpen.length
    this.kinds = 2 * this.classCount + 1
    this.seats = layout.station.discipline === 'ps' ? Infinity : layout.station.servers
    this.stateOf([], [], [], [])
  }

  private get undrawn(): number {
    return this.kinds - 1
  }

  private stateOf(serving: Runs, waiting: Runs, finished: Runs, held: Runs): StationState {
    const key = [serving.length, waiting.length, finished.length]
      .concat(serving, waiting, finished, held)
      .join()
    const known = this.byKey.get(key)
    if (known) return known
    const [inService, blocked] = [lengthOf(serving), lengthOf(finished)]
    const state: StationState = {
      serving,
      waiting,
      finished,
      held,
      id: this.list.length,
      present: inService + blocked + lengthOf(waiting),
      openJobs: 0,
      busy: Math.max(0, Math.min(inService, this.layout.station.servers - blocked)),
      events: undefined,
      outcomes: Array<undefined>(2 * this.classCount),
      holding: undefined,
      unheld: undefined,
    }
    this.forEachKind(state, (kind, count) => {
      if (kind === this.undrawn || this.isOpen[kind % this.classCount]) state.openJobs += count
    })
    this.byKey.set(key, state)
    this.list.push(state)
    return state
  }

  private forEachKind(state: Contents, visit: (kind: number, count: number) => void): void {
    for (const runs of [state.serving, state.waiting, state.finished])
      forEachRun(runs, (value, count) => visit(value % this.kinds, count))
  }

  /** Visits the classes of the untagged jobs present, with their mean numbers. */
  forEachClass(state: StationState, visit: (c: number, jobs: number) => void): void {
    this.forEachKind(state, (kind, count) => {
      if (kind < this.classCount) visit(kind, count)
      else if (kind === this.undrawn) this.layout.classShares?.forEach((share, c) => visit(c, count * share))
    })
  }

  hasTagged(state: StationState): boolean {
    let isHere = false
    this.forEachKind(state, (kind) => {
      isHere ||= kind >= this.classCount && kind !== this.undrawn
    })
    return isHere
  }

  /** The ways in which a job can start its service. */
  private starts(contents: Contents, kind: number, probability: number): Outcome[] {
    const { serving, waiting, finished, held } = contents
    if (kind === this.undrawn) {
      const shares = this.layout.classShares ?? []
      return shares.flatMap((share, c) => (share > 0 ? this.starts(contents, c, probability * share) : []))
    }
    const outcomes: Outcome[] = []
    this.layout.phases[kind % this.classCount].forEach(({ start }, phase) => {
      if (start === 0) return
      const next = this.stateOf(withSorted(serving, phase * this.kinds + kind), waiting, finished, held)
      outcomes.push({ next, probability: probability * start })
    })
    return outcomes
  }

  private hasSeat({ serving, finished }: Contents): boolean {
    return lengthOf(serving) + lengthOf(finished) < this.seats
  }

  /** Where the runs of a kind's own priority start and end. The higher ones come before them. */
  private placesOf(waiting: Runs, kind: number): [start: number, end: number] {
    const { priorities } = this.layout
    if (!priorities) return [0, waiting.length]
    const own = priorities[kind % this.classCount]
    let [start, end] = [0, 0]
    forEachRun(waiting, (other, _, at) => {
      if (priorities[other % this.classCount] > own) start = at + 2
      if (priorities[other % this.classCount] >= own) end = at + 2
    })
    return [start, end]
  }

  private admitted(state: StationState, kind: number): Outcome[] {
    if (this.hasSeat(state)) return this.starts(state, kind, 1)
    const { station, classShares } = this.layout
    const join = station.discipline === 'random' ? withSorted : withLast
    const [start, end] = this.placesOf(state.waiting, kind)
    const peers = join(
      state.waiting.slice(start, end),
      classShares && kind < this.classCount ? this.undrawn : kind,
    )
    const waiting = [...state.waiting.slice(0, start), ...peers, ...state.waiting.slice(end)]
    return [{ next: this.stateOf(state.serving, waiting, state.finished, state.held), probability: 1 }]
  }

  private released({ serving, waiting, finished: before, held }: StationState, kind: number): Outcome[] {
    const finished = withoutOne(before, kind)
    if (!waiting.length) return [{ next: this.stateOf(serving, waiting, finished, held), probability: 1 }]
    const take = (at: number, probability: number) =>
      this.starts({ serving, waiting: withoutOneAt(waiting, at), finished, held }, waiting[at], probability)
    const first = waiting.slice(0, this.placesOf(waiting, waiting[0])[1])
    switch (this.layout.station.discipline) {
      case 'fcfs':
      case 'ps':
        return take(0, 1)
      case 'lcfs':
        return take(first.length - 2, 1)
      case 'random':
        return first.flatMap((count, at) => (at % 2 ? take(at - 1, count / lengthOf(first)) : []))
    }
  }

  admit(state: StationState, kind: number): Outcome[] {
    state.outcomes[2 * kind] ??= this.admitted(state, kind)
    return state.outcomes[2 * kind] ?? []
  }

  /** A finished job leaves, and the next in line takes its server. */
  release(state: StationState, kind: number): Outcome[] {
    state.outcomes[2 * kind + 1] ??= this.released(state, kind)
    return state.outcomes[2 * kind + 1] ?? []
  }

  /** A job at the station `holder` starts to wait for room here. */
  hold(state: StationState, holder: number, kind: number): StationState {
    const entry = holder * this.kinds + kind
    state.holding ??= new Map()
    const next =
      state.holding.get(entry) ??
      this.stateOf(state.serving, state.waiting, state.finished, withLast(state.held, entry))
    state.holding.set(entry, next)
    return next
  }

  /** The first of the held jobs stops waiting. */
  unhold(state: StationState): StationState {
    state.unheld ??= this.stateOf(state.serving, state.waiting, state.finished, withoutOneAt(state.held, 0))
    return state.unheld
  }

  eventsOf(state: StationState): StationEvent[] {
    state.events ??= this.phaseEnds(state)
    return state.events
  }

  private phaseEnds({ serving, waiting, finished, held, busy, present }: StationState): StationEvent[] {
    const { station, phases } = this.layout
    const events: StationEvent[] = []
    if (busy === 0) return events
    const pace = (station.speedups ? rateWith(station, present) : busy) / lengthOf(serving)
    forEachRun(serving, (value, count, at) => {
      const kind = value % this.kinds
      const { rate, goOn } = phases[kind % this.classCount][Math.floor(value / this.kinds)]
      const others = withoutOneAt(serving, at)
      if (goOn > 0) {
        const next = this.stateOf(withSorted(others, value + this.kinds), waiting, finished, held)
        events.push({ next, rate: count * pace * rate * goOn, finishes: NONE })
      }
      if (goOn < 1) {
        const next = this.stateOf(others, waiting, withSorted(finished, kind), held)
        events.push({ next, rate: count * pace * rate * (1 - goOn), finishes: kind })
      }
    })
    return events
  }
}
