import type { Command } from 'commander'
import { printable } from '../../src-shared/formats/markup.js'
import { ModelError } from '../../src-shared/model/problems.js'
import { goalStatuses, judged, solveForGoals } from '../../src-shared/planning/goals.js'
import { headroom, headroomInWords } from '../../src-shared/planning/headroom.js'
import { tablesCsv } from '../../src-shared/report/csv.js'
import { goalFigures, goalTable } from '../../src-shared/report/plan-tables.js'
import { verdictOf } from '../../src-shared/report/tables.js'
import { modelCommand, type PrintOptions } from './options.js'
import { EXIT, finishWith, print, tableText } from './output.js'

export function addCheckCommand(program: Command): void {
  modelCommand<PrintOptions & { goal?: string[] }>(program, {
    name: 'check',
    description: 'judge a model’s goals, and exit with 4 if one is missed',
    example: "shop.sojourn --set jobs.rate=130 --goal 'db.utilization<90%'",
    run(model, options) {
      const conditions = [...(model.goals ?? []), ...(options.goal ?? [])]
      // A gate that cannot fail would be worse than none.
      if (!conditions.length)
        throw new ModelError('The model has no goals. Add some to it, or give --goal CONDITION.')
      const result = solveForGoals(model, conditions)
      const statuses = goalStatuses(model, result, conditions)
      const goals = judged(statuses)
      const outlook = () => printable(headroomInWords(model, headroom(model, conditions), conditions))
      print(options, {
        table: () =>
          `${tableText(goalTable(model, statuses), model)}\n\n${verdictOf(result)}: ${result.method}. ${outlook()}`,
        json: () => ({ goals, exact: result.exact, headroom: headroom(model, conditions) }),
        csv: (style) => tablesCsv([['goal', goalFigures(model, statuses)]], verdictOf(result), style),
      })
      finishWith(result)
      if (goals.some(({ met }) => !met)) process.exitCode = EXIT.missed
    },
  }).option('--goal <condition...>', 'further goals, such as jobs.responseTime<=200ms')
}
