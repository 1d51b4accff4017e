// Starts a simulation, on this thread or on several.
import { ruleOf } from '../model/lookup.js'
import { ModelError } from '../model/problems.js'
import * as ranges from '../model/ranges.js'
import type { Model } from '../model/schema.js'
import { breachesOf, type Breach } from '../solver/assumptions.js'
import { isOverloaded, openLoads } from '../solver/bounds.js'
import { checkRoom } from '../solver/closed/overflow.js'
import { networkOf, type Network } from '../solver/network.js'
import { saturatedResult } from '../solver/saturation.js'
import { topologyOf } from '../solver/topology.js'
import { crewMember, LANES, type CrewOrder, type LegReport } from './lane.js'
import { Run, simulatedBy, type SimulatedResult } from './run.js'

export interface SimulateOptions {
  seed?: number
  /** The relative half-width to reach on every class's mean response time and throughput. */
  precision?: number
  /** In seconds of the clock. */
  timeLimit?: number
}

export const DEFAULTS = { seed: 1, precision: 0.02, timeLimit: 60 } satisfies SimulateOptions

export const OPTION_RANGES = {
  seed: ranges.wholeNumber(0, Number.MAX_SAFE_INTEGER),
  precision: (value) => (value > 0 && value < 1 ? undefined : 'must be between 0 and 1 (100%)'),
  timeLimit: ranges.positive,
} satisfies Record<keyof SimulateOptions, ranges.Range>

/** Where nothing upstream can shed or redirect its load, an overloaded queue needs no simulating. */
function certainOverload(network: Network) {
  const breaches = breachesOf(network).filter(
    ({ assumption }) => assumption !== 'service' && assumption !== 'arrivals',
  )
  const isShifting = ({ assumption, nodeIndex }: Breach) =>
    assumption !== 'routing' || ruleOf(network.model.nodes[nodeIndex]) === 'shortest-queue'
  const doubtful = breaches.length
    ? topologyOf(network).below(breaches.filter(isShifting).map(({ nodeIndex }) => nodeIndex))
    : undefined
  const loads = openLoads(network)
  const isCertain = network.stations.some(
    (station, k) => isOverloaded(station, loads[k]) && !doubtful?.has(station.nodeIndex),
  )
  return isCertain ? saturatedResult(network, loads, breaches) : undefined
}

function prepare(
  model: Model,
  options: SimulateOptions,
): { seed: number; run: Run } | { seed: number; known: SimulatedResult } {
  const { seed = DEFAULTS.seed, precision = DEFAULTS.precision, timeLimit = DEFAULTS.timeLimit } = options
  for (const [name, value] of Object.entries({ seed, precision, timeLimit })) {
    const fault = OPTION_RANGES[name as keyof SimulateOptions](value)
    if (fault) throw new ModelError(`The simulation's ${name} ${fault}, but it is ${value}.`)
  }
  const network = networkOf(model)
  checkRoom(network)
  const overload = certainOverload(network)
  return overload
    ? { seed, known: { ...overload, ...simulatedBy(seed) } }
    : { seed, run: new Run(network, seed, precision, Date.now() + 1000 * timeLimit) }
}

const ALL_LANES = Array.from({ length: LANES }, (_, lane) => lane)

/**
 * Simulates a model until the precision or the time limit is reached. One seed gives one result, if it converges.
 * @throws {ModelError} if the model has errors or deadlocks.
 */
export function simulate(model: Model, options: SimulateOptions = {}): SimulatedResult {
  const start = prepare(model, options)
  if ('known' in start) return start.known
  const carry = crewMember()
  while (!start.run.isOver)
    start.run.absorb(carry({ model, seed: start.seed, lanes: ALL_LANES, leg: start.run.leg }))
  return start.run.result()
}

/** Hands an order to a thread of its own, where a `crewMember` carries it out. */
export type Carrier = (order: CrewOrder) => Promise<LegReport[]>

/** The lanes divide evenly among this many threads. */
export const crewSize = (cores: number) => (cores >= LANES ? LANES : cores >= 2 ? 2 : 1)

const REPORT_EVERY = 150

/** As `simulate`, with the same result, but shared among threads and reporting as it goes. */
export async function simulateOn(
  crew: Carrier[],
  model: Model,
  options: SimulateOptions,
  onProgress?: (soFar: SimulatedResult) => void,
): Promise<SimulatedResult> {
  const start = prepare(model, options)
  if ('known' in start) return start.known
  const { run, seed } = start
  const shares = crew.map((_, at) =>
    ALL_LANES.filter((lane) => Math.floor((lane * crew.length) / LANES) === at),
  )
  for (let nextReport = Date.now() + REPORT_EVERY; !run.isOver;) {
    const { leg } = run
    run.absorb(
      (await Promise.all(crew.map((carry, at) => carry({ model, seed, lanes: shares[at], leg })))).flat(),
    )
    const now = Date.now()
    if (!onProgress || run.isOver || now < nextReport) continue
    onProgress(run.result())
    // Working out the intervals of a large model must not crowd out the run.
    nextReport = Date.now() + Math.max(REPORT_EVERY, 8 * (Date.now() - now))
  }
  return run.result()
}
