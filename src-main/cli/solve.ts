import type { Command } from 'commander'
import { printable } from '../../src-shared/formats/markup.js'
import { titleOf } from '../../src-shared/model/lookup.js'
import type { Model } from '../../src-shared/model/schema.js'
import { resultCsv } from '../../src-shared/report/csv.js'
import { classTable, MAIN_STATION_METRICS, stationTable, verdictOf } from '../../src-shared/report/tables.js'
import type { Result } from '../../src-shared/solver/result.js'
import { solve } from '../../src-shared/solver/solve.js'
import { formatOption, loadModel, setOption, type ModelOptions, type OutputFormat } from './options.js'
import { csvForPipe, finishWith, tableText } from './output.js'

function resultText(model: Model, result: Result): string {
  const heading = `${printable(titleOf(model))}\n${verdictOf(result)}: ${result.method}`
  const tables = [classTable(model, result), stationTable(model, result, MAIN_STATION_METRICS)]
  return `${[heading, ...tables.map((table) => tableText(table, model))].join('\n\n')}\n`
}

const PRINTERS: Record<OutputFormat, (model: Model, result: Result) => string> = {
  table: resultText,
  json: (_, result) => `${JSON.stringify(result, null, 2)}\n`,
  csv: (model, result) => csvForPipe(resultCsv(model, result)),
}

export function addSolveCommand(program: Command): void {
  program
    .command('solve')
    .description('solve a model and print the result')
    .argument('<file>', 'a .sojourn model')
    .addOption(formatOption())
    .addOption(setOption())
    .addHelpText(
      'after',
      '\nExample:\n  sojourn solve shop.sojourn --set shoppers.rate=3000/min --format json',
    )
    .action(async (file: string, options: ModelOptions & { format: OutputFormat }) => {
      const model = await loadModel(file, options)
      const result = solve(model)
      process.stdout.write(PRINTERS[options.format](model, result))
      finishWith(result)
    })
}
