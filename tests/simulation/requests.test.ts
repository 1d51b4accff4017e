import { expect, test } from 'vitest'
import { findMetric, metricValue } from '../../src-shared/results/metric-refs.js'
import { intervalOf } from '../../src-shared/simulation/intervals.js'
import { replicationRunner } from '../../src-shared/simulation/replication.js'
import { simulateOn } from '../../src-shared/simulation/simulate.js'
import { delay, line, model, queue, sink } from '../support/models.js'
import { expectWithin, simulate } from '../support/simulation.js'

const metricsOf = (each, names) => names.map((name) => findMetric(each, name))

function expectFigures(each, truths) {
  const metrics = metricsOf(each, Object.keys(truths))
  const result = simulate(each, { metrics, precision: 0.04 })
  Object.values(truths).forEach((truth, at) =>
    expectWithin(intervalOf(result, metrics[at]), metricValue(result, metrics[at]), truth, metrics[at].name),
  )
}

test('the tails of M/M/1 are exponential', () => {
  expectFigures(line(0.5, [queue('a', 1)]), {
    'jobs.p80': 2 * Math.log(5),
    'jobs.doneWithin(3s)': 1 - Math.exp(-1.5),
    'a.waitP90': 2 * Math.log(5),
    'a.waitP40': 0,
    'a.startedWithin(0s)': 0.5,
    'a.startedWithin(2s)': 1 - 0.5 * Math.exp(-1),
  })
})

test('a lost job is a miss', () => {
  // M/M/1/1 at a load of 1 loses half.
  expectFigures(line(1, [queue('a', 1, { capacity: 1 })]), {
    'a.startedWithin(0s)': 0.5,
    'a.doneWithin(1s)': 0.5 * (1 - Math.exp(-1)),
    'jobs.doneWithin(1s)': 0.5 * (1 - Math.exp(-1)),
  })
})

test('a constant time is within itself', () => {
  const constant = (id, mean) => delay(id, mean, { service: { mean, distribution: 'deterministic' } })
  const each = line(1, [constant('a', 0.1), constant('b', 0.2)])
  const metrics = metricsOf(each, ['jobs.doneWithin(0.3s)', 'a.doneWithin(0.1s)', 'a.doneWithin(0.0999s)'])
  expect(Object.values(simulate(each, { metrics }).metrics)).toEqual([1, 1, 0])
})

test('a station has figures by class', () => {
  const each = model(
    ['x', 'y'].map((id) => ({ id, kind: 'open' })),
    [
      ...['x', 'y'].map((id) => ({ id: `in-${id}`, kind: 'source', class: id, rate: 0.2 })),
      queue('a', 1, { serviceByClass: { y: { mean: 2 } } }),
      sink,
    ],
    'in-x>a in-y>a a>out',
  )
  // Pollaczek and Khinchine: the wait is (0.2 × 2 + 0.2 × 8) / (2 × 0.4).
  expectFigures(each, {
    'a.x.waitingTime': 2.5,
    'a.y.responseTime': 4.5,
    'a.y.utilization': 0.4,
    'a.x.waitingJobs': 0.5,
    'a.x.startedWithin(0s)': 0.4,
    'a.y.demand': 2,
  })
})

test('a station that is asked for has percentiles in a large network', () => {
  const each = line(
    0.1,
    Array.from({ length: 51 }, (_, k) => delay(`s${k}`, 1)),
  )
  const { stations } = simulate(each, { metrics: metricsOf(each, ['s7.p95']), maxVisits: 1e5 })
  expect(stations.s7.percentiles.p95).toBeCloseTo(Math.log(20), 0)
  expect(stations.s8.percentiles).toBeUndefined()
})

test('the caller says when to stop, on any number of threads', async () => {
  const each = line(0.5, [queue('a', 1)])
  const request = {
    metrics: metricsOf(each, ['jobs.p99.9']),
    timeLimit: 1e9,
    precision: 1e-6,
    isSettled: ({ figures: [{ interval }], soundness }) => soundness === 'sound' && interval[1] < 20,
  }
  const alone = simulate(each, request)
  expect(alone.converged).toBe(true)
  const pool = [0, 1].map(replicationRunner).map((carry) => async (order) => carry(structuredClone(order)))
  expect(await simulateOn(pool, each, request)).toEqual(alone)
  expect(simulate(each, { ...request, isSettled: () => true }).converged).toBe(false)
})
