// What a scenario or a sweep comes to, in sentences.
import { formatQuantity } from '../base/display.js'
import { shortList } from '../base/suggestions.js'
import { figureOf, stormOf } from '../evaluation/figures.js'
import { goalStatuses } from '../evaluation/goals.js'
import { nameById, nameOf, WHOLE_SYSTEM } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import type { EvaluatedScenario } from '../planning/scenarios.js'
import type { SweepSeries } from '../planning/sweep.js'
import { completingClasses } from '../results/figures.js'
import { findMetric, metricLabel } from '../results/metric-refs.js'
import { changesInWords, parameterInWords } from './change-words.js'
import { figureText } from './plan-tables.js'
import { sentences, verdictAfter } from './recommendation-words.js'

const MAX_METRICS = 3

export function scenarioInWords(
  model: Model,
  scenario: EvaluatedScenario,
  baseline: EvaluatedScenario,
): string {
  const { result, set } = scenario
  const opening = `With ${changesInWords(model, set)},`
  if (result.status === 'saturated' && stormOf(scenario))
    return `${opening} the system collapses in a retry storm.`
  if (result.status === 'saturated') {
    const names = shortList(result.bottlenecks.map((id) => nameById(model, id)))
    return `${opening} the system is overloaded${names && ` at ${names}`}.`
  }
  const classes = completingClasses(model, result)
  const times = classes.slice(0, MAX_METRICS).flatMap((jobClass) => {
    const metric = findMetric(model, `${jobClass.id}.responseTime`)
    const [then, now] = [scenario, baseline].map((each) => figureOf(each, metric))
    if (typeof then.value !== 'number') return []
    const against = typeof now.value === 'number' ? ` (${figureText(now, 'time', model)} now)` : ''
    return `${figureText(then, 'time', model)}${classes.length > 1 ? ` for ${nameOf(jobClass)}` : ''}${against}`
  })
  return sentences(
    `${opening} ${times.length ? `the mean response time is ${shortList(times)}` : 'no job completes'}.`,
    stormOf(scenario) && 'It can collapse in a retry storm.',
    verdictAfter(model, goalStatuses(model, scenario)),
  )
}

export function sweepInWords(
  model: Model,
  { parameter, metrics, points, saturated, collapsing }: SweepSeries,
): string {
  const at = (value: number) => formatQuantity(value, parameter.dimension, model)
  const rising = points.toSorted((a, b) => a.value - b.value)
  const [first, last] = [rising[0].value, rising[rising.length - 1].value]
  const moves = metrics.slice(0, MAX_METRICS).flatMap((metric, m) => {
    const known = rising.filter(({ values, isSaturated }) => !isSaturated && typeof values[m] === 'number')
    if (known.length < 2) return []
    const [from, to] = [known[0], known[known.length - 1]].map(({ value, values, basis }) => {
      return `${figureText({ value: values[m], basis }, metric.dimension, model)} at ${at(value)}`
    })
    return `${metric.ownerName === WHOLE_SYSTEM ? metric.label : metricLabel(metric)} goes from ${from} to ${to}.`
  })
  const range = ([from, to]: [number, number]) => {
    if (from <= first) return to >= last ? 'throughout' : `up to ${at(to)}`
    return to >= last ? `from ${at(from)} on` : `from ${at(from)} to ${at(to)}`
  }
  const now = parameter.value === undefined ? '' : `; it is ${at(parameter.value)} now`
  return sentences(
    `This varies ${parameterInWords(parameter)} from ${at(first)} to ${at(last)}${now}.`,
    ...moves,
    collapsing.length > 0 && `It can collapse in a retry storm ${shortList(collapsing.map(range))}.`,
    saturated.length > 0 && `The system is overloaded ${shortList(saturated.map(range))}.`,
  )
}
