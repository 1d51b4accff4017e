import { expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { steadyState } from '../support/markov.js'
import { delay, line, model, openModel, problemsOf, queue, ring, sink, source } from '../support/models.js'
import { expectClose, sum } from '../support/numbers.js'

const approximate = (each) => solve(each, { method: 'approximate' })
const constant = (id, mean, more) =>
  queue(id, mean, { service: { mean, distribution: 'deterministic' }, ...more })
const fed = (interarrival, station) =>
  model(
    [{ id: 'jobs', kind: 'open' }],
    [source(0.8, { interarrival }), station, sink],
    `in>${station.id} ${station.id}>out`,
  )
const balanced = (routing, rate, stations) =>
  openModel(
    rate,
    [{ id: 'lb', kind: 'router', routing }, ...stations],
    `in>lb ${stations.map(({ id }) => `lb>${id} ${id}>out`).join(' ')}`,
  )

test.each([
  ['M/D/1 after M/M/1', line(0.5, [queue('a', 1), constant('b', 1)])],
  ['M/D/1 before a delay', line(0.5, [constant('a', 1), delay('b', 1)])],
  ['processor sharing of any shape', ring(5, [constant('a', 1, { discipline: 'ps' }), queue('b', 1)])],
  ['a lone job', ring(1, [constant('a', 1), constant('b', 1)])],
  ['a buffer that the population cannot overflow', ring(3, [queue('a', 1, { capacity: 3 }), queue('b', 1)])],
  [
    'an Erlang of one phase',
    ring(4, [queue('a', 1, { service: { mean: 1, distribution: 'erlang', phases: 1 } }), queue('b', 1)]),
  ],
  [
    'a blocking buffer with only a source to block',
    line(2, [queue('a', 1, { capacity: 3, whenFull: 'block' })]),
  ],
])('%s is exact', (_, each) => {
  expect(solve(each, { method: 'exact' })).toMatchObject({ exact: true, reasons: [] })
})

test.each([
  ['M/M/1 after M/D/1', 'a', 'deterministic', line(0.5, [constant('a', 1), queue('b', 1)])],
  ['M/D/1 with feedback', 'a', 'deterministic', openModel(0.2, [constant('a', 1)], 'in>a a>a a>out')],
  ['M/D/2', 'a', 'deterministic', line(0.5, [constant('a', 1, { servers: 2 })])],
  ['M/D/1/3', 'a', 'finite buffer', line(0.5, [constant('a', 1, { capacity: 3 })])],
  [
    'arrivals known by two moments',
    'in',
    'Poisson',
    fed({ distribution: 'general', scv: 0.5 }, queue('a', 1)),
  ],
  ['a constant service in a closed loop', 'a', 'deterministic', ring(4, [constant('a', 1), queue('b', 1)])],
])('%s is approximate, and names its node', (_, node, words, each) => {
  const result = solve(each)
  expect(result.exact).toBe(false)
  expect(result.reasons).toContainEqual({ node, message: expect.stringContaining(words) })
  expect(result.classes.jobs).not.toHaveProperty('percentiles')
  expect(() => solve(each, { method: 'exact' })).toThrow(words)
})

test.each([
  ['a loss before a queue', 'a', 'drops', line(0.5, [queue('a', 1, { capacity: 2 }), queue('b', 1)])],
  ['blocking', 'b', 'blocks', line(0.5, [queue('a', 1), queue('b', 1, { capacity: 2, whenFull: 'block' })])],
  [
    'the shortest queue',
    'lb',
    'shortest-queue',
    balanced('shortest-queue', 1, [queue('a', 1), queue('b', 1)]),
  ],
  ['taking turns', 'lb', 'round-robin', balanced('round-robin', 1, [queue('a', 1), queue('b', 1)])],
])('%s is exact only as a Markov chain, and its estimate names its node', (_, node, words, each) => {
  const result = approximate(each)
  expect(result.exact).toBe(false)
  expect(result.reasons).toContainEqual({ node, message: expect.stringContaining(words) })
  expect(result.classes.jobs).not.toHaveProperty('percentiles')
  expect(solve(each)).toMatchObject({ exact: true, method: 'Markov chain', reasons: [] })
})

test('with the two moments of E2, G/M/1 is within 3% of the root of E2/M/1', () => {
  let root = 0.5
  for (let step = 0; step < 500; step++) root = (1.6 / (1.6 + 1 - root)) ** 2
  expectClose(
    solve(fed({ distribution: 'general', scv: 0.5 }, queue('a', 1))).classes.jobs.responseTime,
    1 / (1 - root),
    0.03,
  )
})

test('a queue behind a busy constant one meets its regular departures', () => {
  // Of constant stations in a line, only the slowest makes jobs wait (Friedman), so the second's true wait is 0.
  const { b } = solve(line(0.95, [constant('a', 1), constant('b', 0.9)])).stations
  const asIfPoisson = (0.855 * 0.9) / (2 * (1 - 0.855))
  expect(b.waitingTime).toBeLessThan(0.1 * asIfPoisson)
})

test('D/D/1 has no wait', () => {
  expect(solve(fed({ distribution: 'deterministic' }, constant('a', 1))).stations.a.waitingTime).toBe(0)
})

test('losses in a loop are within 5% of the Markov chain, and every job is accounted for', () => {
  const mean = steadyState([0, 0], ([a, b]) => [
    [[a + 1, b], a < 4 ? 1 : 0],
    [[a - 1, Math.min(3, b + 1)], a && 1 / 0.6],
    [[Math.min(4, a + 1), b - 1], b && 0.3 / 0.7],
    [[a, b - 1], b && 0.7 / 0.7],
  ])
  const stations = [queue('a', 0.6, { capacity: 4 }), queue('b', 0.7, { capacity: 3 })]
  const { classes, stations: solved } = approximate(openModel(1, stations, 'in>a a>b b>a:0.3 b>out'))
  expectClose(
    classes.jobs.throughput,
    mean(([, b]) => b > 0),
    0.05,
  )
  expectClose(classes.jobs.jobs, mean(sum), 0.05)
  expectClose(classes.jobs.throughput + classes.jobs.lossProbability, 1)
  expectClose(solved.b.throughput, solved.a.throughput * (1 - solved.b.lossProbability))
})

test('a loss upstream keeps a slow station from saturating', () => {
  expect(approximate(line(10, [queue('gate', 1, { capacity: 2 }), queue('slow', 0.5)])).status).toBe('solved')
})

test('blocking is within 5% of the Markov chain', () => {
  // The second count is 3 while a finished job waits in the first server.
  const mean = steadyState([0, 0], ([a, b]) => [
    [[a + 1, b], a < 150 ? 0.6 : 0],
    [[a - 1, b + 1], a && b < 3 ? 1 : 0],
    [[a, b - 1], b && 1 / 0.8],
  ])
  const result = approximate(line(0.6, [queue('a', 1), queue('b', 0.8, { capacity: 2, whenFull: 'block' })]))
  expectClose(result.classes.jobs.jobs, mean(sum), 0.05)
  expect(result.classes.jobs.throughput).toBeCloseTo(0.6, 12)
})

test('blocking can saturate stations that would keep up apart', () => {
  // Two equal servers with no room between them manage 2/3 of their rate.
  const at = (rate) =>
    approximate(line(rate, [queue('a', 1), queue('b', 1, { capacity: 1, whenFull: 'block' })]))
  expect(at(0.6).status).toBe('solved')
  expect(at(0.75)).toMatchObject({ status: 'saturated', exact: false })
})

test('the shortest of two queues is within 5% of the Markov chain', () => {
  const mean = steadyState([0, 0], ([a, b]) => [
    [a <= b ? [a + 1, b] : [a, b + 1], a + b < 100 ? 1.6 : 0],
    [[a - 1, b], a && 1],
    [[a, b - 1], b && 1],
  ])
  expectClose(
    approximate(balanced('shortest-queue', 1.6, [queue('a', 1), queue('b', 1)])).classes.jobs.jobs,
    mean(sum),
    0.05,
  )
})

test('choosing the shortest queue does not overload a slow server', () => {
  const stations = [queue('fast', 0.1), queue('slow', 1)]
  expect(approximate(balanced('shortest-queue', 10, stations)).status).toBe('solved')
  expect(approximate(balanced('round-robin', 10, stations)).status).toBe('saturated')
})

test('a closed population must fit into its buffers', () => {
  const stations = [queue('a', 1, { capacity: 2 }), queue('b', 1, { capacity: 3 })]
  expect(problemsOf(ring(5, stations))[0].message).toContain('do not fit')
  const { a, b } = approximate(ring(4, stations)).stations
  expect(a.jobs).toBeLessThanOrEqual(2 + 1e-9)
  expectClose(a.jobs + b.jobs, 4)
})

test('a queue before a buffer that drops has no exact formula, though each station has one', () => {
  // The jobs that are dropped are not a fair sample of those that queued at the first.
  const each = line(0.5, [queue('a', 1), queue('b', 1, { capacity: 1 })])
  expect(approximate(each).exact).toBe(false)
  expect(approximate(line(0.5, [delay('a', 1), queue('b', 1, { capacity: 1 })])).exact).toBe(true)
})
