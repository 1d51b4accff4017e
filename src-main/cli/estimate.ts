import { Option, type Command } from 'commander'
import { withPositions } from '../../src-shared/diagram/layout.js'
import { readGrid } from '../../src-shared/formats/import.js'
import type { Grid } from '../../src-shared/formats/table/grid.js'
import { readIntervals, readObservedStations } from '../../src-shared/formats/table/measurements.js'
import { formatQuantity } from '../../src-shared/model/display.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { writeModel } from '../../src-shared/model/write.js'
import { estimate, modelFromEstimate } from '../../src-shared/planning/observation.js'
import { fitDemands, modelFromFit } from '../../src-shared/planning/regression.js'
import { tableCsv } from '../../src-shared/report/csv.js'
import { estimateTable, fitTable } from '../../src-shared/report/plan-tables.js'
import { writeAtomically } from '../files.js'
import {
  addFormatOptions,
  DECIMAL_MARKS,
  decimalOption,
  quantity,
  readWith,
  refuseToOverwrite,
  type PrintOptions,
} from './options.js'
import { print, printProblems, tableText } from './output.js'

interface EstimateOptions extends PrintOptions {
  period?: number
  completions?: number
  arrivals?: number
  throughput?: string[]
  utilization?: string[]
  output?: string
}

function observed(grid: Grid, { period = 0, completions = 0, arrivals, decimal }: EstimateOptions) {
  const { stations, warnings } = readObservedStations(grid, decimal && DECIMAL_MARKS[decimal])
  const found = estimate({ period, completions, arrivals, stations })
  const heading = `System throughput X₀ = C₀/T = ${formatQuantity(found.throughput, 'rate')}\n\n`
  return { found, warnings, heading, table: estimateTable(found), model: modelFromEstimate(found) }
}

function fitted(grid: Grid, { throughput = [], utilization = [], decimal }: EstimateOptions) {
  const { warnings, ...intervals } = readIntervals(grid, {
    throughput,
    utilization,
    decimal: decimal && DECIMAL_MARKS[decimal],
  })
  const found = fitDemands(intervals)
  return { found, warnings, heading: '', table: fitTable(found), model: modelFromFit(found) }
}

export function addEstimateCommand(program: Command): void {
  const ofObservation = (flags: string, description: string, dimension: 'time' | 'count') =>
    new Option(flags, description)
      .argParser(quantity(dimension, ranges.positive))
      .conflicts(['throughput', 'utilization'])
  addFormatOptions(program.command('estimate'))
    .description('work out demands from measurements')
    .argument('<file>', 'a table with one row a station, or one row an interval')
    .addOption(ofObservation('--period <time>', 'how long the system was observed', 'time'))
    .addOption(ofObservation('--completions <count>', 'the jobs that it completed', 'count'))
    .addOption(
      ofObservation('--arrivals <count>', 'the jobs that arrived, to check that flow balances', 'count'),
    )
    .option('--throughput <column...>', 'the columns with each class’s throughput')
    .option('--utilization <column...>', 'the columns with each station’s utilisation')
    .option('-o, --output <file>', 'also write the model to a .sojourn file')
    .addOption(decimalOption())
    .addHelpText(
      'after',
      '\nExamples:\n  sojourn estimate hour.csv --period 1h --completions 7200 -o shop.sojourn\n  sojourn estimate monitor.csv --throughput browse buy --utilization web db',
    )
    .action(async (file: string, options: EstimateOptions, command: Command) => {
      const { period, completions, throughput, utilization, output } = options
      if (!(period && completions) && !(throughput && utilization))
        command.error('error: give --period and --completions, or --throughput and --utilization.')
      if (output) await refuseToOverwrite(command, file, output)
      const { found, warnings, heading, table, model } = await readWith(file, (bytes) =>
        (period ? observed : fitted)(readGrid(bytes), options),
      )
      const all = [...warnings, ...found.warnings]
      if (output) await writeAtomically(output, writeModel(withPositions(model)))
      print(options, {
        table: () => heading + tableText(table, {}),
        json: () => ({ ...found, warnings: all }),
        csv: (style) => tableCsv(table, style),
      })
      printProblems('warning', all)
      if (output) console.error(`Wrote ${output}`)
    })
}
