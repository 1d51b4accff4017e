// The time of the jobs that complete, in a class that loses some on the way. Little's law cannot give it, since whether
// a job is dropped depends on how long it queued. So one job is tagged, and followed through a chain of its own:
//   y·(−T) = entries   the time that tagged jobs spend in each state, a second
//   (−T)·h = exits     the probability, from each state, that the job completes
// The jobs at a station that will complete then number Σ y·h, over the states in which the tagged one is there. Their
// visits a second are Σ y(i)·q(i,j)·h(j), over the transitions that end its service there.
import type { Budget } from './budget.js'
import { solveTransient } from './iteration.js'
import { NONE } from './layout.js'
import { rowSums, transposed } from './sparse.js'
import { explore, IGNORE, StateSpace } from './state-space.js'
import type { Stationary } from './stationary.js'
import type { Transitions } from './transitions.js'

/** Adds an amount to an entry of a list, which grows to hold it. */
function addAt(list: number[], at: number, amount: number): void {
  while (list.length <= at) list.push(0)
  list[at] += amount
}

/** By station, of the jobs of one class that will complete. */
export interface Surviving {
  jobs: number[]
  /** Visits a second. */
  flows: number[]
}

function survivingFlows(
  transitions: Transitions,
  space: StateSpace,
  times: Float64Array,
  completing: Float64Array,
) {
  const flows = transitions.stations.map(() => 0)
  let from = 0
  transitions.reach = (rate) => {
    const { taggedServer, fate, state } = transitions
    if (taggedServer === NONE || fate === 'lost') return
    flows[taggedServer] += times[from] * rate * (fate === 'completed' ? 1 : completing[space.indexOf(state)])
  }
  for (; from < space.size; from++) {
    space.read(from, transitions.state)
    transitions.leave()
  }
  transitions.reach = IGNORE
  return flows
}

/** Undefined past the budget. */
export function survivingJobs(
  transitions: Transitions,
  stationary: Stationary,
  c: number,
  budget: Budget,
): Surviving | undefined {
  const { layout, stations, state } = transitions
  const space = new StateSpace(layout.width)
  const entries: number[] = []
  const exits: number[] = []
  const endings: number[] = []
  const sources = layout.sources.filter(({ classIndex }) => classIndex === c)
  let probability = 0
  transitions.reach = (rate) => {
    if (transitions.fate === 'present') addAt(entries, space.indexOf(state), probability * rate)
  }
  for (let i = 0; i < stationary.probabilities.length; i++) {
    probability = stationary.probabilities[i]
    stationary.space.read(i, state)
    for (const source of sources) transitions.arrive(source, layout.network.workloads.length + c)
    if (space.size > budget.states || transitions.stationStateCount > budget.stationStates) return undefined
  }
  const out = explore(transitions, space, budget, (from, rate) => {
    addAt(endings, from, rate)
    if (transitions.fate === 'completed') addAt(exits, from, rate)
  })
  if (!out) return undefined
  const leaving = rowSums(out).map((rate, i) => rate + (endings[i] ?? 0))
  const padded = (list: number[]) => leaving.map((_, i) => list[i] ?? 0)
  const into = transposed(out)
  const times = solveTransient(into, leaving, padded(entries), budget)
  const completing = times && solveTransient(transposed(into), leaving, padded(exits), budget)
  if (!times || !completing) return undefined
  const jobs = stations.map((station, k) => {
    const isHere = station.list.map((each) => station.hasTagged(each))
    return times.reduce((sum, time, i) => (isHere[space.valueAt(i, k)] ? sum + time * completing[i] : sum), 0)
  })
  return { jobs, flows: survivingFlows(transitions, space, times, completing) }
}
