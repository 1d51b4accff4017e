import { Option, type Command } from 'commander'
import { extname } from 'node:path'
import { agreementOf } from '../../src-shared/estimation/traces/agreement.js'
import { fitQueue } from '../../src-shared/estimation/traces/fit-queue.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Model } from '../../src-shared/model/schema.js'
import { agreementTable, serviceTable } from '../../src-shared/report/trace-tables.js'
import { placedAfter } from '../../src-shared/diagram/arranging.js'
import { withPositions } from '../../src-shared/diagram/layout.js'
import { checkModel } from '../../src-shared/model/checks.js'
import { writeModel } from '../../src-shared/model/write.js'
import {
  addInputOptions,
  loadAsItIs,
  namedValues,
  quantity,
  refuseToOverwrite,
  withSettings,
  type ModelOptions,
} from './options.js'
import { printProblems, tableText } from './output.js'
import { isStandardStream, printableLines, writeOutput } from './streams.js'

const FORMATS = ['sojourn', 'jmva', 'jsimg', 'svg'] as const

interface ConvertOptions extends ModelOptions {
  format?: (typeof FORMATS)[number]
  servers?: Record<string, number>
  utilization?: Record<string, number>
}

function withServers(model: Model, { servers = {}, utilization = {} }: ConvertOptions): Model {
  return Object.entries(servers).reduce((before, [id, count]) => {
    const {
      model: after,
      rest,
      note,
    } = fitQueue(before, id, { servers: count, utilization: utilization[id] })
    console.error(printableLines(note))
    return rest ? placedAfter(after, rest, id) : after
  }, model)
}

export function addConvertCommand(program: Command): void {
  addInputOptions(program.command('convert'))
    .description('turn a model, a table or traces into another format')
    .usage('[options] <in...> <out>')
    .argument('<in>', 'a Sojourn or JMT model, a table, or any number of files and folders of traces')
    .argument('<out...>', 'a .sojourn, .jmva, .jsimg or .svg file, or - for standard output')
    .addOption(
      new Option(
        '-f, --format <format>',
        'the format, where the name does not tell; for -, sojourn unless given',
      ).choices(FORMATS),
    )
    .option('--draft', 'write the rest of a JMT model that has features which Sojourn lacks')
    .option(
      '--servers <service=count>',
      'make a traced service a queue, fitted to its measured time; may be repeated',
      namedValues('SERVICE=VALUE', quantity('count', ranges.serverCount)),
    )
    .option(
      '--utilization <service=share>',
      'how busy its servers were, if that is known; may be repeated',
      namedValues('SERVICE=VALUE', quantity('fraction', ranges.probability)),
    )
    .addHelpText(
      'after',
      '\nExamples:\n  sojourn convert old.jsimg shop.sojourn\n  sojourn convert stations.xlsx shop.sojourn --population 50 --think 5s\n  sojourn convert traces.json shop.sojourn --servers db=4',
    )
    .action(async (first: string, others: string[], options: ConvertOptions, command: Command) => {
      const [inputs, output] = [[first, ...others.slice(0, -1)], others[others.length - 1]]
      const lone = Object.keys(options.utilization ?? {}).find((id) => !options.servers?.[id])
      if (lone) command.error(`error: --utilization needs --servers for "${lone}" too.`)
      const format =
        options.format ??
        (isStandardStream(output) ? 'sojourn' : undefined) ??
        FORMATS.find((each) => `.${each}` === extname(output).toLowerCase()) ??
        command.error(`error: ${output} must end in .sojourn, .jmva, .jsimg or .svg.`)
      for (const input of inputs) await refuseToOverwrite(command, input, output)
      const loaded = await loadAsItIs(inputs, options, true)
      const fitted = withServers(loaded.model, options)
      if ('services' in loaded)
        for (const table of [serviceTable(loaded.services), agreementTable(agreementOf(fitted))])
          console.error(printableLines(`\n${tableText(table, {})}\n`))
      const model = withPositions(withSettings(fitted, options.set ?? {}))
      // An unfinished model is a valid file, but the user should know that it is one.
      const { text, warnings } =
        format === 'sojourn'
          ? { text: writeModel(model), warnings: checkModel(model).errors }
          : (await import('../../src-shared/report/convert.js')).CONVERTERS[format](model)
      await writeOutput(output, text)
      printProblems('warning', warnings)
    })
}
