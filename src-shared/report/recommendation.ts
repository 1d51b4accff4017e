// What to do about a model in its steady state. A search proposes a change; the changed model is then assessed afresh,
// and only that assessment is quoted.
import { orFault } from '../base/problems.js'
import type { Allowance } from '../evaluation/evaluator.js'
import { stormOf } from '../evaluation/figures.js'
import { goalStatuses, settleGoals, type GoalStatus } from '../evaluation/goals.js'
import { serverSettings, setParameters } from '../model/edits/set-parameters.js'
import { LIMITS } from '../model/limits.js'
import { measuredServicesOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { HEADROOM_EFFORT } from '../planning/headroom.js'
import { headroomOf } from '../planning/plan.js'
import { cheapestServers, isPartlyPriced, sizingSettings, type Sizing } from '../planning/sizing.js'
import { rankUpgrades } from '../planning/upgrades.js'
import { conditionsIn, wantsFewer } from '../results/conditions.js'
import { utilizationOf } from '../results/figures.js'
import type { Result } from '../results/result.js'
import { assess, type Assessment } from './assessment.js'
import { evidenceIn, type Contents } from './contents.js'

export interface Change {
  /** As `setParameters` takes them. */
  set: Record<string, number>
  after: Assessment
  /** Only of a change that meets every goal. */
  headroom?: string
  /** Absent if it is the best single upgrade. */
  sizing?: Sizing
}

export interface Recommendation {
  /**
   * - `meet`: the change is to meet the goals.
   * - `relieve`: there is no goal, and the change is to end an overload or the danger of a retry storm.
   * - `optional`: nothing is wrong, and the change is the upgrade that would help most.
   * - `unreachable`: servers cannot meet the goals in `outOfReach`, and the change does what can be done.
   * - `unknown`: nothing was found, and nothing was ruled out.
   */
  kind: 'meet' | 'relieve' | 'optional' | 'unreachable' | 'unknown'
  change?: Change
  /** With so many servers that next to nothing waits. */
  outOfReach?: GoalStatus[]
  /** Why the search could not be run. */
  fault?: string
}

/** What an overloaded queue is brought down to, where no goal says. */
export const RELIEVED_UTILIZATION = 0.8
/** In seconds, for each search. They come unasked, so by default they are briefer than `sojourn advise`. */
const SEARCH_TIME = 20
const RANKING_PRECISION = 0.05
/** An upgrade that saves less of the response time than this is not worth a reader's time. */
const MIN_GAIN = 0.02
/** Ample servers are this many times the offered load. */
const AMPLE = 100

export const isSurelyMet = ({ met, decided }: GoalStatus) => met && decided
export const isSurelyMissed = ({ met, decided }: GoalStatus) => !met && decided
export const soundGoals = (goals: GoalStatus[]) => goals.filter(({ fault }) => !fault)
const textsOf = (goals: GoalStatus[]) => goals.map(({ condition }) => condition)

class Adviser {
  constructor(
    private readonly model: Model,
    private readonly result: Result,
    private readonly allowance: Allowance,
    /** The most that one search may take, in seconds. */
    private readonly searchTime: number,
  ) {}

  private get searchOptions() {
    return this.allowance.part(0.6, this.searchTime)
  }

  private applied(set: Record<string, number>, sizing?: Sizing): Change {
    const { allowance } = this
    const after = assess(setParameters(this.model, set), allowance.part(0.5))
    const goals = soundGoals(after.goals)
    if (!sizing || !goals.every(isSurelyMet)) return { set, after, sizing }
    return {
      set,
      after,
      sizing,
      headroom: headroomOf(after.model, goals, allowance.part(0.8, HEADROOM_EFFORT.timeLimit)),
    }
  }

  sized(goals: string[]): Change | undefined {
    const { model } = this
    const onlyAdds = !conditionsIn(model, goals).some(wantsFewer)
    const sizing = cheapestServers(model, goals, { ...this.searchOptions, onlyAdds })
    const set = sizingSettings(model, sizing)
    // What has no price might be cheaper or dearer.
    const proven = sizing.proven && !isPartlyPriced(model)
    return Object.keys(set).length ? this.applied(set, { ...sizing, proven }) : undefined
  }

  bestUpgrade(): Change | undefined {
    if (!this.model.nodes.some(({ kind }) => kind === 'queue')) return undefined
    const { precision = RANKING_PRECISION, ...options } = this.searchOptions
    const best = rankUpgrades(this.model, { ...options, precision }).upgrades.at(0)
    return best && best.responseTime !== null && !best.collapses && (best.gain ?? 1) >= MIN_GAIN
      ? this.applied(best.set)
      : undefined
  }

  /** A search that finds nothing may only have run out of time, so this is what rules a goal out. */
  missedWithAmpleServers(goals: string[]): GoalStatus[] {
    const { model, result } = this
    const ample = (id: string, count = 1) =>
      Math.min(LIMITS.servers, count + AMPLE * Math.ceil(count * utilizationOf(result, id)))
    const settings = [
      ...model.nodes.flatMap((node) =>
        node.kind === 'queue' && !node.speedups
          ? Object.entries(serverSettings(node, ample(node.id, node.servers)))
          : [],
      ),
      ...(model.regions ?? []).map(({ id, limit }) => [`${id}.limit`, ample(id, limit)] as const),
    ]
    const roomy = setParameters(model, Object.fromEntries(settings))
    return goalStatuses(roomy, settleGoals(roomy, goals, this.searchOptions), goals).filter(
      (goal) =>
        isSurelyMissed(goal) &&
        goal.value !== null &&
        !goal.collapses &&
        !!goal.parsed &&
        !wantsFewer(goal.parsed),
    )
  }
}

function reliefGoals({ nodes, regions = [] }: Model, result: Result): string[] {
  return [...nodes.filter(({ kind }) => kind === 'queue'), ...regions]
    .filter(({ id }) => utilizationOf(result, id) >= 1 || result.bottlenecks.includes(id))
    .map(({ id }) => `${id}.utilization<=${RELIEVED_UTILIZATION}`)
}

function recommend(contents: Contents): Recommendation {
  const {
    model,
    analysis: { result },
    plan,
  } = contents
  const adviser = new Adviser(model, result, contents.allowance, contents.timeLimit ?? SEARCH_TIME)
  const goals = soundGoals(plan.goals)
  if (result.status === 'solved' && !stormOf(evidenceIn(contents)) && goals.every(isSurelyMet))
    return { kind: 'optional', change: adviser.bestUpgrade() }

  const change = adviser.sized(goals.length ? textsOf(goals) : reliefGoals(model, result))
  if (change) return { kind: goals.length ? 'meet' : 'relieve', change }
  // A measured time holds waiting that servers might remove, so it rules nothing out.
  if (!goals.length || measuredServicesOf(model).length) return { kind: 'unknown' }
  const ruledOut = adviser.missedWithAmpleServers(textsOf(goals.filter((goal) => !isSurelyMet(goal))))
  if (!ruledOut.length) return { kind: 'unknown' }
  const others = goals.filter(({ condition }) => !textsOf(ruledOut).includes(condition))
  const upgrade = adviser.bestUpgrade()
  const isEnough = upgrade && soundGoals(upgrade.after.goals).every(isSurelyMet)
  const forOthers = () => (others.every(isSurelyMet) ? undefined : adviser.sized(textsOf(others)))
  return { kind: 'unreachable', outOfReach: ruledOut, change: isEnough ? upgrade : forOthers() }
}

export function recommendationOf(contents: Contents): Recommendation {
  const { value, fault } = orFault(() => recommend(contents))
  return value ?? { kind: 'unknown', fault }
}
