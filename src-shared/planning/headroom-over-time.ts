// How far the load of every step can grow together before a goal breaks in one of them.
import { timeLimitOf, type VerdictOptions } from '../evaluation/evaluator.js'
import { weakestBasis, type Basis } from '../evaluation/figures.js'
import { stepCondition, timelineBasis, verdictOverTime } from '../evaluation/timeline/goals.js'
import { solveTimeline } from '../evaluation/timeline/solve.js'
import type { Model } from '../model/schema.js'
import type { Headroom } from './headroom.js'

const TIMELINE_REACH = 1e3

/** Each trial is a whole timeline, so the search is a plain halving, and stops at three digits. */
export function headroomOverTime(
  modelAt: (factor: number) => Model,
  goals: string[],
  options: VerdictOptions,
): Headroom {
  const conditions = goals.map((goal) => stepCondition(modelAt(1), goal))
  const deadline = Date.now() + 1000 * timeLimitOf(options)
  let [good, bad] = [0, Infinity]
  let [basis, goal]: [Basis, string | undefined] = ['exact', undefined]
  const isClose = () =>
    bad < good * (basis === 'simulated' ? 1.01 : 1 + 1e-3 * Math.max(0.05, Math.abs(1 - 1 / good)))
  for (
    let [factor, stride] = [1, 1.25];
    !isClose() && good < TIMELINE_REACH && bad > 1 / TIMELINE_REACH;
    stride **= 2
  ) {
    if (factor !== 1 && Date.now() > deadline) break
    const request = { ...options, onProgress: undefined, conditions, purpose: 'trial' as const }
    const result = solveTimeline(modelAt(factor), request)
    const missed = conditions.find((each) => !verdictOverTime(result, each).met)
    basis = weakestBasis([basis, timelineBasis(result)])
    if (missed) [bad, goal] = [factor, missed.text]
    else good = factor
    const leap = Math.min(stride, 4)
    factor = bad === Infinity ? good * leap : good ? Math.sqrt(good * bad) : bad / leap
  }
  const decided = isClose() || good >= TIMELINE_REACH || bad <= 1 / TIMELINE_REACH
  const sureness =
    basis === 'exact' && decided ? {} : { basis: basis === 'exact' ? 'approximate' : basis, decided }
  if (good >= TIMELINE_REACH) return { factor: null, ...sureness }
  return { factor: good, goal, ...sureness }
}
