// All that the window and the report show of a model, as plain data that can cross from a worker.
import { ModelError, type Findings } from '../model/problems.js'
import type { Model } from '../model/schema.js'
import { loadCurve, type LoadCurve } from './curves.js'
import { networkOf, type Network } from './network.js'
import type { Result } from './result.js'
import { solveNetwork } from './solve.js'

export interface Analysis extends Findings {
  /** Absent if there are errors. */
  result?: Result
  /** By class and node, routers included. Absent for a class given by its visits. */
  nodeVisits?: Record<string, Record<string, number>>
  /** Of the class that was asked for. */
  curve?: LoadCurve
}

function nodeVisitsOf({ model, workloads }: Network): Analysis['nodeVisits'] {
  return Object.fromEntries(
    workloads.flatMap(({ id, path }) =>
      path ? [[id, Object.fromEntries(model.nodes.map((node, n) => [node.id, path.visits[n]]))]] : [],
    ),
  )
}

/** Yields the analysis as soon as it has a result, and again with the slower curve. */
export function* analyse(model: Model, classId?: string): Generator<Analysis, void> {
  try {
    const network = networkOf(model)
    const { result } = solveNetwork(network)
    const solved = { errors: [], warnings: result.warnings, result, nodeVisits: nodeVisitsOf(network) }
    yield solved
    const classIndex = Math.max(
      0,
      model.classes.findIndex(({ id }) => id === classId),
    )
    yield { ...solved, curve: loadCurve(network, result, classIndex) }
  } catch (error) {
    if (!(error instanceof ModelError)) throw error
    yield { errors: error.problems, warnings: error.warnings }
  }
}

export type Solved = Analysis & Required<Pick<Analysis, 'result'>>

/** @throws {ModelError} if the analysis found errors. */
export function expectSolved(analysis: Analysis | undefined): Solved {
  if (!analysis?.result) throw new ModelError(analysis?.errors ?? [], analysis?.warnings)
  return { ...analysis, result: analysis.result }
}
