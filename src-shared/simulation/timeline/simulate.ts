// Simulates a timeline many times over, until its figures are precise enough.
import { Deadline } from '../../base/deadline.js'
import type { OnProgress } from '../../base/progress.js'
import { backlogsIn, type TimelineResult } from '../../results/timeline.js'
import { GROUPS, Groups } from './groups.js'
import { eventsPerRun, type TimelinePlan } from './plan.js'
import { Ledger, TimelineRun } from './run.js'
import { warmUp } from './warm-up.js'

export type SimulatedTimeline = Required<
  Pick<TimelineResult, 'steps' | 'overall' | 'backlogs' | 'intervals' | 'seed' | 'replications' | 'converged'>
> & {
  /** Whether the rounds of a repeating timeline had stopped growing. */
  isWarm: boolean
  /** Whether the time limit ended the simulation or its warm-up. */
  isCutShort: boolean
}

export interface TimelineRequest {
  seed: number
  deadline: Deadline
  /** The work of the first stage, and the work after which no stage begins. Each stage doubles the runs. */
  events: { first: number; most: number }
  isSettled: (soFar: SimulatedTimeline) => boolean
  /** Whether to go on past the most work, as long as there is time. */
  needsMore?: (soFar: SimulatedTimeline) => boolean
  onProgress?: OnProgress
}

/** Setting up a run costs about as much as so many events for each node. */
const SET_UP = 150
/** The first runs are this share of the first stage. They show the pace, and leave an answer if the time runs out. */
const FIRST_RUNS = 1 / 16
/** Runs are planned to fill this share of the time that is left. */
const FILLED = 0.8
/** The jobs that all runs together may hold, which bounds the memory. */
const MAX_JOBS = 3e6

/** Ends a simulation in the middle of a run. */
class GivenUp extends Error {
  constructor(readonly why: 'late' | 'crowded') {
    super()
  }
}

function resultOf(plan: TimelinePlan, ledger: Ledger, groups: Groups, look: () => void) {
  const { steps: count, stepLength, network } = plan
  const estimates = Array.from({ length: count }, (_, step) => {
    look()
    return groups.estimate(step, step + 1)
  })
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

/**
 * The time limit only decides where the runs stop, and never what they draw. Without a first answer, it gives the reason.
 * @throws {ModelError} if the model deadlocks.
 */
export function simulateTimeline(
  plan: TimelinePlan,
  request: TimelineRequest,
): SimulatedTimeline | 'saturated' | GivenUp['why'] {
  const { seed, deadline, events, isSettled, needsMore, onProgress } = request
  const cost =
    GROUPS * (eventsPerRun(plan.model, plan.network) + (plan.repeats ? 0 : SET_UP * plan.model.nodes.length))
  const ledger = new Ledger(plan)
  const groups = new Groups(plan, ledger)
  const look = (jobs = 0) => {
    if (deadline.isPast) throw new GivenUp('late')
    if (jobs * (plan.repeats ? GROUPS : 1) > MAX_JOBS) throw new GivenUp('crowded')
    const done = (ledger.runs * cost) / GROUPS / Math.max(cost, events.most)
    onProgress?.(done / (1 + done))
  }
  const newRun = (replication: number) => new TimelineRun(plan, seed, replication, look)
  let soFar: SimulatedTimeline | undefined
  try {
    const lasting = plan.repeats ? Array.from({ length: GROUPS }, (_, group) => newRun(group)) : undefined
    const warmth = lasting
      ? warmUp(plan, lasting, Math.max(4, events.most / cost), new Deadline(deadline.left(0.6)))
      : 'settled'
    if (warmth === 'saturated') return 'saturated'
    const known = { seed, converged: false, isWarm: warmth === 'settled', isCutShort: warmth === 'late' }
    // Each group has made `done` runs, and will have made `stage` when the present stage ends.
    let stage = Math.ceil(Math.min(events.first, events.most) / cost)
    for (let [each, done] = [Math.ceil(FIRST_RUNS * stage), 0]; ;) {
      const atStart = deadline.left()
      for (let group = 0; group < GROUPS; group++) {
        for (let run = done; run < done + each; run++)
          (lasting?.[group] ?? newRun(GROUPS * run + group)).carryOut(ledger)
        groups.credit(group)
      }
      done += each
      const afterRuns = deadline.left()
      soFar = { ...resultOf(plan, ledger, groups, look), ...known }
      if (done === stage) {
        if (isSettled(soFar)) return { ...soFar, converged: soFar.isWarm }
        if (1.5 * done * cost > events.most && !needsMore?.(soFar)) return soFar
        stage *= 2
      }
      const spare = FILLED * deadline.left() - (afterRuns - deadline.left())
      const fits = Math.floor((each * spare) / Math.max(1e-9, atStart - afterRuns))
      if (fits < Math.min(stage - done, Math.ceil(done / 8))) return { ...soFar, isCutShort: true }
      each = Math.min(stage - done, fits)
    }
  } catch (error) {
    if (!(error instanceof GivenUp)) throw error
    return soFar ? { ...soFar, isCutShort: error.why === 'late' } : error.why
  }
}
