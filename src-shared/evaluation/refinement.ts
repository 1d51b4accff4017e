// The simulation that stands behind a model's figures on the canvas and in its report.
import { own } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { conditionsIn } from '../results/conditions.js'
import { mainMetrics } from '../results/metric-refs.js'
import { isSimulated, type SimulatedResult } from '../simulation/steady-state.js'
import type { Solved } from './analysis.js'
import type { VerdictOptions } from './evaluator.js'
import { bestResult, type Evidence } from './figures.js'
import { settleGoals, type SettleOptions } from './goals.js'

/** A run that ended less precise than this says less than the formulas do, unless it is to judge a goal. */
const ROUGHEST = 0.25

/** The goals' metrics, and then the headline's. */
export const watchedMetrics = (model: Model) => [
  ...conditionsIn(model, model.goals).map(({ metric }) => metric),
  ...mainMetrics(model),
]

/**
 * The headline's figures and the verdicts on the goals.
 * @throws {ModelError} if the model has errors or deadlocks.
 */
export const settleHeadline = (model: Model, options: Omit<SettleOptions, 'shown'>) =>
  settleGoals(model, model.goals, { ...options, shown: mainMetrics(model) })

/** Undefined if all that is shown is exact. */
export const refinementOf = (model: Model, options: VerdictOptions, onTelling?: SettleOptions['onTelling']) =>
  settleHeadline(model, { ...options, onTelling }).simulated

/** The analysis with a simulation's figures in place of its estimates. */
export function withSimulation(model: Model, solved: Solved, simulated: SimulatedResult | undefined): Solved {
  const { result: formula, curve } = solved
  if (!simulated) return solved
  const isTooRough = simulated.status === 'solved' && !((simulated.precision ?? Infinity) <= ROUGHEST)
  if (isTooRough && !isSimulated(formula) && !model.goals?.length) return solved
  const result = bestResult({ formula, simulated })
  const known = new Set(solved.warnings.map(({ message }) => message))
  // What the formulas said of saturation gives way with their figures.
  const kept = solved.warnings.filter((warning) => formula.exact || !formula.warnings.includes(warning))
  const added = formula.exact
    ? simulated.warnings.filter(({ message }) => !known.has(message))
    : simulated.warnings
  const now = curve && own(result.classes, curve.classId)
  return {
    ...solved,
    result,
    evidence: { formula, simulated },
    warnings: [...added, ...kept],
    ...(now && {
      curve: {
        ...curve,
        current: { ...curve.current, throughput: now.throughput, responseTime: now.responseTime },
      },
    }),
  }
}

export const evidenceOf = ({ evidence, result }: Solved): Evidence => evidence ?? { formula: result }
