// Runs the first method that suits a network.
import { ModelError, type Problem } from '../base/problems.js'
import { violationsOf } from '../network/assumptions.js'
import { NOT_SEPARABLE, refuseUnhandled, unhandled, uses } from '../network/features.js'
import type { Network } from '../network/network.js'
import { isOverloaded, openLoads } from '../results/bounds.js'
import { reasonsFrom } from '../results/figures.js'
import type { Result } from '../results/result.js'
import { saturatedResult } from '../results/saturation.js'
import { WORK } from './closed/cost.js'
import { methodsFor, TWO_MOMENTS, type Method, type Task } from './methods.js'
import { Decomposition } from './open/decomposition.js'
import type { Solution, SolveRequest } from './solution.js'
import { summarise } from './summary.js'

export interface SolverOutput {
  result: Result
  /** Absent if the network is saturated. */
  solution?: Solution
  decomposition?: Decomposition
}

const TOO_LARGE = 'The populations are too large for an exact solution'

function isAllowed(method: Method, task: Task): boolean {
  const asked = task.request.method
  if (!method.isExact) return asked !== 'exact'
  if (!method.cost) return true
  return asked !== 'approximate' && method.cost(task) <= (asked === 'exact' ? WORK.most : WORK.quick)
}

function whyNotExact({ network, request }: Task): Problem[] {
  const violations = violationsOf(network)
  if (violations.length) return violations
  const isAsked = request.method === 'approximate'
  return [{ message: isAsked ? 'An approximate method was asked for.' : `${TOO_LARGE} to be quick.` }]
}

function refusal(network: Network): ModelError {
  const problems = violationsOf(network).map(({ message, node }) => ({
    message: `There is no exact method: ${message}`,
    node,
  }))
  const tooLarge = `${TOO_LARGE}. Use the method "auto", which approximates it.`
  return new ModelError(problems.length ? problems : tooLarge, network.warnings)
}

/** @throws {ModelError} if no formula covers the network, or no exact one where that was asked for. */
export function solveNetwork(network: Network, request: SolveRequest = {}): SolverOutput {
  const methods = methodsFor(network)
  if (!methods.length) refuseUnhandled(network, TWO_MOMENTS, 'The formulas')
  const isDecomposed =
    uses(network, 'openClass') && uses(network, ...NOT_SEPARABLE) && !unhandled(network, TWO_MOMENTS).length
  const decomposition = isDecomposed ? new Decomposition(network) : undefined
  const loads = decomposition?.firmLoads ?? openLoads(network)
  if (network.stations.some((station, k) => isOverloaded(station, loads[k])))
    return { result: saturatedResult(network, loads), decomposition }

  const task = { network, request, loads, decomposition }
  for (const method of methods) {
    const solution = method.fits?.(task) !== false && isAllowed(method, task) && method.solve(task)
    if (!solution) continue
    const origin = {
      exact: method.isExact,
      method: solution.method ?? (typeof method.name === 'string' ? method.name : method.name(task)),
      reasons: method.isExact ? [] : reasonsFrom(whyNotExact(task)),
    }
    return {
      result: summarise(network, solution, origin, request),
      solution,
      decomposition,
    }
  }
  throw refusal(network)
}
