// What planning sees of the forward equations.
import type { Model } from '../../model/schema.js'
import type { Network } from '../../network/network.js'
import type { Condition } from '../../results/conditions.js'
import { Roster } from '../../solver/transient/roster.js'
import { TooCostly } from '../../solver/transient/uniformization.js'
import type { VerdictOptions } from '../evaluator.js'
import { holdsIn } from './goals.js'
import { markovStationOf } from './solve.js'

export type { Roster }

/** Undefined unless the model is one Markov station, and `search` can be done on it in reasonable time. */
export function withRoster<T>(
  model: Model,
  network: Network,
  conditions: Condition[],
  options: VerdictOptions,
  search: (roster: Roster) => T,
): T | undefined {
  const station = markovStationOf(model, network, options)
  const metrics = conditions.map(({ metric }) => metric)
  try {
    return (
      station &&
      search(new Roster(station, metrics, (figures) => conditions.every((each) => holdsIn(figures, each))))
    )
  } catch (error) {
    if (error instanceof TooCostly) return undefined
    throw error
  }
}
