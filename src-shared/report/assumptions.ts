// Each assumption of separable networks, met or broken, for the badge and the report.
import type { Problem } from '../base/problems.js'
import type { Solved } from '../evaluation/analysis.js'
import { ASSUMPTIONS, type Assumption } from '../network/assumptions.js'

export interface AssumptionStatus {
  name: string
  meaning: string
  /** Empty if it is met. */
  violations: Problem[]
}

export function assumptionsOf({ result, violations = [] }: Solved): AssumptionStatus[] {
  const overloads =
    result.status === 'saturated'
      ? result.warnings.filter(({ message }) => message.includes(' is saturated:'))
      : []
  return (Object.keys(ASSUMPTIONS) as Assumption[]).map((key) => ({
    ...ASSUMPTIONS[key],
    violations: [
      ...(key === 'flowBalance' ? overloads : []),
      ...violations.filter(({ assumption }) => assumption === key),
    ],
  }))
}

/** What the verdict rests on, in a sentence or two. */
export function exactnessInWords({ result, violations = [] }: Solved): string {
  if (result.status === 'saturated') return 'There is no steady state, so only loads and bounds are given.'
  if (result.exact) {
    return violations.length
      ? 'The network is not separable, but each queue has Poisson arrivals and an exact formula of its own.'
      : 'The network meets every assumption, so its solution is exact.'
  }
  return violations.length
    ? 'No exact method covers this network, so its figures are estimates.'
    : `${result.reasons[0].message} The figures are estimates.`
}
