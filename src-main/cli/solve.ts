import { Option, type Command } from 'commander'
import { printable } from '../../src-shared/base/markup.js'
import { answerFor, requestFor } from '../../src-shared/evaluation/solve.js'
import { titleOf } from '../../src-shared/model/lookup.js'
import type { Model } from '../../src-shared/model/schema.js'
import { networkOf } from '../../src-shared/network/network.js'
import { resultCsv } from '../../src-shared/report/csv.js'
import {
  classTable,
  jobsTable,
  joinTable,
  MAIN_STATION_METRICS,
  regionTable,
  stationClassTable,
  stationTable,
  verdictOf,
  WAITING_METRICS,
} from '../../src-shared/report/tables.js'
import type { Result } from '../../src-shared/results/result.js'
import { METHOD_CHOICES, type SolveOptions } from '../../src-shared/solver/solution.js'
import { plainText } from '../../src-shared/working/notation.js'
import { workingOf, workingText, type Working } from '../../src-shared/working/working.js'
import { modelCommand, type PrintOptions } from './options.js'
import { finishWith, print, tableText } from './output.js'
import { printableLines } from './streams.js'

export function resultText(model: Model, result: Result): string {
  const heading = [
    titleOf(model),
    `${verdictOf(result)}: ${result.method}`,
    ...result.reasons.map(({ message }) => `  ${message}`),
  ]
  const waiting = stationTable(model, result, WAITING_METRICS)
  const tables = [
    classTable(model, result),
    stationTable(model, result, MAIN_STATION_METRICS),
    regionTable(model, result),
    joinTable(model, result),
    stationClassTable(model, result),
    {
      ...waiting,
      rows: result.status === 'solved' ? waiting.rows.map((row) => ({ ...row, tag: undefined })) : [],
    },
    jobsTable(model, result),
  ]
  return [
    heading.map(printable).join('\n'),
    ...tables.filter(({ rows }) => rows.length).map((table) => tableText(table, model)),
  ].join('\n\n')
}

const withText = ({ steps }: Working) =>
  steps.map((step) => ({
    ...step,
    lines: step.lines.map((line) => ({ ...line, text: plainText(line.tex) })),
  }))

export function addSolveCommand(program: Command): void {
  modelCommand<PrintOptions & SolveOptions & { explain?: boolean }>(program, {
    name: 'solve',
    description: 'solve a model and print the result',
    example: 'shop.sojourn --set shoppers.rate=3000/min --format json',
    // Its result carries the warning that it is a steady state.
    followsTimeline: true,
    run(given, options) {
      const network = networkOf(given)
      const { model } = network
      const outcome = answerFor(network, requestFor(options))
      const { result } = outcome
      const working = options.explain ? workingOf(network, outcome) : undefined
      print(options, {
        table: () =>
          [resultText(model, result), working && workingText(working)].filter(Boolean).join('\n\n'),
        json: () => ({ ...result, working: working && withText(working) }),
        csv: (style) => resultCsv(model, result, style),
      })
      // A table of figures has no place for it.
      if (working && options.format === 'csv') console.error(printableLines(workingText(working)))
      finishWith(result)
    },
  })
    .addOption(
      new Option('--method <method>', 'auto is exact while that is quick')
        .choices(METHOD_CHOICES)
        .default('auto'),
    )
    .option('--distributions', 'add the chance of n jobs at each station')
    .option('--explain', 'show the working')
}
