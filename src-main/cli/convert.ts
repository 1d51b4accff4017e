import { Option, type Command } from 'commander'
import { extname } from 'node:path'
import { withPositions } from '../../src-shared/diagram/layout.js'
import { checkModel } from '../../src-shared/model/checks.js'
import { writeModel } from '../../src-shared/model/write.js'
import { addInputOptions, loadModel, refuseToOverwrite, type ModelOptions } from './options.js'
import { printProblems } from './output.js'
import { isStandardStream, writeOutput } from './streams.js'

const FORMATS = ['sojourn', 'jmva', 'jsimg', 'svg'] as const

interface ConvertOptions extends ModelOptions {
  format?: (typeof FORMATS)[number]
}

export function addConvertCommand(program: Command): void {
  addInputOptions(program.command('convert'))
    .description('turn a model or a table into another format')
    .argument('<in>', 'a Sojourn or JMT model, or a table')
    .argument('<out>', 'a .sojourn, .jmva, .jsimg or .svg file, or - for standard output')
    .addOption(
      new Option(
        '-f, --format <format>',
        'the format, where the name does not tell; for -, sojourn unless given',
      ).choices(FORMATS),
    )
    .option('--draft', 'write the rest of a JMT model that has features which Sojourn lacks')
    .addHelpText(
      'after',
      '\nExamples:\n  sojourn convert old.jsimg shop.sojourn\n  sojourn convert stations.xlsx shop.sojourn --population 50 --think 5s',
    )
    .action(async (input: string, output: string, options: ConvertOptions, command: Command) => {
      const format =
        options.format ??
        (isStandardStream(output) ? 'sojourn' : undefined) ??
        FORMATS.find((each) => `.${each}` === extname(output).toLowerCase()) ??
        command.error(`error: ${output} must end in .sojourn, .jmva, .jsimg or .svg.`)
      await refuseToOverwrite(command, input, output)
      const model = withPositions(await loadModel(input, options, true))
      // An unfinished model is a valid file, but the user should know that it is one.
      const { text, warnings } =
        format === 'sojourn'
          ? { text: writeModel(model), warnings: checkModel(model).errors }
          : (await import('../../src-shared/report/convert.js')).CONVERTERS[format](model)
      await writeOutput(output, text)
      printProblems('warning', warnings)
    })
}
