// Where the closed jobs are when a replication starts.
import { sumOf } from '../base/sums.js'
import { Engine } from './engine.js'

/** Spreads them over their stations by demand, as far as there is room. Confined classes go first. */
export function placeClosedJobs(engine: Engine): void {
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
    fill(1, (k) => Math.floor((load * demand[k]) / total))
    fill(1, () => left)
    // Buffers are filled to the brim only as a last resort, since that could start the run in a deadlock.
    fill(0, () => left)
  }
}
