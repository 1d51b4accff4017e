// How far all the load can grow together before a goal breaks or a queue saturates.
import { formatNumber, formatQuantity, plural } from '../base/display.js'
import type { VerdictOptions } from '../evaluation/evaluator.js'
import type { Basis, Interval } from '../evaluation/figures.js'
import { LIMITS } from '../model/limits.js'
import { findNode, findRegion, nameOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { hasTimeline, steadyOf, withRatesScaled } from '../model/timeline.js'
import { conditionLabel, parseCondition } from '../results/conditions.js'
import { headroomOverTime } from './headroom-over-time.js'
import { ladder, Search, type Probe } from './search.js'
import { settleEdge } from './settled-search.js'
import { Trials } from './trial.js'

export interface Headroom {
  /** The most that every arrival rate and population can be multiplied by. Null if nothing limits it; 0 if no load will do. */
  factor: number | null
  /** The goal that breaks there, or the id of the queue that saturates. */
  goal?: string
  saturates?: string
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
const REACH = 1e6
/** It comes unasked beside a verdict, so by default it is rougher and quicker than one. */
const BRIEF = { precision: 0.05, timeLimit: 15 }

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
  if (hasTimeline(given) && goals.length) {
    const { timeLimit = BRIEF.timeLimit } = options
    const found = headroomOverTime((factor) => scaledBy(given, factor), goals, { ...options, timeLimit })
    return { ...found, ...monthsUntil(given, found.factor ?? 0) }
  }
  const model = steadyOf(given)
  const conditions = goals.map((goal) => parseCondition(model, goal))
  const { precision = BRIEF.precision, timeLimit = BRIEF.timeLimit } = options
  const trials = new Trials(model, conditions, { ...options, precision, timeLimit })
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
  const found = new Search(axis, 'max', (value) => trials.estimate(variationAt(value))).firstEdge()
  const { good, bad, probes, basis, decided, interval } = settleEdge(axis, 'max', found, trials, variationAt)
  const sureness = basis === 'exact' ? {} : { basis, decided }
  if (good && !bad && decided) return { factor: null, ...sureness }

  const { isStable, met, result }: Probe = bad ?? good ?? probes[0]
  const factor = good ? good.value / unit : 0
  const saturates = isStable ? undefined : result?.bottlenecks.at(0)
  return {
    factor,
    ...sureness,
    ...(basis === 'simulated' && interval && { interval: [interval[0] / unit, interval[1] / unit] }),
    ...(isStable && conditions.length > 0 && { goal: conditions[Math.max(0, met.indexOf(false))].text }),
    ...(saturates && { saturates }),
    ...monthsUntil(model, factor),
  }
}

export function headroomInWords(model: Model, found: Headroom, goals = model.goals ?? []): string {
  const { basis, decided, factor, interval = [0, 0] } = found
  if (basis === 'simulated' && interval[0] < 1 && interval[1] > 1)
    return 'There is no headroom to speak of: by simulation, the present load is at the limit.'
  if (decided === false && (factor === 0 || (hasTimeline(model) && goals.length && !found.goal)))
    return `The ${basis === 'simulated' ? 'simulation' : 'search'} could not find the headroom in the time allowed.`
  const doubt = decided ? '' : ', which ran out of time, so it is rough'
  const known = {
    exact: '',
    approximate: ' This is approximate.',
    simulated: ` This is by simulation${doubt}.`,
  }
  return growthInWords(model, found, goals) + known[basis ?? 'exact']
}

function growthInWords(
  model: Model,
  { factor, goal, saturates, months, basis }: Headroom,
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
  if (factor === 0) return `No load, however light, meets ${limit ?? 'the goals'}.`
  if (factor < 1)
    return `The load must fall by ${percent(1 - factor)} ${limit ? `to meet ${limit}` : `for ${station ? nameOf(station) : 'the model'} to keep up`}.`
  const event = limit
    ? `${limit} breaks`
    : station
      ? `${nameOf(station)} saturates`
      : 'the jobs no longer fit'
  if (factor < 1 + NO_ROOM) return `The load cannot grow: any more, and ${event}.`
  const growth =
    factor < 3 ? `by ${percent(factor - 1)}` : `to ${formatNumber(factor, digits)} times its size`
  const when =
    months === undefined
      ? ''
      : ` At ${percent(model.growth ?? 0)} a month, that is in ${plural(months, 'month', 'months', 2)}.`
  return `The load can grow ${growth} before ${event}.${when}`
}
