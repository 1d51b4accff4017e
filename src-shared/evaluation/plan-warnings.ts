// Goals, sweeps and scenarios that no longer fit the model, as when a station that they name has been deleted.
import { orFault, type Problem } from '../base/problems.js'
import { findParameter } from '../model/edits/parameters.js'
import { setParameters } from '../model/edits/set-parameters.js'
import { sweepSchema, type Model } from '../model/schema.js'
import { parseCondition } from '../results/conditions.js'
import { findMetric } from '../results/metric-refs.js'

export function planWarnings(model: Model): Problem[] {
  const { goals = [], sweeps = [], scenarios = [] } = model
  const check = (subject: string, page: string, read: () => unknown): Problem[] => {
    const { fault } = orFault(read)
    return fault ? [{ message: `${subject}. ${fault} Change or delete it under Plan > ${page}.` }] : []
  }
  return [
    ...goals.flatMap((goal) =>
      check(`The goal "${goal}" cannot be judged`, 'Goals', () => parseCondition(model, goal)),
    ),
    ...sweeps.flatMap((saved, at) =>
      check(`Sweep ${at + 1} cannot be run`, 'Sweeps', () => {
        const sweep = sweepSchema.safeParse(saved).data
        return (
          sweep && [
            findParameter(model, sweep.parameter),
            sweep.metrics?.map((name) => findMetric(model, name)),
          ]
        )
      }),
    ),
    ...scenarios.flatMap(({ name, set }) =>
      check(`The scenario "${name}" cannot be run`, 'Scenarios', () => setParameters(model, set)),
    ),
  ]
}
