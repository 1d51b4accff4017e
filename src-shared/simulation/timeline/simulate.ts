// Simulates a timeline many times over, until its figures are precise enough.
import { ModelError } from '../../base/problems.js'
import type { OnProgress } from '../../base/progress.js'
import { backlogsIn, type TimelineResult } from '../../results/timeline.js'
import { GROUPS, Groups } from './groups.js'
import { eventsPerRun, type TimelinePlan } from './plan.js'
import { Ledger, OutOfTime, TimelineRun } from './run.js'
import { warmUp } from './warm-up.js'

export type SimulatedTimeline = Required<
  Pick<TimelineResult, 'steps' | 'overall' | 'backlogs' | 'intervals' | 'seed' | 'replications' | 'converged'>
> & {
  /** Whether the rounds of a repeating timeline had stopped growing. */
  isWarm: boolean
}

export interface TimelineRequest {
  seed: number
  /** In seconds. */
  timeLimit: number
  /** The work of the first stage, and the work after which no stage begins. Each stage doubles the runs. */
  events: { first: number; most: number }
  isSettled: (soFar: SimulatedTimeline) => boolean
  /** Whether to go on past the most work, as long as there is time. */
  needsMore?: (soFar: SimulatedTimeline) => boolean
  onProgress?: OnProgress
}

/** Setting up a run costs about as much as so many events for each node. */
const SET_UP = 150
/** A run that is under way at the time limit gets this many times the limit before it is given up. */
const GRACE = 3

function resultOf(plan: TimelinePlan, ledger: Ledger, groups: Groups) {
  const { steps: count, stepLength, network } = plan
  const estimates = Array.from({ length: count }, (_, step) => groups.estimate(step, step + 1))
  const overall = groups.estimate(0, count)
  const steps = estimates.map(({ figures }, step) => ({
    start: step * stepLength,
    end: (step + 1) * stepLength,
    ...figures,
  }))
  const ids = [...network.stations, ...network.regions].map(({ id }) => id)
  const backlogs = backlogsIn(steps, (id, step) => {
    const { time, count: seen } = ledger.clearings[step]
    const q = ids.indexOf(id)
    // A repeating run stops in the middle of whatever backlog its last round leaves.
    return seen[q] >= (plan.repeats ? ledger.runs / 2 : ledger.runs) ? time[q] / seen[q] : null
  })
  const intervals = { steps: estimates.map((each) => each.intervals), overall: overall.intervals }
  return { steps, overall: overall.figures, backlogs, intervals, replications: ledger.runs }
}

function simulateInStages(plan: TimelinePlan, request: TimelineRequest): SimulatedTimeline | 'saturated' {
  const { seed, timeLimit, events, isSettled, needsMore, onProgress } = request
  const [deadline, backstop] = [timeLimit, GRACE * timeLimit + 10].map(
    (seconds) => Date.now() + 1000 * seconds,
  )
  const cost =
    GROUPS * (eventsPerRun(plan.model, plan.network) + (plan.repeats ? 0 : SET_UP * plan.model.nodes.length))
  const newRun = (replication: number) => new TimelineRun(plan, seed, replication, backstop)
  const lasting = plan.repeats ? Array.from({ length: GROUPS }, (_, group) => newRun(group)) : undefined
  const warmth = lasting ? warmUp(plan, lasting, Math.max(4, events.most / cost)) : 'settled'
  if (warmth === 'saturated') return 'saturated'
  const ledger = new Ledger(plan)
  const groups = new Groups(plan, ledger)
  for (let [each, done] = [Math.ceil(Math.min(events.first, events.most) / cost), 0]; ; each = done) {
    const began = Date.now()
    for (let group = 0; group < GROUPS; group++) {
      for (let run = 0; run < each; run++) (lasting?.[group] ?? newRun(ledger.runs)).carryOut(ledger)
      groups.credit(group)
      onProgress?.(
        Math.min(0.99, ((done + (each * (group + 1)) / GROUPS) * cost) / Math.max(cost, events.most)),
      )
    }
    done += each
    const soFar = { ...resultOf(plan, ledger, groups), seed, converged: false, isWarm: warmth === 'settled' }
    if (isSettled(soFar)) return { ...soFar, converged: soFar.isWarm }
    const nextEnds = Date.now() + ((Date.now() - began) * done) / each
    if (nextEnds > deadline || (1.5 * done * cost > events.most && !needsMore?.(soFar))) return soFar
  }
}

/** @throws {ModelError} if the model deadlocks, or one run of it takes far longer than the time limit. */
export function simulateTimeline(
  plan: TimelinePlan,
  request: TimelineRequest,
): SimulatedTimeline | 'saturated' {
  try {
    return simulateInStages(plan, request)
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error
    throw new ModelError('The timeline could not be simulated within the time limit. Allow more time.')
  }
}
