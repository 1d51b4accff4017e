// What is called saturated, and who is blamed for it.
import { expect, test } from 'vitest'
import { analyse } from '../../src-shared/evaluation/analysis.js'
import { solve } from '../../src-shared/index.js'
import { constant, fixed, fork, join, withRegions, withTimeout } from '../support/features.js'
import { delay, line, openModel, parallel, queue, renewalLine } from '../support/models.js'
import { expectClose } from '../support/numbers.js'
import { simulate } from '../support/simulation.js'

const around = (each, nodes, limit, whenFull = 'wait') =>
  withRegions(each, { id: 'r', nodes: nodes.split(' '), limit, whenFull })
const briefly = (each) => simulate(each, { maxVisits: 100_000 })
const blamed = ({ warnings }) => warnings.map(({ node }) => node).join(' ')

test.each([
  // A birth-death chain with the rates 6 up and 1, 11, 21, 31, 41, 41, … down is empty for 1/11.42 of the time.
  ['patience', around(line(6, [queue('a', 1, { patience: { mean: 0.1 } })]), 'a', 5), 0.9124],
  // Erlang's loss formula: 6·(1 − 18/25).
  ['a capacity', around(line(6, [queue('a', 1, { servers: 2, capacity: 2 })]), 'a', 3), 1.68],
  // Nobody waits for a slot, and 1 − e⁻¹ of the jobs are done in time.
  ['cancelling', withTimeout(around(line(6, [delay('a', 1)]), 'a', 40), { after: 1, cancels: true }), 3.793],
])('a region keeps up around a station that loses jobs by %s', (_, each, throughput) => {
  const { status, classes } = briefly(each)
  expect(status).toBe('solved')
  expectClose(classes.jobs.throughput, throughput, 0.06)
})

test('a region is still overloaded by the work that comes before a loss', () => {
  const each = around(line(6, [delay('a', 1), queue('b', 1, { capacity: 1 })]), 'a b', 5)
  expect(briefly(each)).toMatchObject({ status: 'saturated', completions: 0, bottlenecks: ['r'] })
})

const EVEN = { distribution: 'deterministic' }
const machine = (id, mean, more = {}) => queue(id, mean, { service: constant(mean), ...more })
const fedEvenly = (each) => ({
  ...each,
  nodes: [{ ...each.nodes[0], interarrival: EVEN }, ...each.nodes.slice(1)],
})

test.each([
  ['a line', renewalLine(10, EVEN, [machine('a', 0.1), machine('b', 0.05), machine('c', 0.1)]), 0.25],
  ['a pool', renewalLine(1, EVEN, [machine('a', 3, { servers: 3 })]), 3],
  ['queues that take turns', fedEvenly(parallel('round-robin', 1, [machine('a', 2), machine('b', 2)])), 2],
  [
    'a blocking line',
    renewalLine(1, EVEN, [machine('a', 1), machine('b', 1, { capacity: 1, whenFull: 'block' })]),
    2,
  ],
  ['a region', around(renewalLine(1, EVEN, [fixed('a', 4)]), 'a', 4), 4],
])('nobody waits in an even flow that just fills %s', (_, each, time) => {
  const { status, exact, classes } = solve(each)
  expect([status, exact]).toEqual(['solved', false])
  expectClose(classes.jobs.responseTime, time, 1e-6)
  expect(() => solve(each, { method: 'exact' })).toThrow('may just keep up')
  expect(analyse(each, 'jobs', () => undefined).result.status).toBe('solved')
})

const blocking = (id, mean, capacity = 8) => queue(id, mean, { capacity, whenFull: 'block' })
const longLine = (...means) =>
  line(
    1,
    means.map((mean, k) => (k ? blocking : queue)('abcde'[k], mean)),
  )

test.each([
  ['at its end', longLine(0.6, 0.5, 0.7, 0.5, 1.3), 'e'],
  ['in its middle', longLine(0.6, 0.5, 1.3, 0.7, 0.5), 'c'],
  ['at its head', longLine(1.3, 0.5, 0.6), 'a'],
])('a blocked line blames the station that is too slow, %s', (_, each, id) => {
  for (const result of [solve(each, { method: 'approximate' }), briefly(each)]) {
    expect([result.status, result.bottlenecks, blamed(result)]).toEqual(['saturated', [id], id])
    expectClose(result.stations[id].utilization, 1.3, 0.05)
    for (const { id: other, service } of each.nodes.filter((node) => node.service))
      expectClose(result.stations[other].utilization, service.mean, 0.05)
  }
})

test('a line that only blocking saturates blames its busiest station, and says so', () => {
  // With no room between them, the two manage (0.8 + 0.95)/(0.8² + 0.8·0.95 + 0.95²) = 0.76 jobs a second.
  const each = line(1, [queue('a', 0.8), blocking('b', 0.95, 1)])
  for (const result of [solve(each), briefly(each)]) {
    expect([result.bottlenecks, blamed(result)]).toEqual([['b'], 'b'])
    expect(result.warnings[0].message).toContain('more room')
  }
})

const forked = (rate, last) =>
  around(
    openModel(
      rate,
      [fork(), queue('a', 0.2), queue('b', 0.6), join(), queue('c', last)],
      'in>fork fork>a fork>b a>join b>join join>c c>out',
    ),
    'fork a b join',
    10,
  )

test('a region is full if a station inside it is overloaded, and the station is to blame', () => {
  const behindLoss = around(line(3, [queue('gate', 0.01, { capacity: 5 }), queue('b', 0.4)]), 'b', 10)
  for (const result of [solve(forked(2, 0.1)), briefly(behindLoss)]) {
    expect([result.bottlenecks, blamed(result)]).toEqual([['b'], 'b r'])
    expectClose(result.regions.r.utilization, 1.2, 0.03)
  }
})

test('beside an overload elsewhere, a region around a fork shows the mean time of its tasks', () => {
  expectClose(solve(forked(1, 2)).regions.r.utilization, 0.4 / 10)
})

test('beside an overload elsewhere, a station in a region that drops is not blamed', () => {
  const result = solve(around(line(1, [queue('a', 1.5), queue('b', 2)]), 'b', 3, 'drop'))
  expect([result.bottlenecks, blamed(result)]).toEqual([['a'], 'a'])
})
