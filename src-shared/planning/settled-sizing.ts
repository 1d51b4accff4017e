// Settles by simulation the server counts that the formulas have found: adds servers until the goals are met, then
// takes away those that can go.
import { sumOf } from '../base/sums.js'
import { own } from '../model/lookup.js'
import { SizingSearch } from './sizing-search.js'
import { Trials, type Trial } from './trial.js'

/** A choice is simulated if the formulas, corrected by the last simulation, miss by less than this factor. */
const NEAR = 1.25
/** With more queues than this, servers are only taken away, never traded. */
const MAX_TRADED = 8
/** A trade adds its server at one of this many queues, the neediest. */
const TRADED_TO = 2
/** A queue at which less than this share of all jobs wait has nothing to gain from a server. */
const NO_WAIT = 1e-3

/** The queues at which a server would relieve any waiting, by how much it would for its cost. */
function neediest({ queues, costs, most }: SizingSearch, servers: number[], { result }: Trial): number[] {
  if (!result) return []
  const all = sumOf(Object.values(result.stations).map(({ jobs }) => jobs ?? 0))
  const needs = queues.map(({ id }, at) => {
    const figures = own(result.regions, id) ?? result.stations[id]
    const { waitingJobs, lossProbability = 0, utilization } = figures
    const need = waitingJobs === null ? Number(utilization >= 1) : waitingJobs / all + lossProbability
    return servers[at] < most[at] && need > NO_WAIT ? need / costs[at] : 0
  })
  return [...needs.keys()].filter((at) => needs[at]).sort((a, b) => needs[b] - needs[a])
}

/** The queue that breaks a goal of its own, or would not recover from a storm, comes first, whatever its wait. */
function culprit(
  { queues, most }: SizingSearch,
  { conditions }: Trials,
  servers: number[],
  { met, isStable, stormAt }: Trial,
): number | undefined {
  const owners = conditions
    .filter((_, at) => isStable && !met[at])
    .map(({ metric }) => metric.field === 'utilization' && metric.owner)
  const at = queues.findIndex(({ id }, q) => (id === stormAt || owners.includes(id)) && servers[q] < most[q])
  return at < 0 ? undefined : at
}

function cheaperChoices(
  search: SizingSearch,
  servers: number[],
  stride: number,
  needy: number[],
): number[][] {
  const changed = (counts: number[], at: number, by: number) => counts.with(at, counts[at] + by)
  const fewer = servers.map((_, at) => changed(servers, at, -stride))
  const isTraded = stride === 1 && servers.length <= MAX_TRADED
  const twoFewer = fewer.flatMap((counts) => servers.map((_, at) => changed(counts, at, -1)))
  const traded = isTraded
    ? [...fewer, ...twoFewer].flatMap((counts) =>
        needy.slice(0, TRADED_TO).map((at) => changed(counts, at, 1)),
      )
    : []
  return [...new Map([...fewer, ...traded].map((counts) => [String(counts), counts])).values()].filter(
    (counts) =>
      search.costOf(counts) < search.costOf(servers) &&
      counts.every((count, at) => count >= search.least[at] && count <= search.most[at]),
  )
}

/** `best` is only ever a choice that surely meets the goals. */
export function settleSizing(search: SizingSearch, trials: Trials): { best?: number[]; last: Trial } {
  const known = new Map<string, Trial>()
  const settle = (counts: number[]) => {
    const trial = known.get(String(counts)) ?? trials.settle(search.variationWith(counts))
    known.set(String(counts), trial)
    return trial
  }
  const isSure = ({ isGood, isDecided }: Trial) => isGood && isDecided

  let servers = search.best ?? search.least
  for (let added = 0; !isSure(settle(servers)); added++) {
    const last = settle(servers)
    const at = culprit(search, trials, servers, last) ?? neediest(search, servers, last).at(0)
    if (!trials.evaluator.hasTime) return { last: { ...last, isDecided: false } }
    if (at === undefined) {
      const final = last.isDecided ? last : trials.insist(search.variationWith(servers))
      if (!isSure(final)) return { last: final }
      known.set(String(servers), final)
      break
    }
    servers = servers.with(at, Math.min(search.most[at], servers[at] + 2 ** Math.floor(added / 4)))
  }

  for (let stride = 1; stride >= 1 && trials.evaluator.hasTime;) {
    const [simulated, formula] = [settle(servers), trials.estimate(search.variationWith(servers))]
    const error = formula.isStable ? simulated.miss - formula.miss : -Infinity
    const cheaper = cheaperChoices(search, servers, stride, neediest(search, servers, simulated))
      .flatMap((counts) =>
        trials.evaluator.hasTime ? { counts, estimate: trials.estimate(search.variationWith(counts)) } : [],
      )
      .filter(({ estimate }) =>
        estimate.isStable ? estimate.miss + error < Math.log(NEAR) : estimate.isInDoubt,
      )
      .sort((a, b) => search.costOf(a.counts) - search.costOf(b.counts) || a.estimate.miss - b.estimate.miss)
      .find(({ counts }) => trials.evaluator.hasTime && isSure(settle(counts)))
    servers = cheaper?.counts ?? servers
    stride = cheaper ? 2 * stride : stride / 2
  }
  return { best: servers, last: settle(servers) }
}
