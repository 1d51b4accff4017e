// The instant answer: by a formula where one covers the model, and otherwise by a brief simulation.
import { ModelError, orFault } from '../base/problems.js'
import type { Model } from '../model/schema.js'
import { networkOf, type Network } from '../network/network.js'
import type { Result } from '../results/result.js'
import { simulateNetwork } from '../simulation/simulate.js'
import { methodsFor } from '../solver/methods.js'
import { METHOD_CHOICES, type SolveOptions, type SolveRequest } from '../solver/solution.js'
import { solveNetwork, type SolverOutput } from '../solver/solve.js'

const BRIEF = { precision: 0.05, timeLimit: 2 }

export function answerFor(network: Network, request: SolveRequest = {}): SolverOutput {
  if (methodsFor(network).length || request.method === 'exact') return solveNetwork(network, request)
  return { result: simulateNetwork(network, BRIEF) }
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
