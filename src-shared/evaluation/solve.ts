// The instant answer: by a formula where one covers the model, and otherwise by a brief simulation.
import { formatQuantity } from '../base/display.js'
import { ModelError, orFault, type Problem } from '../base/problems.js'
import { sumOf } from '../base/sums.js'
import type { Model } from '../model/schema.js'
import { networkOf, type Network } from '../network/network.js'
import type { Result } from '../results/result.js'
import { simulateNetwork } from '../simulation/simulate.js'
import { isSimulated, MIN_TURNOVER, NOT_CONVERGED, type SimulatedResult } from '../simulation/steady-state.js'
import { METHOD_CHOICES, type SolveOptions, type SolveRequest } from '../solver/solution.js'
import { solveByFormula, solveNetwork, type SolverOutput } from '../solver/solve.js'

/** The visits that stand in for a formula: for an answer of its own, for one that will be refined, and for one of many. */
export const VISITS = { alone: 2e6, first: 1e5, many: 2e4 }
/** It is the visits that end a run, so that a model has one answer. The clock is only a backstop. */
const BRIEF = { precision: 0.02, timeLimit: 20 }

const ROUGH = 0.05

/** Whether a run ended before the system had filled, when nobody has yet waited long or given up. */
export const isStillFilling = (result: Result) =>
  isSimulated(result) &&
  result.status === 'solved' &&
  !result.converged &&
  result.completions < MIN_TURNOVER * sumOf(Object.values(result.stations).map(({ jobs }) => jobs ?? 0))

/** Roughly: the jobs that would be in service. */
const jobsIn = ({ workloads }: Network) =>
  sumOf(workloads.map(({ isOpen, load, demand }) => (isOpen ? load * sumOf(demand) : load)))

function roughness({ precision }: SimulatedResult): Problem {
  const reached =
    precision === null ? 'no interval' : `only ±${formatQuantity(precision, 'fraction', { digits: 2 })}`
  return {
    message: `No formula covers this model, and a brief simulation reached ${reached}. Simulate it for longer.`,
  }
}

export function answerFor(
  network: Network,
  request: SolveRequest = {},
  maxVisits = VISITS.alone,
  timeLimit = BRIEF.timeLimit,
): SolverOutput {
  const solved = solveByFormula(network, request)
  if (solved) return solved
  const large = Math.min(10 * maxVisits, 4 * MIN_TURNOVER * jobsIn(network))
  const simulated = simulateNetwork(network, {
    precision: BRIEF.precision,
    timeLimit: Math.min(timeLimit, BRIEF.timeLimit),
    maxVisits: Math.min(VISITS.alone, Math.max(maxVisits, large)),
    metrics: request.metrics,
  })
  const warnings = simulated.warnings.filter(({ message }) => !message.startsWith(NOT_CONVERGED))
  const isRough = simulated.status === 'solved' && !((simulated.precision ?? Infinity) <= ROUGH)
  if (isRough && maxVisits === VISITS.alone) warnings.unshift(roughness(simulated))
  return { result: { ...simulated, warnings } }
}

/**
 * Solves a model. An overloaded one is not an error: its result has `status: 'saturated'`.
 * @throws {ModelError} listing everything that keeps the model from being solved.
 */
export function solve(model: Model, options: SolveOptions = {}): Result {
  return answerFor(networkOf(model), requestFor(options)).result
}

export function requestFor({ method = 'auto', distributions = false }: SolveOptions): SolveRequest {
  if (!METHOD_CHOICES.includes(method))
    throw new ModelError(`The method must be auto, exact or approximate, not "${method}".`)
  return { method, wanted: () => distributions }
}

/** For setting beside a simulation, which can take models that the formulas cannot. */
export function solveIfPossible(model: Model): Result | undefined {
  return orFault(() => solveNetwork(networkOf(model)).result).value
}
