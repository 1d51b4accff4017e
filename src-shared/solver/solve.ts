// Runs the first method that suits a network.
import { ModelError, type Problem } from '../base/problems.js'
import { violationsOf } from '../network/assumptions.js'
import { NOT_SEPARABLE, unhandled, unhandledError, uses } from '../network/features.js'
import type { Network } from '../network/network.js'
import { isOverloaded, openLoads } from '../results/bounds.js'
import { reasonsFrom } from '../results/figures.js'
import type { Result } from '../results/result.js'
import {
  evenFlowReasons,
  hasOverloadedRegion,
  isSurelyOverloaded,
  saturatedResult,
} from '../results/saturation.js'
import { WORK } from './closed/cost.js'
import { isChainSolution } from './markov/chain.js'
import { layoutOf } from './markov/layout.js'
import { widenBounds, withMeasuredVisits } from './markov/measured-visits.js'
import { methodsFor, TWO_MOMENTS, type Method, type Task } from './methods.js'
import { Decomposition } from './open/decomposition.js'
import type { Solution, SolveRequest } from './solution.js'
import { summarise } from './summary.js'

export interface SolverOutput {
  result: Result
  /** Absent if the network is saturated. */
  solution?: Solution
  decomposition?: Decomposition
  /** The network as it was solved, with the visits that its jobs turned out to make. */
  network?: Network
}

const TOO_LARGE = 'The populations are too large for an exact solution'
const CHAIN_TOO_LARGE = 'Its Markov chain is too large, or has no one steady state that can be found.'

const EFFORTS = { auto: 'quick', exact: 'most', approximate: 'none' } as const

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
  if (problems.length && !unhandled(network, TWO_MOMENTS).length && layoutOf(network))
    problems.push({ message: CHAIN_TOO_LARGE, node: undefined })
  const tooLarge = `${TOO_LARGE}. Use the method "auto", which approximates it.`
  return new ModelError(problems.length ? problems : tooLarge, network.warnings)
}

function outputOf(method: Method, task: Task, solution: Solution): SolverOutput {
  const { request, decomposition } = task
  const network = isChainSolution(solution) ? withMeasuredVisits(task.network, solution) : task.network
  const origin = {
    exact: method.isExact,
    method: solution.method ?? (typeof method.name === 'string' ? method.name : method.name(task)),
    reasons: method.isExact ? [] : reasonsFrom(whyNotExact(task)),
  }
  const result = summarise(network, solution, origin, request)
  if (isChainSolution(solution)) widenBounds(result, task.network, solution)
  return { result, solution, decomposition, network }
}

/**
 * Undefined if no formula covers the network.
 * @throws {ModelError} if no exact method does where that was asked for, or it can deadlock.
 */
export function solveByFormula(network: Network, request: SolveRequest = {}): SolverOutput | undefined {
  const methods = methodsFor(network)
  if (!methods.length && request.method !== 'exact') return undefined
  const canEstimate = !unhandled(network, TWO_MOMENTS).length
  const isDecomposed = canEstimate && uses(network, 'openClass') && uses(network, ...NOT_SEPARABLE)
  const decomposition = isDecomposed ? new Decomposition(network) : undefined
  const loads = decomposition?.firmLoads ?? openLoads(network)
  const seemsOverloaded =
    network.stations.some((station, k) => isOverloaded(station, loads[k])) || hasOverloadedRegion(network)
  const isInDoubt = seemsOverloaded && !isSurelyOverloaded(network)

  const effort = request.effort ?? EFFORTS[request.method ?? 'auto']
  const task = { network, request, loads, decomposition, effort }
  for (const method of methods) {
    if (seemsOverloaded && !(isInDoubt && method.findsLoads)) continue
    const solution = method.fits?.(task) !== false && isAllowed(method, task) && method.solve(task)
    if (solution) return outputOf(method, task, solution)
  }
  const evenFlow = isInDoubt ? evenFlowReasons(network, loads) : []
  if (evenFlow.length && request.method === 'exact') throw new ModelError(evenFlow, network.warnings)
  if (evenFlow.length) return undefined
  if (seemsOverloaded && (canEstimate || !isInDoubt)) {
    const work = decomposition && loads.map((_, k) => decomposition.states[k]?.mix.load ?? 0)
    return { result: saturatedResult(network, loads, { work }), decomposition }
  }
  if (canEstimate || request.method === 'exact') throw refusal(network)
  return undefined
}

/** @throws {ModelError} as `solveByFormula` does, and also if no formula covers the network. */
export function solveNetwork(network: Network, request: SolveRequest = {}): SolverOutput {
  const output = solveByFormula(network, request)
  if (output) return output
  if (unhandled(network, TWO_MOMENTS).length) throw unhandledError(network, TWO_MOMENTS, 'The formulas')
  throw new ModelError(
    'The formulas cannot tell whether an even flow keeps up at full load.',
    network.warnings,
  )
}
