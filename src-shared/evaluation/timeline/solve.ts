// A model through its timeline: exactly if it is one Markov station, and otherwise by simulation.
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
import { GROUPS } from '../../simulation/timeline/groups.js'
import { eventsPerRun, networkOverTime, TimelinePlan } from '../../simulation/timeline/plan.js'
import { simulateTimeline, type SimulatedTimeline } from '../../simulation/timeline/simulate.js'
import { solveForward } from '../../solver/transient/forward.js'
import { MarkovStation, reasonsAgainst } from '../../solver/transient/markov-station.js'
import { TooCostly } from '../../solver/transient/uniformization.js'
import type { VerdictOptions } from '../evaluator.js'
import { verdictOverTime } from './goals.js'
import { solveStepwise } from './stepwise.js'

export { networkOverTime }

export interface TimelineRequest extends VerdictOptions {
  /** Their metrics get a figure in every step. */
  conditions?: Condition[]
  /**
   * `figures` are for showing. A `verdict` goes on while a goal is in doubt. A `trial` is one of many in a search: it is
   * brief, always of the same length, and has no percentiles unless a condition asks for them.
   */
  purpose?: 'figures' | 'verdict' | 'trial'
}

/** In simulated events. It is these that end a run, so that a model has one answer. */
const EVENTS = { first: 2.5e6, trial: 1.5e6, most: 2e7 }
/** What a second of the time limit is taken to allow, whatever the machine. */
const EVENTS_A_SECOND = 5e6
/** A timeline that repeats must also be warmed up. */
const WARM_UP_ROUNDS = 3
const MARGIN = 1.5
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

function simulated(model: Model, network: Network, request: TimelineRequest) {
  const { conditions = [], purpose = 'figures', onProgress } = request
  const { seed, precision, timeLimit } = checkedOptions(request)
  const isTrial = purpose === 'trial'
  const plan = new TimelinePlan(
    model,
    network,
    conditions.map(({ metric }) => metric),
    !isTrial,
  )
  const isDecided = (soFar: SimulatedTimeline) =>
    conditions.every(
      (each) => verdictOverTime({ ...soFar, status: 'solved', exact: false }, each, MARGIN).decided,
    )
  const isPrecise = (soFar: SimulatedTimeline) => precisionOver(soFar) <= precision
  const figures = simulateTimeline(plan, {
    seed,
    timeLimit,
    events: isTrial
      ? { first: EVENTS.trial, most: EVENTS.trial }
      : { first: EVENTS.first, most: request.maxVisits ?? EVENTS.most },
    isSettled: (soFar) => isTrial || (isPrecise(soFar) && isDecided(soFar)),
    needsMore: (soFar) =>
      request.maxVisits === undefined &&
      ((purpose === 'verdict' && !isDecided(soFar)) ||
        (request.precision !== undefined && !isPrecise(soFar))),
    onProgress,
  })
  if (figures === 'saturated') return { figures, seed, warnings: [] }
  const { isWarm, ...kept } = figures
  const reached = precisionOver(figures)
  const within =
    reached < 1 ? `known only to ±${formatQuantity(reached, 'fraction', { digits: 2 })}` : 'hardly known'
  const warnings = [
    !isWarm &&
      'The queues were still growing from one round to the next when the simulation began to count, so the waits may be too low.',
    reached > (request.precision ?? ROUGH) &&
      `In some steps the response time is ${within}. Ask for a precision, and allow more time.`,
  ]
  return { figures: kept, seed, warnings: warnings.flatMap((message) => (message ? { message } : [])) }
}

/** The model as one Markov station, if the forward equations are to be used. */
export function markovStationOf(
  model: Model,
  network: Network,
  { simulate }: VerdictOptions,
): MarkovStation | undefined {
  return simulate || reasonsAgainst(network).length ? undefined : new MarkovStation(model, network)
}

function exactly(station: MarkovStation, { conditions = [], purpose, onProgress }: TimelineRequest) {
  const metrics = conditions.map(({ metric }) => metric)
  const staffing = station.arrivalRates.map((_, step) => serversIn(station.node, step))
  try {
    return solveForward(
      station,
      staffing,
      { metrics, percentiles: purpose !== 'trial' && purpose !== 'verdict' },
      onProgress,
    )
  } catch (error) {
    if (error instanceof TooCostly) return undefined
    throw error
  }
}

/** @throws {ModelError} if the model has errors, has no timeline, or deadlocks. */
export function solveTimeline(model: Model, request: TimelineRequest = {}): TimelineResult {
  const { timeLimit } = checkedOptions(request)
  const steady = networkOf(model)
  if (!hasTimeline(model))
    throw new ModelError(
      'The model has no timeline. Give it a table of arrivals, or a "timeline" and a source with "rates".',
    )
  const network = networkOverTime(model)
  checkLastStep(model, network)
  const ofModel = steady.warnings.filter(({ message }) => !message.startsWith(STEADY_STATE))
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
      ...(isSaturated ? saturatedFigures(model, network) : figures),
    }
  }

  const station = markovStationOf(model, network, request)
  const exact = station && exactly(station, request)
  if (exact) return resultOf(exact, 'forward', [])
  const reasons = station
    ? [{ message: 'The forward equations would take too long.' }]
    : reasonsAgainst(network)
  const events = GROUPS * eventsPerRun(model, network) * (model.timeline.repeats ? WARM_UP_ROUNDS : 1)
  const isTooLarge = events > EVENTS_A_SECOND * Math.max(1, timeLimit)
  if (request.simulate ?? !isTooLarge) {
    const { figures, seed, warnings } = simulated(model, network, request)
    const why = [
      ...reasons,
      { message: 'The figures are simulated, so they are estimates within their intervals.' },
    ]
    return { ...resultOf(figures, 'simulation', why, warnings), seed }
  }
  const metrics = (request.conditions ?? []).map(({ metric }) => metric)
  const alone = {
    message:
      'Each step is taken in its own steady state, and only an overload carries over. That overstates the waits of a short peak.',
  }
  const needed = formatQuantity(events / EVENTS_A_SECOND, 'time', { digits: 2 })
  const tooLarge = {
    message: `Too many jobs arrive to simulate the timeline within the time limit, so its figures are approximate. It would need a limit of about ${needed}.`,
  }
  const figures = solveStepwise(model, network, metrics, request.onProgress)
  return resultOf(figures, 'stepwise', [...reasons, alone], request.simulate === false ? [] : [tooLarge])
}
