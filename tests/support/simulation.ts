import { expect } from 'vitest'
import { simulate as simulateByTheClock } from '../../src-shared/index.js'

/** Without a time limit, so that a slow machine gives the same result. */
export const simulate = (model, options = {}) => simulateByTheClock(model, { timeLimit: 1e9, ...options })

/** A 95% interval misses one time in twenty, and these tests look at hundreds, so each is widened to miss almost never. */
const WIDENING = 2.5

export function expectWithin([low, high], estimate, truth, what, slack = 0) {
  const half = Math.max(high - estimate, estimate - low)
  expect(Math.abs(estimate - truth), `${what}: ${estimate} ± ${half}, not ${truth}`).toBeLessThanOrEqual(
    WIDENING * half + slack + 1e-7 * truth,
  )
}
