import { Option, type Command } from 'commander'
import { extname } from 'node:path'
import { contentsOf } from '../../src-shared/report/contents.js'
import { REPORT_FORMATS, type ReportFormat } from '../../src-shared/report/formats.js'
import {
  addInputOptions,
  loadModel,
  refuseToOverwrite,
  semicolonOption,
  type ModelOptions,
} from './options.js'
import { finishWith, printProblems } from './output.js'
import { printWithAnyEngine } from './print.js'
import { shrinkageOption } from './staff.js'
import { isStandardStream, writeOutput } from './streams.js'
import { addVerdictOptions, verdictOptions, type VerdictFlags } from './verdicts.js'

interface ReportOptions extends ModelOptions, VerdictFlags {
  output: string
  format?: ReportFormat
  explain?: boolean
  semicolons?: boolean
  station?: string
  shrinkage?: number
}

/** In seconds: what laying out and printing take of the time limit. */
const WRITING_TIME: Record<ReportFormat, number> = { csv: 0, html: 0.5, pdf: 2 }

export function addReportCommand(program: Command): void {
  addInputOptions(
    addVerdictOptions(program.command('report'), 'simulate even what is exact, and judge the goals by that'),
  )
    .description('write a report as PDF, HTML or CSV')
    .argument('<file>', 'a Sojourn or JMT model, or a table')
    .requiredOption(
      '-o, --output <file>',
      'where to write it: a .pdf, .html or .csv file, or - with --format',
    )
    .addOption(
      new Option('-f, --format <format>', 'the format, where the name does not tell').choices(REPORT_FORMATS),
    )
    .option('--explain', 'add the working to a PDF or HTML report')
    .option('--station <id>', 'the queue to staff, in a model with a timeline and goals')
    .addOption(shrinkageOption())
    .addOption(semicolonOption())
    .addHelpText('after', '\nExample:\n  sojourn report shop.sojourn -o shop.pdf --set db.servers=4')
    .action(async (file: string, options: ReportOptions, command: Command) => {
      const { output } = options
      const format =
        options.format ??
        REPORT_FORMATS.find((each) => `.${each}` === extname(output).toLowerCase()) ??
        command.error(
          isStandardStream(output)
            ? 'error: give --format to write to standard output.'
            : `error: ${output} must end in .pdf, .html or .csv.`,
        )
      if (format === 'pdf' && isStandardStream(output) && process.stdout.isTTY)
        command.error('error: a terminal cannot show a PDF. Name a file, or pipe it.')
      await refuseToOverwrite(command, file, output)

      const model = await loadModel(file, options)
      if ((options.station ?? options.shrinkage) !== undefined && !(model.timeline && model.goals?.length))
        command.error('error: --station and --shrinkage need a model with a timeline and goals.')
      const { onProgress, timeLimit, ...settings } = verdictOptions(options)
      const contents = contentsOf(
        model,
        {
          explain: options.explain,
          station: options.station,
          shrinkage: options.shrinkage,
          ...settings,
          timeLimit: timeLimit && Math.max(timeLimit / 4, timeLimit - WRITING_TIME[format]),
          csvStyle: options.semicolons ? 'semicolon' : 'comma',
        },
        onProgress,
      )
      // Chart.js, the layout and the fonts are loaded only by the command that needs them.
      const { exportText } = await import('../../src-shared/report/export.js')
      const text = exportText(format, contents)
      await writeOutput(output, format === 'pdf' ? await printWithAnyEngine(text) : text)
      printProblems('warning', contents.plan.faults)
      finishWith(contents.timeline ?? contents.analysis.result)
    })
}
