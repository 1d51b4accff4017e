import { InvalidArgumentError, Option, type Command } from 'commander'
import { withPositions } from '../../src-shared/diagram/layout.js'
import { UTILIZATION_UNITS } from '../../src-shared/formats/table/utilizations.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { writeModel } from '../../src-shared/model/write.js'
import { tableCsv } from '../../src-shared/report/csv.js'
import { readingTable } from '../../src-shared/report/reading-table.js'
import { fromLoadTest, fromMonitoring, fromPeriod, USAGE, type EstimateOptions } from './estimate-kinds.js'
import { addFileOptions } from './files.js'
import { addFormatOptions, decimalOption, quantity, refuseToOverwrite } from './options.js'
import { print, printProblems, tableText } from './output.js'
import { isStandardStream, writeOutput } from './streams.js'

/** Gathers COLUMN=VALUE options. A heading may itself hold "=". */
const byColumn =
  <Value>(example: string, parse: (text: string) => Value, subject = 'column') =>
  (setting: string, earlier: [string, Value][] = []): [string, Value][] => {
    const parts = /^(.+)=([^=]+)$/.exec(setting)
    if (!parts) throw new InvalidArgumentError(`Write the ${subject}, "=" and the value, such as ${example}.`)
    return [...earlier, [parts[1].trim(), parse(parts[2].trim())]]
  }

/** Which kind of measurement the options describe. A load test may need none. */
function estimatorFor(files: string[], options: EstimateOptions, command: Command) {
  const { period, completions, arrivals, throughput = [], utilization, users, servers, shift } = options
  const refuse = (message: string) => command.error(`error: ${message}`)
  if (files.filter(isStandardStream).length > 1) refuse('standard input can be only one of the tables.')
  if (utilization) return throughput.length ? fromMonitoring : refuse(USAGE)
  const isPeriod = !!(period ?? completions ?? arrivals)
  if (isPeriod ? !(period && completions) : (servers ?? shift)) refuse(USAGE)
  if (files.length > 1) refuse('several tables are joined only with --throughput and --utilization.')
  if (throughput.length > 1) refuse(users ? 'a load test has one column of throughputs.' : USAGE)
  return isPeriod ? fromPeriod : fromLoadTest
}

export function addEstimateCommand(program: Command): void {
  const ofObservation = (flags: string, description: string, dimension: 'time' | 'count') =>
    new Option(flags, description)
      .argParser(quantity(dimension, ranges.positive))
      .conflicts(['throughput', 'utilization', 'users', 'shift'])
  addFileOptions(addFormatOptions(program.command('estimate')))
    .description('make a model from measurements or a load test')
    .argument('<file...>', 'a table of one period, monitoring exports to join on time, or a load test')
    .addOption(ofObservation('--period <time>', 'how long the system was observed', 'time'))
    .addOption(ofObservation('--completions <count>', 'the jobs that it completed', 'count'))
    .addOption(
      ofObservation('--arrivals <count>', 'the jobs that arrived, to check that flow balances', 'count'),
    )
    .option('--throughput <column...>', 'the columns with each class’s throughput')
    .option('--utilization <column...>', 'the columns with each station’s utilisation')
    .addOption(
      new Option('--users <column>', 'the column with a load test’s number of users').conflicts([
        'utilization',
        'servers',
        'shift',
      ]),
    )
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
    .option(
      '--shift <file=time>',
      'add to the times of one table, such as cpu.csv=-2h; may be repeated',
      byColumn(
        'cpu.csv=-2h',
        quantity('time', () => undefined),
        'file',
      ),
    )
    .option('-o, --output <file>', 'also write the model to a .sojourn file')
    .addOption(decimalOption())
    .addHelpText(
      'after',
      `\nUnits:\n  of a throughput   count (in each interval), total (running), /s, /min, /5min, /h\n  of a utilisation  ${Object.keys(UTILIZATION_UNITS).join(', ')}\n\nExamples:\n  sojourn estimate hour.csv --period 1h --completions 7200 -o shop.sojourn\n  sojourn estimate monitor.csv --throughput browse buy --utilization web db\n  sojourn estimate pods.csv --throughput hits --utilization cpu --unit hits=count --unit cpu=cores --servers cpu=8\n  sojourn estimate elb.csv ec2.csv --throughput elb.csv:value --utilization ec2.csv:value\n  sojourn estimate steps.csv --users Users --throughput TPS\n  sojourn estimate results.jtl`,
    )
    .action(async (files: string[], options: EstimateOptions, command: Command) => {
      const { period, output } = options
      const estimator = estimatorFor(files, options, command)
      if (output) for (const file of files) await refuseToOverwrite(command, file, output)
      const { found, read, warnings, heading, table, makeModel } = await estimator(files, options)
      const all = [...warnings, ...found.warnings]
      const isOnOneServer =
        !period && read.columns.some(({ role, servers }) => role === 'utilization' && !servers)
      const footing = isOnOneServer
        ? '\n\nA utilisation is of one server unless --servers COLUMN=N gives its cores.'
        : ''
      if (output) await writeOutput(output, writeModel(withPositions(makeModel())))
      if (!output || !isStandardStream(output))
        print(options, {
          table: () =>
            `${heading}${tableText(table, {})}\n\n${tableText(readingTable(read.columns), {})}${footing}`,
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
