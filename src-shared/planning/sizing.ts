// The cheapest server counts that meet every goal.
import { formatNumber, plural } from '../base/display.js'
import { ModelError } from '../base/problems.js'
import type { OnProgress } from '../base/progress.js'
import { shortList } from '../base/suggestions.js'
import { verdictOptionsOf, type VerdictOptions } from '../evaluation/evaluator.js'
import type { Basis } from '../evaluation/figures.js'
import { serverSettings } from '../model/edits/set-parameters.js'
import { nameOf, own } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { steadyOf } from '../model/timeline.js'
import { conditionLabel, parseCondition, unavailable, type Condition } from '../results/conditions.js'
import { settleSizing } from './settled-sizing.js'
import { SizingSearch } from './sizing-search.js'
import { Trials, type Trial } from './trial.js'

export interface Sizing {
  /** By the id of a queue, or of a region for its slots. Null, with a `reason`, if none was found. */
  servers: Record<string, number> | null
  cost: number | null
  /** Whether every cheaper choice was ruled out. */
  proven: boolean
  /** Whether the solutions that it rests on were exact. */
  exact: boolean
  basis: Basis
  /** False if a simulation could not tell in time whether these counts meet the goals. */
  decided: boolean
  reason?: string
}

export interface SizingOptions extends VerdictOptions {
  /** Takes no server or slot away. */
  onlyAdds?: boolean
}

function whyNone(model: Model, conditions: Condition[], { isStable, met, fault }: Trial): string {
  if (fault) return fault
  if (!isStable) return 'The model stays saturated, however many servers these queues get.'
  return `No server counts were found that meet "${conditionLabel(conditions[met.indexOf(false)], model)}": even the most do not.`
}

/** Sizes the queues that have a `cost` per server or, if none has, all of them at 1 each. */
export function cheapestServers(
  given: Model,
  goals = given.goals ?? [],
  optionsOrProgress?: SizingOptions | OnProgress,
): Sizing {
  const model = steadyOf(given)
  if (!goals.length) throw new ModelError('There is nothing to meet. Add a goal to the model.')
  const options: SizingOptions = verdictOptionsOf(optionsOrProgress)
  const conditions = goals.map((goal) => parseCondition(model, goal))
  const trials = new Trials(model, conditions, options)
  const search = new SizingSearch(model, trials, options.onProgress, options.onlyAdds)
  const ample = search.fromAbove()
  const unknown = ample.values.indexOf(undefined)
  if (unknown >= 0 && !search.isInDoubt) throw new ModelError(unavailable(conditions[unknown].metric))
  search.fromBelow()
  if (search.best) search.branch()

  const { best, last } = search.isInDoubt ? settleSizing(search, trials) : { best: search.best, last: ample }
  const basis = search.isInDoubt ? 'simulated' : search.isExact ? 'exact' : 'approximate'
  const sureness = { exact: basis === 'exact', basis, decided: last.isDecided } as const
  if (!best)
    return { servers: null, cost: null, proven: false, ...sureness, reason: whyNone(model, conditions, last) }
  return {
    servers: Object.fromEntries(search.queues.map(({ id }, at) => [id, best[at]])),
    cost: search.costOf(best),
    proven: search.isComplete && !search.isInDoubt,
    ...sureness,
  }
}

/** What differs from the model, as `setParameters` takes it. */
export function sizingSettings(model: Model, { servers }: Sizing): Record<string, number> {
  const { nodes, regions = [] } = steadyOf(model)
  const changes = nodes.flatMap((node) => {
    const count = own(servers ?? {}, node.id)
    const isChanged = node.kind === 'queue' && count && count !== (node.servers ?? 1)
    return isChanged ? Object.entries(serverSettings(node, count)) : []
  })
  const limits = regions.flatMap(({ id, limit }) => {
    const count = own(servers ?? {}, id)
    return count && count !== limit ? [[`${id}.limit`, count] as const] : []
  })
  return Object.fromEntries([...changes, ...limits])
}

export function sizingInWords(
  model: Model,
  { servers, cost, proven, basis, decided, reason }: Sizing,
): string {
  if (!servers) return reason ?? ''
  const counts = model.nodes
    .filter(({ id }) => Object.hasOwn(servers, id))
    .map((node) => {
      const isRaised = node.kind === 'queue' && servers[node.id] > (node.capacity ?? Infinity)
      return `${servers[node.id]} at ${nameOf(node)}${isRaised ? ' (its capacity raised to match)' : ''}`
    })
  for (const region of model.regions ?? [])
    if (Object.hasOwn(servers, region.id))
      counts.push(`${plural(servers[region.id], 'slot')} in ${nameOf(region)}`)
  const total = model.nodes.some((node) => node.kind === 'queue' && node.cost)
    ? `at a cost of ${formatNumber(cost ?? 0)}`
    : `${cost} in all`
  const proof = proven
    ? 'Nothing cheaper meets the goals.'
    : 'This is not proven cheapest: the search was cut short.'
  const sureness = {
    exact: proof,
    approximate: `${proof} It rests on approximate solutions.`,
    simulated: decided
      ? 'Simulation confirms them, and no cheaper choice near them.'
      : 'By simulation they are too close to call.',
  }
  return `Servers that meet the goals: ${shortList(counts, 12)}, ${total}. ${sureness[basis]}`
}
