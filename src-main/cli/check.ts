import type { Command } from 'commander'
import { printable } from '../../src-shared/base/markup.js'
import { ModelError } from '../../src-shared/base/problems.js'
import { judged, judgeGoals, undecidedWarnings } from '../../src-shared/evaluation/goals.js'
import { headroom, headroomInWords } from '../../src-shared/planning/headroom.js'
import { tablesCsv } from '../../src-shared/report/csv.js'
import { goalFigures, goalTable } from '../../src-shared/report/plan-tables.js'
import { verdictOf } from '../../src-shared/report/tables.js'
import { modelCommand, type PrintOptions } from './options.js'
import { EXIT, finishWith, print, printProblems, tableText } from './output.js'
import { addVerdictOptions, verdictOptions, type VerdictFlags } from './verdicts.js'

export function addCheckCommand(program: Command): void {
  const command = modelCommand<PrintOptions & VerdictFlags>(program, {
    name: 'check',
    description: 'judge a model’s goals, and exit with 4 if one is missed',
    example: 'shop.sojourn --set jobs.rate=130 --goal "jobs.p95 <= 600ms"',
    followsTimeline: true,
    run(model, options) {
      const conditions = [...(model.goals ?? []), ...(options.goal ?? [])]
      // A gate that cannot fail would be worse than none.
      if (!conditions.length)
        throw new ModelError('The model has no goals. Add some to it, or give --goal CONDITION.')
      const { result, statuses } = judgeGoals(model, conditions, verdictOptions(options))
      const goals = judged(statuses)
      const warnings = undecidedWarnings(model, statuses)
      const room = () => headroom(model, conditions, verdictOptions(options))
      print(options, {
        table: () =>
          `${tableText(goalTable(model, statuses), model)}\n\n${printable(
            `${result.status === 'saturated' ? 'Saturated. ' : ''}${headroomInWords(model, room(), conditions)}`,
          )}`,
        json: () => ({
          goals,
          exact: goals.every(({ basis }) => basis === 'exact'),
          headroom: room(),
          warnings,
        }),
        csv: (style) => tablesCsv([['goal', goalFigures(model, statuses)]], verdictOf(result), style),
      })
      finishWith(result)
      printProblems('warning', warnings)
      if (goals.some(({ met }) => !met)) process.exitCode = EXIT.missed
    },
  }).option('--goal <condition...>', 'further goals, such as "jobs.responseTime <= 200ms"')
  addVerdictOptions(command)
}
