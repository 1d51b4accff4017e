import { ModelError } from '../model/problems.js'
import type { Model } from '../model/schema.js'
import { isOverloaded, openLoads } from './bounds.js'
import { solveSingleClass } from './closed/single-class.js'
import { networkOf, type Network } from './network.js'
import { solveJackson } from './open/jackson.js'
import type { Result } from './result.js'
import { saturatedResult } from './saturation.js'
import { summarise } from './summary.js'
import { unsupportedSettings } from './unsupported.js'

export function solveNetwork(network: Network): Result {
  const refusals = unsupportedSettings(network.model)
  if (refusals.length) throw new ModelError(refusals, network.warnings)
  const loads = openLoads(network)
  if (network.stations.some((station, k) => isOverloaded(station, loads[k])))
    return saturatedResult(network, loads)
  return summarise(network, network.workloads[0].isOpen ? solveJackson(network) : solveSingleClass(network))
}

/**
 * Solves a model. An overloaded one is not an error: its result has `status: 'saturated'`.
 * @throws {ModelError} listing everything that keeps the model from being solved.
 */
export function solve(model: Model): Result {
  return solveNetwork(networkOf(model))
}
