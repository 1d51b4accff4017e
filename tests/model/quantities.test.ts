import fc from 'fast-check'
import { expect, test } from 'vitest'
import { formatForEditing, formatQuantity } from '../../src-shared/model/display.js'
import { parseCount, parseQuantity } from '../../src-shared/model/units.js'
import { expectClose } from '../support/numbers.js'

test.each([
  ['80 ms', 'time', 0.08],
  ['1.5min', 'time', 90],
  [' 2 Hours ', 'time', 7200],
  ['0,25 s', 'time', 0.25],
  ['3µs', 'time', 3e-6],
  ['1e-3', 'time', 0.001],
  ['30/min', 'rate', 0.5],
  ['7200 per hour', 'rate', 2],
  ['1,080,000/h', 'rate', 300],
  ['5 req/s', 'rate', 5],
  ['7%', 'fraction', 0.07],
])('%s is read as a %s', (text, dimension, value) => expect(parseQuantity(text, dimension)).toBe(value))

test.each([
  ['', 'time', /not a time/],
  ['30/min', 'time', /not a time/],
  ['80 ms', 'rate', /not a rate/],
  ['5 m', 'time', /not a time/],
  ['1 constructor', 'time', /not a time/],
  ['1,500 ms', 'time', /could mean 1500 or 1.5/],
  ['1e999', 'number', /not a number/],
])('"%s" is refused as a %s', (text, dimension, message) => {
  expect(() => parseQuantity(text, dimension)).toThrow(message)
})

test('a count may group its thousands', () => {
  expect(parseCount('1,000')).toBe(1000)
  expect(() => parseCount('2.5')).toThrow('whole number')
})

test.each([
  [4.25, 'time', '4.25 s'],
  [0.39999999, 'time', '400 ms'],
  [0.99999, 'time', '1 s'],
  [300, 'time', '5 min'],
  [0.05, 'rate', '3/min'],
  [123456.7, 'rate', '123,457/s'],
  [0.80000001, 'fraction', '80%'],
  [7.18e-79, 'number', '7.18e-79'],
  [null, 'time', '–'],
])('%s shows as a %s', (value, dimension, shown) => expect(formatQuantity(value, dimension)).toBe(shown))

test('what a field shows reads back as the same value', () => {
  const value = fc.double({ min: 1e-12, max: 1e12, noNaN: true })
  const dimension = fc.constantFrom('time', 'rate', 'fraction', 'number')
  const unit = fc.constantFrom(undefined, 'us', 'ms', 's', 'min', 'h', 'd')
  fc.assert(
    fc.property(value, dimension, unit, (v, d, u) =>
      expectClose(parseQuantity(formatForEditing(v, d, u), d), v, 1e-11),
    ),
    { seed: 6, numRuns: 500 },
  )
})
