// Each assumption of separable networks, met or broken, for the badge and the report.
import type { Problem } from '../model/problems.js'
import type { Solved } from '../solver/analysis.js'
import { ASSUMPTIONS, type Assumption } from '../solver/assumptions.js'

export interface Verdict {
  name: string
  meaning: string
  /** Empty if it is met. */
  breaches: Problem[]
}

export function assumptionsOf({ result, breaches = [] }: Solved): Verdict[] {
  const overloads =
    result.status === 'saturated'
      ? result.warnings.filter(({ message }) => message.includes(' is saturated:'))
      : []
  return (Object.keys(ASSUMPTIONS) as Assumption[]).map((key) => ({
    ...ASSUMPTIONS[key],
    breaches: [
      ...(key === 'flowBalance' ? overloads : []),
      ...breaches.filter(({ assumption }) => assumption === key),
    ],
  }))
}

/** What the verdict rests on, in a sentence or two. */
export function exactnessInWords({ result, breaches = [] }: Solved): string {
  if (result.status === 'saturated') return 'There is no steady state, so only loads and bounds are given.'
  if (result.exact) {
    return breaches.length
      ? 'The network is not separable, but each queue has Poisson arrivals and an exact formula of its own.'
      : 'The network meets every assumption, so its solution is exact.'
  }
  return breaches.length
    ? 'No exact method covers this network, so its figures are estimates.'
    : `${result.reasons[0].message} The figures are estimates.`
}
