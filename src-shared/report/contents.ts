// Works out what reports of every format show. Charts and the working are left to the formats that have them.
import type { OnProgress } from '../base/progress.js'
import { analysisOf, type Solved } from '../evaluation/analysis.js'
import type { VerdictOptions } from '../evaluation/evaluator.js'
import { refinementOf, withSimulation } from '../evaluation/refinement.js'
import type { CsvStyle } from '../formats/csv.js'
import type { Model } from '../model/schema.js'
import { networkOf, type Network } from '../network/network.js'
import { planOf, type Plan } from '../planning/plan.js'
import type { SimulatedResult } from '../simulation/steady-state.js'

export interface ReportOptions extends Omit<VerdictOptions, 'onProgress'> {
  /** Adds the working. */
  explain?: boolean
  /** A finished simulation of the model, which saves running one. */
  simulated?: SimulatedResult
  csvStyle?: CsvStyle
}

export interface Contents extends ReportOptions {
  model: Model
  network: Network
  /** With what is not exact taken from the simulation. */
  analysis: Solved
  plan: Plan
}

/** @throws {ModelError} if the model has errors or deadlocks. */
export function contentsOf(model: Model, options: ReportOptions = {}, onProgress?: OnProgress): Contents {
  const network = networkOf(model)
  const solved = analysisOf(network)
  const simulated = options.simulated ?? refinementOf(model, options)
  const analysis = withSimulation(solved, simulated)
  const evidence = { formula: solved.result, simulated, isForced: options.simulate }
  return {
    ...options,
    simulated,
    model,
    network,
    analysis,
    plan: planOf(model, evidence, { ...options, onProgress }),
  }
}
