import type { Command } from 'commander'
import { printable } from '../../src-shared/base/markup.js'
import { ModelError } from '../../src-shared/base/problems.js'
import { Allowance } from '../../src-shared/evaluation/evaluator.js'
import { judged, judgeGoals, undecidedWarnings, verdictWarnings } from '../../src-shared/evaluation/goals.js'
import {
  headroom,
  HEADROOM_EFFORT,
  headroomBeside,
  headroomInWords,
} from '../../src-shared/planning/headroom.js'
import { tablesCsv } from '../../src-shared/report/csv.js'
import { goalFigures, goalTable } from '../../src-shared/report/plan-tables.js'
import { verdictOf } from '../../src-shared/report/tables.js'
import { DEFAULTS } from '../../src-shared/simulation/simulate.js'
import { modelCommand, type PrintOptions } from './options.js'
import { EXIT, finishWith, print, printProblems, suggestMoreTime, tableText } from './output.js'
import { addVerdictOptions, verdictOptions, type VerdictFlags } from './verdicts.js'

/** Of the time limit. The rest is for the headroom. */
const VERDICT_SHARE = 0.8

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
      const allowance = new Allowance(verdictOptions(options), DEFAULTS.timeLimit + HEADROOM_EFFORT.timeLimit)
      const { result, statuses } = judgeGoals(model, conditions, allowance.part(VERDICT_SHARE))
      const goals = judged(statuses)
      const room = () => {
        const found = headroom(
          model,
          conditions,
          allowance.part(1, options.timeLimit ?? HEADROOM_EFFORT.timeLimit),
        )
        if (found.decided === false) suggestMoreTime()
        return headroomBeside(found, statuses)
      }
      print(options, {
        table: () =>
          `${tableText(goalTable(model, statuses), model)}\n\n${printable(
            `${result.status === 'saturated' ? 'Saturated. ' : ''}${headroomInWords(model, room(), conditions, statuses)}`,
          )}`,
        json: () => ({
          goals,
          exact: goals.every(({ basis }) => basis === 'exact'),
          headroom: room(),
          warnings: verdictWarnings(model, result, statuses),
        }),
        csv: (style) => tablesCsv([['goal', goalFigures(model, statuses)]], verdictOf(result), style),
      })
      finishWith(result)
      printProblems('warning', undecidedWarnings(model, statuses))
      if (goals.some(({ met }) => !met)) process.exitCode = EXIT.missed
    },
  }).option('--goal <condition...>', 'further goals, such as "jobs.responseTime <= 200ms"')
  addVerdictOptions(command)
}
