// Where the jobs are when a replication starts. Every other one starts crowded, so that a model with two regimes shows both.
import { sumOf } from '../base/sums.js'
import { serviceOf } from '../model/lookup.js'
import { uses } from '../network/features.js'
import { isConstant } from '../network/moments.js'
import type { Station } from '../network/station.js'
import { randomPlacesOf } from '../results/saturation.js'
import { Engine } from './engine.js'
import type { StationState } from './nodes/station.js'

/** The open jobs in a crowd, beyond twice as many as the station has speed-ups. */
const CROWD = 100

export const slowsDown = (station: Station) =>
  !!station.speedups?.some((rate, n, rates) => rate < rates[n - 1])

/**
 * The stations at which a crowd might last: those that slow down, or else buffers that drop jobs. Elsewhere it would
 * only lengthen the warm-up or start a deadlock, and with constant times it might never go though it could never come.
 */
function crowdable({ stations, network }: Engine): StationState[] {
  const isRandom = ({ station, index }: StationState) =>
    network.workloads.some(
      ({ id, load, visits }) => load > 0 && visits[index] > 0 && !isConstant(serviceOf(station.node, id)),
    )
  const slowing = stations.filter(({ station }) => slowsDown(station))
  if (slowing.length)
    return slowing.filter((each) => isRandom(each) || randomPlacesOf(network).has(each.station.nodeIndex))
  if (uses(network, 'blocking')) return []
  return stations.filter((each) => each.station.capacity < Infinity && isRandom(each))
}

export function placeJobs(engine: Engine, replication: number): void {
  const crowded = replication % 2 ? crowdable(engine) : []
  placeClosedJobs(engine, crowded.at((replication >> 1) % crowded.length))
  for (const station of crowded) {
    const c = engine.network.workloads.findIndex(
      ({ isOpen, load, visits }) => isOpen && load > 0 && visits[station.index] > 0,
    )
    const crowd = Math.min(station.capacity - 1, CROWD + 2 * (station.station.speedups?.length ?? 0))
    while (c >= 0 && station.present < crowd) station.admit(engine.create(c))
  }
}

/** Spreads those that are not in the crowd over their stations by demand, as far as there is room. Confined classes go first. */
function placeClosedJobs(engine: Engine, crowded: StationState | undefined): void {
  const { workloads } = engine.network
  const stationsOf = (c: number) => engine.stations.filter(({ index }) => workloads[c].visits[index] > 0)
  const roomFor = (c: number) => sumOf(stationsOf(c).map(({ capacity }) => capacity))
  const closed = [...workloads.keys()].filter((c) => !workloads[c].isOpen)
  for (const c of closed.sort((a, b) => roomFor(a) - roomFor(b))) {
    const { load, demand } = workloads[c]
    const total = sumOf(demand)
    let left = load
    const fill = (spare: number, wantedAt: (k: number) => number) => {
      for (const station of stationsOf(c)) {
        const count = Math.max(
          0,
          Math.min(wantedAt(station.index), station.capacity - spare - station.present),
        )
        for (let placed = 0; placed < count; placed++) station.admit(engine.create(c))
        left -= count
      }
    }
    fill(1, (k) => (k === crowded?.index ? left : 0))
    const rest = left
    fill(1, (k) => Math.floor((rest * demand[k]) / total))
    fill(1, () => left)
    // Buffers are filled to the brim only as a last resort, since that could start the run in a deadlock.
    fill(0, () => left)
  }
}
