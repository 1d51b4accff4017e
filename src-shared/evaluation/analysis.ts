// All that the window and the report show of a model, as plain data that can cross from a worker.
import { ModelError, type Findings } from '../base/problems.js'
import type { Model } from '../model/schema.js'
import { violationsOf, type Violation } from '../network/assumptions.js'
import { networkOf, type Network } from '../network/network.js'
import { conditionsIn } from '../results/conditions.js'
import { needsDistributions } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import type { Occupancy } from '../solver/birth-death.js'
import { hasLoadCurve, loadCurve, type LoadCurve } from '../solver/curves.js'
import type { TimeDistribution } from '../solver/distributions/time-distribution.js'
import { responseDistribution } from '../solver/end-to-end.js'
import { solveByFormula } from '../solver/solve.js'
import type { Evidence } from './figures.js'
import { leftoverWarnings, planWarnings } from './plan-warnings.js'
import { answerFor, VISITS } from './solve.js'

export interface Analysis extends Findings {
  /** Absent if there are errors. */
  result?: Result
  /** What the result is made of, where a simulation has refined it. */
  evidence?: Evidence
  violations?: Violation[]
  /** By class and node, routers included. Absent for a class given by its visits. */
  nodeVisits?: Record<string, Record<string, number>>
  /** Of the class that was asked for. */
  curve?: LoadCurve
}

export type Solved = Analysis & Required<Pick<Analysis, 'result'>>

export function analysisOf(network: Network, timeLimit?: number): Solved {
  const { model, workloads } = network
  const metrics = conditionsIn(model, model.goals).map(({ metric }) => metric)
  const { result } = answerFor(
    network,
    {
      percentiles: metrics.some(needsDistributions) ? 'all' : 'cheap',
      metrics,
    },
    VISITS.first,
    timeLimit,
  )
  const nodeVisits = Object.fromEntries(
    workloads.flatMap(({ id, path }) =>
      path ? [[id, Object.fromEntries(model.nodes.map((node, n) => [node.id, path.visits[n]]))]] : [],
    ),
  )
  return { errors: [], warnings: result.warnings, result, violations: violationsOf(network), nodeVisits }
}

/** Hands over the analysis as soon as it has a result, and gives it again with the slower curve. */
export function analyse(
  model: Model,
  classId: string | undefined,
  onSolved: (solved: Solved) => void,
): Analysis {
  try {
    const network = networkOf(model)
    const analysis = analysisOf(network)
    const solved = { ...analysis, warnings: [...analysis.warnings, ...planWarnings(model)] }
    onSolved(solved)
    const classIndex = model.classes.findIndex(({ id }) => id === classId)
    if (!hasLoadCurve(network, solved.result)) return solved
    return { ...solved, curve: loadCurve(network, solved.result, Math.max(0, classIndex)) }
  } catch (error) {
    if (!(error instanceof ModelError)) throw error
    return { errors: error.problems, warnings: [...error.warnings, ...leftoverWarnings(model)] }
  }
}

/** Each is absent where it is not known exactly. */
export interface Distributions {
  /** Of a station or a class. */
  id: string
  distribution?: TimeDistribution
  occupancy?: Occupancy
}

export function distributionsOf(network: Network, id: string): Distributions {
  const k = network.stations.findIndex((station) => station.id === id)
  const c = network.workloads.findIndex((workload) => workload.id === id)
  const counted = network.stations.flatMap(({ isThink }, at) =>
    !isThink && network.workloads[c]?.visits[at] > 0 ? [at] : [],
  )
  const only = counted.length === 1 ? counted[0] : k
  const { solution, result } =
    solveByFormula(network, { wanted: (at) => at === only, percentiles: 'none' }) ?? {}
  if (!solution || (k < 0 && c < 0)) return { id }
  if (k >= 0)
    return { id, distribution: solution.stations[k].distribution, occupancy: solution.stations[k].occupancy }
  const occupancy =
    network.workloads.length === 1 && only >= 0 ? solution.stations[only].occupancy : undefined
  return {
    id,
    distribution: result?.exact ? responseDistribution(network, solution, c) : undefined,
    occupancy,
  }
}
