// How far all the load can grow together before a goal breaks or a queue saturates.
import { formatNumber, formatQuantity, plural, roundedToward } from '../base/display.js'
import type { VerdictOptions } from '../evaluation/evaluator.js'
import type { Basis, Interval } from '../evaluation/figures.js'
import type { GoalStatus } from '../evaluation/goals.js'
import { LIMITS } from '../model/limits.js'
import { findNode, findRegion, nameOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { hasTimeline, steadyOf, withRatesScaled } from '../model/timeline.js'
import { conditionLabel, parseCondition } from '../results/conditions.js'
import { headroomOverTime } from './headroom-over-time.js'
import { ladder, type Probe } from './search.js'
import { findEdge } from './settled-search.js'
import { Trials } from './trial.js'

export interface Headroom {
  /** The most that every arrival rate and population can be multiplied by. Null if nothing limits it; 0 if no load will do. */
  factor: number | null
  /** The goal that breaks there, or the id of the queue that saturates. */
  goal?: string
  saturates?: string
  /** Set if it saturates only in a retry storm, from which it would not recover. */
  collapses?: boolean
  /** Until then, at the model's `growth` a month. */
  months?: number
  /** Only where it is not exact. */
  basis?: Basis
  decided?: boolean
  /** If simulated: the factors between which the true one lies. */
  interval?: Interval
}

/** Growth below this share is the search's rounding. */
const NO_ROOM = 1e-6
/** A simulated limit that is known within this share of the load, and may be the present load, is taken to be that. */
const NEXT_TO_NONE = 0.25
/** Below this factor, a fall would be rounded to all of the load. */
const FAR_BELOW = 0.05
const REACH = 1e6
/** It comes unasked beside a verdict, so by default it is rougher and quicker than one. */
export const HEADROOM_EFFORT = { precision: 0.05, timeLimit: 15 }

function scaledBy(model: Model, factor: number): Model {
  const grown = (population: number) =>
    population && Math.min(LIMITS.population, Math.max(1, Math.floor(population * factor * (1 + 1e-12))))
  return {
    ...withRatesScaled(model, factor),
    classes: model.classes.map((each) =>
      each.kind === 'closed' ? { ...each, population: grown(each.population ?? 0) } : each,
    ),
  }
}

const monthsUntil = ({ growth = 0 }: Model, factor: number) =>
  growth > 0 && factor >= 1 ? { months: Math.log(factor) / Math.log1p(growth) } : {}

export function headroom(given: Model, goals = given.goals ?? [], options: VerdictOptions = {}): Headroom {
  const { timeLimit = HEADROOM_EFFORT.timeLimit } = options
  if (hasTimeline(given) && goals.length) {
    const found = headroomOverTime((factor) => scaledBy(given, factor), goals, { ...options, timeLimit })
    return { ...found, ...monthsUntil(given, found.factor ?? 0) }
  }
  const model = steadyOf(given)
  const conditions = goals.map((goal) => parseCondition(model, goal))
  const trials = new Trials(model, conditions, { ...options, timeLimit }, HEADROOM_EFFORT.precision)
  const { workloads } = trials.evaluator.network
  const isClosed = workloads.every(({ isOpen }) => !isOpen)
  // Closed classes alone cannot saturate, and they grow by whole jobs of the largest.
  const unit = isClosed ? Math.max(1, ...workloads.map(({ load }) => load)) : 1
  if (isClosed && !conditions.length) return { factor: null }
  const [least, most] = isClosed ? [1, Math.min(LIMITS.population, unit * 1000)] : [1 / REACH, REACH]
  const axis = {
    start: unit,
    below: ladder(unit, least, isClosed),
    above: ladder(unit, most, isClosed),
    isWhole: isClosed,
  }
  const variationAt = (value: number) => scaledBy(model, value / unit)
  const { good, bad, probes, basis, decided, interval } = findEdge(
    axis,
    'max',
    'firstEdge',
    trials,
    variationAt,
  )
  const sureness = basis === 'exact' && decided ? {} : { basis, decided }
  if (good && !bad && decided) return { factor: null, ...sureness }

  // The first value past the answer may only be too close to call, and then misses nothing.
  const missing = probes.find(({ value, isGood }) => !isGood && value > (good?.value ?? Infinity))
  const { isStable, stormAt, met, result }: Probe = (bad?.isGood && missing) || (bad ?? good ?? probes[0])
  const factor = good ? good.value / unit : 0
  const saturates = isStable ? undefined : (stormAt ?? result?.bottlenecks.at(0))
  return {
    factor,
    ...sureness,
    ...(basis === 'simulated' && interval && { interval: [interval[0] / unit, interval[1] / unit] }),
    ...(isStable && conditions.length > 0 && { goal: conditions[Math.max(0, met.indexOf(false))].text }),
    ...(saturates && { saturates }),
    ...(stormAt && { collapses: true }),
    ...monthsUntil(model, factor),
  }
}

const isSurely = (met: boolean) => (goal: GoalStatus) => goal.decided && goal.met === met

/** The verdict on the present load has had more time than the search had for it, so it stands where they differ. */
export function headroomBeside(found: Headroom, statuses: GoalStatus[]): Headroom {
  const { factor, interval, decided } = found
  const isSearched = factor !== 0 || decided !== false
  if (!statuses.length || !statuses.every(isSurely(true)) || (factor ?? 1) >= 1 || !isSearched) return found
  return { ...found, factor: 1, ...(interval && { interval: [1, Math.max(1, interval[1])] }) }
}

export const NO_HEADROOM = 'There is no headroom: a goal is missed at the present load.'

/** `statuses` are the verdicts on the goals at the present load, as far as they are known. */
export function headroomInWords(
  model: Model,
  searched: Headroom,
  goals = model.goals ?? [],
  statuses: GoalStatus[] = [],
): string {
  const found = headroomBeside(searched, statuses)
  const { basis, decided, factor, interval = [0, 0] } = found
  if ((factor ?? 1) >= 1 && statuses.some(isSurely(false))) return NO_HEADROOM
  const isAtLimit = !!factor && interval[0] <= 1 && interval[1] >= 1 && !statuses.some(isSurely(false))
  if (basis === 'simulated' && isAtLimit && interval[1] - interval[0] < NEXT_TO_NONE)
    return 'There is no headroom to speak of: by simulation, the present load is at the limit.'
  const isUnfinished = factor === 0 || factor === 1 || (!found.goal && !found.saturates)
  if (decided === false && (isUnfinished || isAtLimit))
    return `The ${basis === 'simulated' ? 'simulation' : 'search'} could not find the headroom in the time allowed.`
  const doubt = decided ? '' : ', which ran out of time, so it is rough'
  const known = {
    exact: decided === false ? ' The time ran out, so it is rough.' : '',
    approximate: ' This is approximate.',
    simulated: ` This is by simulation${doubt}.`,
  }
  return growthInWords(model, found, goals) + known[basis ?? 'exact']
}

function growthInWords(
  model: Model,
  { factor, goal, saturates, collapses, months, basis }: Headroom,
  goals: string[],
): string {
  const digits = basis ? 2 : 3
  if (factor === null)
    return goals.length
      ? 'No goal breaks, however much the load grows.'
      : 'No load saturates this model. Add a goal to see how far it can grow.'
  const condition = goal && parseCondition(model, goal)
  const station = findNode(model, saturates) ?? findRegion(model, saturates)
  const limit = condition ? `"${conditionLabel(condition, model)}"` : undefined
  const percent = (share: number) => formatQuantity(share, 'fraction', { digits })
  const name = station ? nameOf(station) : 'the model'
  // Figures are rounded to the side on which the goals hold, but for the search's own rounding.
  const most = factor * (1 + NO_ROOM / 10)
  const [fall, rise] = [roundedToward(1 - most, digits, 'up'), roundedToward(most - 1, digits, 'down')]
  if (factor === 0) return `No load, however light, meets ${limit ?? 'the goals'}.`
  if (factor < 1) {
    const aim = limit
      ? `to meet ${limit}`
      : `for ${name} to ${collapses ? 'recover from a retry storm' : 'keep up'}`
    const way =
      factor < FAR_BELOW
        ? `to ${percent(roundedToward(most, digits, 'down'))} of its size`
        : `by ${percent(fall)}`
    return `The load must fall ${way} ${aim}.`
  }
  const overload = collapses ? `${name} could not recover from a retry storm` : `${name} saturates`
  const event = limit ? `${limit} breaks` : station ? overload : 'the jobs no longer fit'
  if (factor < 1 + NO_ROOM) return `The load cannot grow: any more, and ${event}.`
  const times = formatNumber(roundedToward(most, digits, 'down'), digits)
  const growth = factor < 3 ? `by ${percent(rise)}` : `to ${times} times its size`
  const when =
    months === undefined
      ? ''
      : ` At ${percent(model.growth ?? 0)} a month, that is in ${plural(months, 'month', 'months', 2)}.`
  return `The load can grow ${growth} before ${event}.${when}`
}
