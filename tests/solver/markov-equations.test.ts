// The two ways to solve balance equations, on grids of independent birth-death chains, whose answer is a product.
import { expect, test } from 'vitest'
import { budgetFor } from '../../src-shared/solver/markov/budget.js'
import { bandOf, eliminate } from '../../src-shared/solver/markov/elimination.js'
import { iterateBalance } from '../../src-shared/solver/markov/iteration.js'
import { rowSums, transposed } from '../../src-shared/solver/markov/sparse.js'
import { expectClose } from '../support/numbers.js'

const SIDE = 20

/** The second chain runs `pace` times as fast as the first. */
function grid(ratios, pace) {
  const [starts, columns, values] = [[0], [], []]
  const weights = []
  for (let i = 0; i < SIDE ** 2; i++) {
    const [x, y] = [i % SIDE, Math.floor(i / SIDE)]
    const moves = [
      x < SIDE - 1 && [i + 1, ratios[0]],
      x > 0 && [i - 1, 1],
      y < SIDE - 1 && [i + SIDE, pace * ratios[1]],
      y > 0 && [i - SIDE, pace],
    ].filter(Boolean)
    columns.push(...moves.map(([to]) => to))
    values.push(...moves.map(([, rate]) => rate))
    starts.push(columns.length)
    weights.push(ratios[0] ** x * ratios[1] ** y)
  }
  const out = {
    size: SIDE ** 2,
    starts: Int32Array.from(starts),
    columns: Int32Array.from(columns),
    values: Float64Array.from(values),
  }
  return { into: transposed(out), leaving: rowSums(out), weights }
}

const expectInProportion = (actual, expected, tolerance) =>
  expected.forEach((weight, i) => expectClose(actual[i] / actual[0] / weight, 1, tolerance, `state ${i}`))

test.each([1, 1e-6, 1e-14])('elimination gets every probability, however small, at a pace of %d', (pace) => {
  const { into, weights } = grid([0.1, 3], pace)
  expectInProportion(eliminate(into, bandOf(into)), weights, 1e-12)
})

test.each([1, 1e-3])('so does iteration at a pace of %d', (pace) => {
  const { into, leaving, weights } = grid([0.3, 1.5], pace)
  expectInProportion(iterateBalance(into, leaving, budgetFor('quick')), weights, 1e-6)
})

test('iteration gives nothing where a small residual proves nothing', () => {
  const { into, leaving } = grid([0.3, 1.5], 1e-14)
  expect(iterateBalance(into, leaving, budgetFor('brief'))).toBeUndefined()
})

test('iteration gives nothing once its steps are spent', () => {
  const { into, leaving } = grid([0.3, 1.5], 1)
  expect(iterateBalance(into, leaving, { ...budgetFor('quick'), steps: 1000 })).toBeUndefined()
})
