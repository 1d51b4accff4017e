// A feature that nothing claims must never be solved as if it were absent.
import { afterEach, beforeEach, expect, test } from 'vitest'
import { answerFor } from '../../src-shared/evaluation/solve.js'
import { FEATURES } from '../../src-shared/network/features.js'
import { solve } from '../../src-shared/index.js'
import { networkOf } from '../../src-shared/network/network.js'
import { boundsOf } from '../../src-shared/results/bounds.js'
import { METHODS } from '../../src-shared/solver/methods.js'
import { solveNetwork } from '../../src-shared/solver/solve.js'
import { delay, line, model, queue, ring, sink, source } from '../support/models.js'
import { expectClose } from '../support/numbers.js'

beforeEach(() => void (FEATURES.novelty = { name: 'a novelty', keepsLoads: false, keepsBounds: false }))
afterEach(() => void delete FEATURES.novelty)

function withNovelty(model) {
  const network = networkOf(model)
  const use = { feature: 'novelty', node: 'a', nodeIndex: 1, message: '"a" uses a novelty.' }
  return { ...network, features: [...network.features, use] }
}

test.each([
  ['open', line(0.5, [queue('a', 1)])],
  ['overloaded', line(5, [queue('a', 1)])],
  ['closed', ring(3, [queue('b', 1), queue('a', 1)])],
])('an %s network with an unclaimed feature is refused by name, and has no bounds', (_, model) => {
  const network = withNovelty(model)
  expect(() => solveNetwork(network)).toThrow('"a" uses a novelty. The formulas cannot')
  expect(() => answerFor(network)).toThrow('"a" uses a novelty. The simulator cannot')
  expect(boundsOf(network, network.workloads[0])).toEqual({ throughputMax: null, responseTimeMin: null })
})

test('what no formula claims is simulated', () => {
  const rows = METHODS.splice(0)
  try {
    expect(answerFor(networkOf(line(0.1, [queue('a', 1)]))).result).toMatchObject({
      method: 'Simulation',
      exact: false,
    })
  } finally {
    METHODS.push(...rows)
  }
})

test('a network lists the features that its jobs meet, and no others', () => {
  const featuresOf = (model) =>
    networkOf(model).features.map(({ feature, node = '' }) => `${node} ${feature}`.trim())
  const constant = { service: { mean: 1, distribution: 'deterministic' } }
  const stations = [
    queue('a', 1, { ...constant, servers: 2 }),
    queue('b', 1, { capacity: 2, routing: 'round-robin' }),
  ]
  expect(featuresOf(ring(2, stations))).toEqual(['closedClass', 'a insensitiveService', 'a pool'])
  expect(featuresOf(ring(3, stations))).toEqual(['closedClass', 'a generalService', 'a pool', 'b blocking'])
  expect(featuresOf(line(1, stations))).toEqual(['openClass', 'a generalService', 'a pool', 'b loss'])
})

test('exponential times break product form in order of arrival only if their means differ by class', () => {
  const featuresAt = (mean, more) => {
    const classes = ['jobs', 'others'].map((id) => ({ id, kind: 'open' }))
    const a = queue('a', 1, { serviceByClass: { others: { mean } }, ...more })
    const nodes = [source(0.2), source(0.1, { id: 'in2', class: 'others' }), a, sink]
    const each = model(classes, nodes, 'in>a in2>a a>out')
    const features = networkOf(each).features.flatMap(({ feature, node }) => (node === 'a' ? [feature] : []))
    return { features, wait: solve(each).stations.a.waitingTime }
  }
  expect(featuresAt(1).features).toEqual([])
  expect(featuresAt(3, { discipline: 'ps' }).features).toEqual(['processorSharing'])
  expect(featuresAt(3).features).toEqual(['generalService'])
  // Pollaczek and Khinchine: (0.2·2 + 0.1·18)/(2·0.5).
  expectClose(featuresAt(3).wait, 2.2)
})

test('times that differ only by class are named as such, and keep a closed network from mean value analysis', () => {
  const classes = ['jobs', 'others'].map((id) => ({ id, kind: 'closed', population: 2, reference: 'users' }))
  const a = queue('a', 1, { serviceByClass: { others: { mean: 3 } } })
  const each = model(classes, [delay('users', 5), a], 'users>a a>users')
  expect(solve(each, { method: 'approximate' }).reasons).toEqual([
    { node: 'a', message: expect.stringContaining('differ by class') },
  ])
  expect(solve(each).method).not.toBe('Mean value analysis')
})

test('a buffer counts only if the population is larger than it', () => {
  const withRoomFor = (capacity) => ring(3, [queue('a', 1, { capacity }), queue('b', 1)])
  const blocks = (capacity) =>
    networkOf(withRoomFor(capacity)).features.some(({ feature }) => feature === 'blocking')
  expect([2, 3, 4].map(blocks)).toEqual([true, false, false])
  // Two equal queues: N/(N + 1).
  const result = solve(withRoomFor(3))
  expect(result.method).toBe('Mean value analysis')
  expectClose(result.classes.jobs.throughput, 3 / 4)
})
