// Models that mislead a short run, and models whose events tie.
import { expect, test } from 'vitest'
import { networkOf } from '../../src-shared/network/network.js'
import { openLoads } from '../../src-shared/results/bounds.js'
import { findMetric } from '../../src-shared/results/metric-refs.js'
import { saturatedResult } from '../../src-shared/results/saturation.js'
import { Random } from '../../src-shared/simulation/kernel/random.js'
import { Regression } from '../../src-shared/simulation/regression.js'
import { delay, line, model, openModel, queue, ring, sink, source } from '../support/models.js'
import { expectClose, sum } from '../support/numbers.js'
import { expectWithin, simulate } from '../support/simulation.js'

const constant = (mean) => ({ service: { mean, distribution: 'deterministic' } })
const fed = (rate, interarrival, stations) => {
  const { classes, routes } = line(rate, stations)
  return model(classes, [source(rate, { interarrival }), ...stations, sink], routes)
}
const clockwork = (rate, stations) => fed(rate, { distribution: 'deterministic' }, stations)
const rarePhase = { distribution: 'coxian', phaseMeans: [1, 1e4], continue: [1e-8] }
const slowPath = (stations) =>
  openModel(100, [...stations, delay('slow', 3e4)], 'in>a a>slow:1e-8 a>out slow>out')

test.each([
  ['slow path', slowPath([queue('a', 0.002)]), 'responseTime', 0.0028],
  // The pause doubles E[S²], and so the wait of 3/7.
  [
    'long pause',
    line(0.3, [queue('a', 1, { service: { mean: 1, ...rarePhase } })]),
    'responseTime',
    1 + 6 / 7,
  ],
  ['long lull', fed(1, { distribution: 'hyperexponential', p: 1e-6 }, [delay('a', 1)]), 'throughput', 1],
])('a rare %s that has not been met keeps the run open and the interval wide', (_, each, field, truth) => {
  const { converged, intervals } = simulate(each, { precision: 0.05, maxVisits: 150_000 })
  const [low, high] = intervals.classes.jobs[field]
  expect({ converged, isHeld: low <= truth && truth <= high }).toEqual({ converged: false, isHeld: true })
})

test('a rare path is waited for even where jobs may be lost', () => {
  const each = slowPath([queue('a', 0.002, { capacity: 3 })])
  expect(simulate(each, { precision: 0.05, maxVisits: 100_000 }).converged).toBe(false)
})

test('a rare path that changes nothing is not waited for', () => {
  const each = openModel(100, [queue('a', 0.002), delay('b', 0.002)], 'in>a a>b:1e-8 a>out b>out')
  expect(simulate(each, { precision: 0.05, maxVisits: 100_000 }).converged).toBe(true)
})

test('two regimes show, closed or open', () => {
  const speedups = [...Array(20).fill(1), 0.5, 0.1]
  const closed = ring(60, [delay('u', 20, { think: true }), queue('db', 0.1, { speedups })])
  for (const each of [closed, line(3, [queue('db', 0.1, { speedups, capacity: 60 })])])
    expect(simulate(each, { precision: 0.05, maxVisits: 200_000 })).toMatchObject({
      converged: false,
      warnings: [{ message: expect.stringContaining('two regimes') }],
    })
})

test('the upper limit of a rare loss allows for clumps', () => {
  // M/M/1/K loses (1 − ρ) ρ^K / (1 − ρ^(K+1)): about four of the jobs of a run, which mostly sees none.
  const truth = (0.1 * 0.9 ** 65) / (1 - 0.9 ** 66)
  const each = line(0.9, [queue('a', 1, { capacity: 65 })])
  const runs = Array.from({ length: 10 }, (_, seed) => simulate(each, { seed, maxVisits: 35_000 }))
  expect(runs.some(({ classes }) => classes.jobs.lossProbability === 0)).toBe(true)
  for (const { intervals } of runs) expect(intervals.classes.jobs.lossProbability[1]).toBeGreaterThan(truth)
})

test('a percentile that too few jobs lie beyond has no interval, and keeps the run open', () => {
  const each = line(0.1, [queue('a', 1)])
  const metrics = [findMetric(each, 'jobs.p99.9999')]
  const result = simulate(each, {
    metrics,
    maxVisits: 50_000,
    isSettled: ({ soundness }) => soundness === 'sound',
  })
  expect([result.converged, result.intervals.metrics]).toEqual([false, {}])
})

test('at exactly 100%, only randomness makes saturation certain', () => {
  const verdictOn = (each) => saturatedResult(networkOf(each), openLoads(networkOf(each))).exact
  const full = clockwork(1 / 0.7, [queue('a', 0.7, constant(0.7))])
  const certain = [
    line(1, [queue('a', 1, constant(1))]),
    clockwork(1, [queue('a', 1)]),
    clockwork(1.001, [queue('a', 1, constant(1))]),
  ]
  expect([full, ...certain].map(verdictOn)).toEqual([false, true, true, true])
  for (const each of certain) expect(simulate(each)).toMatchObject({ status: 'saturated', completions: 0 })
  const { converged, classes, stations } = simulate(full)
  expect([converged, stations.a.waitProbability]).toEqual([true, 0])
  expectClose(classes.jobs.responseTime, 0.7, 1e-9)
})

test.each([
  [0.1, 'drop'],
  [0.3, 'drop'],
  [0.7, 'block'],
  [1 / 3, 'block'],
])('a line that moves every %f s and would %s jobs never has to', (period, whenFull) => {
  const stage = (id, servers) =>
    queue(id, 1, { ...constant(servers * period), servers, capacity: servers, whenFull })
  const { classes, converged } = simulate(
    clockwork(1 / period, [stage('a', 1), stage('b', 3), stage('c', 1)]),
  )
  expect([converged, classes.jobs.lossProbability]).toEqual([true, 0])
  expectClose(classes.jobs.responseTime, 5 * period, 1e-9)
})

test('control variates bring a busy queue to ±2% in a third of the jobs that plain averaging needs', () => {
  // The mean number in M/M/1 has the asymptotic variance 2ρ(1 + ρ) / (1 − ρ)⁴, in service times.
  const plain = (0.9 * 1.96 ** 2 * ((2 * 0.9 * 1.9) / 0.1 ** 4)) / (0.02 * 9) ** 2
  const { classes, intervals, completions } = simulate(line(0.9, [queue('a', 1)]))
  expect(completions).toBeLessThan(plain / 3)
  expectWithin(intervals.classes.jobs.responseTime, classes.jobs.responseTime, 10, 'response time')
})

test('the weights of batches are positive and cancel the controls, or else are even', () => {
  const control = Float64Array.of(9, 1, -1, 2, -2, 1, 3, -1, 0, 2, -3, 1)
  const { weights } = new Regression(12, [control])
  expect(Math.min(...weights)).toBeGreaterThan(0)
  expect([sum(weights), sum(weights.map((weight, b) => weight * control[b]))]).toEqual([
    expect.closeTo(1, 9),
    expect.closeTo(0, 5),
  ])
  expect(new Set(new Regression(12, [control.map((value) => value + 4)]).weights)).toEqual(new Set([1 / 12]))
})

test('exponential times have the right tail, drawn singly or in blocks', () => {
  const random = new Random('test')
  const blocks = new Float64Array(2 ** 20)
  for (let at = 0; at < blocks.length; at += 64) random.fillExponential(blocks.subarray(at, at + 64))
  for (const times of [blocks, blocks.map(() => random.exponential())])
    for (const x of [0.02, 0.1, 1, 3, 6, 7.5, 9]) {
      const expected = times.length * Math.exp(-x)
      const beyond = times.reduce((count, time) => count + Number(time > x), 0)
      expect(Math.abs(beyond - expected)).toBeLessThan(4 * Math.sqrt(expected * (1 - Math.exp(-x))))
    }
})
