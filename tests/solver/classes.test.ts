import { expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { randomClosedModel } from '../../bench/models.js'
import { sharedRow } from '../support/markov.js'
import { model, queue } from '../support/models.js'
import { expectClose, insaneNumbers, seeded, sum } from '../support/numbers.js'

const byClass = (id, means, more = {}) => ({
  id,
  kind: 'queue',
  discipline: 'ps',
  serviceByClass: Object.fromEntries(means.map((mean, c) => ['abc'[c], { mean }])),
  ...more,
})
const think = (means) => byClass('users', means, { kind: 'delay', discipline: undefined })

function rowModel(stations, classes) {
  const visits = Object.fromEntries(stations.map(({ id }) => [id, 1]))
  const sources = classes.flatMap(({ id, rate }) =>
    rate ? [{ id: `in-${id}`, kind: 'source', class: id, rate }] : [],
  )
  const kinds = classes.map(({ id, rate, population }) =>
    rate ? { id, kind: 'open', visits } : { id, kind: 'closed', population, visits },
  )
  return model(kinds, [...sources, ...stations])
}

const closed = (...populations) => populations.map((population, c) => ({ id: 'abc'[c], population }))
const mixed = (rate, ...populations) => [...closed(...populations), { id: 'abc'[populations.length], rate }]

test.each([
  [
    'single servers',
    [think([2, 3, 1]), byClass('p', [0.3, 0.9, 0.5]), byClass('q', [0.8, 0.1, 0.4])],
    closed(3, 2, 2),
  ],
  [
    'pools',
    [think([2, 3]), byClass('p', [2, 0.9], { servers: 3 }), byClass('q', [0.8, 1.5], { servers: 2 })],
    closed(5, 4),
  ],
  [
    'speed-ups and no delay',
    [byClass('p', [1, 2], { speedups: [1.2, 1.9, 1.4] }), byClass('q', [0.8, 0.5])],
    closed(4, 5),
  ],
  ['an open class on single servers', [byClass('p', [1, 0.3]), byClass('q', [0.8, 0.2])], mixed(0.3, 3)],
  ['an open class on a pool', [think([2, 0.2]), byClass('p', [1.5, 0.9], { servers: 3 })], mixed(0.4, 5)],
  [
    'an open class on speed-ups',
    [byClass('p', [1, 2, 0.3], { speedups: [0.8, 1.7, 2.1] }), byClass('q', [1, 0.4, 0.1])],
    mixed(0.3, 2, 1),
  ],
])('%s match the Markov chain', (_, stations, classes) => {
  const chain = sharedRow(stations, classes, 20)
  const result = solve(rowModel(stations, classes), { distributions: true })
  expect(result.exact).toBe(true)
  classes.forEach(({ id }, c) => {
    expectClose(result.classes[id].throughput, chain.throughput(c))
    stations.forEach((station, k) =>
      expectClose(result.stations[station.id].classes[id].jobs, chain.jobs(k, c)),
    )
  })
  stations.forEach(({ id, speedups }, k) => {
    const { jobsDistribution, idleProbability, utilization } = result.stations[id]
    for (const jobs of [0, 1, 2, 3])
      expectClose(jobsDistribution[jobs], chain.chance(k, jobs), 1e-9, `P(${jobs}) at ${id}`)
    expectClose(idleProbability, chain.chance(k, 0))
    if (speedups) expectClose(utilization, 1 - chain.chance(k, 0))
  })
})

test('splitting a class in two changes nothing, even with hundreds of jobs on wide pools', () => {
  const stations = [
    { ...queue('users', 5), kind: 'delay' },
    queue('p', 0.9, { servers: 40 }),
    queue('q', 0.17, { servers: 8 }),
    queue('r', 0.02),
  ]
  const whole = solve(rowModel(stations, closed(400)), { distributions: true })
  const split = solve(rowModel(stations, closed(250, 150)), { method: 'exact', distributions: true })
  expectClose(split.classes.a.responseTime, whole.classes.a.responseTime)
  for (const id of ['p', 'q', 'r']) {
    for (const field of ['jobs', 'waitingTime', 'waitProbability', 'waitingTimeVariance'])
      expectClose(split.stations[id][field], whole.stations[id][field], 1e-9, `${id}.${field}`)
  }
})

test('Linearizer is within 1% of exact on average and 5% at worst on single servers', () => {
  const random = seeded(11)
  const errors = Array.from({ length: 150 }, () => randomClosedModel(random)).flatMap((each) => {
    const [exact, approximate] = ['exact', 'approximate'].map((method) => solve(each, { method }))
    expect(approximate).toMatchObject({ exact: false, method: 'Linearizer' })
    return each.classes.map(({ id }) =>
      Math.abs(approximate.classes[id].responseTime / exact.classes[id].responseTime - 1),
    )
  })
  expect(sum(errors) / errors.length).toBeLessThan(0.01)
  expect(Math.max(...errors)).toBeLessThan(0.05)
})

test('a model too large to solve exactly is approximated, says so, and keeps its jobs', () => {
  const large = randomClosedModel(seeded(5), { classes: 20, population: 500, stations: 100 })
  const result = solve(large)
  expect(result).toMatchObject({
    exact: false,
    method: 'Linearizer',
    reasons: [{ message: expect.stringContaining('too large') }],
  })
  expect(insaneNumbers(result)).toEqual([])
  for (const { id } of large.classes)
    expectClose(sum(Object.values(result.stations).map(({ classes }) => classes[id]?.jobs ?? 0)), 500)
  expect(() => solve(large, { method: 'exact' })).toThrow('too large')
})

test('with millions of jobs, two bottlenecks that nearly tie still get the queues that they would have', () => {
  const stations = [byClass('p', [1, 1]), byClass('q', [0.999, 0.999])]
  const result = solve(rowModel(stations, closed(1e6, 1e6)))
  // The faster one is an M/M/1 queue at a load of 0.999.
  expectClose(result.stations.q.jobs, 999, 1e-3)
})

test('a class without jobs has no response time and disturbs no other', () => {
  const stations = [think([2, 3]), byClass('p', [0.3, 0.9], { servers: 2 })]
  const result = solve(rowModel(stations, closed(6, 0)))
  expect(result.classes.b).toMatchObject({ throughput: 0, jobs: 0, responseTime: null })
  expectClose(result.classes.a.throughput, sharedRow(stations, closed(6)).throughput(0))
})

test('only the open classes can saturate a mixed model', () => {
  const stations = [byClass('p', [1, 0.5])]
  expect(solve(rowModel(stations, mixed(1.99, 1000))).status).toBe('solved')
  expect(solve(rowModel(stations, mixed(2, 1))).status).toBe('saturated')
})
