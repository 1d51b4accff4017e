// Follows jobs through forks, joins and changes of class, and finds where they or their tasks go astray.
// Each branch of a fork is a journey of its own, and the job's own journey steps from the fork to the join.
import { plural } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { sumOf } from '../../base/sums.js'
import { LIMITS } from '../../model/limits.js'
import { own, quoted } from '../../model/lookup.js'
import type { Model, ModelNode } from '../../model/schema.js'
import { sharesOf, type Shares, type Wiring } from '../../model/shares.js'
import { waysOutFault } from '../routing.js'
import { carriedAlong, trapIn, type Journey, type Stage } from './journey.js'

export const NO_JOIN = -1

/** A fork, as one class meets it. */
export interface Split {
  /** The place of its join. Without one, the job itself takes the one route that is not background work. */
  join: number
  /** How many tasks the job waits among. */
  tasks: number
  /** Where those go. */
  taskPlaces: Set<number>
  /** Of all its tasks, for one job. */
  passes: Passes
}

/** By class × nodes + place. */
export type Passes = Map<number, number>

export interface Traced {
  journey: Journey
  /** By stage. */
  flows: Float64Array
  /** With those of the tasks, and without the ends. */
  passes: Passes
}

/** Whose journey it is. `forks` are those that it lies within, and `awaited` counts the ones that wait for it. */
interface Traveller {
  role: 'job' | 'task' | 'background'
  forks: number[]
  awaited: number
}

export function addPasses(total: Passes, passes: Passes, weight: number): void {
  for (const [key, count] of passes) total.set(key, (total.get(key) ?? 0) + weight * count)
}

/** The classes that a job of class `c` leaves a node as, with their probabilities. */
export function switchesAt({ classes }: Model, node: ModelNode, c: number): [c: number, share: number][] {
  const row = node.kind === 'router' && own(node.switch, classes[c].id)
  if (!row) return [[c, 1]]
  const total = sumOf(Object.values(row))
  return classes.flatMap(({ id }, to) => (own(row, id) ? [[to, row[id] / total]] : []))
}

export class Tracer {
  /** By class. */
  readonly shares: Shares[]
  /** By class and node: 1 where a job or a task leaves the node as that class. */
  readonly leaves: Uint8Array[]
  /** By class, and then by the fork's place. */
  readonly splits: Map<number, Split>[]
  /** By node: the indices of its routes. */
  private readonly routesOut: number[][]

  constructor(
    private readonly model: Model,
    private readonly wiring: Wiring,
    private readonly warnings: Problem[],
  ) {
    this.shares = model.classes.map((jobClass) => sharesOf(model, jobClass, wiring))
    this.leaves = model.classes.map(() => new Uint8Array(model.nodes.length))
    this.splits = model.classes.map(() => new Map<number, Split>())
    this.routesOut = model.nodes.map(() => [])
    wiring.from.forEach((place, r) => this.routesOut[place].push(r))
  }

  private fault(place: number, message: string): ModelError {
    return new ModelError([{ message, node: this.model.nodes[place].id }], this.warnings)
  }

  private name(place: number): string {
    return quoted(this.model.nodes[place])
  }

  private isReference({ c, place }: Stage): boolean {
    const jobClass = this.model.classes[c]
    return jobClass.kind === 'closed' && jobClass.reference === this.model.nodes[place].id
  }

  /**
   * Of a job from its sources, or from its reference until it is back there.
   * @throws {ModelError} at the first fault.
   */
  traceJob(starts: [Stage, share: number][]): Traced {
    return this.trace(starts, { role: 'job', forks: [], awaited: 0 })
  }

  private trace(starts: [Stage, share: number][], traveller: Traveller): Traced {
    const { nodes } = this.model
    const stages: Stage[] = []
    const indices = new Map<number, number>()
    const keyOf = ({ c, place }: Stage) => c * nodes.length + place
    const indexOf = (stage: Stage, key: number) => {
      if (!indices.has(key)) indices.set(key, stages.push(stage) - 1)
      return indices.get(key) ?? -1
    }
    // A closed job's start is a stage apart from its return, and so is a join that it waits at from one that it runs into.
    const RETURN = -1
    const WAITED = nodes.length * this.model.classes.length
    const isCycle = traveller.role === 'job' && this.isReference(starts[0][0])
    const firsts = starts.map(([stage]) => indexOf(stage, keyOf(stage)))
    const arrival = (stage: Stage, isFromFork: boolean) => {
      if (isCycle && keyOf(stage) === keyOf(stages[0])) return indexOf(stage, RETURN)
      return indexOf(stage, keyOf(stage) + (isFromFork ? WAITED : 0))
    }
    const [steps, ends]: [Journey['steps'], number[]] = [[], []]
    for (let from = 0; from < stages.length; from++) {
      const stage = stages[from]
      const isWaitedAt = indices.get(keyOf(stage) + WAITED) === from || (isCycle && from === 0)
      if (from === indices.get(RETURN) || this.endsAt(stage, traveller, isWaitedAt)) ends.push(from)
      else
        for (const [next, share, isFromFork = false] of this.waysFrom(stage, traveller))
          steps.push({ from, to: arrival(next, isFromFork), share })
    }
    const entry = new Float64Array(stages.length)
    starts.forEach(([, share], at) => (entry[firsts[at]] += share))
    const journey = { stages, entry, steps, ends }
    const trap = trapIn(journey)
    if (trap) throw this.trapFault(trap, traveller, isCycle && stages[0])
    const flows = carriedAlong(journey, entry)
    const passes: Passes = new Map()
    stages.forEach((stage, at) => {
      if (ends.includes(at)) return
      addPasses(passes, new Map([[keyOf(stage), 1]]), flows[at])
      addPasses(passes, this.splits[stage.c].get(stage.place)?.passes ?? new Map<number, number>(), flows[at])
    })
    return { journey, flows, passes }
  }

  private trapFault({ place }: Stage, { role }: Traveller, reference: Stage | false): ModelError {
    const exit = reference
      ? `back to the reference ${this.name(reference.place)} as the class ${quoted(this.model.classes[reference.c])}`
      : `to a ${role === 'task' ? 'join' : 'sink'}`
    return this.fault(
      place,
      `Jobs loop through ${this.name(place)} with no way out. Add a route that leads ${exit}.`,
    )
  }

  /** @throws {ModelError} if the traveller has no business there. */
  private endsAt(stage: Stage, { role, forks }: Traveller, isWaitedAt: boolean): boolean {
    const { place, c } = stage
    const [node, jobClass] = [this.model.nodes[place], this.model.classes[c]]
    const fork = forks.at(-1) ?? place
    const isEnd = node.kind === 'sink' || this.isReference(stage)
    if (node.kind === 'join' && !isWaitedAt) {
      if (role === 'task') return true
      const who = role === 'job' ? 'Jobs reach' : `Background work from ${this.name(fork)} reaches`
      const cure = role === 'job' ? 'Add a fork before it, or delete it.' : 'Lead it to a sink.'
      throw this.fault(place, `${who} the join ${this.name(place)}, where no fork waits. ${cure}`)
    }
    if (role === 'task' && isEnd)
      throw this.fault(
        fork,
        `A branch of the fork ${this.name(fork)} misses its join and reaches ${this.name(place)}. Lead it to the join, or make it background work.`,
      )
    if (role === 'background' && this.isReference(stage))
      throw this.fault(
        fork,
        `Background work from ${this.name(fork)} reaches the reference ${this.name(place)}. Lead it to a sink.`,
      )
    if (role !== 'job' && node.kind === 'delay' && node.think)
      throw this.fault(place, `${this.name(place)} is think time, which a task of a fork cannot have.`)
    if (role === 'job' && node.kind === 'sink' && jobClass.kind === 'closed')
      throw this.fault(
        place,
        `The closed class ${quoted(jobClass)} leaks into the sink ${this.name(place)}. Route its jobs back into the loop.`,
      )
    return node.kind === 'sink'
  }

  private leave({ c, place }: Stage): void {
    if (this.leaves[c][place]) return
    this.leaves[c][place] = 1
    const jobClass = this.model.classes[c]
    const fault = jobClass.visits
      ? `${this.name(place)} switches jobs to ${quoted(jobClass)}, which is given by its visits. Give it routes.`
      : waysOutFault(this.model, jobClass, place, this.shares[c].sumAt[place], this.warnings)
    if (fault) throw this.fault(place, fault)
  }

  private waysFrom(stage: Stage, traveller: Traveller): [Stage, share: number, isFromFork?: boolean][] {
    const { model, wiring } = this
    const { place } = stage
    if (model.nodes[place].kind === 'fork') {
      const { join } = this.splitAt(stage, traveller)
      const onward = this.routesOut[place].find((r) => !model.routes[r].background) ?? -1
      return [[{ c: stage.c, place: join === NO_JOIN ? wiring.to[onward] : join }, 1, join !== NO_JOIN]]
    }
    return switchesAt(model, model.nodes[place], stage.c).flatMap(([c, switching]) => {
      this.leave({ c, place })
      const { ofRoute } = this.shares[c]
      return this.routesOut[place].flatMap((r): [Stage, number][] =>
        ofRoute[r] > 0 ? [[{ c, place: wiring.to[r] }, switching * ofRoute[r]]] : [],
      )
    })
  }

  /** How many joins the job passes after a fork, on its shortest way to an end, beyond those of later forks. */
  private spareJoins({ c, place: fork }: Stage): number {
    const { nodes, routes } = this.model
    const pending = [{ place: fork, open: -1, spare: 0 }]
    const seen = new Set<number>()
    for (const { place, ...counts } of pending) {
      const { kind } = nodes[place]
      const open = counts.open + Number(kind === 'fork') - Number(kind === 'join' && counts.open > 0)
      const spare = counts.spare + Number(kind === 'join' && counts.open === 0)
      // A fork that is the reference ends the way only when the job is back at it.
      if (kind === 'sink' || (counts.open >= 0 && this.isReference({ c, place }))) return spare
      for (const r of this.routesOut[place]) {
        const to = this.wiring.to[r]
        if (routes[r].background || seen.has(to) || !(this.shares[c].ofRoute[r] > 0)) continue
        seen.add(to)
        pending.push({ place: to, open, spare })
      }
    }
    return 0
  }

  private splitAt(stage: Stage, { forks, awaited }: Traveller): Split {
    const { c, place } = stage
    const { nodes, routes } = this.model
    const known = this.splits[c].get(place)
    if (known) return known
    const name = this.name(place)
    if (forks.includes(place))
      throw this.fault(place, `A task of the fork ${name} comes back to it, and would be forked without end.`)
    if (forks.length === LIMITS.forkDepth)
      throw this.fault(place, `At ${name}, forks are nested past the limit of ${LIMITS.forkDepth}.`)
    this.leave(stage)
    const copiesOf = (r: number) => routes[r].copies ?? 1
    const tasks = sumOf(this.routesOut[place].map((r) => (routes[r].background ? 0 : copiesOf(r))))
    if (!tasks)
      throw this.fault(
        place,
        `Every route out of the fork ${name} is background work. Leave one for the job.`,
      )
    const waits = tasks > 1 || this.spareJoins(stage) > awaited
    const split: Split = { join: NO_JOIN, tasks, taskPlaces: new Set(), passes: new Map() }
    for (const r of this.routesOut[place].filter((each) => waits || routes[each].background)) {
      const { background } = routes[r]
      const { journey, passes } = this.trace([[{ c, place: this.wiring.to[r] }, 1]], {
        role: background ? 'background' : 'task',
        forks: [...forks, place],
        awaited: background ? 0 : awaited + 1,
      })
      addPasses(split.passes, passes, copiesOf(r))
      if (!background) this.addBranch(split, journey, place)
    }
    const join = nodes[split.join] as ModelNode | undefined
    if (join?.kind === 'join' && (join.waitFor ?? 0) > tasks)
      throw this.fault(
        split.join,
        `The join ${quoted(join)} waits for ${join.waitFor} tasks, but the fork ${name} sends only ${plural(tasks, 'task')}.`,
      )
    this.splits[c].set(place, split)
    return split
  }

  private addBranch(split: Split, { stages, ends }: Journey, fork: number): void {
    stages.forEach(({ c, place }, at) => {
      if (!ends.includes(at)) {
        for (const each of [place, ...(this.splits[c].get(place)?.taskPlaces ?? [])])
          split.taskPlaces.add(each)
      } else if (split.join === NO_JOIN) split.join = place
      else if (split.join !== place)
        throw this.fault(
          fork,
          `The branches of the fork ${this.name(fork)} end at two joins, ${this.name(split.join)} and ${this.name(place)}. Lead them all to one.`,
        )
    })
  }
}
