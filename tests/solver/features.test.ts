// A feature that nothing claims must never be solved as if it were absent.
import { afterEach, beforeEach, expect, test } from 'vitest'
import { answerFor } from '../../src-shared/evaluation/solve.js'
import { FEATURES } from '../../src-shared/network/features.js'
import { networkOf } from '../../src-shared/network/network.js'
import { boundsOf } from '../../src-shared/results/bounds.js'
import { METHODS } from '../../src-shared/solver/methods.js'
import { solveNetwork } from '../../src-shared/solver/solve.js'
import { line, queue, ring } from '../support/models.js'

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
