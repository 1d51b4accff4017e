// Watch mode: the simulator's own engine, run slowly enough to see.
import { create } from 'zustand'
import type { Model } from '../../src-shared/model/schema.js'
import { networkOf } from '../../src-shared/network/network.js'
import { Engine } from '../../src-shared/simulation/engine.js'
import { eventRate } from '../../src-shared/simulation/event-rate.js'
import { checkSimulable } from '../../src-shared/simulation/simulate.js'

export interface LiveStation {
  present: number
  busy: number
}

interface WatchState {
  isOn: boolean
  isPaused: boolean
  /** A power of two on the natural pace. */
  speed: number
  /** Simulated seconds. */
  clock: number
  stations?: ReadonlyMap<string, LiveStation>
  regions?: ReadonlyMap<string, { held: number; waiting: number }>
  fault?: string
}

export const useWatch = create<WatchState>(() => ({ isOn: false, isPaused: false, speed: 0, clock: 0 }))

export const prefersStillness = () => matchMedia('(prefers-reduced-motion: reduce)').matches

export function toggleWatching(): void {
  useWatch.setState(({ isOn }) => ({
    isOn: !isOn,
    isPaused: false,
    stations: undefined,
    regions: undefined,
    fault: undefined,
    clock: 0,
  }))
}

export interface Trip {
  classIndex: number
  /** The ids of the nodes that it passes. */
  nodes: string[]
  isDropped: boolean
}

/** At the natural pace, about this many jobs move in a second, more in a larger network. */
const MOVES_A_SECOND = 10
/** Run unseen first, so that the queues are as full as they usually are. */
const WARM_UP_EVENTS = 20_000
const MAX_EVENTS_A_FRAME = 2000

export class SlowRun {
  /** Simulated seconds in a real one. */
  readonly pace: number
  private readonly engine: Engine
  private readonly start: number
  private readonly trips: Trip[] = []

  /** @throws {ModelError} if the model cannot be simulated. */
  constructor(model: Model, seed: number) {
    const network = networkOf(model)
    checkSimulable(network)
    this.engine = new Engine(network, seed, 0)
    this.engine.watch((classIndex, places, isDropped) =>
      this.trips.push({
        classIndex,
        nodes: places.flatMap((place) => model.nodes.at(place)?.id ?? []),
        isDropped,
      }),
    )
    this.engine.openTally(WARM_UP_EVENTS / eventRate(network))
    this.engine.kernel.calendar.run(4 * WARM_UP_EVENTS)
    this.start = this.engine.kernel.calendar.now
    this.trips.length = 0
    this.pace = (MOVES_A_SECOND * Math.sqrt(network.stations.length)) / eventRate(network)
  }

  /** Gives the moves that were made. */
  advance(seconds: number): Trip[] {
    this.engine.openTally(seconds)
    this.engine.kernel.calendar.run(MAX_EVENTS_A_FRAME)
    return this.trips.splice(0)
  }

  get snapshot(): Pick<WatchState, 'clock' | 'stations' | 'regions'> {
    const { kernel, stations, itineraries } = this.engine
    return {
      clock: kernel.calendar.now - this.start,
      stations: new Map(stations.map(({ station, present, busy }) => [station.id, { present, busy }])),
      regions: new Map(
        itineraries?.regions.states.map(({ id, held, waiting }) => [id, { held, waiting: waiting.length }]),
      ),
    }
  }
}
