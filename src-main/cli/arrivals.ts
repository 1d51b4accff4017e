// `--arrivals`: a table takes the place of a source's rates.
import { CommanderError, Option, type Command } from 'commander'
import { printable } from '../../src-shared/base/markup.js'
import { ModelError } from '../../src-shared/base/problems.js'
import { readGrid } from '../../src-shared/formats/table/read-grid.js'
import { GapError, holdsSchedule, readSchedule } from '../../src-shared/formats/table/schedule.js'
import { misfitsOf, updateTimeline, withNewSchedule } from '../../src-shared/model/edits/timeline.js'
import { batchMoments, quoted } from '../../src-shared/model/lookup.js'
import { positive } from '../../src-shared/model/ranges.js'
import type { Model, SourceNode } from '../../src-shared/model/schema.js'
import { choicesOf, inInput, kindFor, openPath } from './files.js'
import { DECIMAL_MARKS, quantity, type ModelOptions } from './options.js'
import { EXIT, printProblems } from './output.js'
import { inputName } from './streams.js'

export interface ArrivalOptions extends ModelOptions {
  arrivals?: string
  source?: string
  column?: string
  unit?: string
  step?: number
  fillGaps?: boolean
  repeats?: boolean
}

export const addArrivalOptions = (command: Command) =>
  command
    .option('--repeats', 'let the timeline begin with what its own end leaves')
    .optionsGroup('For arrivals by interval:')
    .option('--arrivals <table>', 'a CSV or Excel file with a column of times and one of arrivals')
    .option('--source <id>', 'the source that they are for, if there are several')
    .option('--column <heading>', 'the column of arrivals if there are several, or one queue of a report')
    .addOption(
      new Option('--unit <unit>', 'what the numbers are, where the heading does not tell').choices([
        'count',
        '/s',
        '/min',
        '/h',
        '/d',
      ]),
    )
    .addOption(
      new Option('--step <time>', 'the length of a step, if the table has no times').argParser(
        quantity('time', positive),
      ),
    )
    .option('--fill-gaps', 'take intervals that are missing as 0')
    .optionsGroup('Options:')

function sourceFor(model: Model, id: string | undefined): SourceNode {
  const sources = model.nodes.filter((node) => node.kind === 'source')
  const chosen = sources.filter((node) => id === undefined || node.id === id)
  if (chosen.length === 1) return chosen[0]
  if (!sources.length) throw new ModelError('The model has no source, so it cannot take arrivals.')
  throw new ModelError(
    `Say which source the arrivals are for, with --source: ${sources.map((node) => node.id).join(', ')}.`,
  )
}

async function withTable(model: Model, path: string, options: ArrivalOptions): Promise<Model> {
  const { column, unit, step, fillGaps, decimal } = options
  const source = sourceFor(model, options.source)
  const { as, sheet, encoding } = choicesOf(options)
  const file = await openPath(path, { as, sheet, encoding })
  const schedule = await inInput(path, () => {
    kindFor(file, as, ['arrivals'], true)
    try {
      const choices = { column, unit, step, fillGaps, decimal: decimal && DECIMAL_MARKS[decimal] }
      return readSchedule(readGrid(file.content, holdsSchedule, sheet), { kind: 'arrivals', ...choices })
    } catch (error) {
      throw error instanceof GapError
        ? new ModelError(`${error.message} Mend it, or give --fill-gaps to take 0.`)
        : error
    }
  })
  const dropped = misfitsOf(model, source, schedule).map((node) => ({
    message: `The schedule of ${quoted(node)} is for other steps than the table's, so it keeps its value of the busiest step throughout.`,
  }))
  const batches =
    batchMoments(source)[0] > 1
      ? [{ message: `Each arrival in the table is a batch of ${quoted(source)}.` }]
      : []
  console.error(printable(`${inputName(path)}: ${schedule.summary}`))
  printProblems('warning', [...schedule.warnings, ...dropped, ...batches])
  return withNewSchedule(model, source, schedule)
}

export async function withArrivals(model: Model, options: ArrivalOptions): Promise<Model> {
  const { arrivals, repeats } = options
  const idle = (['source', 'column', 'unit', 'step', 'fillGaps'] as const).find(
    (key) => options[key] !== undefined,
  )
  if (!arrivals && idle)
    throw new CommanderError(EXIT.usage, 'usage', `error: --${idle.replace('G', '-g')} needs --arrivals.`)
  if (arrivals && Object.keys(options.set ?? {}).some((name) => name.endsWith('.rate')))
    throw new CommanderError(
      EXIT.usage,
      'usage',
      'error: --arrivals gives the rates, so it cannot go with --set of a rate.',
    )
  const timed = arrivals ? await withTable(model, arrivals, options) : model
  if (repeats && !timed.timeline) throw new ModelError('The model has no timeline that could repeat.')
  return repeats ? updateTimeline(timed, { repeats }) : timed
}
