// Goal seek: the least or greatest value of a parameter that meets some conditions.
import { displayUnit, formatNumber, formatQuantity, roundedToward } from '../base/display.js'
import { ModelError, type Problem } from '../base/problems.js'
import { shortList } from '../base/suggestions.js'
import type { VerdictOptions } from '../evaluation/evaluator.js'
import type { Basis, Interval } from '../evaluation/figures.js'
import { settleGoals } from '../evaluation/goals.js'
import { findParameter, parameterLabel, type Parameter } from '../model/edits/parameters.js'
import { settingsFor, withValue } from '../model/edits/set-parameters.js'
import { LIMITS } from '../model/limits.js'
import { findNode, isStation, nameOf, own, WHOLE_SYSTEM } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { steadyOf } from '../model/timeline.js'
import { conditionLabel, parseCondition, unavailable, type Condition } from '../results/conditions.js'
import { metricLabel } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import { ladder, type Axis, type Probe } from './search.js'
import { findEdge, type SettledEdge } from './settled-search.js'
import { Trials } from './trial.js'

export interface SeekOptions extends VerdictOptions {
  parameter: string
  find: 'min' | 'max'
  /** By default, the model's goals. */
  conditions?: string[]
}

export interface SeekResult {
  parameter: string
  /** Null, with a `reason`, if there is no such value. */
  value: number | null
  result: Result | null
  /** The answer as `setParameters` takes it, with a capacity that had to rise with the servers. */
  set?: Record<string, number>
  reason?: string
  basis: Basis
  /** False if a simulation could not tell the answer from its neighbours in time. */
  decided: boolean
  /** If simulated: the values between which the true answer lies. */
  interval?: Interval
  warnings: Problem[]
}

/** How far a continuous parameter is followed, as a multiple of where it starts. */
const REACH = 1e12
const PROBABILITY_STEPS = 32
/** In seconds past the time limit, so that the answer is solved as well as it was in the search. */
const LAST_SOLVE = 0.5

function wholeRange(model: Model, { field, owner }: Parameter): [number, number] {
  const node = findNode(model, owner)
  if (field === 'capacity') return [(node?.kind === 'queue' && node.servers) || 1, LIMITS.capacity]
  if (field === 'retries') return [0, LIMITS.retries]
  if (field === 'waitingRoom') return [0, LIMITS.capacity]
  if (field === 'waitFor') return [1, LIMITS.copies]
  return [1, field === 'servers' || field === 'limit' ? LIMITS.servers : LIMITS.population]
}

function axisOf(model: Model, parameter: Parameter): Axis {
  const { field, isWhole, value = 0 } = parameter
  if (field === 'probability') {
    const grid = Array.from({ length: PROBABILITY_STEPS + 1 }, (_, at) => at / PROBABILITY_STEPS)
    return {
      start: value,
      below: grid.filter((each) => each < value).reverse(),
      above: grid.filter((each) => each > value),
      isWhole,
    }
  }
  const [least, most] = isWhole ? wholeRange(model, parameter) : [(value || 1) / REACH, (value || 1) * REACH]
  const start = Math.max(least, value || 1)
  const zero = (isWhole ? least > 0 : parameter.range(0)) ? [] : [0]
  return {
    start,
    below: [...ladder(start, isWhole ? Math.max(1, least) : least, isWhole), ...zero],
    above: ladder(start, most, isWhole),
    isWhole,
  }
}

function extremeInWords(
  { field, label, ownerName, dimension }: Parameter,
  value: number,
  isTop: boolean,
  model: Model,
): string {
  const [ofOwner, forOwner] = ['of', 'for'].map((word) =>
    ownerName === WHOLE_SYSTEM ? '' : ` ${word} ${ownerName}`,
  )
  if ((field === 'speed' && isTop) || (field === 'service' && !isTop))
    return `an infinitely fast ${ownerName}`
  if (field === 'rate' && !isTop) return `almost no arrivals${ofOwner}`
  if (field === 'rate' && isTop) return `as many arrivals${ofOwner} as it can take`
  const amount = formatQuantity(value, dimension, model)
  if (field === 'servers') return `${amount} ${value === 1 ? 'server' : 'servers'} at ${ownerName}`
  if (field === 'retries' || field === 'waitFor') return `${amount} ${label.toLowerCase()}${forOwner}`
  return `a ${field === 'waitingRoom' || field === 'timeout' ? label.toLowerCase() : field} of ${amount}${forOwner}`
}

/** "Disk 1 and Disk 2 take": where a class's time goes. */
function timeTakers(model: Model, result: Result, classId: string): string | undefined {
  const total = own(result.classes, classId)?.responseTime ?? 0
  const names = model.nodes
    .filter((node) => isStation(node) && !(node.kind === 'delay' && node.think))
    .filter(({ id }) => (own(result.stations[id].classes, classId)?.residenceTime ?? 0) > 1e-6 * total)
    .map(nameOf)
  return names.length ? `${shortList(names)} ${names.length > 1 ? 'take' : 'takes'}` : undefined
}

function whyOutOfReach(
  model: Model,
  parameter: Parameter,
  conditions: Condition[],
  probes: Probe[],
  basis: Basis,
): string {
  const stable = probes.filter(({ isStable }) => isStable).sort((a, b) => a.value - b.value)
  if (!stable.length) {
    if (probes.some(({ stormAt }) => stormAt))
      return `The model can collapse in a retry storm at every value of ${parameterLabel(parameter)} that was tried.`
    const overloads = probes.flatMap(({ result }) => (result ? [result] : []))
    if (!overloads.length) return probes[0].fault ?? ''
    const stuck = model.nodes.filter(
      ({ id, kind }) => kind === 'queue' && overloads.every(({ stations }) => stations[id].utilization >= 1),
    )
    return `${shortList(stuck.map(nameOf)) || 'The model'} ${stuck.length > 1 ? 'stay' : 'stays'} saturated whatever the value of ${parameterLabel(parameter)}.`
  }
  const at = conditions.findIndex((_, c) => !stable.some(({ met }) => met[c]))
  if (at < 0)
    return `Each condition can be met, but no value of ${parameterLabel(parameter)} meets them all at once.`
  const { metric, limit } = conditions[at]
  const miss = ({ values }: Probe) => Math.abs((values[at] ?? Infinity) - limit)
  const least = Math.min(...stable.map(miss))
  const [bottom, top] = [stable[0], stable[stable.length - 1]].map((end) =>
    miss(end) <= least * (1 + 1e-6) ? end : undefined,
  )
  const best = top ?? bottom ?? stable.find((each) => miss(each) === least) ?? stable[0]
  const value = formatQuantity(best.values[at], metric.dimension, model)
  const goal = `The goal "${conditionLabel(conditions[at], model)}" is out of reach`
  if (bottom && top && basis !== 'simulated')
    return `${goal}: it stays at ${value} whatever the value of ${parameterLabel(parameter)}.`
  // A simulation has tried a few values only, so it can speak of neither end.
  if ((!bottom && !top) || basis === 'simulated')
    return `${goal}: the nearest found is ${value}, at ${formatQuantity(best.value, parameter.dimension, model)}.`
  const takers =
    metric.isClass &&
    metric.field === 'responseTime' &&
    best.result &&
    timeTakers(model, best.result, metric.owner)
  return `${goal}: even with ${extremeInWords(parameter, best.value, !!top, model)}, ${takers || `${metricLabel(metric)} is`} ${value}.`
}

function closeCall(model: Model, parameter: Parameter, { decided, interval }: SettledEdge): Problem[] {
  if (decided) return []
  const [low, high] = (interval ?? []).map((end) => formatQuantity(end, parameter.dimension, model))
  const range = low === high ? '' : `: the answer lies between ${low} and ${high}`
  return [{ message: `It is too close to call in the time allowed${range}.`, isCutShort: true }]
}

/**
 * By exact formulas, whole numbers are exact and other values within 10⁻⁶, on the side that meets the conditions.
 * By simulation, they are within about the precision.
 */
export function seek(given: Model, options: SeekOptions): SeekResult {
  const model = steadyOf(given)
  const { parameter: name, find, conditions: texts = model.goals ?? [] } = options
  const parameter = findParameter(model, name)
  if (!texts.length)
    throw new ModelError('There is nothing to meet. Give a condition, or add a goal to the model.')
  const conditions = texts.map((text) => parseCondition(model, text))
  const trials = new Trials(model, conditions, options)
  const axis = axisOf(model, parameter)
  const variationAt = (value: number) => withValue(model, parameter, value)
  const edge = findEdge(axis, find, 'extreme', trials, variationAt)
  const { good, bad, probes, basis, decided, interval } = edge
  const unknown = conditions.find((_, at) => probes.some(({ values }) => values[at] === undefined))
  if (unknown && !good && decided) throw new ModelError(unavailable(unknown.metric))

  const common = { parameter: parameter.name, basis, decided, warnings: closeCall(model, parameter, edge) }
  const none = (reason: string) => ({ ...common, value: null, result: null, reason })
  if (!good && !decided)
    return none('No value was found in the time allowed that surely meets the conditions.')
  if (!good) return none(whyOutOfReach(model, parameter, conditions, probes, basis))
  const hasEnd = find === 'min' ? parameter.field !== 'speed' : parameter.field === 'probability'
  if (!bad && !hasEnd && decided)
    return none(
      `There is no ${find === 'min' ? 'least' : 'greatest'} value: the conditions hold however ${find === 'min' ? 'small' : 'large'} ${parameterLabel(parameter)} gets.`,
    )
  const isSolved = good.basis !== 'simulated' || !good.result
  return {
    ...common,
    value: good.value,
    ...(basis === 'simulated' && { interval }),
    set: settingsFor(model, parameter, good.value),
    result: isSolved
      ? settleGoals(variationAt(good.value), texts, {
          simulate: false,
          timeLimit: trials.evaluator.deadline.left() + LAST_SOLVE,
        }).result
      : (good.result ?? null),
  }
}

const SHOWN_DIGITS = 7

/** The answer as text. It is rounded to the side that meets the conditions, so that it can be typed in. */
export function seekValueInWords(
  model: Model,
  { dimension }: Parameter,
  value: number,
  find: 'min' | 'max',
): string {
  const [unit, scale] = displayUnit(value, dimension, model.timeUnit)
  const shown = roundedToward(value * scale, SHOWN_DIGITS, find === 'min' ? 'up' : 'down')
  return `${formatNumber(shown, SHOWN_DIGITS)}${dimension === 'time' ? ' ' : ''}${unit}`
}

/** How an answer that is not exact is known. */
export function seekBasisInWords(
  model: Model,
  { dimension }: Parameter,
  { basis, interval }: SeekResult,
): string {
  const [low, high] = (interval ?? []).map((end) => formatQuantity(end, dimension, model))
  if (basis !== 'simulated') return basis
  return low === high ? 'by simulation' : `by simulation, which puts the limit between ${low} and ${high}`
}
