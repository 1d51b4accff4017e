// Starts a simulation, on this thread or on several.
import { Deadline } from '../base/deadline.js'
import { ModelError, type Problem } from '../base/problems.js'
import { quoted } from '../model/lookup.js'
import * as ranges from '../model/ranges.js'
import type { Model } from '../model/schema.js'
import {
  ANY_CLASSES,
  FEATURES,
  ITINERARIES,
  NOT_SEPARABLE,
  SEPARABLE,
  unhandled,
  unhandledError,
  uses,
  type Feature,
} from '../network/features.js'
import { networkOf, type Network } from '../network/network.js'
import { checkRoom } from '../network/room.js'
import type { MetricRef } from '../results/metric-refs.js'
import { certainOverload } from './overload.js'
import { replicationRunner, REPLICATIONS, type RoundReport, type WorkOrder } from './replication.js'
import type { SimulatedFigure } from './sample.js'
import { simulatedBy, type SimulatedResult } from './simulated-result.js'
import { SteadyStateRun, type StopRule } from './steady-state.js'
import { stormIn } from './storm.js'

export interface SimulateOptions {
  seed?: number
  /** The relative half-width to reach on every class's mean response time and throughput. */
  precision?: number
  /** In seconds of the clock. */
  timeLimit?: number
  /** Station visits after which to give up. Unlike the time limit, it ends every run of one seed at the same point. */
  maxVisits?: number
}

export type { SimulatedFigure }

/** What the evaluator may ask beyond a user's options. */
export interface SimulationRequest extends SimulateOptions {
  /** Each gets a figure and an interval. */
  metrics?: MetricRef[]
  /** Takes the place of the precision as the reason to stop. A run has converged if it stops while it is sound. */
  isSettled?: StopRule
  /** Is called now and then with what is known so far. */
  onProgress?: (soFar: SimulatedResult) => void
}

export const DEFAULTS = { seed: 1, precision: 0.02, timeLimit: 60, maxVisits: 1e30 } satisfies SimulateOptions

export const OPTION_RANGES = {
  seed: ranges.wholeNumber(0, Number.MAX_SAFE_INTEGER),
  precision: (value) => (value > 0 && value < 1 ? undefined : 'must be between 0 and 1 (100%)'),
  timeLimit: ranges.positive,
  maxVisits: ranges.positive,
} satisfies Record<keyof SimulateOptions, ranges.Range>

const SIMULATED: Feature[] = [
  ...SEPARABLE,
  ...NOT_SEPARABLE,
  ...ANY_CLASSES,
  ...ITINERARIES,
  'batches',
  'priorities',
]

/** What the simulator can do, but not together. */
function clashesIn(network: Network): Problem[] {
  const involved = network.features.find(({ feature }) => ITINERARIES.includes(feature))
  if (!involved) return []
  const blockers = network.features.filter(({ feature }) => feature === 'blocking')
  const thinking = network.stations.filter(
    ({ isThink }, k) =>
      isThink &&
      uses(network, 'timeout') &&
      network.workloads.some(({ isOpen, visits }) => isOpen && visits[k]),
  )
  return [
    ...blockers.map(({ message, node }) => ({
      message: `${message} Blocking cannot be combined with ${FEATURES[involved.feature].name}. Put a region around the stations instead.`,
      node,
    })),
    ...thinking.map(({ node, id }) => ({
      message: `${quoted(node)} is think time, which cannot be combined with a time-out. Make it an ordinary delay.`,
      node: id,
    })),
  ]
}

/** @throws {ModelError} if the simulator cannot run the network. */
export function checkSimulable(network: Network): void {
  if (unhandled(network, SIMULATED).length) throw unhandledError(network, SIMULATED, 'The simulator')
  const clashes = clashesIn(network)
  if (clashes.length) throw new ModelError(clashes, network.warnings)
  checkRoom(network)
}

/**
 * With the defaults filled in.
 * @throws {ModelError} if one is out of range.
 */
export function checkedOptions({
  seed = DEFAULTS.seed,
  precision = DEFAULTS.precision,
  timeLimit = DEFAULTS.timeLimit,
  maxVisits = DEFAULTS.maxVisits,
}: SimulateOptions): Required<SimulateOptions> {
  const options = { seed, precision, timeLimit, maxVisits }
  for (const [name, value] of Object.entries(options)) {
    const fault = OPTION_RANGES[name as keyof SimulateOptions](value)
    if (fault) throw new ModelError(`The simulation's ${name} ${fault}, but it is ${value}.`)
  }
  return options
}

/** Of the time limit: the most that a run in a retry storm may take. */
const STORM_SHARE = 0.6

function prepare(
  network: Network,
  options: SimulationRequest,
): { seed: number; run: SteadyStateRun } | { seed: number; known: SimulatedResult } {
  const { seed, precision, timeLimit, maxVisits } = checkedOptions(options)
  checkSimulable(network)
  const overload = certainOverload(network)
  if (overload) return { seed, known: { ...overload, ...simulatedBy(seed) } }
  const { metrics, isSettled } = options
  const deadline = new Deadline(timeLimit).end
  const storm = stormIn(network, new Deadline(STORM_SHARE * timeLimit).end)
  return {
    seed,
    run: new SteadyStateRun(network, { seed, precision, deadline, maxVisits, metrics, isSettled, storm }),
  }
}

const REPORT_EVERY = 150

/** Gives a function to call after each round. */
function progressReporter(run: SteadyStateRun, onProgress: SimulationRequest['onProgress']): () => void {
  let nextReport = Date.now() + REPORT_EVERY
  return () => {
    const now = Date.now()
    if (!onProgress || run.isOver || now < nextReport) return
    onProgress(run.result())
    // Working out the intervals of a large model must not crowd out the run.
    nextReport = Date.now() + Math.max(REPORT_EVERY, 8 * (Date.now() - now))
  }
}

const ALL_REPLICATIONS = Array.from({ length: REPLICATIONS }, (_, replication) => replication)

/**
 * Simulates a model until the precision or the time limit is reached. One seed gives one result, if it converges.
 * @throws {ModelError} if the model has errors or deadlocks.
 */
export function simulate(model: Model, options: SimulationRequest = {}): SimulatedResult {
  return simulateNetwork(networkOf(model), options)
}

export function simulateNetwork(network: Network, options: SimulationRequest): SimulatedResult {
  const { model } = network
  const start = prepare(network, options)
  if ('known' in start) return start.known
  const carry = replicationRunner()
  const { run, seed } = start
  const report = progressReporter(run, options.onProgress)
  while (!run.isOver) {
    run.absorb(
      carry({ model, seed, metrics: options.metrics, replications: ALL_REPLICATIONS, round: run.round }),
    )
    report()
  }
  return run.result()
}

/** Hands an order to a thread of its own, where a `replicationRunner` carries it out. */
export type PoolWorker = (order: WorkOrder) => Promise<RoundReport[]>

/** The replications divide evenly among this many threads. */
export const poolSize = (cores: number) => (cores >= REPLICATIONS ? REPLICATIONS : cores >= 2 ? 2 : 1)

/** As `simulate`, with the same result, but shared among threads and reporting as it goes. */
export async function simulateOn(
  pool: PoolWorker[],
  model: Model,
  options: SimulationRequest,
  onProgress = options.onProgress,
): Promise<SimulatedResult> {
  const start = prepare(networkOf(model), options)
  if ('known' in start) return start.known
  const { run, seed } = start
  const shares = pool.map((_, at) =>
    ALL_REPLICATIONS.filter((replication) => Math.floor((replication * pool.length) / REPLICATIONS) === at),
  )
  const report = progressReporter(run, onProgress)
  while (!run.isOver) {
    const order = { model, seed, metrics: options.metrics, round: run.round }
    const reports = await Promise.all(pool.map((carry, at) => carry({ ...order, replications: shares[at] })))
    run.absorb(reports.flat())
    report()
  }
  return run.result()
}
