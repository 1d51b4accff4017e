import { InvalidArgumentError, Option, type Command } from 'commander'
import { formatQuantity } from '../../src-shared/base/display.js'
import { withPositions } from '../../src-shared/diagram/layout.js'
import { estimate, modelFromEstimate } from '../../src-shared/estimation/observation.js'
import { fitDemands, modelFromFit } from '../../src-shared/estimation/regression.js'
import { readGrid, withGuesses } from '../../src-shared/formats/import.js'
import { hasColumns, readIntervals } from '../../src-shared/formats/table/intervals.js'
import { looksObserved, readObservedStations } from '../../src-shared/formats/table/measurements.js'
import { UTILIZATION_UNITS } from '../../src-shared/formats/table/utilizations.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { writeModel } from '../../src-shared/model/write.js'
import { tableCsv } from '../../src-shared/report/csv.js'
import { estimateTable, fitTable } from '../../src-shared/report/estimate-tables.js'
import { readingTable } from '../../src-shared/report/reading-table.js'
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
import { isStandardStream, writeOutput } from './streams.js'

interface EstimateOptions extends PrintOptions {
  period?: number
  completions?: number
  arrivals?: number
  throughput?: string[]
  utilization?: string[]
  unit?: [column: string, unit: string][]
  servers?: [column: string, count: number][]
  interval?: number
  output?: string
}

function observed(
  bytes: Uint8Array,
  { period = 0, completions = 0, arrivals, decimal, unit }: EstimateOptions,
) {
  const grid = readGrid(bytes, looksObserved)
  const { stations, columns, warnings } = withGuesses(grid.warnings, () =>
    readObservedStations(grid, decimal && DECIMAL_MARKS[decimal], unit),
  )
  const found = estimate({ period, completions, arrivals, stations })
  const heading = `System throughput X₀ = C₀/T = ${formatQuantity(found.throughput, 'rate')}\n\n`
  return {
    found,
    read: { columns },
    warnings,
    heading,
    table: estimateTable(found),
    model: modelFromEstimate(found),
  }
}

function fitted(bytes: Uint8Array, options: EstimateOptions) {
  const { throughput = [], utilization = [], unit: units, servers, decimal } = options
  const grid = readGrid(bytes, (sheet) => hasColumns(sheet, [...throughput, ...utilization]))
  const { warnings, columns, interval, ...intervals } = withGuesses(grid.warnings, () =>
    readIntervals(grid, {
      throughput,
      utilization,
      units,
      servers,
      interval: options.interval,
      decimal: decimal && DECIMAL_MARKS[decimal],
    }),
  )
  // Rows that were left out may be why too few remain.
  const found = withGuesses(warnings, () => fitDemands(intervals))
  return {
    found,
    read: { columns, interval },
    warnings,
    heading: '',
    table: fitTable(found),
    model: modelFromFit(found),
  }
}

/** Gathers COLUMN=VALUE options. A heading may itself hold "=". */
const byColumn =
  <Value>(example: string, parse: (text: string) => Value) =>
  (setting: string, earlier: [string, Value][] = []): [string, Value][] => {
    const parts = /^(.+)=([^=]+)$/.exec(setting)
    if (!parts) throw new InvalidArgumentError(`Write the column, "=" and the value, such as ${example}.`)
    return [...earlier, [parts[1].trim(), parse(parts[2].trim())]]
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
    .option(
      '--unit <column=unit>',
      'how to read a column; may be repeated',
      byColumn('requests=count', String),
    )
    .addOption(
      new Option('--interval <time>', 'the time that a row covers, in place of what its timestamps tell')
        .argParser(quantity('time', ranges.positive))
        .conflicts('period'),
    )
    .addOption(
      new Option('--servers <column=count>', 'the servers or cores behind a utilisation; may be repeated')
        .argParser(byColumn('cpu=8', quantity('count', ranges.serverCount)))
        .conflicts('period'),
    )
    .option('-o, --output <file>', 'also write the model to a .sojourn file')
    .addOption(decimalOption())
    .addHelpText(
      'after',
      `\nUnits:\n  of a throughput   count (in each interval), total (running), /s, /min, /5min, /h\n  of a utilisation  ${Object.keys(UTILIZATION_UNITS).join(', ')}\n\nExamples:\n  sojourn estimate hour.csv --period 1h --completions 7200 -o shop.sojourn\n  sojourn estimate monitor.csv --throughput browse buy --utilization web db\n  sojourn estimate pods.csv --throughput hits --utilization cpu --unit hits=count --unit cpu=cores --servers cpu=8`,
    )
    .action(async (file: string, options: EstimateOptions, command: Command) => {
      const { period, completions, throughput, utilization, output } = options
      if (!(period && completions) && !(throughput && utilization))
        command.error('error: give --period and --completions, or --throughput and --utilization.')
      if (output) await refuseToOverwrite(command, file, output)
      const { found, read, warnings, heading, table, model } = await readWith(file, (bytes) =>
        (period ? observed : fitted)(bytes, options),
      )
      const all = [...warnings, ...found.warnings]
      if (output) await writeOutput(output, writeModel(withPositions(model)))
      if (!output || !isStandardStream(output))
        print(options, {
          table: () => `${heading}${tableText(table, {})}\n\n${tableText(readingTable(read.columns), {})}`,
          json: () => ({ ...found, ...read, warnings: all }),
          csv: (style) => tableCsv(table, style),
        })
      printProblems('warning', all)
      if (!period && read.columns.some(({ basis }) => basis === 'guess'))
        console.error(
          'Settle a guess with --unit COLUMN=UNIT or --interval TIME. "sojourn estimate --help" lists the units.',
        )
    })
}
