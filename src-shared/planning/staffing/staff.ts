// The fewest servers in each step that meet the goals, and what that roster comes to.
import { ModelError, type Problem } from '../../base/problems.js'
import { nearNames } from '../../base/suggestions.js'
import { sumOf } from '../../base/sums.js'
import { type VerdictOptions } from '../../evaluation/evaluator.js'
import type { Basis } from '../../evaluation/figures.js'
import { judged, judgeGoals, type GoalResult } from '../../evaluation/goals.js'
import { findParameter } from '../../model/edits/parameters.js'
import { withValue } from '../../model/edits/set-parameters.js'
import { withSchedule } from '../../model/edits/timeline.js'
import { findNode, quoted } from '../../model/lookup.js'
import { notNegative } from '../../model/ranges.js'
import type { Model, QueueNode } from '../../model/schema.js'
import { hasTimeline } from '../../model/timeline.js'
import { seek } from '../seek.js'
import { staffOverTime, type Found } from './over-time.js'

export interface StaffOptions extends VerdictOptions {
  /** The id of a queue. */
  station: string
  /** By default, the model's. */
  goals?: string[]
  /** The share of rostered time that is lost to breaks, training and absence. */
  shrinkage?: number
  /** Of one rostered server for an hour. By default, the station's `cost`. */
  cost?: number
}

export interface StaffingTotals {
  serverHours: number
  rosteredHours: number
  /** Of the rostered hours. Only if a server has a cost. */
  cost?: number
}

export interface Staffing extends StaffingTotals {
  station: string
  shrinkage: number
  /** Empty, with a `reason`, if no staffing meets the goals. Without a timeline there is one step of an hour. */
  steps: {
    start: number
    end: number
    servers: number
    rostered: number
    metrics: Record<string, number | null>
  }[]
  reason?: string
  /** What keeping the most servers on all the time would come to. */
  flat: StaffingTotals & { servers: number }
  goals: GoalResult[]
  basis: Basis
  /** False if a simulation could not tell in time whether a step meets a goal. */
  decided: boolean
  warnings: Problem[]
}

const HOUR = 3600

/** @throws {ModelError} unless it is a queue with servers. */
function staffable(model: Model, id: string): QueueNode {
  const node = findNode(model, id)
  const queues = model.nodes.filter(({ kind }) => kind === 'queue').map((each) => each.id)
  if (node?.kind !== 'queue') throw new ModelError(`The model has no queue "${id}".${nearNames(id, queues)}`)
  if (node.speedups)
    throw new ModelError(`${quoted(node)} has speed-ups in place of servers, so it cannot be staffed.`)
  return node
}

/** The model with the servers that were found. */
export function withStaffing(model: Model, { station, steps }: Pick<Staffing, 'station' | 'steps'>): Model {
  const servers = steps.map((step) => step.servers)
  return hasTimeline(model)
    ? withSchedule(model, staffable(model, station), servers)
    : withValue(model, findParameter(model, `${station}.servers`), servers[0])
}

function staffSteadily(model: Model, { id }: QueueNode, goals: string[], options: VerdictOptions): Found {
  const parameter = `${id}.servers`
  const { value, reason, basis, decided, warnings } = seek(model, {
    ...options,
    parameter,
    find: 'min',
    conditions: goals,
  })
  if (value === null) return { servers: [], metrics: [], goals: [], reason, basis, decided, warnings }
  const { statuses } = judgeGoals(withValue(model, findParameter(model, parameter), value), goals, options)
  const metrics = Object.fromEntries(statuses.map(({ parsed, value }) => [parsed?.metric.name ?? '', value]))
  return { servers: [value], metrics: [metrics], goals: judged(statuses), basis, decided, warnings }
}

/** Rounding error must not call for one more. */
export const rosteredFor = (servers: number, shrinkage: number) =>
  Math.ceil((servers / (1 - shrinkage)) * (1 - 1e-12))

export const shrinkageRange = (share: number) =>
  share >= 0 && share < 1 ? undefined : 'must be at least 0 and below 100%'

/** The same servers with another shrinkage or cost, which need no search. */
export function rostered<T extends Pick<Staffing, 'steps'>>(
  found: T,
  shrinkage: number,
  cost: number | undefined,
) {
  const steps = found.steps.map((step) => ({ ...step, rostered: rosteredFor(step.servers, shrinkage) }))
  const totalsOf = (serversIn: (step: Staffing['steps'][0]) => number): StaffingTotals => {
    const hoursOf = (count: (servers: number) => number) =>
      sumOf(steps.map((step) => count(serversIn(step)) * (step.end - step.start))) / HOUR
    const rosteredHours = hoursOf((servers) => rosteredFor(servers, shrinkage))
    return {
      serverHours: hoursOf((servers) => servers),
      rosteredHours,
      cost: cost === undefined ? undefined : cost * rosteredHours,
    }
  }
  const peak = Math.max(0, ...steps.map(({ servers }) => servers))
  return {
    ...found,
    shrinkage,
    steps,
    ...totalsOf(({ servers }) => servers),
    flat: { servers: peak, ...totalsOf(() => peak) },
  }
}

/**
 * With these servers every goal holds in every step, and with one fewer in any step some goal would not.
 * @throws {ModelError} if the model has errors, or there is no goal or no such queue.
 */
export function staff(model: Model, options: StaffOptions): Staffing {
  const { station, goals = model.goals ?? [], shrinkage = 0 } = options
  const node = staffable(model, station)
  const { cost = node.cost } = options
  if (shrinkageRange(shrinkage))
    throw new ModelError(`The shrinkage ${shrinkageRange(shrinkage)}, but it is ${shrinkage}.`)
  if (cost !== undefined && notNegative(cost))
    throw new ModelError(`The cost ${notNegative(cost)}, but it is ${cost}.`)
  if (!goals.length) throw new ModelError('There is nothing to meet. Give a goal, or add one to the model.')
  const { servers, metrics, ...found } = (hasTimeline(model) ? staffOverTime : staffSteadily)(
    model,
    node,
    goals,
    options,
  )
  const length = hasTimeline(model) ? model.timeline.step : HOUR
  const steps = servers.map((count, step) => ({
    start: step * length,
    end: (step + 1) * length,
    servers: count,
    rostered: count,
    metrics: metrics[step],
  }))
  return rostered({ station, steps, ...found }, shrinkage, cost)
}
