import type { Command } from 'commander'
import { printable } from '../../src-shared/base/markup.js'
import { ModelError } from '../../src-shared/base/problems.js'
import { goalStatuses, judged, solveForGoals } from '../../src-shared/evaluation/goals.js'
import { headroom, headroomInWords } from '../../src-shared/planning/headroom.js'
import { tablesCsv } from '../../src-shared/report/csv.js'
import { goalFigures, goalTable } from '../../src-shared/report/plan-tables.js'
import { verdictOf } from '../../src-shared/report/tables.js'
import { modelCommand, type PrintOptions } from './options.js'
import { EXIT, finishWith, print, tableText } from './output.js'
import { addSimulationOptions, simulateOnThreads, type SimulationFlags } from './simulation-pool.js'

export function addCheckCommand(program: Command): void {
  const command = modelCommand<PrintOptions & SimulationFlags & { goal?: string[]; simulate?: boolean }>(
    program,
    {
      name: 'check',
      description: 'judge a model’s goals, and exit with 4 if one is missed',
      example: 'shop.sojourn --set jobs.rate=130 --goal "db.utilization < 90%"',
      async run(model, options) {
        const conditions = [...(model.goals ?? []), ...(options.goal ?? [])]
        // A gate that cannot fail would be worse than none.
        if (!conditions.length)
          throw new ModelError('The model has no goals. Add some to it, or give --goal CONDITION.')
        const result = options.simulate
          ? await simulateOnThreads(model, options)
          : solveForGoals(model, conditions)
        const statuses = goalStatuses(model, result, conditions)
        const goals = judged(statuses)
        // Searching for the headroom takes many solutions, which only the formulas can give in time.
        const room = () => (options.simulate ? undefined : headroom(model, conditions))
        const outlook = (found = room()) =>
          found
            ? printable(`${result.method}. ${headroomInWords(model, found, conditions)}`)
            : result.reasons[0].message
        print(options, {
          table: () =>
            `${tableText(goalTable(model, statuses), model)}\n\n${verdictOf(result)}: ${outlook()}`,
          json: () => ({ goals, exact: result.exact, headroom: room() }),
          csv: (style) => tablesCsv([['goal', goalFigures(model, statuses)]], verdictOf(result), style),
        })
        finishWith(result)
        if (goals.some(({ met }) => !met)) process.exitCode = EXIT.missed
      },
    },
  )
    .option('--goal <condition...>', 'further goals, such as "jobs.responseTime <= 200ms"')
    .option('--simulate', 'judge them by simulation')
  addSimulationOptions(command)
}
