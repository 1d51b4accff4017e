import type { Command } from 'commander'
import { printable } from '../../src-shared/base/markup.js'
import { Allowance } from '../../src-shared/evaluation/evaluator.js'
import { cheapestServers, sizingInWords } from '../../src-shared/planning/sizing.js'
import { blendingNote, rankUpgrades, ROUGH_RANKING } from '../../src-shared/planning/upgrades.js'
import { tableCsv } from '../../src-shared/report/csv.js'
import { upgradeTable } from '../../src-shared/report/plan-tables.js'
import { modelCommand, type PrintOptions } from './options.js'
import { EXIT, print, printProblems, suggestMoreTime, tableText } from './output.js'
import { addVerdictOptions, verdictOptions, type VerdictFlags } from './verdicts.js'

/** Of the time limit. The rest is for the ranking. */
const SIZING_SHARE = 0.7

export function addAdviseCommand(program: Command): void {
  const command = modelCommand<PrintOptions & VerdictFlags>(program, {
    name: 'advise',
    description: 'rank upgrades, and find the cheapest server counts that meet the goals',
    example: 'shop.sojourn --set jobs.rate=200 --goal "jobs.responseTime<=100ms"',
    run(model, options) {
      const goals = [...(model.goals ?? []), ...(options.goal ?? [])]
      const allowance = new Allowance(verdictOptions(options))
      const cheapest = goals.length ? cheapestServers(model, goals, allowance.part(SIZING_SHARE)) : undefined
      const ranking = rankUpgrades(model, allowance.part())
      const table = upgradeTable(model, ranking.upgrades)
      const notes = [blendingNote(model), cheapest && printable(sizingInWords(model, cheapest))]
      print(options, {
        table: () => [tableText(table, model), ...notes].filter(Boolean).join('\n\n'),
        json: () => ({ ...ranking, cheapest }),
        csv: (style) => tableCsv(table, style),
      })
      if (ranking.cutShort) printProblems('warning', [ROUGH_RANKING])
      if (cheapest?.cutShort) suggestMoreTime()
      if (cheapest?.reason) process.exitCode = EXIT.missed
    },
  }).option('--goal <condition...>', 'further goals')
  addVerdictOptions(command)
}
