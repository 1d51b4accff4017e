// The time of the jobs that complete, in a class that loses some on the way. Little's law cannot give it, since whether
// a job is dropped depends on how long it queued. So one job is tagged, and followed through a chain of its own:
//   y·(−T) = entries   the time that tagged jobs spend in each state, a second
//   (−T)·h = exits     the probability, from each state, that the job completes
// The jobs at a station that will complete then number Σ y·h, over the states in which the tagged one is there.
import type { Budget } from './budget.js'
import { solveTransient } from './iteration.js'
import { rowSums, transposed } from './sparse.js'
import { explore, StateSpace } from './state-space.js'
import type { Stationary } from './stationary.js'
import type { Transitions } from './transitions.js'

/** Adds an amount to an entry of a list, which grows to hold it. */
function addAt(list: number[], at: number, amount: number): void {
  while (list.length <= at) list.push(0)
  list[at] += amount
}

/** By station: the mean number of jobs of class c that are there and will complete. Undefined past the budget. */
export function survivingJobs(
  transitions: Transitions,
  stationary: Stationary,
  c: number,
  budget: Budget,
): number[] | undefined {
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
  return stations.map((station, k) => {
    const isHere = station.list.map((each) => station.hasTagged(each))
    return times.reduce(
      (jobs, time, i) => (isHere[space.valueAt(i, k)] ? jobs + time * completing[i] : jobs),
      0,
    )
  })
}
