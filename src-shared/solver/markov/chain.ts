// The exact solution of a small network with phase-type times, from the balance equations of its Markov chain.
import { sumOf } from '../../base/sums.js'
import type { Network } from '../../network/network.js'
import { checkRoom } from '../../network/room.js'
import { isOverloaded } from '../../results/bounds.js'
import type { Decomposition } from '../open/decomposition.js'
import type { Solution, StationSolution, Survivors, Wanted } from '../solution.js'
import { budgetFor, type Budget, type Effort } from './budget.js'
import { Cuts, isCut } from './cuts.js'
import { stationFigures } from './figures.js'
import { layoutOf } from './layout.js'
import { estimatedStates } from './size.js'
import { solveStationary, type Stationary } from './stationary.js'
import { survivingJobs } from './survivors.js'
import { distributionOf, Flows, marginalsOf } from './tally.js'
import { Transitions } from './transitions.js'

/** How a chain was solved, for the working. */
export interface ChainFacts {
  states: number
  solvedBy: Stationary['solvedBy']
  /** By station, in open jobs. Infinity where there is no cut. */
  cuts: number[]
  /** By class: whether its time was found by following a tagged job. */
  isTagged: boolean[]
  /** By class and station: visits a second. */
  flows: Float64Array[]
}

export type ChainSolution = Solution & { chain: ChainFacts }

export const isChainSolution = (solution?: Solution): solution is ChainSolution =>
  !!solution && 'chain' in solution

const MAX_ROUNDS = 8

/** Solves longer and longer chains, until next to nothing lies beyond the cuts. */
function solveWithinCuts(transitions: Transitions, cuts: Cuts, budget: Budget) {
  transitions.cuts = cuts.lengths
  for (let round = 0; round < MAX_ROUNDS && budget.steps > 0; round++) {
    if (estimatedStates(transitions.layout, cuts.lengths) > budget.states) return undefined
    const stationary = solveStationary(transitions, budget, (space) => cuts.guess(transitions, space))
    if (!stationary) return undefined
    const marginals = marginalsOf(transitions, stationary)
    const verdict = cuts.review(
      marginals.map((marginal, k) => distributionOf(transitions.stations[k].list, marginal, 'openJobs')),
    )
    if (verdict !== 'moved') return verdict === 'enough' ? { stationary, marginals } : undefined
  }
  return undefined
}

/** Whether a cut hides an overload, as it may where speed-ups fall off only in a long queue. */
function hidesOverload({ layout }: Transitions, flows: Float64Array[]): boolean {
  const { stations, workloads } = layout.network
  return stations.some((station, k) => {
    const loads = workloads.map(({ isOpen, service }, c) => (isOpen ? flows[c][k] * service[k] : 0))
    return isCut(layout, k) && isOverloaded(station, sumOf(loads))
  })
}

/** What is left of the open class c, which may lose jobs. Undefined if that cannot be found exactly within the budget. */
function survivorsOf(
  transitions: Transitions,
  stationary: Stationary,
  tally: Flows,
  c: number,
  budget: Budget,
): Survivors | undefined {
  const { stations } = transitions.layout
  const { visits, service } = transitions.layout.network.workloads[c]
  const [flows, completions] = [tally.flowsOf(c), tally.completions[c]]
  const lost = sumOf(tally.losses.map((byClass) => byClass[c]))
  const common = { lossProbability: lost / (lost + completions), flows }
  if (!tally.losesLate[c]) return { ...common, visits: flows.map((flow) => flow / completions) }
  // The tagged job's time at a station does not tell thinking from being blocked.
  if (stations.some(({ station }, k) => station.isThink && visits[k] > 0)) return undefined
  const surviving = survivingJobs(transitions, stationary, c, budget)
  if (!surviving) return undefined
  return {
    ...common,
    visits: flows.map((flow, k) => (stations[k].isPassed ? flow : surviving.flows[k]) / completions),
    times: surviving.jobs.map((jobs, k) => (surviving.flows[k] > 0 ? jobs / surviving.flows[k] : service[k])),
  }
}

/**
 * Undefined where the answer would not be exact, or would take more than the effort allows.
 * @throws {ModelError} if the network can deadlock.
 */
export function solveChain(
  network: Network,
  decomposition: Decomposition | undefined,
  effort: Effort,
  wanted: Wanted,
): ChainSolution | undefined {
  const { workloads } = network
  const layout = effort === 'none' ? undefined : layoutOf(network)
  if (!layout) return undefined
  const budget = budgetFor(effort)
  const cuts = new Cuts(layout, decomposition)
  if (estimatedStates(layout, cuts.expected) > 1.5 * budget.states) return undefined
  checkRoom(network)
  const transitions = new Transitions(layout)
  const solved = solveWithinCuts(transitions, cuts, budget)
  if (!solved) return undefined

  const { stationary, marginals } = solved
  const tally = new Flows(transitions, stationary)
  const flows = workloads.map((_, c) => tally.flowsOf(c))
  const isStarved = workloads.some(({ load }, c) => load > 0 && !(tally.completions[c] > 0))
  if (isStarved || hidesOverload(transitions, flows)) return undefined
  const stations = transitions.stations.map((states, k): StationSolution =>
    stationFigures(network, k, states, marginals[k], tally, wanted(k)),
  )
  const survivors: (Survivors | undefined)[] = []
  for (const [c, { isOpen, visits }] of workloads.entries()) {
    if (!isOpen || !network.stations.some(({ capacity }, k) => capacity < Infinity && visits[k] > 0)) continue
    survivors[c] = survivorsOf(transitions, stationary, tally, c, budget)
    if (!survivors[c]) return undefined
  }
  return {
    throughputs: workloads.map(({ isOpen, load }, c) =>
      isOpen && !survivors[c]?.lossProbability ? load : tally.completions[c],
    ),
    survivors,
    stations,
    chain: {
      states: stationary.space.size,
      solvedBy: stationary.solvedBy,
      cuts: cuts.lengths,
      isTagged: tally.losesLate,
      flows,
    },
  }
}
