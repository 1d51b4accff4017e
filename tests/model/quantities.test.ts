import fc from 'fast-check'
import { expect, test } from 'vitest'
import { formatForEditing, formatQuantity } from '../../src-shared/base/display.js'
import { orFault } from '../../src-shared/base/problems.js'
import { parseCount, parseQuantity, readingOf } from '../../src-shared/base/units.js'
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
  ['50 rps', 'rate', 50],
  ['50QPS', 'rate', 50],
  ['1.5k tps', 'rate', 1500],
  ['2krps', 'rate', 2000],
  ['600 rpm', 'rate', 10],
  ['400 IOPS', 'rate', 400],
  ['360 calls/hour', 'rate', 0.1],
  ['360 phone calls an hour', 'rate', 0.1],
  ['900/30min', 'rate', 0.5],
  ['900 per 30 minutes', 'rate', 0.5],
  ['1 every 4 s', 'rate', 0.25],
  ['60/5m', 'rate', 0.2],
  ['1/4', 'rate', 0.25],
  ['1/4 /s', 'rate', 0.25],
  ['2/ms', 'rate', 2000],
  ['604800/week', 'rate', 1],
  ['604 800/week', 'rate', 1],
  ['18,000/h', 'rate', 5],
  ['2629800 orders per month', 'rate', 1],
  ['31.5576M/year', 'rate', 1],
  ['2k/s', 'rate', 2000],
  ['1.0K req/s', 'rate', 1000],
  ['1.2 Mil', 'rate', 1.2e6],
  ['00:03:30', 'time', 210],
  ['26:00:00.5', 'time', 93600.5],
  ['4:30', 'time', 270],
  ['4:30 min', 'time', 270],
  ['4:30 h', 'time', 16200],
  ['3m30s', 'time', 210],
  ['1 h 30 min', 'time', 5400],
  ['1s 500ms', 'time', 1.5],
  ['5m', 'time', 300],
  ['1/12 h', 'time', 300],
  ['½ s', 'time', 0.5],
  ['2 weeks', 'time', 1209600],
  ['11/20', 'fraction', 0.55],
  ['1 in 1000', 'fraction', 0.001],
  ['2.5k', 'number', 2500],
  ['-3 s', 'time', -3],
])('%s is read as a %s', (text, dimension, value) => expect(parseQuantity(text, dimension)).toBe(value))

test.each([
  ['', 'time', /not a time/],
  ['30/min', 'time', /not a time/],
  ['80 ms', 'rate', /not a rate/],
  ['5 m', 'time', /not a time/],
  ['1 constructor', 'time', /not a time/],
  ['1,500 ms', 'time', /could mean 1500 or 1.5/],
  ['1e999', 'number', /not a number/],
  ['1e999 ms', 'time', /not a time/],
  ['1/0', 'fraction', /not a share/],
  ['5/0 s', 'rate', /not a rate/],
  ['4:75', 'time', /not a time/],
  ['1:75:00', 'time', /not a time/],
  ['4:30 ms', 'time', /not a time/],
  ['30s 3m', 'time', /not a time/],
  ['1h30', 'time', /not a time/],
  ['1 1/2 h', 'time', /not a time/],
  ['2k', 'time', /not a time/],
  ['50 calls', 'rate', /not a rate/],
  ['50 MB/s', 'rate', /not a rate/],
  ['50 Mbps', 'rate', /not a rate/],
  ['50 ms/s', 'rate', /not a rate/],
  ['2m/day', 'rate', /not a rate/],
  ['2 kreq/s', 'rate', /not a rate/],
  ['2 hundred calls/h', 'rate', /not a rate/],
])('"%s" is refused as a %s', (text, dimension, message) => {
  expect(() => parseQuantity(text, dimension)).toThrow(message)
})

test.each([
  ['4:30', 'time', /minutes and seconds: 4 min 30 s.* 4:30:00/],
  ['100/0:30', 'rate', /minutes and seconds/],
  ['5m', 'time', /as minutes/],
  ['9000/month', 'rate', /30.44 days/],
])('the reading of %s is said aloud', (text, dimension, words) =>
  expect(readingOf(text, dimension)).toMatch(words),
)

test.each(['00:04:30', '4:30 h', '3m30s', '80 ms'])('%s leaves no doubt', (text) =>
  expect(readingOf(text, 'time')).toBeUndefined(),
)

test('any text gives a finite number or a refusal', () => {
  const pieces = '1 20 .5 ,000 e9 / : k M m s h % x per rps calls - + \u00a0'.split(' ')
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((parts) => parts.join(''))
  fc.assert(
    fc.property(text, fc.constantFrom('time', 'rate', 'fraction', 'number'), (typed, dimension) => {
      const { value, fault } = orFault(() => parseQuantity(typed, dimension))
      return Number.isFinite(value) || !!fault
    }),
    { seed: 11, numRuns: 3000 },
  )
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
  [7.18e-79, 'number', '7.18 × 10⁻⁷⁹'],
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
