// What the commands have in common: a model file, `--set` and `--format`.
import { InvalidArgumentError, Option } from 'commander'
import { setParameters } from '../../src-shared/model/parameters.js'
import { ModelError } from '../../src-shared/model/problems.js'
import { readModel } from '../../src-shared/model/read.js'
import type { Model } from '../../src-shared/model/schema.js'
import { readBytes } from '../files.js'

export interface ModelOptions {
  set?: Record<string, string>
}

export interface PrintOptions extends ModelOptions {
  format: 'table' | 'json' | 'csv'
}

export const formatOption = () =>
  new Option('-f, --format <format>', 'how to print the result')
    .choices(['table', 'json', 'csv'])
    .default('table')

export const setOption = () =>
  new Option(
    '--set <parameter=value>',
    'change a parameter first, such as cpu.service=60ms; may be repeated',
  ).argParser((setting, earlier?: Record<string, string>) => {
    const parts = /^([^=]+)=(.+)$/.exec(setting)
    if (!parts) throw new InvalidArgumentError('Write it as PARAMETER=VALUE, such as cpu.servers=2.')
    return { ...earlier, [parts[1].trim()]: parts[2] }
  })

export async function loadModel(path: string, { set = {} }: ModelOptions): Promise<Model> {
  const bytes = await readBytes(path)
  let model: Model
  try {
    model = readModel(bytes)
  } catch (error) {
    if (!(error instanceof ModelError)) throw error
    throw new ModelError(
      error.problems.map((problem) => ({ ...problem, message: `${path}: ${problem.message}` })),
    )
  }
  return setParameters(model, set)
}
