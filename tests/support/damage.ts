import fc from 'fast-check'
import { expect } from 'vitest'
import { importModel, ModelError, readModel, solve, writeModel } from '../../src-shared/index.js'
import { insaneNumbers } from './numbers.js'

const SCRAPS = [
  '',
  '0',
  '-1',
  '1e999',
  'NaN',
  '"',
  '<',
  '&',
  '\n',
  ',',
  ';',
  '%',
  '\0',
  'constructor',
  '__proto__',
  'é',
]

/** The text with a few words replaced, lines dropped or doubled, or its end cut off. */
export function damaged(text) {
  const nth = (pattern, n, change) => (whole) => {
    const count = whole.match(pattern)?.length ?? 1
    let at = 0
    return whole.replace(pattern, (found) => (at++ === n % count ? change(found) : found))
  }
  const injury = fc.oneof(
    fc
      .tuple(fc.nat(), fc.constantFrom(...SCRAPS))
      .map(([n, scrap]) => nth(/(?<=="|>|[,;\n])[\w. -]+/g, n, () => scrap)),
    fc
      .tuple(fc.nat(), fc.constantFrom(0, 2))
      .map(([n, copies]) => nth(/.*\n/g, n, (row) => row.repeat(copies))),
    fc.nat().map((n) => (whole) => whole.slice(0, n % (whole.length + 1))),
  )
  return fc
    .array(injury, { minLength: 1, maxLength: 3 })
    .map((injuries) => injuries.reduce((whole, injure) => injure(whole), text))
}

export function expectReadOrRefused(input, name) {
  let model
  try {
    model = importModel(input, { name, rate: 0.1 }).model
  } catch (error) {
    if (!(error instanceof ModelError)) throw error
    return void expect(error.message).toMatch(/Line \d|[Rr]ow \d|Cell [A-Z]|table|workbook|archive/)
  }
  const saved = readModel(writeModel(model))
  try {
    expect(insaneNumbers(solve(saved))).toEqual([])
  } catch (error) {
    if (!(error instanceof ModelError)) throw error
  }
}
