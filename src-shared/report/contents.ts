// Works out what reports of every format show. Charts and the working are left to the formats that have them.
import type { OnProgress } from '../base/progress.js'
import { analysisOf, type Solved } from '../evaluation/analysis.js'
import type { CsvStyle } from '../formats/csv.js'
import type { Model } from '../model/schema.js'
import { networkOf, type Network } from '../network/network.js'
import { planOf, type Plan } from '../planning/plan.js'
import type { SimulatedResult } from '../simulation/steady-state.js'

export interface ReportOptions {
  /** Adds the working. */
  explain?: boolean
  /** Set beside the formulas, and used for the goals. */
  simulated?: SimulatedResult
  csvStyle?: CsvStyle
}

export interface Contents extends ReportOptions {
  model: Model
  network: Network
  analysis: Solved
  plan: Plan
}

/** @throws {ModelError} if the model cannot be solved. */
export function contentsOf(model: Model, options: ReportOptions = {}, onProgress?: OnProgress): Contents {
  const network = networkOf(model)
  const analysis = analysisOf(network)
  return {
    ...options,
    model,
    network,
    analysis,
    plan: planOf(model, analysis.result, options.simulated, onProgress),
  }
}
