// A timeline that repeats is run until each round leaves as many jobs as it found, or is seen never to.
import type { Deadline } from '../../base/deadline.js'
import { meanOf, sumOf } from '../../base/sums.js'
import { unboundedQueues } from '../overload.js'
import type { TimelinePlan } from './plan.js'
import type { TimelineRun } from './run.js'

/** In standard errors: growth below the first is noise, and growth past the second is certain. */
const [NOISE, CERTAIN] = [1.5, 6]
/** Twice the time doubles an overload's growth, and multiplies a slow approach to balance by √2 at most. */
const LINEAR = 1.75
/** In mean service times: no fewer than so many are a warm-up, however short a round is. */
const MIN_SERVICES = 200
const MIN_TELLING_ROUNDS = 32
const CROWD = 2e5

/** By group: the mean and the standard error. */
function growthOf(before: number[], after: number[]) {
  const changes = after.map((jobs, group) => jobs - before[group])
  const mean = meanOf(changes)
  return {
    mean,
    error: Math.sqrt(
      sumOf(changes.map((change) => (change - mean) ** 2)) / (changes.length - 1) / changes.length,
    ),
  }
}

/** `mostRounds` is for each run. */
export function warmUp(
  plan: TimelinePlan,
  runs: TimelineRun[],
  mostRounds: number,
  deadline: Deadline,
): 'settled' | 'saturated' | 'unsettled' | 'late' {
  const { stations, workloads } = plan.network
  const isUnbounded = unboundedQueues(plan.network).map((each, at) => each && !stations.at(at)?.isDelay)
  const count = (isCounted: (at: number) => boolean) =>
    runs.map(({ engine }) => {
      const queues = [
        ...engine.stations.map(({ present }) => present),
        ...(engine.itineraries?.regions.states ?? []).map(({ waiting }) => waiting.length),
      ]
      return sumOf(queues.filter((_, at) => isCounted(at)))
    })
  const longest = Math.max(...workloads.map(({ service }) => Math.max(...service)))
  let rounds =
    Math.ceil(Math.min(mostRounds / 2, (MIN_SERVICES * longest) / (plan.steps * plan.stepLength))) || 1
  const carryOut = () => {
    for (const run of runs) for (let round = 0; round < rounds; round++) run.carryOut(undefined)
    return { all: count(() => true), unbounded: count((k) => isUnbounded[k]) }
  }
  let before = carryOut()
  for (let [lastGrowth, doublings] = [Infinity, 0]; ; rounds *= 2) {
    const left = deadline.left()
    const after = carryOut()
    const [all, unbounded] = [growthOf(before.all, after.all), growthOf(before.unbounded, after.unbounded)]
    if (all.mean <= NOISE * all.error) return 'settled'
    const isCertain = unbounded.mean > CERTAIN * unbounded.error
    doublings = isCertain && unbounded.mean > LINEAR * lastGrowth ? doublings + 1 : 0
    const isLast = 4 * rounds > mostRounds || meanOf(after.all) > CROWD
    if (doublings >= 2 && rounds >= MIN_TELLING_ROUNDS) return 'saturated'
    if (isLast) return isCertain && (doublings > 0 || lastGrowth === Infinity) ? 'saturated' : 'unsettled'
    if (2 * (left - deadline.left()) > deadline.left()) return 'late'
    lastGrowth = unbounded.mean
    before = after
  }
}
