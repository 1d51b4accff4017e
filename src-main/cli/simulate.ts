import type { Command } from 'commander'
import { printable } from '../../src-shared/base/markup.js'
import { solveIfPossible } from '../../src-shared/evaluation/solve.js'
import { titleOf } from '../../src-shared/model/lookup.js'
import { resultParts, tablesCsv } from '../../src-shared/report/csv.js'
import { comparisonTable, runInWords, simulationFigures } from '../../src-shared/report/simulation-tables.js'
import { stationTable } from '../../src-shared/report/tables.js'
import { modelCommand, type PrintOptions } from './options.js'
import { finishWith, print, tableText } from './output.js'
import { addSimulationOptions, simulateOnThreads, type SimulationFlags } from './simulation-pool.js'

export function addSimulateCommand(program: Command): void {
  const command = modelCommand<PrintOptions & SimulationFlags>(program, {
    name: 'simulate',
    description: 'simulate a model, with 95% confidence intervals',
    example: 'shop.sojourn --precision 1% --time-limit 2min',
    async run(model, options) {
      const result = await simulateOnThreads(model, options)
      const table = () =>
        result.status === 'solved'
          ? comparisonTable(model, result, solveIfPossible(model))
          : stationTable(model, result, ['demand', 'utilization'])
      print(options, {
        table: () =>
          `${printable(titleOf(model))}\n${runInWords(model, result)}\n\n${tableText(table(), model)}`,
        json: () => result,
        csv: (style) =>
          tablesCsv(
            [
              ...resultParts(model, result),
              ['simulation', simulationFigures(model, result, solveIfPossible(model))],
            ],
            'Simulated',
            style,
          ),
      })
      finishWith(result)
    },
  })
  addSimulationOptions(command)
}
