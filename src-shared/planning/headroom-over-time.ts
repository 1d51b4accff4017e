// How far the load of every step can grow together before a goal breaks in one of them. Brief trials find the edge by halving,
// and the answer is the highest factor below it that then passes the verdict.
import type { VerdictOptions } from '../evaluation/evaluator.js'
import { weakestBasis, type Basis } from '../evaluation/figures.js'
import { isPlain, stepCondition, timelineBasis, verdictOverTime } from '../evaluation/timeline/goals.js'
import { TimelineTrials } from '../evaluation/timeline/trials.js'
import type { Model } from '../model/schema.js'
import type { TimelineResult } from '../results/timeline.js'
import type { Headroom } from './headroom.js'

const REACH = 1e3
/** A simulated edge is found to within this share, and an exact one to three digits of the growth. */
const ROUGHLY = 0.01
/** The shares by which the answer backs away from the edge, until it is plain that the goals are met. */
const RETREATS = [0, 0.01, 0.02, 0.04, 0.08, 0.16, 0.32]

export function headroomOverTime(
  modelAt: (factor: number) => Model,
  goals: string[],
  options: VerdictOptions,
): Headroom {
  const conditions = goals.map((goal) => stepCondition(modelAt(1), goal))
  const trials = new TimelineTrials(conditions, options)
  const missedIn = (result: TimelineResult) => conditions.find((each) => !verdictOverTime(result, each).met)
  const isPassed = (result: TimelineResult) =>
    !missedIn(result) && conditions.every((each) => isPlain(result, each))

  let [good, bad] = [0, Infinity]
  let [basis, goal]: [Basis, string | undefined] = ['exact', undefined]
  let atGood: TimelineResult | undefined
  let atBad: TimelineResult | undefined
  const isFound = () =>
    good >= REACH ||
    bad <= 1 / REACH ||
    bad < good * (1 + (basis === 'simulated' ? ROUGHLY : 1e-3 * Math.max(0.05, Math.abs(1 - 1 / good))))
  for (let [factor, stride] = [1, 1.25]; !isFound() && (factor === 1 || trials.hasTime); stride **= 2) {
    const result = trials.trial(modelAt(factor))
    const missed = missedIn(result)
    if (missed) [bad, atBad, goal] = [factor, result, missed.text]
    else [good, atGood] = [factor, result]
    basis = weakestBasis([atGood, atBad].flatMap((each) => (each ? timelineBasis(each) : [])))
    const leap = Math.min(stride, 4)
    factor = bad === Infinity ? good * leap : good ? Math.sqrt(good * bad) : bad / leap
  }

  const answer = (factor: number, isSure: boolean): Headroom => {
    const decided = isSure && isFound() && !(atBad?.isRough && basis === 'approximate')
    const sureness =
      basis === 'exact' && decided ? {} : { basis: basis === 'exact' ? 'approximate' : basis, decided }
    if (factor >= REACH && bad === Infinity) return { factor: null, ...sureness }
    const hasInterval = basis === 'simulated' && factor > 0 && bad < Infinity
    return { factor, goal, ...sureness, ...(hasInterval && { interval: [factor, bad] }) }
  }
  if (!atGood) return answer(0, true)
  // An exact trial is the verdict itself.
  if (atGood.exact) return answer(good, true)
  // A trial that passes plainly shows where the verdict, which is far longer, is worth asking for.
  const factors = RETREATS.map((retreat) => good * (1 - retreat))
  const isWorthIt = (factor: number) =>
    trials.hasTime
      ? isPassed(factor === good ? atGood : trials.trial(modelAt(factor)))
      : factor <= 0.96 * good
  for (const factor of factors.slice(atGood.isRough ? 0 : Math.max(0, factors.findIndex(isWorthIt)))) {
    if (trials.isOver) break
    const result = trials.run(modelAt(factor), 'candidate')
    const missed = missedIn(result)
    basis = weakestBasis([basis, timelineBasis(result)])
    if (isPassed(result) || (!missed && basis === 'approximate')) return answer(factor, isPassed(result))
    goal = missed?.text ?? goal
  }
  return answer(0, false)
}
