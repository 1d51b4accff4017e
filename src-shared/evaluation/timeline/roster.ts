// What planning sees of the forward equations.
import type { Deadline } from '../../base/deadline.js'
import type { Model } from '../../model/schema.js'
import type { Network } from '../../network/network.js'
import type { MetricRef } from '../../results/metric-refs.js'
import type { PeriodFigures } from '../../results/timeline.js'
import { Roster } from '../../solver/transient/roster.js'
import { TooCostly } from '../../solver/transient/uniformization.js'
import type { VerdictOptions } from '../evaluator.js'
import { markovStationOf } from './solve.js'

export type { Roster }

/** Undefined unless the model is one Markov station, and `search` can be done on it before the deadline. */
export function withRoster<T>(
  model: Model,
  network: Network,
  { metrics, isGood }: { metrics: MetricRef[]; isGood: (figures: PeriodFigures) => boolean },
  options: VerdictOptions,
  deadline: Deadline,
  search: (roster: Roster) => T,
): T | undefined {
  const station = markovStationOf(model, network, options, () => deadline.isPast)
  try {
    return station && search(new Roster(station, metrics, isGood))
  } catch (error) {
    if (error instanceof TooCostly) return undefined
    throw error
  }
}
