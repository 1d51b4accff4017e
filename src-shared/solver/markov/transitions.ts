// The transitions out of one state. They follow the simulator step for step: a job is routed, then is blocked or leaves
// its server, then enters or is lost, and the room that it left lets in a blocked job. Each step changes the state in
// place, calls the next step for each of its outcomes, and undoes the change.
import { deadlockAmong } from '../../network/room.js'
import { NONE, type Junction, type Layout, type SourceLayout } from './layout.js'
import { IGNORE } from './state-space.js'
import { StationStates, type StationState } from './station-states.js'

/** What has become of the tagged job. */
export type Fate = 'present' | 'completed' | 'lost'

/** Is told what happens on the way, each with its rate. */
export interface Observer {
  admitted(k: number, c: number, found: number, rate: number): void
  lost(k: number, c: number, isOnEntry: boolean, rate: number): void
  completed(c: number, rate: number): void
}

export class Transitions {
  readonly stations: StationStates[]
  /** The state that is being left, and during `reach` the state that is reached. */
  readonly state: Int32Array
  fate: Fate = 'present'
  /** The station whose service of the tagged job ends in this transition, if any. */
  taggedServer = NONE
  reach: (rate: number) => void = IGNORE
  observer: Observer | undefined
  /** By station: the open jobs past which its queue is cut. */
  cuts: number[] = []
  private readonly classCount: number
  private readonly isOpen: boolean[]

  constructor(readonly layout: Layout) {
    this.isOpen = layout.network.workloads.map(({ isOpen }) => isOpen)
    this.classCount = this.isOpen.length
    this.stations = layout.stations.map((each) => new StationStates(each, this.isOpen))
    this.state = new Int32Array(layout.width)
  }

  /** Over all stations. Each takes far more time and memory than a state of the chain. */
  get stationStateCount(): number {
    return this.stations.reduce((count, { list }) => count + list.length, 0)
  }

  private at(k: number): StationState {
    return this.stations[k].list[this.state[k]]
  }

  /** @throws {ModelError} if some transition leads to a deadlock. */
  leave(): void {
    const { state, layout } = this
    this.taggedServer = NONE
    for (const source of layout.sources) {
      const { rate, goOn } = source.phases[state[source.slot]]
      if (goOn < 1) this.arrive(source, source.classIndex)
      if (goOn === 0) continue
      state[source.slot]++
      this.reach(rate * goOn)
      state[source.slot]--
    }
    for (let k = 0; k < this.stations.length; k++) {
      const before = this.at(k)
      for (const { next, rate, finishes } of this.stations[k].eventsOf(before)) {
        state[k] = next.id
        this.taggedServer = finishes >= this.classCount ? k : NONE
        if (finishes === NONE) this.reach(rate)
        else this.walk(layout.stations[k].station.nodeIndex, k, finishes, rate)
      }
      state[k] = before.id
    }
  }

  /** A source sends a job, and starts its next gap. */
  arrive({ phases, slot, place }: SourceLayout, kind: number): void {
    const before = this.state[slot]
    const rate = phases[before].rate * (1 - phases[before].goOn)
    for (let phase = 0; rate > 0 && phase < phases.length; phase++) {
      if (phases[phase].start === 0) continue
      this.state[slot] = phase
      this.walk(place, NONE, kind, rate * phases[phase].start)
    }
    this.state[slot] = before
  }

  /** Takes a job, which is still at the station `origin` if it has one, on from a place. */
  private walk(place: number, origin: number, kind: number, rate: number): void {
    const junction = this.layout.junctions[kind % this.classCount][place]
    if (!junction) return this.move(origin, NONE, kind, rate)
    const { ways, slot } = junction
    switch (junction.rule) {
      case 'probability':
        for (const { to, share } of ways) this.pass(to, origin, kind, rate * share)
        return
      case 'round-robin': {
        const before = this.state[slot]
        this.state[slot] = (before + 1) % ways.length
        this.pass(ways[this.state[slot]].to, origin, kind, rate)
        this.state[slot] = before
        return
      }
      case 'shortest-queue':
        return this.joinShortest(junction, origin, kind, rate)
    }
  }

  private lengthAt(place: number, origin: number): number {
    const k = this.layout.stationAt[place]
    return k === NONE ? 0 : this.at(k).present - Number(k === origin)
  }

  private joinShortest({ ways }: Junction, origin: number, kind: number, rate: number): void {
    let least = Infinity
    let ties = 0
    for (const { to } of ways) least = Math.min(least, this.lengthAt(to, origin))
    for (const { to } of ways) ties += Number(this.lengthAt(to, origin) === least)
    for (const { to } of ways)
      if (this.lengthAt(to, origin) === least) this.pass(to, origin, kind, rate / ties)
  }

  private pass(place: number, origin: number, kind: number, rate: number): void {
    const { stationAt, stations, references } = this.layout
    const c = kind % this.classCount
    const k = stationAt[place]
    if (place === references[c]) this.observer?.completed(c, rate)
    if (k === NONE) return this.walk(place, origin, kind, rate)
    if (stations[k].isPassed) {
      this.observer?.admitted(k, c, 0, rate)
      return this.walk(place, origin, kind, rate)
    }
    // Past a cut the transition is left out. Dropping the job would reach states that the network cannot.
    if (this.isOpen[c] && this.isPastCut(origin, k)) return
    // A job that loops keeps its own place, a source cannot hold a job, and a closed job is never dropped.
    const canWait = origin !== NONE && origin !== k && (stations[k].station.blocks || !this.isOpen[c])
    if (!canWait || !this.isFull(k)) return this.move(origin, k, kind, rate)
    const before = this.at(k)
    this.state[k] = this.stations[k].hold(before, origin, kind).id
    this.checkForDeadlock(origin)
    this.reach(rate)
    this.state[k] = before.id
  }

  private isPastCut(origin: number, k: number): boolean {
    const { cutWith } = this.layout.stations[k]
    for (const each of cutWith)
      if (this.at(each).openJobs >= this.cuts[each]) return !cutWith.includes(origin)
    return false
  }

  private isFull(k: number): boolean {
    return this.at(k).present >= this.layout.stations[k].station.capacity
  }

  private move(origin: number, target: number, kind: number, rate: number): void {
    if (origin === NONE) return this.deliver(origin, target, kind, rate)
    const before = this.at(origin)
    for (const { next, probability } of this.stations[origin].release(before, kind)) {
      this.state[origin] = next.id
      this.deliver(origin, target, kind, rate * probability)
    }
    this.state[origin] = before.id
  }

  private deliver(origin: number, target: number, kind: number, rate: number): void {
    const c = kind % this.classCount
    if (target === NONE) {
      this.observer?.completed(c, rate)
      return this.remove(origin, kind, 'completed', rate)
    }
    const before = this.at(target)
    if (this.isFull(target)) {
      this.observer?.lost(target, c, origin === NONE, rate)
      return this.remove(origin, kind, 'lost', rate)
    }
    this.observer?.admitted(target, c, before.present, rate)
    for (const { next, probability } of this.stations[target].admit(before, kind)) {
      this.state[target] = next.id
      this.letIn(origin, rate * probability)
    }
    this.state[target] = before.id
  }

  private remove(origin: number, kind: number, fate: Fate, rate: number): void {
    const before = this.fate
    if (kind >= this.classCount) this.fate = fate
    this.letIn(origin, rate)
    this.fate = before
  }

  /** The room that a job has left lets in a blocked one, whose own room may let in the next. */
  private letIn(k: number, rate: number): void {
    if (k === NONE || !this.at(k).held.length || this.isFull(k)) return this.reach(rate)
    const before = this.at(k)
    const { kinds } = this.stations[k]
    this.state[k] = this.stations[k].unhold(before).id
    this.move(Math.floor(before.held[0] / kinds), k, before.held[0] % kinds, rate)
    this.state[k] = before.id
  }

  private isWaitingFor(holder: number, k: number): boolean {
    const { held } = this.at(k)
    for (let at = 0; at < held.length; at += 2)
      if (Math.floor(held[at] / this.stations[k].kinds) === holder) return true
    return false
  }

  /** There is one if neither this station nor any that it waits for can serve a job. */
  private checkForDeadlock(holder: number): void {
    if (this.at(holder).busy) return
    const stuck: number[] = []
    for (let at = -1; at < stuck.length; at++) {
      for (let k = 0; k < this.stations.length; k++) {
        if (!this.isWaitingFor(at < 0 ? holder : stuck[at], k)) continue
        if (this.at(k).busy) return
        if (!stuck.includes(k)) stuck.push(k)
      }
    }
    throw deadlockAmong(stuck.map((k) => this.layout.stations[k].station))
  }
}
