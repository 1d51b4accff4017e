// Visit ratios for a model with forks or class switching. The classes that a job can turn into form a chain, and
// each one's visits are counted for one job of the chain.
import { ModelError, type Problem } from '../../base/problems.js'
import { sumOf } from '../../base/sums.js'
import { jobRateOf, quoted, sourcesOf } from '../../model/lookup.js'
import type { Model, ModelNode } from '../../model/schema.js'
import type { Wiring } from '../../model/shares.js'
import type { Routing } from '../routing.js'
import { startsOf } from '../visits.js'
import type { Journey, Stage } from './journey.js'
import { Tracer, type Split, type Traced } from './tracer.js'

export interface Chain {
  classes: number[]
  /** Arrivals a second if it is open, and otherwise jobs. */
  load: number
  /** From arrival to completion. */
  journey: Journey
  /** By class: the share of the chain's jobs that complete as it. */
  completions: number[]
}

/** What one class has of its chain. */
export interface ChainMember {
  chain: Chain
  forks: Map<number, Split>
  path: { routing: Routing; starts: Float64Array; visits: Float64Array }
}

/** Whether each job that enters the node leaves it as one job of the same class, as the traffic equations assume. */
function keepsJobs(node: ModelNode): boolean {
  switch (node.kind) {
    case 'fork':
    case 'join':
      return false
    case 'router':
      return !node.switch
    case 'source':
    case 'queue':
    case 'delay':
    case 'sink':
      return true
  }
}

export const needsChains = ({ nodes }: Model) => !nodes.every(keepsJobs)

function ownLoad(model: Model, c: number): number {
  const jobClass = model.classes[c]
  return jobClass.kind === 'open'
    ? sumOf(sourcesOf(model, jobClass.id).map(jobRateOf))
    : (jobClass.population ?? 0)
}

/** Where the jobs of these classes start, by their rates. */
function startsAmong(model: Model, classes: number[]): [Stage, number][] {
  const loads = classes.map((c) => ownLoad(model, c))
  const total = sumOf(loads)
  const starts = classes.flatMap((c, at) => {
    const { id, kind } = model.classes[c]
    const weight = total > 0 ? loads[at] / total : 1
    return [...startsOf(model, model.classes[c]).entries()].flatMap(([place, share]): [Stage, number][] => {
      const node = model.nodes[place]
      const isStart = kind === 'open' ? node.kind === 'source' && node.class === id : share > 0
      return isStart ? [[{ c, place }, weight * share]] : []
    })
  })
  const all = sumOf(starts.map(([, share]) => share))
  return starts.map(([stage, share]) => [stage, share / all])
}

const classesIn = ({ passes, journey }: Traced, nodeCount: number) =>
  new Set([
    ...[...passes.keys()].map((key) => Math.floor(key / nodeCount)),
    ...journey.stages.map(({ c }) => c),
  ])

/** A closed job completes at its present class's reference, so the cycle from one reference is cut at each of them. */
function cutAtReferences(
  model: Model,
  { journey, flows }: Traced,
): { journey: Journey; completions: number } {
  const stages = [...journey.stages]
  const isReference = ({ c, place }: Stage) => {
    const jobClass = model.classes[c]
    return jobClass.kind === 'closed' && jobClass.reference === model.nodes[place].id
  }
  const references = [...stages.keys()].filter((at) => !journey.ends.includes(at) && isReference(stages[at]))
  const completions = sumOf(references.map((at) => flows[at]))
  const returns = new Map(references.slice(1).map((at) => [at, stages.push(stages[at]) - 1]))
  const entry = new Float64Array(stages.length)
  for (const at of references) entry[at] = flows[at] / completions
  const steps = journey.steps.map((step) => ({ ...step, to: returns.get(step.to) ?? step.to }))
  return { journey: { stages, entry, steps, ends: [...journey.ends, ...returns.values()] }, completions }
}

/** Groups the classes that have jobs of their own with all that those turn into. */
function groupsOf(model: Model, tracer: Tracer): number[][] {
  const { classes, nodes } = model
  let groups: Set<number>[] = []
  const fed = [...classes.keys()].filter((c) => !classes[c].visits && startsAmong(model, [c]).length)
  const isEmpty = (c: number) => classes[c].kind === 'closed' && !ownLoad(model, c)
  for (const c of [...fed.filter((each) => !isEmpty(each)), ...fed.filter(isEmpty)]) {
    if (isEmpty(c) && groups.some((group) => group.has(c))) continue
    const reached = classesIn(tracer.traceJob(startsAmong(model, [c])), nodes.length)
    const touched = groups.filter((group) => [...reached].some((each) => group.has(each)))
    const merged = new Set([...touched.flatMap((group) => [...group]), c, ...reached])
    groups = [...groups.filter((group) => !touched.includes(group)), merged]
  }
  return groups.map((group) => [...group])
}

function checkPopulations(model: Model, classes: number[], { stages }: Journey): void {
  for (const c of classes) {
    const jobClass = model.classes[c]
    if (jobClass.kind === 'open' || !jobClass.population) continue
    if (stages.some((stage) => stage.c === c && model.nodes[stage.place].id === jobClass.reference)) continue
    const message = `The class ${quoted(jobClass)} shares its jobs with ${quoted(model.classes[classes[0]])}, whose jobs never come to its reference as ${quoted(jobClass)}. Give all the jobs to one of the two.`
    throw new ModelError([{ message, node: jobClass.reference }])
  }
}

/**
 * By class. Undefined for one that is given by its visits.
 * @throws {ModelError} at the first fault in the routes.
 */
export function chainMembersOf(
  model: Model,
  wiring: Wiring,
  warnings: Problem[],
): (ChainMember | undefined)[] {
  const { nodes } = model
  const tracer = new Tracer(model, wiring, warnings)
  const members: (ChainMember | undefined)[] = []
  const addMember = (c: number, chain: Chain, visitsAt: (place: number) => number) => {
    // Whoever steers by a single way through the graph takes a fork's routes for a choice.
    const branches = (place: number) => wiring.from.filter((from) => from === place).length
    const share = tracer.shares[c].ofRoute.map((each, r) =>
      nodes[wiring.from[r]].kind === 'fork' ? 1 / branches(wiring.from[r]) : each,
    )
    const path = {
      routing: { ...wiring, share, reached: tracer.leaves[c] },
      starts: startsOf(model, model.classes[c]),
      visits: Float64Array.from(nodes, (_, place) => visitsAt(place)),
    }
    members[c] = { chain, forks: tracer.splits[c], path }
  }
  for (const classes of groupsOf(model, tracer)) {
    const isOpen = model.classes[classes[0]].kind === 'open'
    const traced = tracer.traceJob(startsAmong(model, isOpen ? classes : classes.slice(0, 1)))
    checkPopulations(model, classes, traced.journey)
    const { journey, completions } = isOpen ? { ...traced, completions: 1 } : cutAtReferences(model, traced)
    const chain: Chain = {
      classes,
      load: sumOf(classes.map((c) => ownLoad(model, c))),
      journey,
      completions: model.classes.map(() => 0),
    }
    // As many cycles end at a reference as begin there.
    journey.stages.forEach(({ c }, at) => {
      chain.completions[c] += isOpen
        ? Number(journey.ends.includes(at)) * traced.flows[at]
        : journey.entry[at]
    })
    for (const c of classes)
      addMember(c, chain, (place) => (traced.passes.get(c * nodes.length + place) ?? 0) / completions)
  }
  model.classes.forEach((jobClass, c) => {
    if (members[c] || jobClass.visits) return
    const message = `The class ${quoted(jobClass)} has no source, and no job is ever switched to it. Add a source, or delete it.`
    throw new ModelError([{ message }], warnings)
  })
  return members
}
