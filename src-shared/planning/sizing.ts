// The cheapest server counts that meet every goal.
import { formatNumber, plural } from '../base/display.js'
import { ModelError } from '../base/problems.js'
import type { OnProgress } from '../base/progress.js'
import { shortList } from '../base/suggestions.js'
import { sumOf } from '../base/sums.js'
import { Allowance, verdictOptionsOf, type VerdictOptions } from '../evaluation/evaluator.js'
import type { Basis } from '../evaluation/figures.js'
import { serverSettings } from '../model/edits/set-parameters.js'
import { nameById, nameOf, own } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { steadyOf } from '../model/timeline.js'
import { conditionLabel, parseCondition, unavailable, type Condition } from '../results/conditions.js'
import { settleSizing } from './settled-sizing.js'
import { SizingSearch, type SizingScope } from './sizing-search.js'
import { Trials, type Trial } from './trial.js'

export interface Sizing {
  /** By the id of a queue, or of a region for its slots. Null, with a `reason`, if none was found. */
  servers: Record<string, number> | null
  /** Of the servers that have a price or, if none has, of all at 1 each. */
  cost: number | null
  /** Only if the queues with a price could not meet the goals alone: the ids of the others that were added to. */
  unpriced?: string[]
  /** Whether every cheaper choice was ruled out. */
  proven: boolean
  /** Whether the solutions that it rests on were exact. */
  exact: boolean
  basis: Basis
  /** False if no counts were found, and the time ran out before they were ruled out. */
  decided: boolean
  /** Set if the time ran out, so that a longer search might do better. */
  cutShort?: boolean
  reason?: string
}

export type SizingOptions = VerdictOptions & Pick<SizingScope, 'onlyAdds'>

function whyNone(model: Model, conditions: Condition[], last: Trial): string {
  const { isStable, isDecided, stormAt, met, fault } = last
  if (!isDecided) return 'No server counts were found in the time allowed that surely meet the goals.'
  if (fault) return fault
  if (stormAt)
    return `${nameById(model, stormAt)} would not recover from a retry storm, however many servers these queues get.`
  if (!isStable) return 'The model stays saturated, however many servers these queues get.'
  return `No server counts were found that meet "${conditionLabel(conditions[met.indexOf(false)], model)}": even the most do not.`
}

function sizeWithin(
  model: Model,
  conditions: Condition[],
  options: VerdictOptions,
  scope: SizingScope,
): Sizing {
  const trials = new Trials(model, conditions, options)
  const search = new SizingSearch(model, trials, scope)
  const ample = search.fromAbove()
  const unknown = ample.values.indexOf(undefined)
  if (unknown >= 0 && !search.isInDoubt) throw new ModelError(unavailable(conditions[unknown].metric))
  search.fromBelow()
  if (search.best) search.branch()

  const { best, last } = search.isInDoubt ? settleSizing(search, trials) : { best: search.best, last: ample }
  const basis = search.isInDoubt ? 'simulated' : search.isExact ? 'exact' : 'approximate'
  const sureness = {
    exact: basis === 'exact',
    basis,
    decided: last.isDecided,
    ...((!trials.evaluator.hasTime || !last.isDecided) && { cutShort: true }),
  } as const
  if (!best)
    return { servers: null, cost: null, proven: false, ...sureness, reason: whyNone(model, conditions, last) }
  return {
    servers: Object.fromEntries(search.queues.map(({ id }, at) => [id, best[at]])),
    cost: search.costOf(best),
    proven: search.isComplete && !search.isInDoubt,
    ...sureness,
  }
}

/** The share of the time that the queues with a price get by themselves. */
const PRICED_SHARE = 0.5

/**
 * Sizes the queues that have a `cost` per server or, if none has, all of them at 1 each. If those with a price cannot
 * meet the goals alone, the others gain servers too.
 */
export function cheapestServers(
  given: Model,
  goals = given.goals ?? [],
  optionsOrProgress?: SizingOptions | OnProgress,
): Sizing {
  const model = steadyOf(given)
  if (!goals.length) throw new ModelError('There is nothing to meet. Add a goal to the model.')
  const options: SizingOptions = verdictOptionsOf(optionsOrProgress)
  const conditions = goals.map((goal) => parseCondition(model, goal))
  const { onlyAdds } = options
  const allowance = new Allowance(options)
  const isMixed = isPartlyPriced(model)
  const ofPriced = sizeWithin(model, conditions, allowance.part(isMixed ? PRICED_SHARE : 1), { onlyAdds })
  if (ofPriced.servers ?? !isMixed) return ofPriced
  const ofAll = sizeWithin(model, conditions, allowance.part(), { onlyAdds, withUnpriced: true })
  const { servers } = ofAll
  if (!servers) return ofAll
  const priced = pricedQueuesOf(model)
  const changed = Object.keys(sizingSettings(model, ofAll))
  const unpriced = Object.keys(servers).filter(
    (id) =>
      !priced.some((node) => node.id === id) &&
      [`${id}.servers`, `${id}.limit`].some((name) => changed.includes(name)),
  )
  const cost = sumOf(priced.map(({ id, cost = 0 }) => cost * (own(servers, id) ?? 0)))
  // What has no price might be cheaper or dearer.
  return { ...ofAll, cost, proven: false, unpriced }
}

const pricedQueuesOf = ({ nodes }: Model) =>
  nodes.filter((node) => node.kind === 'queue').filter(({ cost }) => cost !== undefined)

/** Whether some queues have a price, and other queues or regions have none. */
export function isPartlyPriced(model: Model): boolean {
  const priced = pricedQueuesOf(model).length
  const sizable = model.nodes.filter(({ kind }) => kind === 'queue').length + (model.regions?.length ?? 0)
  return priced > 0 && priced < sizable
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
  { servers, cost, unpriced = [], proven, basis, cutShort, reason }: Sizing,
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
    : `This is not proven cheapest${unpriced.length ? '' : ': the search was cut short'}.`
  const others = unpriced.length
    ? ` The queues with a price cannot meet the goals alone, and the cost leaves out ${shortList(unpriced.map((id) => nameById(model, id)))}, which ${unpriced.length > 1 ? 'have' : 'has'} none.`
    : ''
  const sureness = {
    exact: proof,
    approximate: `${proof} It rests on approximate solutions.`,
    simulated: cutShort
      ? 'Simulation confirms them, but the time ran out before cheaper choices were ruled out.'
      : 'Simulation confirms them, and no cheaper choice near them.',
  }
  return `Servers that meet the goals: ${shortList(counts, 12)}, ${total}.${others} ${sureness[basis]}`
}
