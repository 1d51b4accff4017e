// The cheapest server counts by the formulas: a quick first answer, then branch and bound to beat or prove it.
import { meanOf } from '../base/sums.js'
import { withServers } from '../model/edits/set-parameters.js'
import { LIMITS } from '../model/limits.js'
import type { Model } from '../model/schema.js'
import { isSeparable, loadChanges } from '../network/features.js'
import { openLoads } from '../results/bounds.js'
import { utilizationOf } from '../results/figures.js'
import { leastRegionLoads } from '../results/saturation.js'
import { Trials, type Trial } from './trial.js'

/** Solves × stations. */
const BUDGET = 400_000
/** Solves, where each is a brief simulation. */
const SIMULATED_BUDGET = 120
const SLACK = 1e-9

/** Upper limits on these can only be helped by a server anywhere in a separable open network. */
const FALLING = /^(utilization|responseTime|waitingTime|jobs|waitingJobs|waitProbability)$|^(p|waitP)\d/
const RISING = /Within/

export interface SizingScope {
  /** Takes no server or slot away. */
  onlyAdds?: boolean
  /** Beside queues with a price, those with none may gain servers too, each at the mean price. */
  withUnpriced?: boolean
}

export class SizingSearch {
  best?: number[]
  isComplete = true
  isExact = true
  isInDoubt = false
  /** The queues and the regions that are sized. */
  readonly queues: { id: string }[]
  readonly costs: number[]
  readonly least: number[]
  readonly most: number[]
  private readonly isMonotone: boolean
  private budget: number

  constructor(
    private readonly model: Model,
    private readonly trials: Trials,
    { onlyAdds, withUnpriced }: SizingScope = {},
  ) {
    const { conditions } = trials
    const { network } = trials.evaluator
    const sizable = network.stations.flatMap((station, k) =>
      station.node.kind === 'queue' &&
      !station.speedups &&
      network.workloads.some(({ visits }) => visits[k] > 0)
        ? [{ node: station.node, station, k }]
        : [],
    )
    const priced = sizable.filter(({ node }) => node.cost !== undefined)
    const sizesAll = withUnpriced ?? !priced.length
    const chosen = sizesAll ? sizable : priced
    const loads = openLoads(network)
    const isFixedLoad = !loadChanges(network).length
    // A slot has no price.
    const regions = sizesAll ? network.regions : []
    const slots = leastRegionLoads(network)
    this.queues = [...chosen.map(({ node }) => node), ...regions]
    const prices = [...chosen.map(({ node }) => node.cost), ...regions.map(() => undefined)]
    const usual = priced.length ? meanOf(priced.map(({ node }) => node.cost ?? 0)) : 1
    this.costs = prices.map((price) => price ?? usual)
    const isKept = (at: number) => !!onlyAdds || (priced.length > 0 && prices[at] === undefined)
    this.most = [
      ...chosen.map(({ station }) => Math.min(station.mostJobs * 100, LIMITS.servers)),
      ...regions.map(() => LIMITS.servers),
    ]
    const present = [...chosen.map(({ node }) => node.servers ?? 1), ...regions.map(({ limit }) => limit)]
    this.least = [
      ...chosen.map(({ k }) => (isFixedLoad ? loads[k] : 0)),
      ...regions.map((_, r) => slots[r]),
    ].map((load, at) => Math.max(isKept(at) ? present[at] : 1, Math.min(this.most[at], Math.floor(load) + 1)))
    this.most = this.most.map((count, at) => Math.max(count, this.least[at]))
    this.isMonotone =
      isSeparable(network) &&
      network.workloads.every(({ isOpen }) => isOpen) &&
      conditions.every(
        ({ metric, comparison }) =>
          metric.field === 'throughput' || (comparison.startsWith('<') ? FALLING : RISING).test(metric.field),
      )
    this.budget = Math.max(500, BUDGET / network.stations.length)
  }

  costOf(servers: number[]): number {
    return servers.reduce((sum, count, at) => sum + count * this.costs[at], 0)
  }

  private get isSpent(): boolean {
    const { evaluator, hasTimeToEstimate } = this.trials
    if (evaluator.count >= this.budget || !hasTimeToEstimate) this.isComplete = false
    return !this.isComplete
  }

  variationWith(servers: number[]): Model {
    const counts = new Map(this.queues.map(({ id }, at) => [id, servers[at]]))
    const nodes = this.model.nodes.map((node) => {
      const count = counts.get(node.id)
      return count && node.kind === 'queue' ? withServers(node, count) : node
    })
    const regions = this.model.regions?.map((region) => ({
      ...region,
      limit: counts.get(region.id) ?? region.limit,
    }))
    return { ...this.model, nodes, ...(regions && { regions }) }
  }

  try(servers: number[]): Trial {
    const trial = this.trials.estimate(this.variationWith(servers))
    if (trial.basis === 'simulated') this.budget = Math.min(this.budget, SIMULATED_BUDGET)
    this.trials.evaluator.report(((this.isInDoubt ? 0.2 : 1) * this.trials.evaluator.count) / this.budget)
    this.isExact &&= trial.basis === 'exact'
    this.isInDoubt ||= trial.isInDoubt
    if (trial.isGood && (!this.best || this.costOf(servers) < this.costOf(this.best)))
      this.best = [...servers]
    return trial
  }

  /** The least count at one queue that is good, with the others as they are and its own known to be good. */
  private trimmed(servers: number[], at: number): number {
    let [bad, good] = [this.least[at] - 1, servers[at]]
    while (good - bad > 1 && this.trials.hasTimeToEstimate) {
      const middle = (bad + good) >> 1
      if (this.try(servers.with(at, middle)).isGood) good = middle
      else bad = middle
    }
    return good
  }

  /** Doubles every count until the goals are met, and trims each back. Gives the last trial. */
  fromAbove(): Trial {
    for (let servers = this.least; ;) {
      const trial = this.try(servers)
      for (let at = 0; trial.isGood && at < servers.length && !this.isSpent; at++)
        servers = servers.with(at, this.trimmed(servers, at))
      if (trial.isGood || servers.every((count, at) => count === this.most[at])) return trial
      if (!this.trials.hasTimeToEstimate) return { ...trial, isDecided: false, isCutShort: true }
      servers = servers.map((count, at) => Math.min(this.most[at], 2 * count))
    }
  }

  private shortfall({ isStable, values, met, result }: Trial): number {
    if (!isStable)
      return (
        1e9 *
        this.queues.reduce((sum, { id }) => sum + Math.max(1, result ? utilizationOf(result, id) : 1e9), 0)
      )
    return this.trials.conditions.reduce(
      (sum, { limit }, at) =>
        sum + (met[at] ? 0 : SLACK + Math.abs((values[at] ?? 0) - limit) / (limit || 1)),
      0,
    )
  }

  /** Adds the server that does the most for its cost, one at a time. */
  fromBelow(): void {
    if (this.isSpent) return
    let servers = [...this.least]
    for (
      let gap = this.shortfall(this.try(servers));
      gap > 0 && this.trials.evaluator.count < this.budget / 2;
    ) {
      const gaps = servers.map((count, at) =>
        count < this.most[at] && !this.isSpent
          ? this.shortfall(this.try(servers.with(at, count + 1)))
          : Infinity,
      )
      const worths = gaps.map((after, at) => (gap - after) / this.costs[at])
      const at = worths.indexOf(Math.max(...worths))
      if (!(worths[at] > 0)) return
      ;[servers, gap] = [servers.with(at, servers[at] + 1), gaps[at]]
    }
  }

  /** The most that the queue at `at` can have in a choice that beats the best. */
  private affordable(servers: number[], at: number): number {
    const spare = this.costOf(this.best ?? this.most) * (1 - SLACK) - this.costOf(servers)
    return Math.min(this.most[at], servers[at] + Math.floor(spare / this.costs[at]))
  }

  /** `servers` is fixed before `depth`, and holds lower bounds from there on. */
  branch(bounds = this.least, depth = 0): void {
    const servers = [...bounds]
    if (depth === servers.length) return void this.try(servers)
    if (this.isMonotone && this.best) {
      // Where a server never hurts, a count that fails with all that the others could afford fails always.
      const ample = servers.map((count, at) => (at < depth ? count : this.affordable(servers, at)))
      if (ample.some((count, at) => count < servers[at]) || !this.try(ample).isGood) return
      for (let at = depth; at < servers.length; at++)
        while (!this.isSpent && !this.try(ample.with(at, servers[at])).isGood) servers[at]++
    }
    for (; servers[depth] <= this.affordable(servers, depth) && !this.isSpent; servers[depth]++)
      this.branch(servers, depth + 1)
  }
}
