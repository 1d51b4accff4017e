import type { Command } from 'commander'
import { printable } from '../../src-shared/base/markup.js'
import { timeline } from '../../src-shared/evaluation/timeline/timeline.js'
import { goalsOverTime } from '../../src-shared/evaluation/timeline/goals.js'
import { titleOf } from '../../src-shared/model/lookup.js'
import { tablesCsv } from '../../src-shared/report/csv.js'
import { verdictOf } from '../../src-shared/report/tables.js'
import { timelineInWords, timelineMethodInWords } from '../../src-shared/report/timeline-summary.js'
import { stepTable, timelineDisplay, timelineParts } from '../../src-shared/report/timeline-tables.js'
import { addArrivalOptions, withArrivals, type ArrivalOptions } from './arrivals.js'
import { modelCommand, type PrintOptions } from './options.js'
import { finishWith, print, tableText } from './output.js'
import { addVerdictOptions, verdictOptions, type VerdictFlags } from './verdicts.js'

export function addTimelineCommand(program: Command): void {
  const command = modelCommand<PrintOptions & VerdictFlags & ArrivalOptions>(program, {
    name: 'timeline',
    description: 'follow a model through a day or a burst, step by step',
    example: 'call-centre.sojourn --arrivals calls.csv',
    followsTimeline: true,
    async run(given, options) {
      const model = await withArrivals(given, options)
      const conditions = [...(model.goals ?? []), ...(options.goal ?? [])]
      const result = timeline(model, { ...verdictOptions(options), goals: conditions })
      const goals = goalsOverTime(model, result, conditions)
      const lines = (texts: string[]) => texts.map(printable).join('\n')
      print(options, {
        table: () =>
          [
            lines([
              titleOf(model),
              `${verdictOf(result)}: ${result.method}`,
              ...(result.exact ? [] : [`  ${timelineMethodInWords(result)}`]),
            ]),
            ...model.classes.map(({ id }) =>
              tableText(stepTable(model, result, goals, id), timelineDisplay(model, result)),
            ),
            lines(timelineInWords(model, result, goals)),
          ].join('\n\n'),
        json: () => result,
        csv: (style) => tablesCsv(timelineParts(model, result), verdictOf(result), style),
      })
      finishWith(result)
    },
  }).option('--goal <condition...>', 'further goals, to be judged in every step')
  addVerdictOptions(addArrivalOptions(command))
}
