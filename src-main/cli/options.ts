// What the commands have in common: a model file, `--set` and `--format`.
import { InvalidArgumentError, Option, type Command } from 'commander'
import { fstatSync } from 'node:fs'
import { stat } from 'node:fs/promises'
import { messageOf, ModelError } from '../../src-shared/base/problems.js'
import { parseCount, parseQuantity, readingOf, type Dimension } from '../../src-shared/base/units.js'
import { MODEL_KINDS, type FileChoices, type Kind } from '../../src-shared/formats/door/kinds.js'
import { readModelAs } from '../../src-shared/formats/door/models.js'
import type { OpenedFile } from '../../src-shared/formats/door/open.js'
import type { TracedModel } from '../../src-shared/estimation/traces/model.js'
import type { Load } from '../../src-shared/formats/table/model.js'
import { steadyStateNote } from '../../src-shared/model/clock.js'
import { checkTimeline } from '../../src-shared/model/timeline-checks.js'
import { steadyOf } from '../../src-shared/model/timeline.js'
import { findParameter } from '../../src-shared/model/edits/parameters.js'
import { setParameters } from '../../src-shared/model/edits/set-parameters.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Model } from '../../src-shared/model/schema.js'
import { parseCondition } from '../../src-shared/results/conditions.js'
import { addFileOptions, choicesOf, inInput, kindFor, misuse, openPath, type FileFlags } from './files.js'
import { printProblems } from './output.js'
import { isStandardStream } from './streams.js'
import { isFolder, readTraces } from './traces.js'

export const DECIMAL_MARKS = { point: '.', comma: ',' } as const

export interface ModelOptions extends Load, FileFlags {
  /** A table of arrivals, which the options on files are then about. */
  arrivals?: unknown
  draft?: boolean
  goal?: string[]
  suchThat?: string[]
  set?: Record<string, string>
  decimal?: keyof typeof DECIMAL_MARKS
}

export interface PrintOptions extends ModelOptions {
  format: 'table' | 'json' | 'csv'
  semicolons?: boolean
}

export const semicolonOption = () =>
  new Option('--semicolons', 'write CSV with semicolons and decimal commas')

export const addFormatOptions = (command: Command) =>
  command
    .addOption(
      new Option('-f, --format <format>', 'how to print the result')
        .choices(['table', 'json', 'csv'])
        .default('table'),
    )
    .addOption(semicolonOption())

export const decimalOption = () =>
  new Option('--decimal <mark>', 'the decimal mark of a table, where its cells do not tell').choices(
    Object.keys(DECIMAL_MARKS),
  )

/** Collects an option that is repeated as NAME=VALUE. `form` says how to write it. */
export const namedValues =
  <T>(form: string, read: (text: string) => T) =>
  (setting: string, earlier?: Record<string, T>) => {
    const parts = /^([^=]+)=(.+)$/.exec(setting)
    if (!parts) throw new InvalidArgumentError(`Write it as ${form}.`)
    return { ...earlier, [parts[1].trim()]: read(parts[2]) }
  }

const setOption = () =>
  new Option(
    '--set <parameter=value>',
    'change a parameter first, such as cpu.service=60ms; may be repeated',
  ).argParser(namedValues('PARAMETER=VALUE, such as cpu.servers=2', String))

export function sayReading(text: string, dimension: Dimension): void {
  const message = readingOf(text, dimension)
  if (message) printProblems('warning', [{ message }])
}

export function withSettings(model: Model, set: Record<string, string>): Model {
  const changed = setParameters(model, set)
  for (const [name, text] of Object.entries(set)) sayReading(text, findParameter(changed, name).dimension)
  return changed
}

function sayLimits(model: Model, { goal = [], suchThat = [] }: ModelOptions): void {
  for (const text of [...goal, ...suchThat])
    sayReading(text.replace(/^.*[<>=≤≥]/, ''), parseCondition(model, text).metric.dimension)
}

/** Reads an option's value, with its unit. */
export const quantity = (dimension: Dimension | 'count', range: ranges.Range) => (text: string) => {
  let value: number
  try {
    value = dimension === 'count' ? parseCount(text) : parseQuantity(text, dimension)
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error))
  }
  const fault = range(value)
  if (fault) throw new InvalidArgumentError(`It ${fault}.`)
  if (dimension !== 'count') sayReading(text, dimension)
  return value
}

export const addInputOptions = (command: Command) =>
  addFileOptions(command.addOption(setOption()).optionsGroup('For a table or traces:'))
    .addOption(
      new Option('--rate <rate>', 'the arrival rate of an open model')
        .argParser(quantity('rate', ranges.notNegative))
        .conflicts(['population', 'think']),
    )
    .addOption(
      new Option('--population <count>', 'the jobs of a closed model').argParser(
        quantity('count', ranges.population),
      ),
    )
    .addOption(
      new Option('--think <time>', 'their think time').argParser(quantity('time', ranges.notNegative)),
    )
    .addOption(decimalOption())
    .optionsGroup('Options:')

function loadFile(
  path: string,
  { kind, content, sheet }: Pick<OpenedFile, 'content'> & Pick<FileChoices, 'sheet'> & { kind: Kind },
  options: ModelOptions,
  mayBeUnfinished: boolean,
): Model {
  const { set = {}, rate, population, think, decimal, draft } = options
  const hasLoad = rate !== undefined || population !== undefined
  if (hasLoad && kind !== 'stations')
    throw misuse('--rate and --population are for tables and traces. Use --set to change a model.')
  const { model, warnings, unsupported } = readModelAs(kind, content, {
    name: isStandardStream(path) ? undefined : path,
    rate,
    population,
    think,
    sheet,
    decimal: decimal && DECIMAL_MARKS[decimal],
  })
  const lacks = unsupported.map((problem) => ({
    ...problem,
    message: `Sojourn cannot model ${problem.message}`,
  }))
  if (lacks.length && !draft)
    throw new ModelError(
      [...lacks, { message: '"sojourn convert --draft" writes the rest as a draft.' }],
      warnings,
    )
  const isLoadSet = Object.keys(set).some((name) => /\.(rate|population)$/.test(name))
  if (kind === 'stations' && !hasLoad && !mayBeUnfinished && !isLoadSet)
    throw new ModelError(
      'A table does not say how much work arrives. Give --rate, or --population and --think.',
      warnings,
    )
  printProblems('warning', [...warnings, ...lacks])
  return model
}

/** Any format that Sojourn reads, before `--set`. Several paths must be traces. `mayBeUnfinished` lets a table go without its load. */
export async function loadAsItIs(
  paths: string[],
  options: ModelOptions,
  mayBeUnfinished = false,
): Promise<TracedModel | { model: Model }> {
  const { rate, population, think, decimal } = options
  if (think !== undefined && population === undefined) throw misuse('--think needs --population.')
  const [path] = paths
  const choices = options.arrivals ? {} : choicesOf(options)
  const file = paths.length > 1 || (await isFolder(path)) ? undefined : await openPath(path, choices)
  const kind = file && (await inInput(path, () => kindFor(file, choices.as, MODEL_KINDS)))
  if (file && kind && kind !== 'traces')
    return {
      model: await inInput(path, () =>
        loadFile(path, { ...file, ...choices, kind }, options, mayBeUnfinished),
      ),
    }
  if (population !== undefined || decimal)
    throw misuse('--population and --decimal are for tables. Traces take --rate.')
  const traced = await readTraces(paths, rate, choices, file)
  printProblems('warning', [
    ...(rate === undefined ? [{ message: traced.rateNote }] : []),
    ...traced.warnings,
  ])
  return traced
}

export async function loadModel(path: string, options: ModelOptions): Promise<Model> {
  const model = withSettings((await loadAsItIs([path], options)).model, options.set ?? {})
  sayLimits(model, options)
  return model
}

/** Links and other spellings of one path count as the same file. */
export async function refuseToOverwrite(command: Command, input: string, output: string): Promise<void> {
  if (isStandardStream(output)) return
  const statOf = (path: string) => stat(path, { bigint: true }).catch(() => undefined)
  const from = isStandardStream(input) ? fstatSync(0, { bigint: true }) : await statOf(input)
  const to = await statOf(output)
  if (from && from.ino === to?.ino && from.dev === to.dev)
    command.error(`error: writing ${output} would overwrite the file that is read.`)
}

interface ModelCommand<Options> {
  name: string
  description: string
  /** The words after the command's name. Quotes must be double ones, the only kind that cmd.exe knows. */
  example: string
  /** Any other command is given a model's steady state, and says so. */
  followsTimeline?: boolean
  run(model: Model, options: Options): void | Promise<void>
}

/** @throws {ModelError} if its timeline has errors. */
function steadyStateOf(model: Model): Model {
  if (!model.timeline) return model
  const { errors, warnings } = checkTimeline(model)
  if (errors.length) throw new ModelError(errors)
  const note = steadyStateNote(model)
  printProblems(
    'warning',
    note ? [{ message: `${note} "sojourn timeline" follows it step by step.` }] : warnings,
  )
  return steadyOf(model)
}

/** A command that reads a model and prints something. Its own options are added to what this returns. */
export function modelCommand<Options extends PrintOptions>(
  program: Command,
  spec: ModelCommand<Options>,
): Command {
  return addInputOptions(addFormatOptions(program.command(spec.name)))
    .description(spec.description)
    .argument('<file>', 'a Sojourn or JMT model, a table, or traces')
    .addHelpText('after', `\nExample:\n  sojourn ${spec.name} ${spec.example}`)
    .action(async (file: string, options: Options) => {
      const model = await loadModel(file, options)
      await spec.run(spec.followsTimeline ? model : steadyStateOf(model), options)
    })
}
