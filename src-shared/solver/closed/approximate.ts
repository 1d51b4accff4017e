// Closed and mixed networks that are too large for an exact solution, or not separable.
// Linearizer does the closed classes. Where open jobs are lost or irregular, it takes turns with the decomposition.
import { sumOf } from '../../base/sums.js'
import type { Network } from '../../network/network.js'
import { checkRoom } from '../../network/room.js'
import { isSingleServer, lastingRate } from '../../network/station.js'
import { isOverloaded } from '../../results/bounds.js'
import { approximateStation, NOT_CONVERGED, survivorsOf } from '../open/decomposed.js'
import type { Decomposition } from '../open/decomposition.js'
import { solveAlone } from '../open/jackson.js'
import { markovOccupancy } from '../open/stations.js'
import type { Solution, StationSolution } from '../solution.js'
import { reachable } from './contention.js'
import { linearize } from './linearizer.js'
import { pushUpstream } from './overflow.js'
import { visitMeans, withClosedVisits } from './stations.js'
import { subnetworkOf } from './subnetwork.js'

const MAX_ROUNDS = 40
const SWEEPS_A_ROUND = 12

/** Open jobs that a buffer may drop give way to closed ones, so they cost those a bounded wait rather than a share of the servers. */
function openPart(network: Network, decomposition: Decomposition | undefined) {
  const { stations, workloads } = network
  const survivors = decomposition && survivorsOf(network, decomposition)
  const flows = workloads.map(
    ({ isOpen, load, visits }, c) =>
      survivors?.survivors[c]?.flows ?? visits.map((count) => (isOpen ? load * count : 0)),
  )
  const firmShares = stations.map(({ capacity }, k) => {
    const work = sumOf(flows.map((flow, c) => flow[k] * workloads[c].service[k]))
    return capacity === Infinity || work === 0
      ? 1
      : Math.min(1, (decomposition?.states[k]?.firmLoad ?? 0) / work)
  })
  const loads = flows.map((flow, c) => flow.map((each, k) => firmShares[k] * each * workloads[c].service[k]))
  const bufferWaits = firmShares.map((firm, k) => {
    const state = decomposition?.states[k]
    if (!state || firm === 1) return 0
    const [open, all] = [sumOf(flows.map((flow) => flow[k])), state.mix.rate - state.dropped]
    return (1 - firm) * ((state.waitingJobs + state.waitProbability) / all) * Math.min(1, open / all)
  })
  return { ...survivors, flows, loads, bufferWaits }
}

function takeTurns(network: Network, decomposition: Decomposition | undefined) {
  const { stations, workloads } = network
  const { classes } = subnetworkOf(network)
  const hasLosses = stations.some(({ capacity, mostJobs }) => capacity < Infinity && mostJobs === Infinity)
  const isOverrun = () =>
    decomposition?.firmLoads.some((load, k) => isOverloaded(stations[k], load * (1 + 1e-6)))
  let background = workloads.map(() => 0)
  for (let round = 0; ; round++) {
    const open = openPart(network, decomposition)
    const fixedWaits = classes.map((c) =>
      sumOf(open.bufferWaits.map((wait, k) => wait * workloads[c].visits[k])),
    )
    const closed = linearize(network, open.loads, fixedWaits)
    const gap = Math.max(...classes.map((c, at) => Math.abs(background[c] / closed.throughputs[at] - 1)))
    if (!decomposition || !hasLosses) return { open, closed, hasSettled: true }
    if (gap < 1e-6 || round >= MAX_ROUNDS) return { open, closed, hasSettled: gap < 0.01 }
    const last = background
    background = last.map(
      (now, c) => now + ((closed.throughputs[classes.indexOf(c)] ?? 0) - now) / (2 + round / 8),
    )
    decomposition.converge(background, SWEEPS_A_ROUND)
    // Closed jobs would give way before open ones piled up without end, so this step went too far.
    for (const fallback of [last, []]) {
      if (!isOverrun()) break
      decomposition.converge(fallback)
      round = MAX_ROUNDS
    }
  }
}

/** Moves closed jobs out of buffers that cannot hold them. `extraTimes` and `flows` are by station and class. */
function respectCapacities(
  network: Network,
  classes: number[],
  flows: number[][],
  extraTimes: number[][],
): void {
  const { stations, workloads } = network
  const waiting = classes.map((c) => Float64Array.from(stations, (_, k) => flows[k][c] * extraTimes[k][c]))
  const fixed = stations.map((_, k) =>
    sumOf(
      workloads.map(({ isOpen, service }, c) => flows[k][c] * (service[k] + (isOpen ? extraTimes[k][c] : 0))),
    ),
  )
  pushUpstream(network, classes, waiting, fixed)
  classes.forEach((c, at) =>
    waiting[at].forEach((jobs, k) => (extraTimes[k][c] = flows[k][c] && jobs / flows[k][c])),
  )
  // Where closed jobs have nowhere else to wait, they crowd the open ones out.
  stations.forEach(({ capacity }, k) => {
    const surplus = fixed[k] + sumOf(waiting.map((jobs) => jobs[k])) - capacity
    const open = sumOf(workloads.map(({ isOpen }, c) => (isOpen ? flows[k][c] * extraTimes[k][c] : 0)))
    if (surplus <= 0 || open <= 0) return
    for (const [c, { isOpen }] of workloads.entries())
      if (isOpen) extraTimes[k][c] *= Math.max(0, 1 - surplus / open)
  })
}

/** `decomposition` is that of the open classes alone, if there are any and the network is not separable. */
export function solveApproximately(network: Network, decomposition: Decomposition | undefined): Solution {
  const { workloads } = network
  checkRoom(network)
  const { open, closed, hasSettled } = takeTurns(network, decomposition)
  const flowsAt = (k: number) =>
    withClosedVisits(network, closed.subnetwork, closed.throughputs, k).map((flow, c) =>
      workloads[c].isOpen ? open.flows[c][k] : flow,
    )
  const decomposedAt = (k: number): StationSolution => {
    const state = decomposition?.states[k]
    return state
      ? approximateStation(network, k, state, flowsAt(k))
      : { ...solveAlone(network, k, () => false), distribution: undefined }
  }
  const extraTimes = network.stations.map(({ capacity }, k) => {
    const bounded = capacity < Infinity || !closed.extraTimes[k] ? decomposedAt(k) : undefined
    return workloads.map(({ isOpen, service }, c) =>
      isOpen && bounded
        ? bounded.responseTimes[c] - service[k]
        : (closed.extraTimes[k]?.[c] ?? 0) + open.bufferWaits[k],
    )
  })
  if (network.stations.some(({ capacity }) => capacity < Infinity))
    respectCapacities(
      network,
      closed.subnetwork.classes,
      network.stations.map((_, k) => flowsAt(k)),
      extraTimes,
    )

  const stations = network.stations.map((station, k): StationSolution => {
    const flows = flowsAt(k)
    if (!closed.subnetwork.classes.some((c) => flows[c] > 0)) return decomposedAt(k)
    const load = sumOf(flows.map((flow, c) => flow * workloads[c].service[k]))
    const capability = reachable(station)
    const idle =
      station.speedups &&
      markovOccupancy(capability, Math.min(load, lastingRate(capability) * (1 - 1e-12))).head[0]
    const jobs = load + sumOf(flows.map((flow, c) => flow * extraTimes[k][c]))
    const means = visitMeans(network, k, flows, extraTimes[k], Math.min(jobs, 1 - (idle ?? 0)))
    return {
      ...means,
      lossProbability: station.capacity < Infinity ? decomposedAt(k).lossProbability : 0,
      idleProbability: isSingleServer(station) || station.speedups ? 1 - means.utilization : undefined,
    }
  })
  const throughputs = workloads.map(({ isOpen, load }, c) =>
    isOpen
      ? (open.throughputs?.[c] ?? load)
      : (closed.throughputs[closed.subnetwork.classes.indexOf(c)] ?? 0),
  )
  return {
    method: closed.method,
    warnings: hasSettled ? [] : [NOT_CONVERGED],
    throughputs,
    survivors: open.survivors,
    stations,
  }
}
