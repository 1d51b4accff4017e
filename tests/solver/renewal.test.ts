// G/M/m and G/M/m/m.
import { expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { steadyState } from '../support/markov.js'
import { delay, model, queue, renewalLine, sink, source } from '../support/models.js'
import { expectClose, expectTree } from '../support/numbers.js'

const CONSTANT = { distribution: 'deterministic' }

function byFormula(rate, shape, stations) {
  const result = solve(renewalLine(rate, shape, stations))
  expect(result).toMatchObject({ exact: true, method: expect.stringContaining('G/M/m') })
  return result
}

function fixedPoint(next) {
  let root = 0
  for (let step = 0; step < 200; step++) root = next(root)
  return root
}

test('the time in D/M/1 is exponential, with a rate that the root of σ = exp(−2·(1 − σ)) gives', () => {
  const root = fixedPoint((s) => Math.exp(-2 * (1 - s)))
  const { classes, stations } = byFormula(0.5, CONSTANT, [queue('a', 1)])
  expectTree(stations.a, { waitProbability: root, idleProbability: 0.5, waitingTime: root / (1 - root) })
  expectTree(classes.jobs, { percentiles: { p95: Math.log(20) / (1 - root) } })
})

test('lognormal gaps give the root that Simpson’s rule does', () => {
  const variance = Math.log(1 + 3)
  const transform = (s) => {
    let total = 0
    for (let at = 0; at <= 2000; at++) {
      const z = at / 100 - 10
      const gap = 4 * Math.exp(Math.sqrt(variance) * z - variance / 2)
      total += (at % 2 ? 4 : 2) * Math.exp(-s * gap - (z * z) / 2)
    }
    return total / 300 / Math.sqrt(2 * Math.PI)
  }
  const { stations } = byFormula(0.25, { distribution: 'lognormal', scv: 3 }, [queue('a', 1)])
  expectClose(
    stations.a.waitProbability,
    fixedPoint((s) => transform(1 - s)),
  )
})

const SHAPES = [
  // Each gives, for a rate of 1 and a phase, its ends: [next phase, rate, whether a job arrives].
  [{ distribution: 'erlang', phases: 3 }, (phase) => [[(phase + 1) % 3, 3, phase === 2]]],
  [
    { distribution: 'hyperexponential', p: 0.8 },
    (phase) => [0.8, 0.2].map((chance, next) => [next, chance * [1.6, 0.4][phase], true]),
  ],
]

test.each(
  SHAPES.flatMap(([shape, ends]) => [2, 5].map((servers) => [shape.distribution, servers, shape, ends])),
)('%s gaps and %d servers agree with a Markov chain, with a queue and without', (_, servers, shape, ends) => {
  const service = 0.4 * servers
  for (const capacity of [undefined, servers]) {
    const mean = steadyState([0, 0], ([n, phase]) => [
      ...ends(phase).map(([next, rate, arrives]) => [[Math.min(capacity ?? 70, n + arrives), next], rate]),
      [[n - 1, phase], Math.min(n, servers) / service],
    ])
    const arrivals = (phase) => ends(phase).reduce((all, [, rate, arrives]) => all + rate * arrives, 0)
    const findsFull = mean(([n, phase]) => (n >= servers) * arrivals(phase))
    const { classes, stations } = byFormula(1, shape, [
      queue('a', service, { servers, capacity }),
      delay('d', 2),
    ])
    expectTree(stations.a, {
      jobs: mean(([n]) => n),
      [capacity ? 'lossProbability' : 'waitProbability']: findsFull,
    })
    expectClose(stations.d.jobs, 2 * classes.jobs.throughput)
  }
})

test('with gaps that are all but exponential, 2,000 servers wait as in Erlang’s C formula', () => {
  const [servers, load] = [2000, 1950]
  let loss = 1
  for (let m = 1; m <= servers; m++) loss = (load * loss) / (m + load * loss)
  const shape = { distribution: 'hyperexponential', p: 0.500001 }
  const { stations } = byFormula(load, shape, [queue('a', 1, { servers })])
  expectClose(stations.a.waitProbability, loss / (1 - (load / servers) * (1 - loss)), 1e-8)
})

test.each([
  ['a delay before the queue', renewalLine(0.5, CONSTANT, [delay('d', 1), queue('a', 1)])],
  ['a second queue', renewalLine(0.5, CONSTANT, [queue('a', 1), queue('b', 1)])],
  [
    'another service time',
    renewalLine(0.5, CONSTANT, [queue('a', 1, { service: { mean: 1, distribution: 'erlang', phases: 2 } })]),
  ],
  ...['in>a a>a:0.2 a>out', 'in>a:0.5 in>out a>out'].map((links) => [
    links,
    model(
      [{ id: 'jobs', kind: 'open' }],
      [source(0.5, { interarrival: CONSTANT }), queue('a', 1), sink],
      links,
    ),
  ]),
])('constant gaps are not exact with %s', (_, each) => {
  expect(solve(each).exact).toBe(false)
})
