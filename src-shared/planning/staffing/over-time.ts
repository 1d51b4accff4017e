// Staffs one queue through a timeline, with what each step leaves to the next counted.
import { Deadline } from '../../base/deadline.js'
import { formatQuantity, plural } from '../../base/display.js'
import { sumOf } from '../../base/sums.js'
import type { VerdictOptions } from '../../evaluation/evaluator.js'
import { judged, undecidedWarnings } from '../../evaluation/goals.js'
import {
  goalsOverTime,
  holdsIn,
  isPlain,
  stepCondition,
  stepsInDoubt,
  timelineBasis,
} from '../../evaluation/timeline/goals.js'
import { withRoster } from '../../evaluation/timeline/roster.js'
import { networkOverTime } from '../../evaluation/timeline/solve.js'
import { TimelineTrials } from '../../evaluation/timeline/trials.js'
import { Clock } from '../../model/clock.js'
import { withSchedule } from '../../model/edits/timeline.js'
import { patienceOf, quoted } from '../../model/lookup.js'
import type { Model, QueueNode } from '../../model/schema.js'
import { stepCountOf } from '../../model/timeline.js'
import { networkOf } from '../../network/network.js'
import { conditionLabel, wantsFewer, type Condition } from '../../results/conditions.js'
import { stepValue, type PeriodFigures, type TimelineResult } from '../../results/timeline.js'
import { searchExactly } from './exact-search.js'
import { ampleServers, guessStaffing, offeredLoads } from './guess.js'
import { lower, Raises, type Misses } from './search.js'

import type { Staffing } from './staff.js'

export type Found = Pick<Staffing, 'reason' | 'goals' | 'basis' | 'decided' | 'warnings'> & {
  servers: number[]
  /** By step. */
  metrics: Record<string, number | null>[]
}

/** The mean number of waiting jobs that counts as none. */
const NOBODY = 1e-6
/** The shares of the time that is left which the guess and the exact search may take. */
const [GUESS_SHARE, EXACT_SHARE] = [0.15, 0.6]
/** A step that is too near its limit to call gets another server at most so often. */
const DOUBTS = 2
/** Stands for the miss of a step that has no figure. */
const FAR = 1e100

/** By how much a step misses the goals, as shares of their limits. Jobs that wait with nobody on duty are a miss too. */
function missIn(figures: PeriodFigures, id: string, needs: Condition[]): number | undefined {
  const { servers, waitingJobs } = figures.stations[id]
  const misses = needs
    .filter((each) => !holdsIn(figures, each))
    .map(({ metric, limit }) => Math.abs((stepValue(figures, metric) ?? FAR) - limit) / (limit || 1))
  if (servers === 0 && (waitingJobs ?? 0) > NOBODY) misses.push(FAR)
  return misses.length ? sumOf(misses) : undefined
}

const missesIn = ({ steps, status, storm }: TimelineResult, id: string, needs: Condition[]): Misses =>
  new Map(
    steps.flatMap((figures, step) => {
      const miss = status === 'saturated' || storm ? FAR : missIn(figures, id, needs)
      return miss === undefined ? [] : [[step, miss]]
    }),
  )

/** Those that another server could settle. It cannot settle a figure that has no interval, or a loss that was never seen. */
const doubtsIn = (result: TimelineResult, needs: Condition[]): Misses =>
  new Map(
    needs
      .flatMap((each) => stepsInDoubt(result, each))
      .filter(({ value, interval }) => interval && value !== 0 && value !== 1)
      .map(({ step }) => [step, 0]),
  )

/** Where the search begins, and the limits within which it stays. `isExact` says that it has also been done. */
function startOf(
  staffed: (staffing: number[]) => Model,
  node: QueueNode,
  needs: Condition[],
  trials: TimelineTrials,
  options: VerdictOptions,
  steps: number,
) {
  const { deadline, onProgress } = trials
  const evenly = (servers: number) => staffed(Array<number>(steps).fill(servers))
  // Whatever staffing it has now plays no part.
  const blank = evenly(1)
  networkOf(blank)
  const network = networkOverTime(blank)
  const loads = offeredLoads(blank, network, node.id)
  const most = ampleServers(network, node, loads, needs)
  const isAlone = network.stations.length === 1
  // Jobs that pass other stations first may get here in a later step.
  const arriving = isAlone
    ? loads
    : trials.trial(evenly(most)).steps.map(({ stations }) => most * (stations[node.id].load ?? 0))
  const mayClose =
    !!blank.timeline?.repeats || (isAlone && blank.classes.every(({ id }) => patienceOf(node, id)))
  const busiest = arriving.indexOf(Math.max(...arriving))
  const least = arriving.map((load, step) =>
    Number(load > 0 || step === busiest || (step === steps - 1 && !mayClose)),
  )
  const within = (share: number) => new Deadline(deadline.left(share))
  const servers = guessStaffing(blank, network, node, { loads, arriving }, needs, most, within(GUESS_SHARE))
  const wanted = {
    metrics: needs.map(({ metric }) => metric),
    isGood: (figures: PeriodFigures) => missIn(figures, node.id, needs) === undefined,
  }
  const isExact = withRoster(
    blank,
    network,
    wanted,
    { ...options, onProgress },
    within(EXACT_SHARE),
    (roster) => searchExactly(roster, servers, { least, most }, onProgress),
  )
  return { servers, least, most, isExact }
}

export function staffOverTime(
  model: Model,
  node: QueueNode,
  goals: string[],
  options: VerdictOptions,
): Found {
  const conditions = goals.map((goal) => stepCondition(model, goal))
  const needs = conditions.filter((each) => !wantsFewer(each))
  const trials = new TimelineTrials(conditions, options)
  const staffed = (staffing: number[]) => withSchedule(model, node, [...staffing])
  const { servers, least, most, isExact } = startOf(staffed, node, needs, trials, options, stepCountOf(model))

  const serving = new Map<number, number>()
  // The guess is what the formulas advise, so they cannot improve on it when they stand in for a trial.
  const missesOf = (staffing: number[]) => {
    const result = trials.hasTime ? trials.trial(staffed(staffing)) : undefined
    return result && !trials.isCutShort ? missesIn(result, node.id, needs) : undefined
  }
  const search = () => {
    const raises = new Raises(most)
    let misses = missesOf(servers)
    while (misses?.size && raises.add(servers, misses)) misses = missesOf(servers)
    return !!misses && (misses.size > 0 || lower(servers, missesOf, least, serving))
  }
  const isFinished = isExact || search()

  // The answer must pass the verdict that `check` gives, and plainly, so that a longer look could not overturn it.
  const raises = new Raises(most, serving)
  let passed: { servers: number[]; result: TimelineResult } | undefined
  for (let doubts = 0; !trials.isOver || !passed;) {
    const result = trials.run(staffed(servers), doubts < DOUBTS ? 'candidate' : 'verdict')
    if (passed && result.isRough) break
    const misses = missesIn(result, node.id, needs)
    if (misses.size) {
      if (!trials.isOver && raises.add(servers, misses)) continue
      if (passed) break
      return trials.isOver ? outOfTime(result) : foundFrom(model, node, servers, result, goals, isFinished)
    }
    passed = { servers: [...servers], result }
    const unsure = doubtsIn(result, needs)
    if (!unsure.size || doubts++ >= DOUBTS || !new Raises(most, serving).add(servers, unsure)) break
  }
  return foundFrom(model, node, passed.servers, passed.result, goals, isFinished)
}

function outOfTime(result: TimelineResult): Found {
  const reason = 'The time ran out before any staffing was found that meets the goals.'
  const warnings = [{ message: 'The time ran out, so a staffing may yet exist.', isCutShort: true }]
  return {
    servers: [],
    metrics: [],
    goals: [],
    basis: timelineBasis(result),
    decided: false,
    reason,
    warnings,
  }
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
    decided: isFinished && statuses.every(({ parsed }) => parsed && isPlain(result, parsed)),
  }
  const { parsed, missedSteps: [step] = [] } = statuses.find(({ met }) => !met) ?? {}
  if (parsed) {
    const goal = `"${conditionLabel(parsed, model)}"`
    const where = `at ${new Clock(model).ofStep(step)}`
    const value = formatQuantity(stepValue(result.steps[step], parsed.metric), parsed.metric.dimension, model)
    const reason =
      result.status === 'saturated'
        ? `The timeline never catches up, however many servers ${quoted(node)} has.`
        : result.storm
          ? `The timeline would not recover from a retry storm, however many servers ${quoted(node)} has.`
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
    message: 'The time ran out, so some steps may have more servers than they need.',
    isCutShort: true,
  }
  const warnings = [
    ...(isFinished ? [] : [unfinished]),
    ...undecidedWarnings(model, statuses),
    ...result.warnings,
  ]
  return { ...common, servers, metrics, warnings }
}
