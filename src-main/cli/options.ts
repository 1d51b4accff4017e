// What the commands have in common: a model file, `--set` and `--format`.
import { InvalidArgumentError, Option, type Command } from 'commander'
import { stat } from 'node:fs/promises'
import { setParameters } from '../../src-shared/model/parameters.js'
import { messageOf, ModelError } from '../../src-shared/model/problems.js'
import type { Range } from '../../src-shared/model/ranges.js'
import { readModel } from '../../src-shared/model/read.js'
import type { Model } from '../../src-shared/model/schema.js'
import { parseCount, parseQuantity, type Dimension } from '../../src-shared/model/units.js'
import { readBytes } from '../files.js'

export const DECIMAL_MARKS = { point: '.', comma: ',' } as const

export interface ModelOptions {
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

export const setOption = () =>
  new Option(
    '--set <parameter=value>',
    'change a parameter first, such as cpu.service=60ms; may be repeated',
  ).argParser((setting, earlier?: Record<string, string>) => {
    const parts = /^([^=]+)=(.+)$/.exec(setting)
    if (!parts) throw new InvalidArgumentError('Write it as PARAMETER=VALUE, such as cpu.servers=2.')
    return { ...earlier, [parts[1].trim()]: parts[2] }
  })

/** Reads an option's value, with its unit. */
export const quantity = (dimension: Dimension | 'count', range: Range) => (text: string) => {
  let value: number
  try {
    value = dimension === 'count' ? parseCount(text) : parseQuantity(text, dimension)
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error))
  }
  const fault = range(value)
  if (fault) throw new InvalidArgumentError(`It ${fault}.`)
  return value
}

/** Puts the file's name before whatever is wrong with it. */
export async function readWith<T>(path: string, read: (bytes: Uint8Array) => T): Promise<T> {
  const bytes = await readBytes(path)
  try {
    return read(bytes)
  } catch (error) {
    if (!(error instanceof ModelError)) throw error
    throw new ModelError(
      error.problems.map((problem) => ({ ...problem, message: `${path}: ${problem.message}` })),
      error.warnings,
    )
  }
}

export async function loadModel(path: string, { set = {} }: ModelOptions): Promise<Model> {
  return setParameters(await readWith(path, readModel), set)
}

/** Links and other spellings of one path count as the same file. */
export async function refuseToOverwrite(command: Command, input: string, output: string): Promise<void> {
  const [from, to] = await Promise.all(
    [input, output].map((path) => stat(path, { bigint: true }).catch(() => undefined)),
  )
  if (from && from.ino === to?.ino && from.dev === to.dev)
    command.error(`error: writing ${output} would overwrite the file that is read.`)
}

interface ModelCommand<Options> {
  name: string
  description: string
  /** The words after the command's name. */
  example: string
  run(model: Model, options: Options): void | Promise<void>
}

/** A command that reads a model and prints something. Its own options are added to what this returns. */
export function modelCommand<Options extends PrintOptions>(
  program: Command,
  spec: ModelCommand<Options>,
): Command {
  return addFormatOptions(program.command(spec.name))
    .description(spec.description)
    .argument('<file>', 'a model')
    .addOption(setOption())
    .addHelpText('after', `\nExample:\n  sojourn ${spec.name} ${spec.example}`)
    .action(async (file: string, options: Options) => spec.run(await loadModel(file, options), options))
}
