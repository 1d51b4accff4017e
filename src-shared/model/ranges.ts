// What each number in a model may be. The checks, the inspector and `--set` all ask here.
import { LARGEST_QUANTITY, LIMITS, SMALLEST_QUANTITY } from './limits.js'

/** Says what is wrong with a value, as the end of a sentence, or nothing if it is fine. */
export type Range = (value: number) => string | undefined

export const notNegative: Range = (value) => {
  if (value < 0) return 'cannot be negative'
  if (!(value <= LARGEST_QUANTITY)) return `must be a number up to ${LARGEST_QUANTITY}`
  return value > 0 && value < SMALLEST_QUANTITY ? `cannot be between 0 and ${SMALLEST_QUANTITY}` : undefined
}

export const positive: Range = (value) => (value <= 0 ? 'must be above 0' : notNegative(value))

export const probability: Range = (value) =>
  value >= 0 && value <= 1 ? notNegative(value) : 'must be between 0 and 1 (100%)'

export function wholeNumber(least: number, limit: number): Range {
  return (value) => {
    if (value > limit) return `is past the limit of ${limit.toLocaleString('en-US')}`
    return Number.isInteger(value) && value >= least ? undefined : `must be a whole number, ${least} or more`
  }
}

export const serverCount = wholeNumber(1, LIMITS.servers)
export const staff = wholeNumber(0, LIMITS.servers)
export const capacity = wholeNumber(1, LIMITS.capacity)
export const population = wholeNumber(0, LIMITS.population)
export const waitingRoom = wholeNumber(0, LIMITS.capacity)
export const copies = wholeNumber(1, LIMITS.copies)
export const batchSize = wholeNumber(1, LIMITS.batch)
export const retries = wholeNumber(0, LIMITS.retries)
export const priority: Range = (value) => (Number.isSafeInteger(value) ? undefined : 'must be a whole number')

/** Sums of probabilities this close to 1 are normalised. */
export const SUM_TOLERANCE = 0.002
/** Sums this close to 1 differ from it only by rounding. */
export const ROUNDING = 1e-12

export const isNearOne = (sum: number) => Math.abs(sum - 1) <= SUM_TOLERANCE + ROUNDING
