// Each assumption of separable networks, met or broken, for the badge and the report.
import type { Problem } from '../base/problems.js'
import type { Solved } from '../evaluation/analysis.js'
import { ASSUMPTIONS, type Assumption } from '../network/assumptions.js'
import { isSimulated } from '../simulation/steady-state.js'
import { MARKOV_CHAIN, RENEWAL_FORMULA } from '../solver/methods.js'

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
  if (result.method === MARKOV_CHAIN)
    return 'The network is not separable, but it is small enough to be solved exactly, state by state, as a Markov chain.'
  if (result.method === RENEWAL_FORMULA)
    return 'The arrivals are not Poisson, but they feed one queue with exponential service, which has an exact formula.'
  if (isSimulated(result)) return 'No formula covers this network, so its figures are simulated.'
  if (result.regions && result.exact)
    return 'The network is not separable, but its one region has an exact formula.'
  if (result.exact) {
    return violations.length
      ? 'The network is not separable, but each queue has Poisson arrivals and an exact formula of its own.'
      : 'The network meets every assumption, so its solution is exact.'
  }
  return violations.length
    ? 'No exact method that is quick covers this network, so its figures are estimates.'
    : `${result.reasons[0].message} The figures are estimates.`
}
