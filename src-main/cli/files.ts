// The files that a command reads. Each is asked what it is, unless `--as` says.
import { CommanderError, Option, type Command } from 'commander'
import { ModelError, problemsAt } from '../../src-shared/base/problems.js'
import { KINDS, type FileChoices, type Kind } from '../../src-shared/formats/door/kinds.js'
import { kindAmong, openFile, type OpenedFile } from '../../src-shared/formats/door/open.js'
import { EXIT, progressLine } from './output.js'
import { inputName, openInput } from './streams.js'

export interface FileFlags extends Omit<FileChoices, 'sheet'> {
  sheet?: string[]
}

export const misuse = (message: string) => new CommanderError(EXIT.usage, 'usage', `error: ${message}`)

export const addFileOptions = (command: Command) =>
  command
    .addOption(
      new Option('--as <kind>', 'what the file is, in place of the guess').choices(Object.keys(KINDS)),
    )
    .option('--sheet <name>', 'the sheet of a workbook', (name, earlier?: string[]) => [
      ...(earlier ?? []),
      name,
    ])
    .option('--encoding <name>', 'that of a text file, such as windows-1251, in place of the guess')

export function choicesOf({ as, sheet = [], encoding }: FileFlags): FileChoices {
  if (sheet.length > 1) throw misuse('only monitoring exports can be read from several sheets.')
  return { as, sheet: sheet.at(0), encoding }
}

const COMMANDS: Record<Kind, string> = {
  model: '"sojourn solve"',
  jmt: '"sojourn solve"',
  traces: '"sojourn convert"',
  stations: '"sojourn solve"',
  arrivals: '"sojourn timeline MODEL --arrivals"',
  observation: '"sojourn estimate"',
  monitoring: '"sojourn estimate"',
  'load-test': '"sojourn estimate"',
}

/** Puts the file's name before whatever is wrong with it. */
export async function inInput<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    if (!(error instanceof ModelError) || error.message.startsWith('Cannot read')) throw error
    throw new ModelError(problemsAt(inputName(path), error), error.warnings)
  }
}

export async function openPath(path: string, choices: FileChoices): Promise<OpenedFile> {
  const input = await openInput(path)
  return inInput(path, () => openFile({ name: inputName(path), ...input }, choices))
}

/** Shows how much of `size` bytes has passed through. */
export function progressOver(size: number) {
  const show = progressLine()
  let done = 0
  return async function* (chunks: AsyncIterable<Uint8Array>) {
    for await (const chunk of chunks) {
      done += chunk.length
      if (done <= size) show(done / size)
      yield chunk
    }
  }
}

/**
 * Which of the `wanted` kinds to read a file as. `isTold` if the command's options say what its columns are, so that any
 * table will do.
 */
export function kindFor(
  { identity }: OpenedFile,
  as: Kind | undefined,
  wanted: Kind[],
  isTold = false,
): Kind {
  if (as && !wanted.includes(as)) throw misuse(`here --as can only be ${wanted.join(', ')}.`)
  if (as) return as
  if (isTold && identity.form === 'table') return wanted[0]
  const override = identity.form === 'table' ? ', or say what it is with --as' : ''
  return kindAmong(identity, wanted, (kind) => `Read it with ${COMMANDS[kind]}${override}.`)
}
