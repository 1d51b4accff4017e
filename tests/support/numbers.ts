import { expect } from 'vitest'

export function expectClose(actual, expected, tolerance = 1e-9, what = 'value') {
  expect(typeof actual, what).toBe('number')
  if (Math.abs(expected) < 1e-12 && Math.abs(actual) < 1e-12) return
  expect(Math.abs(actual / expected - 1), `${what} is ${actual}, not ${expected}`).toBeLessThanOrEqual(
    tolerance,
  )
}

/** Every value in `expected` must be in `actual`: numbers to 1e-9 relative, percentiles to 1e-6. */
export function expectTree(actual, expected, path = 'result') {
  if (typeof expected === 'number')
    expectClose(actual, expected, path.includes('percentiles') ? 1e-6 : 1e-9, path)
  else if (typeof expected !== 'object' || expected === null || Array.isArray(expected)) {
    expect(actual, path).toEqual(expected)
  } else for (const key of Object.keys(expected)) expectTree(actual?.[key], expected[key], `${path}.${key}`)
}

/** The paths of the numbers that are NaN, infinite or negative. */
export function insaneNumbers(tree, path = 'result') {
  if (typeof tree === 'number') return Number.isFinite(tree) && tree >= 0 ? [] : [`${path} = ${tree}`]
  if (typeof tree !== 'object' || tree === null) return []
  return Object.entries(tree).flatMap(([key, value]) => insaneNumbers(value, `${path}.${key}`))
}

export const sum = (values) => values.reduce((total, value) => total + value, 0)

/** A seeded generator of numbers in [0, 1). */
export function seeded(seed) {
  let state = seed
  return () => (state = (state * 48271) % 2147483647) / 2147483647
}
