// Staffs one queue through a timeline, with what each step leaves to the next counted.
import { formatQuantity, plural } from '../../base/display.js'
import { timeLimitOf, type VerdictOptions } from '../../evaluation/evaluator.js'
import { judged, undecidedWarnings } from '../../evaluation/goals.js'
import { goalsOverTime, holdsIn, stepCondition, timelineBasis } from '../../evaluation/timeline/goals.js'
import { withRoster } from '../../evaluation/timeline/roster.js'
import { networkOverTime, solveTimeline } from '../../evaluation/timeline/solve.js'
import { Clock } from '../../model/clock.js'
import { withSchedule } from '../../model/edits/timeline.js'
import { patienceOf, quoted } from '../../model/lookup.js'
import type { Model, QueueNode } from '../../model/schema.js'
import { stepCountOf } from '../../model/timeline.js'
import { networkOf } from '../../network/network.js'
import { conditionLabel, type Condition } from '../../results/conditions.js'
import { stepValue, type TimelineResult } from '../../results/timeline.js'
import { searchExactly } from './exact-search.js'
import { ampleServers, guessStaffing, offeredLoads } from './guess.js'
import { lower, raise } from './search.js'

import type { Staffing } from './staff.js'

export type Found = Pick<Staffing, 'reason' | 'goals' | 'basis' | 'decided' | 'warnings'> & {
  servers: number[]
  /** By step. */
  metrics: Record<string, number | null>[]
}

/** Such as a floor on the servers' occupancy: it takes fewer servers to meet, not more. */
export function wantsFewer({ metric, comparison }: Condition): boolean {
  const risesWithServers =
    metric.tail?.kind.endsWith('Within') === true || ['throughput', 'idleProbability'].includes(metric.field)
  return comparison.startsWith('<') === risesWithServers
}

export function staffOverTime(
  model: Model,
  node: QueueNode,
  goals: string[],
  options: VerdictOptions,
): Found {
  const deadline = Date.now() + 1000 * timeLimitOf(options)
  const conditions = goals.map((goal) => stepCondition(model, goal))
  const needs = conditions.filter((each) => !wantsFewer(each))
  // Whatever staffing it has now plays no part.
  const blank = withSchedule(model, node, Array<number>(stepCountOf(model)).fill(1))
  networkOf(blank)
  const network = networkOverTime(blank)
  const loads = offeredLoads(model, network, node.id)
  const most = ampleServers(network, node, loads, needs)
  const mayClose = !!model.timeline?.repeats || model.classes.every(({ id }) => patienceOf(node, id))
  const busiest = loads.indexOf(Math.max(...loads))
  const least = loads.map((load, step) =>
    Number(load > 0 || step === busiest || (step === loads.length - 1 && !mayClose)),
  )
  const guess = guessStaffing(blank, network, node, loads, needs, most)
  const { onProgress } = options
  const exact = withRoster(blank, network, needs, options, (roster) =>
    searchExactly(roster, guess, { least, most }, onProgress),
  )
  const servers = exact ?? guess

  let trials = 0
  let last: TimelineResult | undefined
  const missesFor = (purpose: 'trial' | 'figures') => (staffing: number[]) => {
    if (!exact) onProgress?.(1 - 0.95 ** trials++)
    const result = solveTimeline(withSchedule(model, node, staffing), {
      ...options,
      onProgress: undefined,
      conditions,
      purpose,
    })
    last = result
    const isMissed = (step: number) =>
      result.status === 'saturated' || !needs.every((each) => holdsIn(result.steps[step], each))
    return [...staffing.keys()].filter(isMissed)
  }
  const isFeasible = !raise(servers, missesFor('trial'), most).length
  const isFinished =
    !isFeasible || !!exact || lower(servers, missesFor('trial'), least, () => Date.now() < deadline)
  // The answer is held to the same simulation as the timeline that will be shown of it.
  if (isFeasible && !exact) raise(servers, missesFor('figures'), most)
  if (!last) throw new Error('No staffing was tried.')
  return foundFrom(model, node, servers, last, goals, isFinished)
}

function foundFrom(
  model: Model,
  node: QueueNode,
  servers: number[],
  result: TimelineResult,
  goals: string[],
  isFinished: boolean,
): Found {
  const statuses = goalsOverTime(model, result, goals)
  const common = {
    goals: judged(statuses),
    basis: timelineBasis(result),
    decided: isFinished && statuses.every(({ decided }) => decided),
  }
  const { parsed, missedSteps: [step] = [] } = statuses.find(({ met }) => !met) ?? {}
  if (parsed) {
    const goal = `"${conditionLabel(parsed, model)}"`
    const where = `at ${new Clock(model).ofStep(step)}`
    const value = formatQuantity(stepValue(result.steps[step], parsed.metric), parsed.metric.dimension, model)
    const reason =
      result.status === 'saturated'
        ? `The timeline never catches up, however many servers ${quoted(node)} has.`
        : wantsFewer(parsed)
          ? `The goal ${goal} is missed ${where}, where it is ${value} with the fewest servers that meet the other goals.`
          : `The goal ${goal} is out of reach ${where}: even with ${plural(servers[step], 'server')} at ${quoted(node)}, it is ${value}.`
    return { ...common, servers: [], metrics: [], reason, warnings: [] }
  }
  const metrics = result.steps.map((figures) =>
    Object.fromEntries(
      statuses.flatMap(({ parsed }) =>
        parsed ? [[parsed.metric.name, stepValue(figures, parsed.metric) ?? null] as const] : [],
      ),
    ),
  )
  const unfinished = {
    message: 'The time ran out, so some steps may have more servers than they need. Allow more time.',
  }
  const warnings = [
    ...(isFinished ? [] : [unfinished]),
    ...undecidedWarnings(model, statuses),
    ...result.warnings,
  ]
  return { ...common, servers, metrics, warnings }
}
