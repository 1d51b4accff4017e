// One model's figures and verdicts. The baseline, its scenarios and a recommended change all come through here, so
// that a figure is the same on every page, and the same again in the report of the changed model.
import { analysisOf, type Solved } from '../evaluation/analysis.js'
import { Allowance, type Evaluation, type VerdictOptions } from '../evaluation/evaluator.js'
import { bestResult, figureOf, type Evidence } from '../evaluation/figures.js'
import { goalStatuses, type GoalStatus } from '../evaluation/goals.js'
import { refinementOf, withSimulation } from '../evaluation/refinement.js'
import type { Model } from '../model/schema.js'
import { networkOf, type Network } from '../network/network.js'
import type { SweepSeries } from '../planning/sweep.js'
import type { SimulatedResult } from '../simulation/steady-state.js'

export interface Assessment {
  model: Model
  network: Network
  /** With what is not exact taken from the simulation. */
  analysis: Solved
  evidence: Evidence
  goals: GoalStatus[]
}

/** Of the time limit, for the brief simulation that stands in where there is no formula. */
const BRIEF_SHARE = 0.3

/** @throws {ModelError} if the model has errors or deadlocks. */
export function assess(model: Model, options: VerdictOptions, finished?: SimulatedResult): Assessment {
  const allowance = new Allowance(options)
  const network = networkOf(model)
  const solved = analysisOf(network, allowance.deadline.left(BRIEF_SHARE))
  const simulated = finished ?? refinementOf(model, allowance.part())
  const evidence = { formula: solved.result, simulated, isForced: options.simulate }
  return {
    model,
    network,
    analysis: withSimulation(model, solved, simulated),
    evidence,
    goals: goalStatuses(model, evidence),
  }
}

export const evaluationOf = ({ evidence }: Assessment): Evaluation => ({
  ...evidence,
  result: bestResult(evidence),
  figures: [],
})

/** A sweep simulates its points roughly. The one that is the model as it stands is already known better. */
export function withPresentPoint(series: SweepSeries, { evidence }: Assessment): SweepSeries {
  const figures = series.metrics.map((metric) => figureOf(evidence, metric))
  const points = series.points.map((point) => {
    if (point.value !== series.parameter.value || point.basis !== 'simulated') return point
    const values = figures.map(({ value, basis }, m) =>
      basis === 'approximate' || value === undefined ? point.values[m] : value,
    )
    return { ...point, values }
  })
  return { ...series, points }
}
