// The states of a network's chain, as far as its cuts, and their probabilities in the long run.
import { sumOf } from '../../base/sums.js'
import { spareBytes, type Budget } from './budget.js'
import { bandOf, eliminate } from './elimination.js'
import { iterateBalance } from './iteration.js'
import { recurrentState, rowSums, transposed } from './sparse.js'
import { explore, StateSpace } from './state-space.js'
import type { Transitions } from './transitions.js'

export interface Stationary {
  space: StateSpace
  probabilities: Float64Array
  solvedBy: 'elimination' | 'iteration'
}

/** Rough weights for the states, from which to iterate. */
export type Guess = (space: StateSpace) => Float64Array | undefined

/** Elimination is the quicker up to this many steps a state. */
const NARROW = 10_000

/** Puts closed jobs, given by their classes, wherever they first find room. Undefined if one finds none. */
function startWith(transitions: Transitions, jobs: number[]): Int32Array | undefined {
  const { stations, layout } = transitions
  const state = new Int32Array(layout.width)
  for (const c of jobs) {
    const roomAt = (k: number) =>
      layout.stations[k].phases[c].length &&
      layout.stations[k].station.capacity - stations[k].list[state[k]].present
    const k = stations.reduce((best, _, each) => (roomAt(each) > roomAt(best) ? each : best), 0)
    if (roomAt(k) === 0) return undefined
    state[k] = stations[k].admit(stations[k].list[state[k]], c)[0].next.id
  }
  return state
}

/** Classes that cannot overtake each other keep their first order for good. Two unlike starts show whether they do. */
function startsOf(transitions: Transitions): Int32Array[] {
  const { workloads, stations } = transitions.layout.network
  const roomFor = (c: number) =>
    sumOf(stations.map(({ capacity }, k) => (workloads[c].visits[k] ? capacity : 0)))
  const jobs = [...workloads.keys()]
    .filter((c) => !workloads[c].isOpen)
    .sort((a, b) => roomFor(a) - roomFor(b) || 0)
    .flatMap((c) => Array.from({ length: workloads[c].load }, (_, rank) => ({ c, rank })))
  const interleaved = [...jobs].reverse().sort((a, b) => a.rank - b.rank)
  return [jobs, interleaved].flatMap((order) => {
    const classes = order.map(({ c }) => c)
    return startWith(transitions, classes) ?? []
  })
}

function chainFrom(transitions: Transitions, start: Int32Array, budget: Budget) {
  const space = new StateSpace(transitions.layout.width)
  space.indexOf(start)
  const out = explore(transitions, space, budget)
  return out && { space, into: transposed(out), leaving: rowSums(out) }
}

/** Whether a start leads into the states that are listed. */
function leadsInto(transitions: Transitions, start: Int32Array, listed: StateSpace, budget: Budget): boolean {
  const seen = new StateSpace(transitions.layout.width)
  seen.indexOf(start)
  transitions.reach = () => void seen.indexOf(transitions.state)
  for (let i = 0; i < seen.size && seen.size <= budget.states; i++) {
    if (listed.has(seen.read(i, transitions.state))) return true
    transitions.leave()
  }
  return false
}

type Chain = NonNullable<ReturnType<typeof chainFrom>>

function balance(transitions: Transitions, { space, into, leaving }: Chain, budget: Budget, guess: Guess) {
  const { layout, stationStateCount } = transitions
  const spare = spareBytes(into.size, layout.width, into.starts[into.size], stationStateCount)
  const band = bandOf(into)
  // About half of the band is zeros, which are skipped.
  const steps = band.steps / 2
  const canEliminate = band.memory * Float64Array.BYTES_PER_ELEMENT <= spare && steps <= budget.steps
  if (!canEliminate || steps > NARROW * into.size) {
    // Where elimination can be afforded, iteration gets no longer than that would take.
    const allowed = canEliminate ? steps : budget.steps
    const share = { ...budget, steps: allowed }
    const weights = iterateBalance(into, leaving, share, guess(space))
    budget.steps -= allowed - share.steps
    if (weights || !canEliminate) return weights && { weights, solvedBy: 'iteration' as const }
  }
  budget.steps -= steps
  return { weights: eliminate(into, band), solvedBy: 'elimination' as const }
}

/**
 * Undefined if the chain is past the budget, or its long run depends on its start.
 * @throws {ModelError} if it can reach a deadlock.
 */
export function solveStationary(
  transitions: Transitions,
  budget: Budget,
  guess: Guess,
): Stationary | undefined {
  const starts = startsOf(transitions)
  let chain = starts.length ? chainFrom(transitions, starts[0], budget) : undefined
  const root = chain && recurrentState(chain.into)
  if (!chain || root === undefined) return undefined
  if (starts.length > 1 && !leadsInto(transitions, starts[1], chain.space, budget)) return undefined
  // Starting again from a recurrent state leaves out those that are never returned to.
  if (root > 0) chain = chainFrom(transitions, chain.space.read(root, starts[0]), budget)
  if (!chain) return undefined
  const solved = balance(transitions, chain, budget, guess)
  if (!solved) return undefined
  const total = sumOf(solved.weights)
  if (!(total > 0 && total < Infinity)) return undefined
  const probabilities = solved.weights.map((weight) => weight / total)
  return { space: chain.space, probabilities, solvedBy: solved.solvedBy }
}
