import type { Command } from 'commander'
import { evaluateAll, scenarioResult, scenarioWarnings } from '../../src-shared/planning/scenarios.js'
import { tablesCsv } from '../../src-shared/report/csv.js'
import { differenceTable, scenarioFigures } from '../../src-shared/report/plan-tables.js'
import { modelCommand, type PrintOptions } from './options.js'
import { print, printProblems, tableText } from './output.js'
import { addVerdictOptions, verdictOptions, type VerdictFlags } from './verdicts.js'

export function addCompareCommand(program: Command): void {
  const command = modelCommand<PrintOptions & VerdictFlags>(program, {
    name: 'compare',
    description: 'solve a model’s scenarios beside its baseline',
    example: 'shop.sojourn --set jobs.rate=150',
    run(model, options) {
      const scenarios = evaluateAll(model, verdictOptions(options))
      print(options, {
        table: () => tableText(differenceTable(model, scenarios), model),
        json: () => ({ scenarios: scenarios.map((scenario) => scenarioResult(model, scenario)) }),
        csv: (style) => tablesCsv([['scenario', scenarioFigures(model, scenarios)]], undefined, style),
      })
      printProblems('warning', [
        ...scenarios[0].result.warnings,
        ...scenarioWarnings(model, scenarios),
        ...(scenarios.length > 1 ? [] : [{ message: 'The model has no scenarios.' }]),
      ])
    },
  })
  addVerdictOptions(command)
}
