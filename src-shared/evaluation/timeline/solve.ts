// A model through its timeline: exactly if it is one Markov station, and otherwise by simulation.
import { Deadline } from '../../base/deadline.js'
import { formatQuantity } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { meanOf } from '../../base/sums.js'
import { patienceOf, quoted, sourcesOf } from '../../model/lookup.js'
import { STEADY_STATE } from '../../model/clock.js'
import type { Model } from '../../model/schema.js'
import { hasTimeline, jobRateIn, serversIn, stepCountOf } from '../../model/timeline.js'
import { networkOf, type Network } from '../../network/network.js'
import { lastingRate } from '../../network/station.js'
import type { Condition } from '../../results/conditions.js'
import { offeredLoad, type PeriodFigures, type TimelineResult } from '../../results/timeline.js'
import { precisionOf } from '../../simulation/intervals.js'
import { checkedOptions } from '../../simulation/simulate.js'
import type { Storm } from '../../simulation/storm.js'
import { GROUPS } from '../../simulation/timeline/groups.js'
import { eventsPerRun, networkOverTime, TimelinePlan } from '../../simulation/timeline/plan.js'
import { simulateTimeline, type SimulatedTimeline } from '../../simulation/timeline/simulate.js'
import { solveForward } from '../../solver/transient/forward.js'
import { MarkovStation, reasonsAgainst } from '../../solver/transient/markov-station.js'
import { TooCostly, TooLate } from '../../solver/transient/uniformization.js'
import type { VerdictOptions } from '../evaluator.js'
import { isPlain, verdictOverTime } from './goals.js'
import { steadily } from './progress.js'
import { solveStepwise } from './stepwise.js'
import { stormOverTime } from './storm.js'

export { networkOverTime }

export interface TimelineRequest extends VerdictOptions {
  /** Their metrics get a figure in every step. */
  conditions?: Condition[]
  /**
   * A `verdict` goes on until every goal is plainly met or missed. `figures` have that verdict, but also the usual percentiles,
   * and go on until they are precise. A `candidate` of a search is a verdict that gives up on a plain miss or a lasting doubt,
   * so one that passes plainly has passed the verdict. A `trial` is brief, and only guides a search. An `estimate` keeps to the
   * steady state of each step.
   */
  purpose?: 'figures' | 'verdict' | 'candidate' | 'trial' | 'estimate'
}

/** In simulated events. It is these that end a run, so that a model has one answer. */
const EVENTS = { first: 2.5e6, trial: 1.5e6, most: 2e7 }
/** What a second of the time limit is taken to allow, whatever the machine. */
const EVENTS_A_SECOND = 5e6
/** A timeline that repeats must also be warmed up. */
const WARM_UP_ROUNDS = 3
/** The forward equations may always have the first share of the time, and the second too as they get on. */
const FORWARD_SHARES = [0.4, 0.5]
/** In seconds: what the formulas get when another method has used up the time. */
const LAST_RESORT = 0.15
const ROUGH = 0.1

const METHODS = {
  forward: 'Forward equations',
  simulation: 'Simulation',
  stepwise: 'Steady state of each step',
}

/** @throws {ModelError} if jobs that are left after the last step would wait for ever. */
function checkLastStep(model: Model, { stations, workloads }: Network): void {
  const faults = stations.flatMap(({ nodeIndex, id }, k) => {
    const node = model.nodes[nodeIndex]
    if (
      model.timeline?.repeats ||
      node.kind !== 'queue' ||
      node.staffing?.at(-1) !== 0 ||
      node.waitingRoom === 0
    )
      return []
    if (workloads.every((each) => each.visits[k] === 0 || patienceOf(node, each.id))) return []
    const message = `${quoted(node)} has no server in the last step, so jobs that are left would wait for ever. Give it one there, or let the timeline repeat.`
    return { message, node: id }
  })
  if (faults.length) throw new ModelError(faults)
}

/** Only the load is known of a day that never catches up. */
function saturatedFigures(model: Model, network: Network) {
  const { stations, workloads } = network
  const none = { throughput: null, jobs: null, responseTime: null }
  const figuresOf = (steps: number[]): PeriodFigures => {
    const rateOf = (ids: string[]) =>
      meanOf(
        steps.map((step) =>
          jobRateIn(
            ids.flatMap((id) => sourcesOf(model, id)),
            step,
          ),
        ),
      )
    const rates = workloads.map(({ id, chain }) => rateOf(chain?.classes.map((c) => workloads[c].id) ?? [id]))
    const entries = stations.map((station, k) => {
      const node = model.nodes[station.nodeIndex]
      const servers =
        node.kind === 'queue' && node.staffing
          ? meanOf(steps.map((step) => serversIn(node, step)))
          : lastingRate(station)
      const sum = (key: 'visits' | 'demand') =>
        workloads.reduce((total, each, c) => total + rates[c] * each[key][k], 0)
      const pressure = !station.isDelay && {
        servers,
        load: offeredLoad(sum('demand'), servers),
        backlog: null,
      }
      const utilization = pressure ? (pressure.load ?? 1) : sum('demand')
      return [
        station.id,
        {
          ...pressure,
          utilization,
          arrivalRate: sum('visits'),
          ...none,
          waitingJobs: null,
          waitingTime: null,
        },
      ] as const
    })
    return {
      classes: Object.fromEntries(workloads.map(({ id }) => [id, { arrivalRate: rateOf([id]), ...none }])),
      stations: Object.fromEntries(entries),
    }
  }
  const all = Array.from({ length: stepCountOf(model) }, (_, step) => step)
  const length = model.timeline?.step ?? 0
  const steps = all.map((step) => ({ start: step * length, end: (step + 1) * length, ...figuresOf([step]) }))
  return { steps, overall: figuresOf(all), backlogs: [] }
}

/** The widest interval of a class's response time in any step, as a share of it. */
function precisionOver({ steps, intervals }: SimulatedTimeline): number {
  return steps.reduce((widest, { classes }, step) => {
    const known = Object.entries(classes).filter(([, { responseTime }]) => responseTime)
    const ofClass = ([id, { responseTime: value }]: (typeof known)[0]) =>
      precisionOf({ value, interval: intervals.steps[step].classes?.[id]?.responseTime })
    return Math.max(widest, ...known.map(ofClass))
  }, 0)
}

function simulated(
  model: Model,
  network: Network,
  request: TimelineRequest,
  deadline: Deadline,
  storm?: Storm,
) {
  const { conditions = [], purpose = 'figures', maxVisits, onProgress } = request
  const { seed, precision } = checkedOptions(request)
  const metrics = conditions.map(({ metric }) => metric)
  const judgedBy = (soFar: SimulatedTimeline) => ({
    ...soFar,
    status: 'solved' as const,
    exact: false,
    storm,
  })
  const sidesIn = (soFar: SimulatedTimeline) =>
    conditions.map((each) =>
      isPlain(judgedBy(soFar), each) ? verdictOverTime(judgedBy(soFar), each).met : 'in doubt',
    )
  const isForShow =
    purpose === 'figures' ||
    (purpose === 'verdict' && (request.precision !== undefined || !conditions.length))
  const most = Math.min(purpose === 'trial' ? EVENTS.trial : Infinity, maxVisits ?? EVENTS.most)
  // The verdict is that of the first stage at which every side is plain, whatever the purpose.
  let verdict: SimulatedTimeline | undefined
  const last = simulateTimeline(new TimelinePlan(model, network, metrics, purpose === 'figures'), {
    seed,
    deadline,
    events: { first: EVENTS.first, most },
    isSettled: (soFar) => {
      const sides = sidesIn(soFar)
      if (!sides.includes('in doubt')) verdict ??= soFar
      if (purpose === 'trial' || (purpose === 'candidate' && sides.includes(false))) return true
      return !!verdict && (!isForShow || precisionOver(soFar) <= precision)
    },
    needsMore: () =>
      maxVisits === undefined && (verdict ? request.precision !== undefined : purpose !== 'candidate'),
    onProgress,
  })
  if (typeof last === 'string') return last
  const figures = verdict && sidesIn(verdict).join() !== sidesIn(last).join() ? verdict : last
  const { isWarm, isCutShort, ...kept } = figures
  const reached = precisionOver(figures)
  const within =
    reached < 1 ? `known only to ±${formatQuantity(reached, 'fraction', { digits: 2 })}` : 'hardly known'
  const warnings = [
    !isWarm &&
      'The queues were still growing from one round to the next when the simulation began to count, so the waits may be too low.',
    isCutShort && reached > precision
      ? `The time ran out, so in some steps the response time is ${within}.`
      : reached > (request.precision ?? ROUGH) && `In some steps the response time is ${within}.`,
  ]
  return {
    figures: { ...kept, ...(!isWarm && { isRough: true }) },
    warnings: warnings.flatMap((message) => (message ? { message, ...(isCutShort && { isCutShort }) } : [])),
  }
}

/** The model as one Markov station, if the forward equations are to be used. Solving it throws `TooLate` once it `isLate`. */
export function markovStationOf(
  model: Model,
  network: Network,
  { simulate, onProgress }: VerdictOptions,
  isLate: () => boolean,
): MarkovStation | undefined {
  if (simulate || reasonsAgainst(network).length) return undefined
  return new MarkovStation(model, network, () => {
    if (isLate()) throw new TooLate()
    onProgress?.(0)
  })
}

/** Undefined if the forward equations are not to be used. */
function exactly(model: Model, network: Network, request: TimelineRequest, deadline: Deadline) {
  const { conditions = [], purpose = 'figures', onProgress } = request
  let done = 0
  const station = markovStationOf(model, network, request, () => {
    const [always, earned] = FORWARD_SHARES
    return 1 - deadline.left() / deadline.seconds > always + earned * done || deadline.isPast
  })
  if (!station) return undefined
  const staffing = station.arrivalRates.map((_, step) => serversIn(station.node, step))
  const wanted = { metrics: conditions.map(({ metric }) => metric), percentiles: purpose === 'figures' }
  try {
    return solveForward(station, staffing, wanted, (share) => onProgress?.((done = share)))
  } catch (error) {
    if (error instanceof TooCostly) return error
    throw error
  }
}

/** Why the formulas stand in for a simulation. `seconds` is about what that would take. */
function standInWarning(why: 'large' | 'late' | 'crowded', seconds: number): Problem {
  if (why === 'crowded')
    return { message: 'Too many jobs gather at once to be simulated, so the figures are approximate.' }
  const message =
    why === 'late'
      ? 'The time ran out before the timeline was simulated, so its figures are approximate.'
      : `Too many jobs arrive to simulate the timeline within the time limit, so its figures are approximate. It would need a limit of about ${formatQuantity(seconds, 'time', { digits: 2 })}.`
  return { message, isCutShort: true }
}

/** @throws {ModelError} if the model has errors, has no timeline, or deadlocks. */
export function solveTimeline(model: Model, given: TimelineRequest = {}): TimelineResult {
  const { timeLimit, seed } = checkedOptions(given)
  const deadline = new Deadline(timeLimit)
  const request = { ...given, onProgress: steadily(given.onProgress, deadline) }
  const steady = networkOf(model)
  if (!hasTimeline(model))
    throw new ModelError(
      'The model has no timeline. Give it a table of arrivals, or a "timeline" and a source with "rates".',
    )
  const network = networkOverTime(model)
  checkLastStep(model, network)
  const { storm, warnings: ofSteady } = stormOverTime(model, steady.warnings, deadline)
  const ofModel = ofSteady.filter(({ message }) => !message.startsWith(STEADY_STATE))
  const resultOf = (
    figures: Pick<TimelineResult, 'steps' | 'overall' | 'backlogs'> | 'saturated',
    method: keyof typeof METHODS,
    reasons: Problem[],
    warnings: Problem[] = [],
  ): TimelineResult => {
    const isSaturated = figures === 'saturated'
    const overload = {
      message:
        'The timeline never catches up: each round brings more work than its servers can do, so the queues grow without end.',
    }
    return {
      status: isSaturated ? 'saturated' : 'solved',
      exact: method === 'forward',
      method: METHODS[method],
      reasons,
      warnings: [...(isSaturated ? [overload] : []), ...warnings, ...ofModel],
      ...(storm && { storm }),
      ...(isSaturated ? saturatedFigures(model, network) : figures),
    }
  }

  const isEstimate = request.purpose === 'estimate'
  const exact = isEstimate ? undefined : exactly(model, network, request, deadline)
  if (exact && !(exact instanceof TooCostly)) return resultOf(exact, 'forward', [])
  const reasons = exact
    ? [{ message: 'The forward equations would take too long.' }]
    : reasonsAgainst(network)
  const late =
    exact instanceof TooLate
      ? [{ message: 'The time ran out, so the figures are not exact.', isCutShort: true }]
      : []

  const events = GROUPS * eventsPerRun(model, network) * (model.timeline.repeats ? WARM_UP_ROUNDS : 1)
  const seconds = events / EVENTS_A_SECOND
  const isSimulated = !isEstimate && (request.simulate ?? seconds <= timeLimit)
  const run = isSimulated ? simulated(model, network, request, deadline, storm) : 'large'
  if (run === 'saturated' || typeof run === 'object') {
    const { figures, warnings } = run === 'saturated' ? { figures: run, warnings: [] } : run
    const why = [
      ...reasons,
      { message: 'The figures are simulated, so they are estimates within their intervals.' },
    ]
    return { ...resultOf(figures, 'simulation', why, [...late, ...warnings]), seed }
  }

  const metrics = (request.conditions ?? []).map(({ metric }) => metric)
  const rest = new Deadline(Math.max(LAST_RESORT, deadline.left()))
  const stepwise = solveStepwise(model, network, metrics, rest, request.onProgress)
  const alone = {
    message:
      'Each step is taken in its own steady state, and only an overload carries over. That overstates the waits of a short peak.',
  }
  const borrowed = {
    message: 'The time ran out, so some steps are given the figures of a busier one.',
    isCutShort: true,
  }
  const warnings = [
    ...(request.simulate === false
      ? late
      : [exact instanceof TooLate ? late[0] : standInWarning(run, seconds)]),
    ...(stepwise !== 'saturated' && !stepwise.isComplete ? [borrowed] : []),
  ]
  const figures = stepwise === 'saturated' ? stepwise : stepwise.figures
  return {
    ...resultOf(figures, 'stepwise', [...reasons, alone], warnings),
    ...(warnings.length > 0 && { isRough: true }),
  }
}
