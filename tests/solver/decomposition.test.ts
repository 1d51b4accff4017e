import { describe, expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { steadyState } from '../support/markov.js'
import { delay, model, openModel, queue, sink, source } from '../support/models.js'
import { expectClose, insaneNumbers } from '../support/numbers.js'
import { simulate } from '../support/simulation.js'
import { shaped } from '../support/tails.js'

const CONSTANT = { distribution: 'deterministic' }
/** No exact method takes a time that is known by two moments alone. */
const moments = (scv) => ({ distribution: 'general', scv })

function approximate(each) {
  const result = solve(each, { method: 'approximate' })
  expect(result.exact).toBe(false)
  return result
}
const timeOf = (each) => approximate(each).classes.jobs.responseTime
const fed = (rate, interarrival, stations, links = 'in>a a>out') =>
  model([{ id: 'jobs', kind: 'open' }], [source(rate, { interarrival }), ...stations, sink], links)

/** Takács: the mean time in M/G/1 with a mean service of 1, where a job goes round again with the probability p. */
const withFeedback = (rate, scv, p) => (rate * (1 + scv) + 2 * (1 - rate)) / (2 * (1 - p - rate))

describe('feedback', () => {
  const SHAPES = [
    [0, CONSTANT],
    [4, { distribution: 'lognormal', scv: 4 }],
  ]

  test.each(SHAPES)('straight back, with c² = %d, gives Takács’s mean', (scv, shape) => {
    const a = shaped('a', 1, shape)
    const routers = ['r', 's'].map((id) => ({ id, kind: 'router' }))
    const truth = withFeedback(0.16, scv, 0.8)
    expectClose(timeOf(openModel(0.16, [a], 'in>a a>a:0.8 a>out')), truth)
    expectClose(timeOf(openModel(0.16, [a, ...routers], 'in>r r>a a>s s>r:0.8 s>out')), truth)
    // Half come straight back, and 60% of the rest by the routers.
    expectClose(timeOf(openModel(0.16, [a, ...routers], 'in>r r>a a>a:0.5 a>s s>r:0.6 s>out')), truth)
    const byVisits = model([{ id: 'jobs', kind: 'open', visits: { a: 5 } }], [source(0.16), a])
    expectClose(timeOf(byVisits), truth)
  })

  test.each(SHAPES)('through quick stations, with c² = %d, is nearly the same', (scv, shape) => {
    const stations = [shaped('a', 1, shape), queue('b', 0.01, { servers: 2 }), delay('c', 0.01)]
    const each = openModel(0.16, stations, 'in>a a>b:0.8 a>out b>c c>a')
    expectClose(timeOf(each), withFeedback(0.16, scv, 0.8), 0.01)
  })

  test('through a very long delay is as good as a Poisson stream', () => {
    // Pollaczek and Khinchine, at a load of 0.8.
    const each = openModel(0.16, [shaped('a', 1, CONSTANT), delay('d', 1e5)], 'in>a a>d:0.8 a>out d>a')
    expectClose(approximate(each).stations.a.waitingTime, 0.8 / (2 * 0.2), 0.01)
  })

  test('two classes that cross in opposite directions make no loop', () => {
    const classes = ['up', 'down'].map((id) => ({ id, kind: 'open' }))
    const nodes = classes.map(({ id }) => source(0.4, { id: `in-${id}`, class: id }))
    const only = (from, to, id) => ({ from, to, probabilityByClass: { up: 0, down: 0, [id]: 1 } })
    const links = [
      { from: 'in-up', to: 'a' },
      { from: 'in-down', to: 'b' },
      ...[only('a', 'b', 'up'), only('b', 'out', 'up'), only('b', 'a', 'down'), only('a', 'out', 'down')],
    ]
    const each = model(classes, [...nodes, shaped('a', 1, CONSTANT), queue('b', 1e-3), sink], links)
    expectClose(approximate(each).stations.a.waitingTime, 0.8 / (2 * 0.2), 0.01)
  })

  test('in a loop of busy queues the mean is within 12% of a simulation', () => {
    const stations = [shaped('a', 0.7, CONSTANT), shaped('b', 1.6, CONSTANT, { servers: 2 })]
    const each = openModel(0.25, stations, 'in>a a>b b>a:0.75 b>out')
    expectClose(timeOf(each), simulate(each, { maxVisits: 4e5 }).classes.jobs.responseTime, 0.12)
  })

  test('a queue’s wait does not jump as another becomes the bottleneck', () => {
    const waitWith = (mean) => {
      const stations = [shaped('a', 1, CONSTANT), shaped('b', mean, moments(4))]
      return approximate(openModel(0.16, stations, 'in>a a>b b>a:0.8 b>out')).stations.a.waitingTime
    }
    expectClose(waitWith(0.9999), waitWith(1.0001), 0.002)
  })

  test('a large network has it too', () => {
    const ids = Array.from({ length: 200 }, (_, at) => at)
    const stations = ids.flatMap((at) => [queue(`q${at}`, 1e-3), { id: `r${at}`, kind: 'router' }])
    const links = ids.map((at) => `q${at}>r${at} r${at}>${at < 199 ? `q${at + 1}` : 'a'}`)
    const loop = [shaped('a', 1, CONSTANT), queue('b', 1e-3)]
    const each = openModel(0.16, [...stations, ...loop], `in>q0 ${links.join(' ')} a>b b>a:0.8 b>out`)
    expectClose(5 * approximate(each).stations.a.responseTime, withFeedback(0.16, 0, 0.8), 0.01)
  })
})

test('bursts reach a bottleneck through lighter constant queues', () => {
  // Of constant stations in a line, the whole wait is that of the slowest alone (Friedman).
  const [bursts, slowest] = [moments(6), shaped('a', 0.95, CONSTANT)]
  const before = ['x', 'y', 'z'].map((id) => shaped(id, 0.6, CONSTANT))
  const waitOf = (each) => Object.values(approximate(each).stations).map(({ waitingTime }) => waitingTime)
  const [alone] = waitOf(fed(1, bursts, [slowest]))
  const waits = waitOf(fed(1, bursts, [...before, slowest], 'in>x x>y y>z z>a a>out'))
  expectClose(
    waits.reduce((sum, wait) => sum + wait),
    alone,
    0.1,
  )
})

describe('the shape of arrivals', () => {
  // The transforms of the gaps, for a rate of 1. The first has c² = 4, with balanced means.
  const p = (1 - Math.sqrt(3 / 5)) / 2
  const GAPS = [
    [4, (s) => (2 * p * p) / (2 * p + s) + (2 * (1 - p) ** 2) / (2 * (1 - p) + s)],
    [0.25, (s) => (4 / (4 + s)) ** 4],
  ]

  test.each(GAPS)('with c² = %d moves the loss as Palm’s formula does', (scv, transform) => {
    // 1/B = Σ C(m, j)·Π (1 − f(iμ))/f(iμ) over i ≤ j. Poisson arrivals would lose 12%, and the bursts lose 21%.
    let [inverse, term] = [1, 1]
    for (let j = 1; j <= 10; j++) {
      term *= ((11 - j) / j) * (1 / transform(j / 8) - 1)
      inverse += term
    }
    const { a } = approximate(fed(8, moments(scv), [queue('a', 1, { servers: 10, capacity: 10 })])).stations
    expectClose(a.lossProbability, 1 / inverse, 0.12)
  })

  test.each(GAPS)('with c² = %d moves the probability of waiting as in G/M/1', (scv, transform) => {
    // σ = f(μ(1 − σ)). Poisson arrivals would wait with the probability 0.7.
    let root = 0.5
    for (let step = 0; step < 500; step++) root = transform((1 - root) / 0.7)
    const { a } = approximate(fed(1, moments(scv), [queue('a', 0.7)])).stations
    expectClose(a.waitProbability, root, 0.06)
  })

  test('bursts at a pool are within 15% of a simulation', () => {
    const pool = shaped('a', 1, { distribution: 'erlang', phases: 2 }, { servers: 16 })
    const each = fed(12, { distribution: 'hyperexponential', p }, [pool])
    const [{ a }, truth] = [approximate(each).stations, simulate(each, { maxVisits: 4e5 }).stations.a]
    expectClose(a.waitProbability, truth.waitProbability, 0.15)
    expectClose(a.responseTime, truth.responseTime, 0.15)
  })

  test('clockwork arrivals that a constant server keeps up with are not lost', () => {
    const { a } = approximate(fed(0.8, CONSTANT, [shaped('a', 1, CONSTANT, { capacity: 1 })])).stations
    expect(a.lossProbability).toBeLessThan(1e-9)
    expectClose(a.idleProbability, 0.2, 1e-6)
  })

  test.each([0.25, 4])('with c² = %d, a buffer that never fills changes nothing', (scv) => {
    const at = (more) =>
      approximate(fed(3, moments(scv), [queue('a', 1, { servers: 4, ...more })])).stations.a
    const [open, bounded] = [at({}), at({ capacity: 50_000 })]
    expectClose(bounded.waitingTime, open.waitingTime, 1e-3)
    expectClose(bounded.waitProbability, open.waitProbability, 1e-3)
  })

  test('at any extreme the figures are sane, and more room or servers lose fewer jobs', () => {
    for (const scv of [0, 0.3, 50, 1e4])
      for (const rate of [0, 1e-9, 0.5, 30, 1e6]) {
        const lossAt = (servers, room) => {
          const station = shaped('a', 1, moments(0.5), { servers, capacity: servers + room })
          const result = solve(fed(rate, moments(scv), [station]), { method: 'approximate' })
          expect(insaneNumbers(result)).toEqual([])
          expect(result.stations.a.throughput).toBeLessThanOrEqual(servers * (1 + 1e-9))
          return result.stations.a.lossProbability
        }
        for (const losses of [
          [0, 1, 3, 40].map((room) => lossAt(2, room)),
          [1, 2, 30, 900].map((m) => lossAt(m, 2)),
        ])
          losses.slice(1).forEach((loss, at) => expect(loss).toBeLessThanOrEqual(losses[at] + 1e-12))
      }
  })
})

describe('balancing', () => {
  const balanced = (routing, rate, ids) =>
    openModel(
      rate,
      [{ id: 'lb', kind: 'router', routing }, ...ids.map((id) => queue(id, 1))],
      `in>lb ${ids.map((id) => `lb>${id} ${id}>out`).join(' ')}`,
    )

  test.each([2, 4])('round-robin among %d queues gives each Erlang arrivals', (count) => {
    // Eₖ/M/1: σ = (kρ/(kρ + 1 − σ))ᵏ, and the mean time is 1/(1 − σ).
    let root = 0.5
    for (let step = 0; step < 500; step++) root = ((0.8 * count) / (0.8 * count + 1 - root)) ** count
    const ids = ['a', 'b', 'c', 'd'].slice(0, count)
    expectClose(timeOf(balanced('round-robin', 0.8 * count, ids)), 1 / (1 - root), 0.03)
  })

  test('a job that picks the shortest queue waits only if all are busy', () => {
    const mean = steadyState([0, 0], ([a, b]) => [
      [a <= b ? [a + 1, b] : [a, b + 1], a + b < 30 ? 1 : 0],
      [[a - 1, b], a && 1],
      [[a, b - 1], b && 1],
    ])
    expectClose(
      approximate(balanced('shortest-queue', 1, ['a', 'b'])).stations.a.waitProbability,
      mean(([a, b]) => a > 0 && b > 0),
      0.1,
    )
  })
})
