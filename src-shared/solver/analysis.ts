// All that the window and the report show of a model, as plain data that can cross from a worker.
import { ModelError, type Findings } from '../model/problems.js'
import type { Model } from '../model/schema.js'
import { planWarnings } from '../planning/checks.js'
import { needsPercentiles } from '../planning/conditions.js'
import type { Breach } from './assumptions.js'
import type { Occupancy } from './birth-death.js'
import { loadCurve, type LoadCurve } from './curves.js'
import type { TimeLaw } from './distributions/time-law.js'
import { responseLaw } from './end-to-end.js'
import { networkOf, type Network } from './network.js'
import type { Result } from './result.js'
import { solveNetwork } from './solve.js'

export interface Analysis extends Findings {
  /** Absent if there are errors. */
  result?: Result
  breaches?: Breach[]
  /** By class and node, routers included. Absent for a class given by its visits. */
  nodeVisits?: Record<string, Record<string, number>>
  /** Of the class that was asked for. */
  curve?: LoadCurve
}

export type Solved = Analysis & Required<Pick<Analysis, 'result'>>

export function analysisOf(network: Network): Solved {
  const { model, workloads } = network
  const { result, breaches } = solveNetwork(network, {
    percentiles: needsPercentiles(model.goals) ? 'all' : 'cheap',
  })
  const nodeVisits = Object.fromEntries(
    workloads.flatMap(({ id, path }) =>
      path ? [[id, Object.fromEntries(model.nodes.map((node, n) => [node.id, path.visits[n]]))]] : [],
    ),
  )
  return { errors: [], warnings: result.warnings, result, breaches, nodeVisits }
}

/** Yields the analysis as soon as it has a result, and again with the slower curve. */
export function* analyse(model: Model, classId?: string): Generator<Analysis, void> {
  try {
    const network = networkOf(model)
    const analysis = analysisOf(network)
    const solved = { ...analysis, warnings: [...analysis.warnings, ...planWarnings(model)] }
    yield solved
    const classIndex = model.classes.findIndex(({ id }) => id === classId)
    yield { ...solved, curve: loadCurve(network, solved.result, Math.max(0, classIndex)) }
  } catch (error) {
    if (!(error instanceof ModelError)) throw error
    yield { errors: error.problems, warnings: error.warnings }
  }
}

/** Each is absent where it is not known exactly. */
export interface Distributions {
  /** Of a station or a class. */
  id: string
  law?: TimeLaw
  occupancy?: Occupancy
}

export function distributionsOf(network: Network, id: string): Distributions {
  const k = network.stations.findIndex((station) => station.id === id)
  const c = network.workloads.findIndex((workload) => workload.id === id)
  const counted = network.stations.flatMap(({ isThink }, at) =>
    !isThink && network.workloads[c]?.visits[at] > 0 ? [at] : [],
  )
  const only = counted.length === 1 ? counted[0] : k
  const { solution } = solveNetwork(network, { wanted: (at) => at === only, percentiles: 'none' })
  if (!solution || (k < 0 && c < 0)) return { id }
  if (k >= 0) return { id, law: solution.stations[k].law, occupancy: solution.stations[k].occupancy }
  const occupancy =
    network.workloads.length === 1 && only >= 0 ? solution.stations[only].occupancy : undefined
  return { id, law: responseLaw(network, solution, c), occupancy }
}
