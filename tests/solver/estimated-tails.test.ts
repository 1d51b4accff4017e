import fc from 'fast-check'
import { expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { networkOf } from '../../src-shared/network/network.js'
import { leafOf, metricOwnersOf, metricsAt } from '../../src-shared/results/metric-refs.js'
import { probabilityWithin, quantileOf } from '../../src-shared/solver/distributions/time-distribution.js'
import { Times } from '../../src-shared/solver/times.js'
import { anyModels } from '../support/arbitraries.js'
import { delay, line, openModel, problemsOf, queue, ring } from '../support/models.js'
import { expectClose, insaneNumbers } from '../support/numbers.js'
import { simulate } from '../support/simulation.js'
import { ask, integral, shaped } from '../support/tails.js'

const CHANCES = { p50: 0.5, p90: 0.9, p95: 0.95, p99: 0.99 }
const APPROXIMATE = { method: 'approximate' }
const estimated = (each) => solve(each, APPROXIMATE).classes.jobs.estimatedPercentiles

const shop = (rate, servers = 2, more = {}) =>
  openModel(
    rate,
    [
      queue('web', 0.008, { servers: 2 }),
      queue('app', 0.018, { servers: 8 }),
      queue('cache', 0.002),
      queue('db', 0.015, { servers, ...more }),
    ],
    'in>web web>app:0.7 web>out app>cache:0.4 app>db:0.35 app>out cache>app db>app',
  )

test('a geometric number of exponential delays is exponential, far into the tail', () => {
  const each = openModel(1, [delay('d', 1)], 'in>d d>d:0.9 d>out')
  for (const [name, chance] of Object.entries(CHANCES))
    expectClose(estimated(each)[name], -10 * Math.log1p(-chance), 0.01, name)
  const { result } = ask(each, ['jobs.p99.9999', 'jobs.doneWithin(10s)'])
  expectClose(result.estimatedMetrics['jobs.p99.9999'], 10 * Math.log(1e6), 0.01)
  expectClose(result.estimatedMetrics['jobs.doneWithin(10s)'], 1 - Math.exp(-1), 0.01)
  expect(result).not.toHaveProperty('metrics')
})

test('retries of a constant time keep their least value, and their steps', () => {
  const wire = shaped('d', 1, { distribution: 'deterministic' }, { kind: 'delay' })
  const { p50, p90, p99 } = estimated(openModel(1, [wire], 'in>d d>d:0.25 d>out'))
  expect(p50).toBe(1)
  expectClose(p90, 2, 0.05)
  expectClose(p99, 4, 0.05)
})

test('in a large network the fit has the variance of the routes', () => {
  // A hundred stages, each a geometric number of exponential delays: Erlang-100, whose p99 is 124.72 stages.
  const ids = Array.from({ length: 100 }, (_, at) => at)
  const stations = ids.flatMap((at) => [delay(`d${at}`, 0.5), { id: `r${at}`, kind: 'router' }])
  const links = ids.map((at) => `d${at}>r${at} r${at}>d${at}:0.5 r${at}>${at < 99 ? `d${at + 1}` : 'out'}`)
  expectClose(estimated(openModel(1, stations, `in>d0 ${links.join(' ')}`)).p99, 124.72, 0.005)
})

test.each([
  ['the shop', shop(100)],
  ['a loop that loses jobs', shop(160, 2, { capacity: 4 })],
  [
    'users who think',
    ring(8, [delay('users', 6, { think: true }), queue('a', 0.5), queue('b', 1, { servers: 2 })]),
  ],
])('the estimate for %s is within 15% of a simulation', (_, each) => {
  const { percentiles } = simulate(each, { maxVisits: 4e5 }).classes.jobs
  for (const name of Object.keys(CHANCES)) expectClose(estimated(each)[name], percentiles[name], 0.15, name)
})

test('estimates rise with the rate and fall with the servers, without jumps', () => {
  const byRate = Array.from({ length: 60 }, (_, step) => estimated(shop(100 + step / 10)))
  const byServers = [2, 3, 4, 5, 6].map((servers) => estimated(shop(120, servers)))
  for (const name of Object.keys(CHANCES)) {
    const rises = byRate.slice(1).map((each, at) => each[name] - byRate[at][name])
    rises.slice(1).forEach((rise, at) => expectClose(rise, rises[at], 0.05, name))
    expect(Math.min(...rises)).toBeGreaterThan(0)
    byServers.slice(1).forEach((each, at) => expect(each[name]).toBeLessThan(byServers[at][name]))
  }
})

test('a visit’s estimate has the solver’s mean', () => {
  const stations = [
    shaped('a', 0.6, { distribution: 'lognormal', scv: 2 }),
    shaped('b', 1.5, { distribution: 'erlang', phases: 3 }, { servers: 2, discipline: 'random' }),
    shaped('c', 0.5, { distribution: 'deterministic' }, { discipline: 'ps' }),
    queue('d', 0.8, { speedups: [1, 1.5] }),
    shaped('e', 0.9, { distribution: 'hyperexponential', p: 0.8 }, { capacity: 4 }),
  ]
  const each = line(1, stations)
  const { result, solution } = ask(each, [], APPROXIMATE)
  const { estimates } = new Times(networkOf(each), solution, false)
  stations.forEach(({ id }, k) => {
    const time = estimates.ofStation(k)
    const end = Math.sqrt(quantileOf(time, 1 - 1e-6))
    const mean = integral((root) => 2 * root * (1 - probabilityWithin(time, root * root)), 0, end, 300)
    expectClose(mean, result.stations[id].responseTime, 0.01, id)
  })
})

test('only what is asked for is worked out', () => {
  const { classes, stations } = ask(shop(100), ['db.p95']).result
  const tails = (figures) => Object.keys(figures).filter((key) => /percentiles/i.test(key))
  expect([classes.jobs, stations.app, stations.db].map(tails)).toEqual([[], [], ['percentiles']])
})

function expectEveryMetric(model) {
  fc.pre(!problemsOf(model).length)
  const paths = metricOwnersOf(model).map(({ path }) => path)
  const names = paths.flatMap((path) => [...metricsAt(model, path).map(({ name }) => name), `${path}.p99.99`])
  const { result, metrics } = ask(model, names)
  fc.pre(result.status === 'solved')
  expect(insaneNumbers(result)).toEqual([])
  const valueOf = (metric) => {
    const figures = (metric.isClass ? result.classes : result.stations)[metric.owner]
    if (figures.responseTime === null) return null
    const estimate =
      result.estimatedMetrics?.[metric.name] ??
      (metric.classId ? undefined : figures.estimatedPercentiles?.[metric.field])
    const figure = leafOf(result, metric)
    if (metric.isClass && metric.field === 'lossProbability') return figure ?? 0
    expect(
      [figure, estimate].filter((each) => each !== undefined),
      metric.name,
    ).toHaveLength(1)
    return estimate ?? figure
  }
  const values = new Map(metrics.map((metric) => [metric.name, valueOf(metric)]))
  for (const path of paths) {
    const times = [...Object.keys(CHANCES), 'p99.99'].map((field) => values.get(`${path}.${field}`))
    if (times[0] === null) continue
    expect(times, path).toEqual(times.toSorted((a, b) => a - b))
    // Markov's inequality.
    const mean = values.get(`${path}.responseTime`)
    Object.values(CHANCES).forEach((chance, at) =>
      expect(times[at], path).toBeLessThanOrEqual(mean / (1 - chance)),
    )
    const served = 1 - values.get(`${path}.lossProbability`)
    expect(values.get(`${path}.doneWithin(1s)`), path).toBeLessThanOrEqual(
      times[0] > 1.001 ? served / 2 + 1e-9 : served,
    )
  }
}

test('every metric of any model gets one number, and the percentiles are in order', () => {
  fc.assert(fc.property(anyModels(), expectEveryMetric), { seed: 7, numRuns: 40 })
})
