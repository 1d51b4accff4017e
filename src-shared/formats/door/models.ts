// Every file that can become a model is read here.
import { ModelError } from '../../base/problems.js'
import { decodeLeniently } from '../../model/decode.js'
import { readModel } from '../../model/read.js'
import { writeModel } from '../../model/write.js'
import { readGrid, stemOf, withGuesses } from '../table/read-grid.js'
import type { Imported } from '../imported.js'
import { readJmva } from '../jmt/read-jmva.js'
import { readJsim } from '../jmt/read-jsim.js'
import { modelFromTable, type Load } from '../table/model.js'
import type { DecimalMark } from '../table/numbers.js'
import { guessReading } from '../table/reading.js'
import { TraceReader } from '../traces/reader.js'
import { parseXml } from '../xml.js'
import { latin1 } from './foreign.js'
import { MODEL_KINDS, type FileChoices, type Kind } from './kinds.js'
import { kindAmong, openWhole } from './open.js'

export interface ImportOptions extends Load, FileChoices {
  /** The file's name, which becomes that of a model without one. */
  name?: string
  /** For a table whose cells do not tell. */
  decimal?: DecimalMark
}

type Input = string | Uint8Array

function readJmt(input: Input, title: string | undefined): Imported {
  const { text, warnings } = decodeLeniently(
    input,
    typeof input === 'string' ? undefined : /<\?xml[^>]*encoding=["']([\w-]+)/.exec(latin1(input))?.[1],
  )
  const root = parseXml(text)
  if (!['model', 'archive', 'sim'].includes(root.tag)) throw root.fault('does not start a JMT model.')
  const { model, ...notes } = (root.tag === 'model' ? readJmva : readJsim)(root, title)
  const lacks = notes.unsupported.map(({ message }) => message)
  const draft = lacks.length
    ? {
        ...model,
        name: `${title ?? 'Untitled'} (draft)`,
        notes: ['This draft is not the original model. It lacks:', ...lacks, model.notes ?? '']
          .join('\n')
          .trim(),
      }
    : model
  // Going through the one door holds an import to the same limits as any file.
  return {
    model: readModel(writeModel(draft)),
    warnings: [...warnings, ...notes.warnings],
    unsupported: notes.unsupported,
  }
}

function readTraces(input: Input, name: string | undefined, { rate, population }: Load): Imported {
  if (population !== undefined)
    throw new ModelError('Traces make an open model, which has a rate and no population.')
  const reader = new TraceReader()
  reader.read(input)
  const { model, warnings, rateNote } = reader.finish({ name, rate })
  return {
    model,
    warnings: rate === undefined ? [{ message: rateNote }, ...warnings] : warnings,
    unsupported: [],
  }
}

/** `kind` is one of `MODEL_KINDS`, and `input` is unzipped. */
export function readModelAs(kind: Kind, input: Input, options: ImportOptions): Imported {
  const { name, decimal, sheet, rate, population, think } = options
  const load = { rate, population, think }
  if (kind === 'jmt') return readJmt(input, stemOf(name))
  if (kind === 'traces') return readTraces(input, stemOf(name), load)
  if (kind === 'model') {
    const { text, warnings } = decodeLeniently(input)
    return { model: withGuesses(warnings, () => readModel(text)), warnings, unsupported: [] }
  }
  const grid = readGrid(input, undefined, sheet)
  const { model, ...notes } = withGuesses(grid.warnings, () =>
    modelFromTable(grid, { ...guessReading(grid), decimal }, load),
  )
  return { model: (model.name ?? !name) ? model : { ...model, name: stemOf(name) }, ...notes }
}

/**
 * Reads a Sojourn or JMT model, traces, or a table as CSV, TSV or `.xlsx`, gzipped or not. Look at `unsupported` before
 * trusting the model.
 * @throws {ModelError} naming the place and the cause.
 */
export function importModel(input: Input, options: ImportOptions = {}): Imported {
  const { as, name = '' } = options
  if (as && !MODEL_KINDS.includes(as))
    throw new ModelError(`A model can be read only as ${MODEL_KINDS.join(', ')}.`)
  const { content, identity } = openWhole(input, name, options)
  return readModelAs(as ?? kindAmong(identity, MODEL_KINDS), content, options)
}
