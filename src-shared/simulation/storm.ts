// Whether a retry storm would end. A calm run cannot tell, so unless the loads do, a surge of arrivals starts one:
// 1. the sources overload every exposed queue until attempts time out and their retries are under way;
// 2. the rates return to the model's own;
// 3. the run goes on until the queues have cleared, or have stopped getting shorter.
import type { Problem } from '../base/problems.js'
import { sumOf } from '../base/sums.js'
import type { Model } from '../model/schema.js'
import {
  CAN_COLLAPSE,
  stormWarning,
  exposuresOf,
  isSureToLast,
  retryingTimeoutsOf,
  type Exposure,
} from '../network/collapse.js'
import type { Network } from '../network/network.js'
import { lastingRate } from '../network/station.js'
import { openLoads } from '../results/bounds.js'
import type { Result } from '../results/result.js'
import { leastRegionLoads, saturatedResult } from '../results/saturation.js'
import { Engine } from './engine.js'
import { MAX_JOBS } from './kernel/jobs.js'

export interface Storm {
  /** The id of the queue or the region that does not recover. */
  at: string
  /** False if the time or the room for jobs ran out before the run could tell. */
  decided: boolean
}

/** It is not the user's seed, so that a model has one answer. */
const SEED = 1
/** One run may recover by luck. */
const RUNS = 3
/** The surge offers this many times what an exposed queue can do. */
const SURGE = 1.5
/** A window of the run lasts for these time-outs and one job's attempts, and holds at least these arrivals. */
const WINDOW = { timeouts: 3, arrivals: 200 }
/** A storm lasts if its backlog has not fallen by `fall` within both these windows and these events. */
const STALLED = { fall: 0.02, windows: 3, events: 100_000 }
const EVENTS = { betweenLooks: 16, betweenClocks: 4096 }

class StormRun {
  private readonly engine: Engine
  private events = 0
  /** Those whose queue has not been seen empty in the last window. */
  private stuck: Exposure[]

  constructor(
    private readonly network: Network,
    private readonly exposures: Exposure[],
    replication: number,
    private readonly deadline: number,
  ) {
    this.engine = new Engine(network, SEED, replication)
    this.stuck = exposures
  }

  private backlogAt({ index }: Exposure): number {
    const { stations, itineraries } = this.engine
    return index < stations.length
      ? stations[index].backlog
      : (itineraries?.regions.states[index - stations.length].waiting.length ?? 0)
  }

  private scaleRates(factor: number): void {
    for (const source of this.engine.sources) {
      const node = this.network.model.nodes[source.place]
      if (node.kind === 'source') source.setRate(factor * (node.rate ?? 0))
    }
  }

  /** Gives false if it had to stop short. */
  private advance(length: number, mostJobs: number): boolean {
    const { calendar, jobs } = this.engine.kernel
    this.engine.openTally(length)
    this.stuck = this.exposures
    for (let isDone = false; !isDone; this.events += EVENTS.betweenLooks) {
      if (jobs.count > mostJobs) return false
      if (this.events % EVENTS.betweenClocks === 0 && Date.now() > this.deadline) return false
      isDone = calendar.run(EVENTS.betweenLooks)
      if (this.stuck.some((each) => !this.backlogAt(each)))
        this.stuck = this.stuck.filter((each) => this.backlogAt(each))
    }
    return true
  }

  /** Undefined if the model recovers. */
  outcome(surge: number, window: number): Storm | undefined {
    const found = (decided: boolean) => ({ at: (this.stuck.at(0) ?? this.exposures[0]).item.id, decided })
    this.scaleRates(surge)
    const isWhole = this.advance(window, MAX_JOBS / 4)
    this.scaleRates(1)
    // The retries of the surge's own jobs are still to come, so the first window after it proves nothing.
    if (!this.advance(window, MAX_JOBS / 2)) return found(false)
    for (let low = { backlog: Infinity, windows: 0, events: this.events }; ; low.windows++) {
      if (!this.advance(window, MAX_JOBS / 2)) return found(false)
      if (!this.stuck.length) return isWhole ? undefined : found(false)
      const backlog = sumOf(this.exposures.map((each) => this.backlogAt(each)))
      if (backlog < (1 - STALLED.fall) * low.backlog) low = { backlog, windows: 0, events: this.events }
      else if (low.windows >= STALLED.windows && this.events - low.events >= STALLED.events)
        return found(true)
    }
  }
}

/** A model is simulated briefly and then at length, and both runs ask. */
const known = new WeakMap<Model, Storm | undefined>()

/**
 * Undefined if no storm can sustain itself. `deadline` is by `Date.now()`.
 * @throws {ModelError} if the model deadlocks.
 */
export function stormIn(network: Network, deadline: number): Storm | undefined {
  if (known.has(network.model)) return known.get(network.model)
  const storm = provoke(network, deadline)
  if (storm?.decided !== false) known.set(network.model, storm)
  return storm
}

function provoke(network: Network, deadline: number): Storm | undefined {
  const exposures = exposuresOf(network)
  const arrivals = sumOf(network.model.nodes.map((node) => (node.kind === 'source' && node.rate) || 0))
  if (!exposures.length || !arrivals) return undefined
  if (isSureToLast(network, exposures[0])) return { at: exposures[0].item.id, decided: true }
  const timeouts = retryingTimeoutsOf(network)
  // Whatever a storm can overload is overloaded by as many first attempts.
  const attempts = 1 + Math.max(...timeouts.map(({ retries = 0 }) => retries))
  const surge = SURGE / Math.max(1 / attempts, Math.min(...exposures.map(({ loadWith }) => loadWith(0))))
  const window = Math.max(
    WINDOW.arrivals / arrivals,
    ...timeouts.map(
      ({ after = 0, retries = 0, backoff }) =>
        (WINDOW.timeouts + 1) * after + retries * (after + (backoff?.mean ?? 0)),
    ),
  )
  for (let run = 0; run < RUNS; run++) {
    const storm = new StormRun(network, exposures, run, deadline).outcome(surge, window)
    if (storm) return storm
  }
  return undefined
}

const exposureOf = (network: Network, { at }: Storm) =>
  exposuresOf(network).find(({ item }) => item.id === at)

const FELL_IN = 'The simulation fell into a retry storm, in which the queue is saturated.'
const UNTRIED = {
  message: 'A retry storm is not ruled out: a run that starts in one could not be followed to its end.',
  isCutShort: true,
}

/** The warnings, with what a run in the storm showed in place of what the loads suggest. */
export function withStormWarning(network: Network, storm: Storm | undefined, warnings: Problem[]): Problem[] {
  const exposure = storm && exposureOf(network, storm)
  const others = warnings.filter(({ message }) => !message.startsWith(CAN_COLLAPSE))
  if (!exposure) return others
  return storm.decided ? [...others, stormWarning(network, exposure)] : [...warnings, UNTRIED]
}

/** Of a run that has fallen into the storm. The load there says nothing of the rate at which the queue would keep up. */
export function resultInStorm(network: Network, storm: Storm): Result {
  const { stations, regions } = network
  const [loads, slots] = [openLoads(network), leastRegionLoads(network)]
  const { index = 0, loadWith } = exposureOf(network, storm) ?? {}
  const offered = Math.max(1 + 1e-9, loadWith?.(Infinity) ?? 0)
  if (index < stations.length) loads[index] = offered * lastingRate(stations[index])
  else slots[index - stations.length] = offered * regions[index - stations.length].limit
  const warnings = withStormWarning(network, storm, [
    { message: FELL_IN, node: storm.at },
    ...network.warnings,
  ])
  return { ...saturatedResult(network, loads, { slots }), warnings }
}
