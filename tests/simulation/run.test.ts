import { expect, test } from 'vitest'
import { setParameters, solve } from '../../src-shared/index.js'
import { progressInWords } from '../../src-shared/report/simulation-tables.js'
import { replicationRunner } from '../../src-shared/simulation/replication.js'
import { simulateOn } from '../../src-shared/simulation/simulate.js'
import { delay, line, openModel, queue, reference, ring } from '../support/models.js'
import { expectClose, insaneNumbers, sum } from '../support/numbers.js'
import { simulate } from '../support/simulation.js'

const disks = reference('open-cpu-two-disks')

test.each([
  ['M/M/1 at 80%', line(0.8, [queue('a', 1)]), 0.05, 100],
  ['M/M/1 at 95%', line(0.95, [queue('a', 1)]), 0.05, 10],
  ['a closed network', reference('closed-terminals'), 0.05, 10],
])('the intervals of %s cover the true mean nine times in ten', (_, model, precision, seeds) => {
  const truth = solve(model).classes.jobs.responseTime
  const intervals = Array.from(
    { length: seeds },
    (__, seed) => simulate(model, { seed, precision }).intervals.classes.jobs.responseTime,
  )
  expect(intervals.filter(([low, high]) => low <= truth && truth <= high).length).toBeGreaterThanOrEqual(
    0.9 * seeds,
  )
})

test('one seed gives one result on any number of threads, and another seed another', async () => {
  const options = { seed: 7, precision: 0.1, timeLimit: 1e9 }
  const poolOf = (size) =>
    Array.from({ length: size }, replicationRunner).map((carry) => async (order) => carry(order))
  const alone = simulate(disks, options)
  for (const size of [1, 2, 4]) expect(await simulateOn(poolOf(size), disks, options)).toEqual(alone)
  expect(simulate(disks, { ...options, seed: 8 }).classes).not.toEqual(alone.classes)
})

test.each([{ timeLimit: 1e-9 }, { maxVisits: 50_000 }])(
  'at its limit of %o it says that it has not converged',
  (limit) => {
    const result = simulate(disks, { precision: 1e-6, ...limit })
    expect(result).toMatchObject({
      status: 'solved',
      converged: false,
      warnings: [{ message: expect.stringContaining('not converged') }],
    })
    expect(insaneNumbers(result)).toEqual([])
  },
)

test('a long warm-up is found and dropped', () => {
  // The buffer takes 20,000 s to fill, and stays full from then on.
  const { classes, warmUp } = simulate(line(2, [queue('a', 1, { capacity: 20_000 })]))
  expect(warmUp).toBeGreaterThan(20_000)
  expectClose(classes.jobs.jobs, 19_999, 1e-4)
})

test('the histogram of M/M/1 is exponential, and that of constants is one value', () => {
  const { width, shares } = simulate(line(0.5, [queue('a', 1)]), { precision: 0.005 }).histograms.jobs
  for (const bars of [1, 5, 20])
    expectClose(sum(shares.slice(0, bars)), 1 - Math.exp((-bars * width) / 2), 0.02)
  const constant = (id, mean) => delay(id, mean, { service: { mean, distribution: 'deterministic' } })
  const { classes, converged } = simulate(ring(3, [constant('a', 0.7), constant('b', 0.41)]))
  expect(converged).toBe(true)
  for (const value of Object.values(classes.jobs.percentiles)) expectClose(value, 1.11, 1e-8)
})

test.each([
  ['at once by its loads', setParameters(disks, { 'in.rate': 2.5 }), 'cpu'],
  [
    'behind a buffer that sheds too little',
    line(3, [queue('gate', 1, { capacity: 3 }), queue('slow', 1.1)]),
    'slow',
  ],
  ['by blocking alone', line(0.7, [queue('a', 1), queue('b', 1, { capacity: 1, whenFull: 'block' })]), 'a'],
])('an overload is found %s', (_, model, station) => {
  const result = simulate(model)
  expect(result).toMatchObject({
    status: 'saturated',
    bottlenecks: [station],
    classes: { jobs: { responseTime: null } },
  })
  expect(result.completions).toBeLessThan(5e6)
})

test('a deadlock names its stations and no others', () => {
  const tight = (id) => queue(id, 1, { capacity: 2, whenFull: 'block' })
  const model = openModel(
    0.3,
    [queue('front', 0.1), tight('a'), tight('b')],
    'in>front front>a a>b b>a b>out',
  )
  expect(() => simulate(model)).toThrow(/^Deadlock: "a" and "b" are/)
})

test('with no arrivals there is nothing to wait for, and bad options are refused', () => {
  expect(simulate(line(0, [queue('a', 1)]))).toMatchObject({
    converged: true,
    classes: { jobs: { throughput: 0, responseTime: null } },
  })
  expect(() => simulate(disks, { precision: 2 })).toThrow('precision must be between')
})

test('progress gives the whole count of visits, thousands included', () => {
  const soFar = { converged: false, precision: 0.031, completions: 123_000 }
  expect(progressInWords(soFar, true)).toBe('Running: ±3.1% after 123,000 visits')
  expect(progressInWords(soFar, false)).toBe('Not converged: ±3.1% after 123,000 visits')
})
