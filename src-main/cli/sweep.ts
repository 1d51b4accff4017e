import { InvalidArgumentError, type Command } from 'commander'
import { once } from 'node:events'
import { writeCsv } from '../../src-shared/formats/csv.js'
import { findParameter } from '../../src-shared/model/edits/parameters.js'
import { sweepSchema, type Model, type Sweep } from '../../src-shared/model/schema.js'
import {
  leftOutWarnings,
  sweepPoints,
  sweepSeries,
  sweepValues,
  type SweepEffort,
} from '../../src-shared/planning/sweep.js'
import { sweepCsvRows, sweepTable } from '../../src-shared/report/plan-tables.js'
import { findMetric } from '../../src-shared/results/metric-refs.js'
import { modelCommand, sayReading, type PrintOptions } from './options.js'
import { print, printProblems, tableText } from './output.js'
import { writeStandardOutput } from './streams.js'
import { addVerdictOptions, verdictOptions, type VerdictFlags } from './verdicts.js'

function parseRange(text: string): Sweep {
  const [, parameter, range = ''] = /^([^=]+)=(.+)$/.exec(text) ?? []
  const [from, to, step, ...rest] = range.split(range.includes('..') ? '..' : ':')
  if (!from || !to || step === '' || rest.length)
    throw new InvalidArgumentError(
      'Write it as PARAMETER=FROM:TO:STEP, such as jobs.rate=1:10:0.5. Times with colons go between dots: 1:30..5:00..0:30.',
    )
  return { parameter: parameter.trim(), from, to, step }
}

/** In seconds, for a brief simulation that need only find a fault. */
const END_CHECK = 0.1

/** One point at a time, since a long sweep's JSON is larger than a string can be. */
async function printJson(model: Model, sweep: Sweep, effort: SweepEffort): Promise<void> {
  const parameter = findParameter(model, sweep.parameter)
  const values = sweepValues(parameter, sweep)
  for (const metric of sweep.metrics ?? []) findMetric(model, metric)
  // A value that makes the model invalid lies at an end, and must be found before anything is printed.
  for (const end of [values[0], values[values.length - 1]])
    sweepPoints(model, { parameter: parameter.name, from: end, to: end, timeLimit: END_CHECK }).next()
  let solved = 0
  let before = `{"parameter":${JSON.stringify(parameter.name)},"points":[\n`
  for (const point of sweepPoints(model, { ...sweep, ...effort, percentiles: true })) {
    if (!writeStandardOutput(before + JSON.stringify(point))) await once(process.stdout, 'drain')
    before = ',\n'
    solved++
  }
  writeStandardOutput('\n]}\n')
  printProblems('warning', leftOutWarnings(model, sweep, solved))
}

export function addSweepCommand(program: Command): void {
  const command: Command = modelCommand<PrintOptions & VerdictFlags & { vary?: Sweep; metric?: string[] }>(
    program,
    {
      name: 'sweep',
      description: 'solve a model over a range of one parameter',
      example: 'shop.sojourn --vary jobs.rate=10:130:10 --metric jobs.responseTime db.utilization',
      async run(model, options) {
        const given =
          options.vary ??
          sweepSchema.safeParse(model.sweeps?.at(0)).data ??
          command.error('error: give --vary PARAMETER=FROM:TO:STEP, or save a sweep in the model.')
        const sweep = { ...given, metrics: options.metric ?? given.metrics }
        sayReading(String(options.vary?.to), findParameter(model, sweep.parameter).dimension)
        if (options.format === 'json') return printJson(model, sweep, verdictOptions(options))
        const series = sweepSeries(model, sweep, verdictOptions(options))
        print(options, {
          table: () => tableText(sweepTable(series, model), model),
          json: () => series,
          csv: (style) => writeCsv(sweepCsvRows(series, model), style),
        })
        printProblems('warning', series.warnings)
      },
    },
  )
    .option(
      '--vary <parameter=from:to:step>',
      'what to vary; by default, as in the first sweep saved in the model',
      parseRange,
    )
    .option('--metric <metric...>', 'the columns of a table or CSV, such as db.utilization')
  addVerdictOptions(command, 'simulate every point')
}
