// The simulation that stands behind a model's figures on the canvas and in its report.
import { own } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { conditionsIn } from '../results/conditions.js'
import { mainMetrics } from '../results/metric-refs.js'
import type { SimulatedResult } from '../simulation/steady-state.js'
import type { Solved } from './analysis.js'
import { Evaluator, type VerdictOptions } from './evaluator.js'
import { bestResult, type Evidence } from './figures.js'
import type { StopRule } from '../simulation/steady-state.js'
import { untilDecided } from './stopping.js'

/** A run that ended less precise than this says less than the formulas do. */
const ROUGHEST = 0.25

/** The goals' metrics, and then the headline's. */
export const watchedMetrics = (model: Model) => [
  ...conditionsIn(model, model.goals).map(({ metric }) => metric),
  ...mainMetrics(model),
]

/**
 * Undefined if all that is shown is exact. `onSound` is given the run so far, whenever its intervals can be believed.
 * @throws {ModelError} if the model has errors or deadlocks.
 */
export function refinementOf(
  model: Model,
  options: VerdictOptions,
  onSound?: (soFar: SimulatedResult) => void,
): SimulatedResult | undefined {
  const evaluator = new Evaluator(model, watchedMetrics(model), options)
  const isDone = untilDecided(conditionsIn(model, model.goals), evaluator.precision)
  let wasSound = false
  const until: StopRule = (figures, isSound, visits) => {
    wasSound = isSound
    return isDone(figures, isSound, visits)
  }
  return evaluator.settle(model, until, 1, onSound && ((soFar) => wasSound && onSound(soFar))).simulated
}

/** The analysis with a simulation's figures in place of its estimates. */
export function withSimulation(solved: Solved, simulated: SimulatedResult | undefined): Solved {
  const { result: formula, curve } = solved
  if (!simulated || (simulated.status === 'solved' && !((simulated.precision ?? Infinity) <= ROUGHEST)))
    return solved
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
