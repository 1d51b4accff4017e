// Where to cut the queues that have no limit. A tail falls geometrically, so a short chain shows how long the true one
// must be. The guesses only save time: what is accepted is the tail that the solved chain itself shows.
import { settlesAt, type Station } from '../../network/station.js'
import type { Decomposition } from '../open/decomposition.js'
import type { Layout } from './layout.js'
import type { StateSpace } from './state-space.js'
import type { Transitions } from './transitions.js'

/** The probability that may lie beyond all the cuts together. */
export const BEYOND_CUTS = 1e-12
/** Jobs past the servers, so that there is a tail to measure. */
const MIN_TAIL = 6

export const isCut = ({ stations, network }: Layout, k: number) =>
  !stations[k].isPassed &&
  stations[k].station.capacity === Infinity &&
  network.workloads.some(({ isOpen, visits }) => isOpen && visits[k] > 0)

/** The jobs up to which a station's occupancy may still rise. Speed-ups may fall off late, and bring a second peak. */
function headOf(station: Station, load: number): number {
  const bulk = Math.ceil(load + 3 * Math.sqrt(load))
  return station.speedups ? settlesAt(station) : Math.min(station.servers, bulk)
}

export class Cuts {
  /** By station, in open jobs. Infinity where there is no cut. */
  readonly lengths: number[]
  /** What the decomposition expects the lengths to come to. */
  readonly expected: number[]
  private readonly heads: number[]
  /** By station: how often its occupancy has shown no sign of falling. */
  private readonly rises: number[]
  /** By station: the ratio by which its tail was last seen to fall. */
  private readonly ratios: number[] = []

  constructor(
    private readonly layout: Layout,
    decomposition: Decomposition | undefined,
  ) {
    const estimates = layout.stations.map((_, k) => decomposition?.states[k])
    this.heads = layout.stations.map(({ station }, k) => headOf(station, estimates[k]?.mix.load ?? 0))
    this.rises = this.heads.map(() => 0)
    const lengthsFor = (beyond: number) =>
      estimates.map((estimate, k) => {
        if (!isCut(layout, k)) return Infinity
        // A geometric queue with the ratio r has a mean of r/(1 − r), given that every server is busy.
        const queue = estimate?.waitProbability ? estimate.waitingJobs / estimate.waitProbability : 0
        const tail = queue < Infinity ? -Math.log(beyond) / Math.log1p(1 / queue) : 8 * MIN_TAIL
        return this.heads[k] + Math.max(MIN_TAIL, Math.ceil(tail))
      })
    this.lengths = lengthsFor(1e-4)
    this.expected = lengthsFor(1e-10)
  }

  /** Weights that fall as the tails of the last chain did, so that an iteration starts with their sizes right. */
  guess({ stations }: Transitions, space: StateSpace): Float64Array | undefined {
    if (!this.ratios.length) return undefined
    const weights = new Float64Array(space.size).fill(1)
    this.ratios.forEach((ratio, k) => {
      const factors = stations[k].list.map(({ openJobs }) => ratio ** Math.max(0, openJobs - this.heads[k]))
      for (let i = 0; i < space.size; i++) weights[i] *= factors[space.valueAt(i, k)]
    })
    return weights
  }

  /** From each station's probabilities of 0, 1, … open jobs. Says whether the cuts were far enough, or moves them out. */
  review(occupancies: Float64Array[]): 'enough' | 'moved' | 'hopeless' {
    const cut = [...this.lengths.keys()].filter((k) => isCut(this.layout, k))
    const allowed = BEYOND_CUTS / cut.length
    let isEnough = true
    for (const k of cut) {
      const length = this.lengths[k]
      const at = (n: number) => occupancies[k][n] ?? 0
      if (at(length) === 0) continue
      // The ratio is read short of the cut, which bends the last few probabilities.
      const [near, far] = [0.4, 0.75].map((part) =>
        Math.round(this.heads[k] + part * (length - this.heads[k])),
      )
      const ratio = (at(far) / at(near)) ** (1 / (far - near))
      const beyond = Math.max(at(length), at(far) * ratio ** (length - far)) / (1 - ratio)
      if (ratio > 0 && ratio < 1) this.ratios[k] = ratio
      if (ratio < 1 && beyond < allowed) continue
      isEnough = false
      if (ratio < 1) this.lengths[k] += Math.ceil((1.05 * Math.log(allowed / beyond)) / Math.log(ratio)) + 1
      else {
        this.lengths[k] *= 2
        this.rises[k]++
      }
    }
    return isEnough ? 'enough' : Math.max(...this.rises) > 2 ? 'hopeless' : 'moved'
  }
}
