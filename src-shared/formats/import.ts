// Every file that can become a model comes in here. What it is, is told by its content rather than its name.
import { ModelError, orFault, type Problem } from '../base/problems.js'
import { shortList } from '../base/suggestions.js'
import { checkFileSize, decodeLeniently } from '../model/decode.js'
import { readModel } from '../model/read.js'
import { writeModel } from '../model/write.js'
import type { Imported } from './imported.js'
import { readJmva } from './jmt/read-jmva.js'
import { readJsim } from './jmt/read-jsim.js'
import { readDelimited, type Grid } from './table/grid.js'
import { modelFromTable, type Load } from './table/model.js'
import type { DecimalMark } from './table/numbers.js'
import { guessReading, kindOf } from './table/reading.js'
import { readXlsx } from './table/xlsx.js'
import { isTraces } from './traces/detect.js'
import { TraceReader } from './traces/reader.js'
import { parseXml } from './xml.js'

export interface ImportOptions extends Load {
  /** The file's name, which becomes that of a model without one. */
  name?: string
  /** For a table whose cells do not tell. */
  decimal?: DecimalMark
}

type Input = string | Uint8Array

const startsWith = (input: Input, ...signature: number[]) =>
  typeof input !== 'string' && signature.every((byte, at) => input[at] === byte)
const headOf = (input: Input) =>
  (typeof input === 'string' ? input.slice(0, 400) : String.fromCharCode(...input.subarray(0, 800)))
    .replace(/^[\uFEFF\xEF\xBB\xBF\xFE\xFF]+|\0/g, '')
    .trimStart()

export function formatOf(input: Input, name = ''): 'sojourn' | 'jmt' | 'table' | 'traces' {
  if (isTraces(input, name)) return 'traces'
  const head = headOf(input)
  if (/^<[?!a-z]/i.test(head)) return 'jmt'
  if (head.startsWith('{') || /\.(sojourn|json)$/i.test(name)) return 'sojourn'
  return /\.(jmva|jsim[gw]?)$/i.test(name) ? 'jmt' : 'table'
}

export const holdsModel = (grid: Grid) => !orFault(() => kindOf(guessReading(grid))).fault

/** A sheet that the user chose needs no warning that the others were not read. */
function sheetNamed(workbook: Uint8Array, name: string): Grid {
  const names: string[] = []
  for (const grid of readXlsx(workbook)) {
    if (grid.sheet?.toLowerCase() === name.trim().toLowerCase()) return { ...grid, warnings: [] }
    names.push(`"${grid.sheet}"`)
  }
  throw new ModelError(
    `The workbook has no sheet "${name}" with anything in it. It has ${shortList(names, 12)}.`,
  )
}

export const isWorkbook = (input: Input) => startsWith(input, 0x50, 0x4b, 3, 4)

/** Of a workbook: the `sheet` that is named, or else the first that `fits`, or else the one with the most numbers. */
export function readGrid(input: Input, fits: (grid: Grid) => boolean = holdsModel, sheet?: string): Grid {
  checkFileSize(input.length)
  if (startsWith(input, 0xd0, 0xcf, 0x11, 0xe0))
    throw new ModelError('This is an old .xls workbook, or one with a password. Save it as .xlsx or .csv.')
  if (typeof input === 'string' || !isWorkbook(input)) {
    if (sheet !== undefined) throw new ModelError('A sheet is named, but this is no workbook.')
    return readDelimited(input)
  }
  if (sheet !== undefined) return sheetNamed(input, sheet)
  let best: { grid: Grid; numbers: number } | undefined
  for (const grid of readXlsx(input)) {
    if (fits(grid)) return grid
    const numbers = grid.rows.flatMap(({ cells }) => cells).filter((cell) => typeof cell === 'number').length
    if (!best || numbers > best.numbers) best = { grid, numbers }
  }
  if (!best) throw new ModelError('The workbook is empty.')
  return best.grid
}

/** A guess at a file's encoding or sheet may be the true cause of a fault, so it is told with it. */
export function withGuesses<T>(guesses: Problem[], read: () => T): T {
  try {
    return read()
  } catch (error) {
    if (!(error instanceof ModelError) || !guesses.length) throw error
    throw new ModelError([...error.problems, ...guesses], error.warnings)
  }
}

export const stemOf = (name: string | undefined) =>
  name?.replace(/^.*[\\/]|\.[^./\\]*(\.gz)?$/g, '') || undefined

function readJmt(input: Input, title: string | undefined): Imported {
  const { text, warnings } = decodeLeniently(
    input,
    /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(headOf(input))?.[1],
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

/**
 * Reads a Sojourn or JMT model, traces, or a table as CSV, TSV or `.xlsx`. Look at `unsupported` before trusting the model.
 * @throws {ModelError} naming the place and the cause.
 */
export function importModel(input: Input, { name, decimal, ...load }: ImportOptions = {}): Imported {
  const format = formatOf(input, name)
  if (format === 'jmt') return readJmt(input, stemOf(name))
  if (format === 'traces') return readTraces(input, stemOf(name), load)
  if (format === 'sojourn') {
    const { text, warnings } = decodeLeniently(input)
    return { model: withGuesses(warnings, () => readModel(text)), warnings, unsupported: [] }
  }
  const grid = readGrid(input)
  const { model, ...notes } = withGuesses(grid.warnings, () =>
    modelFromTable(grid, { ...guessReading(grid), decimal }, load),
  )
  return { model: (model.name ?? !name) ? model : { ...model, name: stemOf(name) }, ...notes }
}
