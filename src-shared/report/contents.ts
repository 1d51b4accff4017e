// Works out all that a report shows.
import type { CsvStyle } from '../formats/csv.js'
import type { Model } from '../model/schema.js'
import { planOf, type Plan } from '../planning/plan.js'
import type { SimulatedResult } from '../simulation/run.js'
import { analysisOf, distributionsOf, type Distributions, type Solved } from '../solver/analysis.js'
import { loadCurve, type LoadCurve } from '../solver/curves.js'
import { networkOf } from '../solver/network.js'
import { solveNetwork } from '../solver/solve.js'
import { workingOf, type Working } from '../working/working.js'

export interface ReportOptions {
  /** Adds the working. */
  explain?: boolean
  /** Set beside the formulas, and used for the goals. */
  simulated?: SimulatedResult
  csvStyle?: CsvStyle
}

export interface Contents {
  model: Model
  analysis: Solved
  /** Of the first few classes. */
  curves: LoadCurve[]
  /** At the bottleneck. */
  distributions?: Distributions
  working?: Working
  plan: Plan
  simulated?: SimulatedResult
  csvStyle?: CsvStyle
}

export const MOST_CLASSES_DRAWN = 4

/** @throws {ModelError} if the model cannot be solved. */
export function contentsOf(model: Model, { explain, simulated, csvStyle }: ReportOptions = {}): Contents {
  const network = networkOf(model)
  const analysis = analysisOf(network)
  return {
    model,
    analysis,
    curves: model.classes.slice(0, MOST_CLASSES_DRAWN).map((_, c) => loadCurve(network, analysis.result, c)),
    distributions: distributionsOf(network, analysis.result.bottlenecks.at(0) ?? network.stations[0].id),
    working: explain ? workingOf(network, solveNetwork(network)) : undefined,
    plan: planOf(model, analysis.result, simulated),
    simulated,
    csvStyle,
  }
}
