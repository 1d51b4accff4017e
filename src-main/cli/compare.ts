import type { Command } from 'commander'
import { compare } from '../../src-shared/planning/scenarios.js'
import { tablesCsv } from '../../src-shared/report/csv.js'
import { differenceTable, scenarioFigures } from '../../src-shared/report/plan-tables.js'
import { modelCommand, type PrintOptions } from './options.js'
import { print, printProblems, tableText } from './output.js'

export function addCompareCommand(program: Command): void {
  modelCommand<PrintOptions>(program, {
    name: 'compare',
    description: 'solve a model’s scenarios beside its baseline',
    example: 'shop.sojourn --set jobs.rate=150',
    run(model, options) {
      const { scenarios } = compare(model)
      print(options, {
        table: () => tableText(differenceTable(model, scenarios), model),
        json: () => ({ scenarios }),
        csv: (style) => tablesCsv([['scenario', scenarioFigures(model, scenarios)]], undefined, style),
      })
      printProblems('warning', [
        ...scenarios[0].result.warnings,
        ...(scenarios.length > 1 ? [] : [{ message: 'The model has no scenarios.' }]),
      ])
    },
  })
}
