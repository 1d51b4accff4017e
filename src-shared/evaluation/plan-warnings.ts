// Goals, sweeps and scenarios that no longer fit the model, as when a station that they name has been deleted.
import { orFault, type Problem } from '../base/problems.js'
import { deletedKeys, leftoversInWords, namesInSweep } from '../model/edits/leftovers.js'
import { findParameter } from '../model/edits/parameters.js'
import { setParameters } from '../model/edits/set-parameters.js'
import type { Model } from '../model/schema.js'
import { parseCondition } from '../results/conditions.js'
import { findMetric } from '../results/metric-refs.js'

/** One warning for each deleted thing that is still referred to. The model need not solve. */
export const leftoverWarnings = (model: Model): Problem[] =>
  deletedKeys(model).map((deleted) => ({ message: leftoversInWords(model, [deleted]), deleted }))

export function planWarnings(model: Model): Problem[] {
  const { goals = [], sweeps = [], scenarios = [] } = model
  const check = (subject: string, page: string, names: string[], read: () => unknown): Problem[] => {
    const fault = !deletedKeys(model, names).length && orFault(read).fault
    return fault ? [{ message: `${subject}. ${fault} Change or delete it under Plan > ${page}.` }] : []
  }
  return [
    ...leftoverWarnings(model),
    ...goals.flatMap((goal) =>
      check(`The goal "${goal}" cannot be judged`, 'Goals', [goal], () => parseCondition(model, goal)),
    ),
    ...sweeps
      .map(namesInSweep)
      .flatMap((names, at) =>
        check(`Sweep ${at + 1} cannot be run`, 'Sweeps', names, () =>
          names.map((name, place) => (place ? findMetric : findParameter)(model, name)),
        ),
      ),
    ...scenarios.flatMap(({ name, set }) =>
      check(`The scenario "${name}" cannot be run`, 'Scenarios', Object.keys(set), () =>
        setParameters(model, set),
      ),
    ),
  ]
}
