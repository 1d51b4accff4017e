// The cells of a file, whether it is delimited text or a workbook.
import { ModelError, orFault, type Problem } from '../../base/problems.js'
import { shortList } from '../../base/suggestions.js'
import { checkFileSize } from '../../model/decode.js'
import { readDelimited, type Grid } from './grid.js'
import { guessReading, kindOf } from './reading.js'
import { readXlsx } from './xlsx.js'

type Input = string | Uint8Array

const startsWith = (input: Input, ...signature: number[]) =>
  typeof input !== 'string' && signature.every((byte, at) => input[at] === byte)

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
