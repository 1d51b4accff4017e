// Picks the method.
import { ModelError, orFault } from '../model/problems.js'
import type { Model } from '../model/schema.js'
import { breachesOf, staysExact, type Breach } from './assumptions.js'
import { isOverloaded, openLoads } from './bounds.js'
import { solveApproximately } from './closed/approximate.js'
import { exactWork, solveProductForm, WORK } from './closed/product-form.js'
import type { ClosedAlgorithm } from './closed/subnetwork.js'
import { hasClosedJobs, networkOf, type Network } from './network.js'
import { decomposedSolution } from './open/decomposed.js'
import { Decomposition } from './open/decomposition.js'
import { solveJackson } from './open/jackson.js'
import type { Result } from './result.js'
import { saturatedResult } from './saturation.js'
import type { Solution, Wanted } from './solution.js'
import { summarise } from './summary.js'

export const METHODS = ['auto', 'exact', 'approximate'] as const

export interface SolveOptions {
  /**
   * `auto` is exact while that is quick. `exact` takes longer if it must, and throws where there is no exact method.
   * `approximate` uses Linearizer for closed classes of any size.
   */
  method?: (typeof METHODS)[number]
  /** Adds each station's `jobsDistribution`, and its percentiles even in a large closed network. */
  distributions?: boolean
}

export interface Request extends Pick<SolveOptions, 'method'> {
  wanted?: Wanted
  /** By default, those that cost little. */
  percentiles?: 'none' | 'cheap' | 'all'
  /** Stands in for the exact algorithm of a separable closed network, where its work has been done already. */
  algorithm?: ClosedAlgorithm
}

export interface Outcome {
  result: Result
  breaches: Breach[]
  /** Absent if the network is saturated. */
  solution?: Solution
  decomposition?: Decomposition
}

const TOO_LARGE = 'The populations are too large for an exact solution'

function solveClosed(network: Network, loads: Float64Array, request: Request): Solution {
  const { method, algorithm } = request
  const isAffordable =
    algorithm ??
    (method !== 'approximate' && exactWork(network, loads) <= (method === 'exact' ? WORK.most : WORK.quick))
  const exact = isAffordable ? solveProductForm(network, loads, request) : undefined
  if (exact) return exact
  if (method === 'exact')
    throw new ModelError(`${TOO_LARGE}. Use the method "auto", which approximates it.`, network.warnings)
  const message =
    method === 'approximate' ? 'An approximate method was asked for.' : `${TOO_LARGE} to be quick.`
  return { ...solveApproximately(network, [], undefined), reasons: [{ message }] }
}

function refuseAsInexact(network: Network, breaches: Breach[]): never {
  const problems = breaches.map(({ message, node }) => ({
    message: `There is no exact method: ${message}`,
    node,
  }))
  throw new ModelError(problems, network.warnings)
}

export function solveNetwork(network: Network, request: Request = {}): Outcome {
  const { method, wanted = () => false, percentiles } = request
  const breaches = breachesOf(network)
  const hasClosed = hasClosedJobs(network)
  const decomposition =
    breaches.length && network.workloads.some(({ isOpen }) => isOpen) ? new Decomposition(network) : undefined

  const loads = openLoads(network, decomposition)
  if (network.stations.some((station, k) => isOverloaded(station, loads[k])))
    return { result: saturatedResult(network, loads, breaches), breaches, decomposition }
  if (method === 'exact' && breaches.length && (hasClosed || !staysExact(network, breaches)))
    refuseAsInexact(network, breaches)

  let solution: Solution
  if (hasClosed)
    solution = breaches.length
      ? solveApproximately(network, breaches, decomposition)
      : solveClosed(network, loads, request)
  else
    solution = decomposition
      ? decomposedSolution(network, decomposition, breaches, wanted)
      : solveJackson(network, wanted)
  return { result: summarise(network, solution, percentiles === 'none'), breaches, solution, decomposition }
}

/**
 * Solves a model. An overloaded one is not an error: its result has `status: 'saturated'`.
 * @throws {ModelError} listing everything that keeps the model from being solved.
 */
export function solve(model: Model, options: SolveOptions = {}): Result {
  return solveNetwork(networkOf(model), requestFor(options)).result
}

export function requestFor({ method = 'auto', distributions = false }: SolveOptions): Request {
  if (!METHODS.includes(method))
    throw new ModelError(`The method must be auto, exact or approximate, not "${method}".`)
  return { method, wanted: () => distributions }
}

/** For setting beside a simulation, which can take a few models that the solver cannot. */
export function solveIfPossible(model: Model): Result | undefined {
  return orFault(() => solve(model)).value
}
