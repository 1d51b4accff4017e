// The chain against closed forms, the product-form solvers, and chains that are written out here.
import { describe, expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { networkOf } from '../../src-shared/network/network.js'
import { solveChain } from '../../src-shared/solver/markov/chain.js'
import { solveNetwork } from '../../src-shared/solver/solve.js'
import { summarise } from '../../src-shared/solver/summary.js'
import { steadyState } from '../support/markov.js'
import {
  closedModel,
  delay,
  line,
  model,
  openModel,
  parallel,
  problemsOf,
  queue,
  renewalLine,
  ring,
  sink,
  source,
} from '../support/models.js'
import { expectClose, expectTree, sum } from '../support/numbers.js'

const ERLANG = { distribution: 'erlang', phases: 2 }
const BURSTY = { distribution: 'hyperexponential', p: 0.8 }
const COXIAN = { distribution: 'coxian', phaseMeans: [1, 3], continue: [0.4] }
const shaped = (id, mean, shape, more) => queue(id, mean, { service: { mean, ...shape }, ...more })
const blocking = (id, mean, capacity, more) => queue(id, mean, { capacity, whenFull: 'block', ...more })

function byChain(each, options) {
  const result = solve(each, options)
  expect(result).toMatchObject({ status: 'solved', exact: true, method: 'Markov chain' })
  return result
}

describe('made to solve what a formula covers, the chain agrees with the formula', () => {
  const twoOpen = (station) =>
    model(
      ['jobs', 'long'].map((id) => ({ id, kind: 'open' })),
      [source(0.3), source(0.1, { id: 'in2', class: 'long' }), station, sink],
      'in>a in2>a a>out',
    )
  const byClass = { serviceByClass: { long: { mean: 2, ...ERLANG } } }
  const mixed = model(
    [
      { id: 'jobs', kind: 'open' },
      { id: 'users', kind: 'closed', population: 3, reference: 'u' },
    ],
    [source(0.2), delay('u', 2, { think: true }), queue('a', 1, { discipline: 'ps' }), sink],
    [
      { from: 'in', to: 'a' },
      { from: 'u', to: 'a' },
      { from: 'a', to: 'u', probabilityByClass: { users: 1 } },
      { from: 'a', to: 'out', probabilityByClass: { jobs: 1 } },
    ],
  )
  test.each([
    ['M/M/3', line(2.4, [queue('a', 1, { servers: 3 }), delay('d', 2)])],
    ['M/M/2/5', line(3, [queue('a', 1, { servers: 2, capacity: 5 })])],
    ['M/H2/4/4', line(3, [shaped('a', 1, BURSTY, { servers: 4, capacity: 4 })])],
    ['M/Cox/1', line(0.7, [shaped('a', 1, COXIAN)])],
    ['speed-ups', line(1, [queue('a', 1, { speedups: [1, 1.9, 1.5] })])],
    ...['fcfs', 'lcfs', 'random'].map((discipline) => [
      `two classes, ${discipline}`,
      twoOpen(queue('a', 1, { discipline, ...byClass })),
    ]),
    ['a loop', openModel(0.2, [queue('a', 1), queue('b', 1)], 'in>a a>b:0.4 a>out b>a')],
    [
      'a ring',
      ring(6, [delay('d', 3), shaped('a', 1, COXIAN, { discipline: 'ps' }), queue('b', 2, { servers: 2 })]),
    ],
    ['a mixed network', mixed],
  ])('%s', (_, each) => {
    const network = networkOf(each)
    const solution = solveChain(network, undefined, 'quick', () => false)
    const actual = summarise(network, solution, { exact: true, method: '', reasons: [] }, {})
    const expected = solve(each)
    expect(expected.exact && expected.method).not.toMatch(/Markov/)
    const picked = (figures, keys) =>
      Object.fromEntries(
        Object.entries(figures).map(([id, own]) => [
          id,
          Object.fromEntries(keys.filter((key) => key in own).map((key) => [key, own[key]])),
        ]),
      )
    const means = ['throughput', 'jobs', 'responseTime', 'lossProbability']
    expectTree(actual, {
      classes: picked(expected.classes, means),
      stations: picked(expected.stations, [...means, 'utilization', 'waitingTime', 'classes']),
    })
  })
})

describe('blocking', () => {
  test('two equal servers with no room between them manage 2/3', () => {
    expectClose(byChain(ring(5, [queue('a', 1), blocking('b', 1, 1)])).classes.jobs.throughput, 2 / 3)
  })

  test('a blocked job keeps its worker, and counts as waiting', () => {
    // Jobs not yet served by the pool, and those past it: one at the database and up to three blocked.
    const working = ([a, b]) => Math.min(a, 3 - Math.max(0, b - 1))
    const mean = steadyState([0, 0], ([a, b]) => [
      [[a + 1, b], a < 70 ? 0.5 : 0],
      [[a - 1, b + 1], working([a, b]) / 0.5],
      [[a, b - 1], b && 1],
    ])
    const { classes, stations } = byChain(
      line(0.5, [queue('pool', 0.5, { servers: 3 }), blocking('db', 1, 1)]),
    )
    expectClose(classes.jobs.responseTime, mean(sum) / 0.5)
    expectClose(
      stations.pool.waitingJobs,
      mean(([a, b]) => a + Math.max(0, b - 1) - working([a, b])),
    )
    expectClose(stations.pool.utilization, 0.25 / 3)
    expect(classes.jobs).not.toHaveProperty('percentiles')
  })

  test('jobs that come back to an unbounded queue are not stopped by its cut', () => {
    const mean = steadyState([0, 0], ([a, b]) => [
      [[a + 1, b], a < 60 ? 0.3 : 0],
      [[a - 1, b + 1], a && b < 2 ? 1 : 0],
      [[a - 1, b], a && b < 2 ? 1 : 0],
      [[a + 1, b - 1], b && 1],
    ])
    const each = openModel(0.3, [queue('a', 0.5), blocking('b', 1, 1)], 'in>a a>b:0.5 a>out b>a')
    expectClose(byChain(each).classes.jobs.jobs, mean(sum))
  })

  test('an overload that blocking causes is never cut into a steady state', () => {
    const at = (rate) => solve(line(rate, [queue('a', 1), blocking('b', 1, 1)]))
    expect(at(0.65)).toMatchObject({ status: 'solved', exact: true })
    for (const rate of [2 / 3, 0.67, 0.9]) expect(at(rate).exact).toBe(false)
  })

  test('a deadlock names its stations, and not those that only wait for them', () => {
    const stations = [queue('front', 0.1), blocking('app', 1, 3, { servers: 2 }), blocking('db', 1, 2)]
    const [problem] = problemsOf(openModel(0.1, stations, 'in>front front>app app>db:0.5 app>out db>app'))
    expect(problem).toEqual({ node: 'app', message: expect.stringMatching(/^Deadlock: "app" and "db" are/) })
  })

  test('a loop deadlocks only if it has jobs enough to fill it', () => {
    const stations = [delay('u', 1), queue('a', 1, { capacity: 2 }), queue('b', 1, { capacity: 1 })]
    const withJobs = (jobs) => closedModel(jobs, stations, 'u>a a>b:0.5 a>u b>a')
    byChain(withJobs(2))
    expect(problemsOf(withJobs(3))[0].message).toContain('Deadlock: "a" and "b"')
  })
})

describe('losses', () => {
  test('the time of the jobs that complete is not that of all jobs', () => {
    // A job that enters a finds b busy with the probability p. It completes if b is free when its service ends.
    const mean = steadyState([0, 0], ([a, b]) => [
      [[1, b], a ? 0 : 1],
      [[0, 1], a && 2],
      [[a, 0], b && 0.5],
    ])
    const p = mean(([a, b]) => !a && b) / mean(([a]) => !a)
    const completes = 1 - (p * 2) / 2.5
    const timeAtA = (0.5 - (p * 2) / 2.5 ** 2) / completes
    const stations = [queue('a', 0.5, { capacity: 1 }), queue('b', 2, { capacity: 1 }), delay('c', 3)]
    const result = byChain(line(1, stations))
    expectTree(result.classes.jobs, {
      responseTime: timeAtA + 2 + 3,
      lossProbability: 1 - (2 / 3) * completes,
      bounds: { responseTimeMin: 5.5, throughputMax: 0.5 },
    })
    expectTree(result.stations.a, { responseTime: 0.5, classes: { jobs: { residenceTime: timeAtA } } })
    expect(result.classes.jobs).not.toHaveProperty('percentiles')
  })

  test('a job that completes has visited each queue of a line once, which sets the bounds', () => {
    const stations = [3, 2, 1].map((mean) => queue(`s${mean}`, mean, { capacity: 2 }))
    expectTree(byChain(line(1, stations)).classes.jobs.bounds, { throughputMax: 1 / 3, responseTimeMin: 6 })
  })

  test('bursty arrivals find a buffer fuller than it is on average', () => {
    const rates = [2 * 0.8 * 0.9, 2 * 0.2 * 0.9]
    const mean = steadyState([0, 0], ([n, phase]) => [
      [[Math.min(3, n + 1), 0], 0.8 * rates[phase]],
      [[Math.min(3, n + 1), 1], 0.2 * rates[phase]],
      [[n - 1, phase], n && 1],
    ])
    const found = [0, 1, 2, 3].map((jobs) => mean(([n, phase]) => (n === jobs) * rates[phase]) / 0.9)
    const { classes, stations } = byChain(renewalLine(0.9, BURSTY, [queue('a', 1, { capacity: 3 })]), {
      distributions: true,
    })
    expectClose(classes.jobs.lossProbability, found[3])
    expectClose(stations.a.waitProbability, (found[1] + found[2]) / (1 - found[3]))
    expectClose(
      stations.a.jobsDistribution[3],
      mean(([n]) => n === 3),
    )
    // A job that finds n others takes an Erlang time of n + 1 phases.
    const t = classes.jobs.percentiles.p95
    const late = Math.exp(-t) * (found[0] + found[1] * (1 + t) + found[2] * (1 + t + t ** 2 / 2))
    expectClose(late / (1 - found[3]), 0.05, 1e-6)
  })
})

describe('routing', () => {
  test('the shortest of two unequal queues', () => {
    const toA = ([a, b]) => (a === b ? 0.5 : Number(a < b))
    const mean = steadyState([0, 0], ([a, b]) => [
      [[a + 1, b], a + b < 50 ? 1.5 * toA([a, b]) : 0],
      [[a, b + 1], a + b < 50 ? 1.5 * (1 - toA([a, b])) : 0],
      [[a - 1, b], a && 2],
      [[a, b - 1], b && 1],
    ])
    const { classes, stations } = byChain(parallel('shortest-queue', 1.5, [queue('a', 0.5), queue('b', 1)]))
    expectClose(classes.jobs.jobs, mean(sum))
    expectClose(stations.a.classes.jobs.visits, mean(toA))
  })

  test('two queues that take turns are each E2/M/1', () => {
    // σ = (1/(2 − σ))², at a rate of 1 in all.
    const root = (3 - Math.sqrt(5)) / 2
    const { classes } = byChain(parallel('round-robin', 1, [queue('a', 1), queue('b', 1)]))
    expectClose(classes.jobs.responseTime, 1 / (1 - root))
  })
})

test.each([
  ['in the queue', undefined],
  ['blocked before it', 1],
])('closed classes with their own times are served in order of arrival, %s', (_, capacity) => {
  const [population, think, service] = [
    [3, 2],
    [1, 4],
    [0.1, 2],
  ]
  const count = (order, c) => order.filter((each) => each === c).length
  const mean = steadyState([], (order) => [
    ...[0, 1].map((c) => [[...order, c], (population[c] - count(order, c)) / think[c]]),
    [order.slice(1), order.length && 1 / service[order[0]]],
  ])
  const ids = ['short', 'long']
  const each = model(
    ids.map((id, c) => ({ id, kind: 'closed', population: population[c], reference: 'u' })),
    [
      delay('u', think[0], { think: true, serviceByClass: { long: { mean: think[1] } } }),
      queue('a', service[0], { capacity, serviceByClass: { long: { mean: service[1] } } }),
    ],
    'u>a a>u',
  )
  const { classes } = byChain(each)
  ids.forEach((id, c) =>
    expectClose(
      classes[id].jobs,
      mean((order) => count(order, c)),
    ),
  )
})

describe('cuts', () => {
  test.each([0.01, 0.5, 0.95])('under 1e-12 lies beyond that of M/M/1 at a load of %d', (load) => {
    const { chain } = solveChain(networkOf(line(load, [queue('a', 1)])), undefined, 'quick', () => false)
    expect(load ** (chain.cuts[0] + 1)).toBeLessThan(1e-12)
  })

  test('a rare long service is not cut off', () => {
    const rare = { distribution: 'coxian', phaseMeans: [1, 200], continue: [1e-5] }
    const network = networkOf(line(0.3, [shaped('a', 1.002, rare)]))
    const { stations } = solveChain(network, undefined, 'quick', () => false)
    expectClose(stations[0].waitingTime, (0.3 * (1 + 1e-5 * (200 + 200 ** 2))) / (1 - 0.3 * 1.002), 1e-7)
  })
})

describe('what is not a small chain is not called exact', () => {
  test.each([
    { distribution: 'deterministic' },
    { distribution: 'lognormal', scv: 1 },
    { distribution: 'general', scv: 0.5 },
  ])('a $distribution time', (shape) => {
    expect(solve(ring(3, [shaped('a', 1, shape), queue('b', 1)])).exact).toBe(false)
    expect(solve(renewalLine(1, shape, [queue('a', 1, { capacity: 3 })])).exact).toBe(false)
  })

  test('visits, which give no order', () => {
    const stations = ['a', 'b', 'c'].map((id) => shaped(id, 1, ERLANG))
    const visits = { a: 1, b: 2, c: 1 }
    expect(solve(model([{ id: 'jobs', kind: 'closed', population: 3, visits }], stations)).exact).toBe(false)
  })

  test('classes that can never change their order', () => {
    const classes = ['x', 'y'].map((id) => ({ id, kind: 'closed', population: 2, reference: 'a' }))
    const stations = [queue('a', 1, { serviceByClass: { y: { mean: 5 } } }), queue('b', 1)]
    expect(solve(model(classes, stations, 'a>b b>a')).exact).toBe(false)
  })

  test('a chain past the effort that is allowed', () => {
    const inLine = (capacity) =>
      line(
        1,
        ['a', 'b', 'c', 'd'].map((id) => blocking(id, 1, capacity)),
      )
    const isExact = (capacity, request) => solveNetwork(networkOf(inLine(capacity)), request).result.exact
    expect([isExact(2, { effort: 'brief' }), isExact(2, { method: 'approximate' })]).toEqual([true, false])
    expect([isExact(8, {}), isExact(8, { effort: 'brief' })]).toEqual([true, false])
    expect(isExact(16, {})).toBe(false)
    expect(() => isExact(100, { method: 'exact' })).toThrow('Markov chain is too large')
  })
})
