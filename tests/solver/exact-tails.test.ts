import { describe, expect, test } from 'vitest'
import { steadyState } from '../support/markov.js'
import { delay, line, model, openModel, queue, ring, sink, source } from '../support/models.js'
import { expectClose, sum } from '../support/numbers.js'
import { ask, erlangTail, exactly, integral, shaped } from '../support/tails.js'

const CONSTANT = { distribution: 'deterministic' }
const wire = (id, mean) => shaped(id, mean, CONSTANT, { kind: 'delay' })
const classes = (...ids) => ids.map((id) => ({ id, kind: 'open' }))
const sources = (rates) =>
  Object.entries(rates).map(([id, rate]) => source(rate, { id: `in-${id}`, class: id }))
const twoClasses = (rates, station) =>
  model(
    classes('a', 'b'),
    [...sources(rates), { id: 'q', kind: 'queue', ...station }, sink],
    'in-a>q in-b>q q>out',
  )

/** `name` is "jobs.p" or "q.waitP". */
function expectTail(each, name, tail, percents = [80, 95, 99.9, 99.999], tolerance = 1e-6) {
  for (const percent of percents) {
    const time = exactly(each, name + percent)
    expect(time, name + percent).toBeTypeOf('number')
    expectClose(tail(time), 1 - percent / 100, tolerance, name + percent)
  }
}

/** P(T > t) for a chain that starts from `chances` and loses mass, by small steps of its Taylor series. */
function survival(chances, movesFrom, t) {
  const moves = chances.map((_, n) => movesFrom(n))
  const steps = Math.ceil(2 * t)
  let now = chances
  for (let step = 0; step < steps; step++) {
    let term = now
    for (let order = 1; order < 25; order++) {
      const next = term.map(() => 0)
      term.forEach((mass, n) => {
        for (const [to, rate] of moves[n]) {
          const flow = (mass * rate * t) / steps / order
          next[n] -= flow
          if (to in next) next[to] += flow
        }
      })
      term = next
      now = now.map((mass, n) => mass + next[n])
    }
  }
  return sum(now)
}

describe('one station', () => {
  test.each([
    [14, 10],
    [100_000, 99_800],
  ])('the wait at %i servers follows Erlang C', (servers, load) => {
    let blocked = 1
    for (let n = 1; n <= servers; n++) blocked = (load * blocked) / (n + load * blocked)
    const queued = blocked / (1 - (load / servers) * (1 - blocked))
    const tail = (t) => queued * Math.exp(-(servers - load) * t)
    const pool = line(load, [queue('q', 1, { servers })])
    expectTail(pool, 'q.waitP', tail, [95, 99.999])
    expectClose(exactly(pool, 'q.startedWithin(10ms)'), 1 - tail(0.01))
    expectClose(exactly(pool, 'q.startedWithin(0s)'), 1 - queued)
    expect(exactly(pool, 'q.waitP50')).toBe(0)
  })

  test('a lost job is a miss, and has no wait', () => {
    // At a load of 1 the four states are equally likely.
    const small = line(1, [queue('q', 1, { capacity: 3 })])
    const waits = (t) => (erlangTail(1, 1, t) + erlangTail(2, 1, t)) / 3
    expectTail(small, 'q.waitP', waits)
    expectClose(exactly(small, 'q.startedWithin(2s)'), 0.75 * (1 - waits(2)))
    for (const owner of ['q', 'jobs', 'q.jobs'])
      expectClose(
        exactly(small, `${owner}.doneWithin(2s)`),
        sum([1, 2, 3].map((n) => 1 - erlangTail(n, 1, 2))) / 4,
      )
  })

  test.each([0.05, 0.6, 0.9])(
    'at a load of %d, other orders match the chain that follows one job',
    (load) => {
      const size = Math.ceil(-30 / Math.log(load))
      const found = Array.from({ length: size }, (_, n) => (1 - load) * load ** n)
      const up = (n) => [n + 1, n + 1 < size ? load : 0]
      const withOthers = (n) => [up(n), [n - 1, n / (n + 1)], [-1, 1 / (n + 1)]]
      const station = (discipline) => line(load, [queue('q', 1, { discipline })])
      const percents = load > 0.8 ? [80] : [99, 99.99]
      expectTail(station('ps'), 'jobs.p', (t) => survival(found, withOthers, t), percents)
      expectTail(station('random'), 'q.waitP', (t) => load * survival(found, withOthers, t), percents)
      const first = found.map((_, n) => Number(n === 0))
      expectTail(
        station('lcfs'),
        'q.waitP',
        (t) => load * survival(first, (n) => [up(n), [n - 1, 1]], t),
        percents,
      )
    },
  )

  test('under sharing and in a loop, or with another shape, a time is only estimated', () => {
    const shared = (shape) => shaped('q', 1, shape, { discipline: 'ps' })
    for (const each of [line(0.5, [shared(CONSTANT)]), openModel(0.2, [shared({})], 'in>q q>q q>out')])
      expect(Object.keys(ask(each, ['q.p80']).result)).toContain('estimatedMetrics')
  })
})

describe('M/G/1', () => {
  /** Beneš: P(W > t) = λ·∫ P(S > x) dx over x > t, + λ·∫ P(W > t − x)·P(S > x) dx up to t. By trapezoids. */
  function waitTail(rate, load, serviceTail, t, steps) {
    const width = t / steps
    const cells = Array.from(
      { length: steps },
      (_, j) => rate * integral(serviceTail, (j + 1e-9) * width, (j + 1 - 1e-9) * width, 4),
    )
    const tails = [load]
    for (let n = 1, beyond = load; n <= steps; n++) {
      beyond -= cells[n - 1]
      let total = beyond + (cells[0] * tails[n - 1]) / 2
      for (let j = 1; j < n; j++) total += (cells[j] * (tails[n - j] + tails[n - j - 1])) / 2
      tails.push(total / (1 - cells[0] / 2))
    }
    return tails[steps]
  }
  const extrapolated = (...given) => (4 * waitTail(...given, 1200) - waitTail(...given, 600)) / 3

  test.each([0.05, 1, 10])('a lognormal time with c² = %d solves the integral equation', (scv) => {
    const spread = Math.sqrt(Math.log1p(scv))
    const density = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI)
    const serviceTail = (x) =>
      0.5 - integral(density, 0, Math.max(-7, Math.min(7, Math.log(x) / spread + spread / 2)), 100)
    const each = line(0.6, [shaped('q', 1, { distribution: 'lognormal', scv })])
    expectClose(exactly(each, 'q.startedWithin(2s)'), 1 - extrapolated(0.6, 0.6, serviceTail, 2), 1e-6)
  })

  test('classes with constant times of their own, even at a corner of the curve', () => {
    const serviceByClass = { a: { mean: 1, ...CONSTANT }, b: { mean: 2, ...CONSTANT } }
    const each = twoClasses({ a: 0.3, b: 0.2 }, { serviceByClass })
    const started = (t) => 1 - extrapolated(0.5, 0.7, (x) => (x < 1 ? 1 : x < 2 ? 0.4 : 0), t)
    expectClose(exactly(each, 'q.a.startedWithin(2s)'), started(2), 1e-6)
    expectClose(exactly(each, 'b.doneWithin(5s)'), started(3), 1e-6)
    expectClose(exactly(each, 'q.doneWithin(2s)'), 0.6 * started(1) + 0.4 * 0.3, 1e-6)
    expect(exactly(each, 'b.p25')).toBe(2)
  })

  test.each([0.01, 0.19, 0.5, 0.9])('the far tail of M/D/1 at a load of %d', (load) => {
    // Crommelin: a job waits for more than n service times as often as more than n jobs are present.
    const arrivals = Array.from({ length: 40 }, (_, j) => erlangTail(j + 1, load, 1) - erlangTail(j, load, 1))
    const mean = steadyState(0, (n) =>
      arrivals.map((chance, j) => [Math.min(90, Math.max(0, n - 1) + j), chance]),
    )
    const each = line(load, [shaped('q', 1, CONSTANT)])
    for (const n of load < 0.1 ? [1, 2] : load < 0.2 ? [1, 5] : [1, 9, 11])
      expectClose(
        1 - exactly(each, `q.startedWithin(${n}s)`),
        mean((jobs) => jobs > n),
        1e-6,
      )
  })
})

describe('from end to end', () => {
  test('constant delays shift the time, wherever they are', () => {
    const each = line(1, [wire('x', 0.1), queue('a', 0.5), wire('y', 0.2), queue('b', 0.5), wire('z', 4)])
    expectTail(each, 'jobs.p', (t) => erlangTail(2, 1, t - 4.3), [1, 50, 99.999, 99.99999])
    expect(exactly(line(1, [wire('x', 0.1), wire('y', 0.2)]), 'jobs.doneWithin(0.3s)')).toBe(1)
  })

  test('a pool may come first or last, and a random delay before or after', () => {
    // M/M/2 at a load of 1 waits with the chance 1/3, for an exponential time with a mean of 1.
    const pool = (id) => queue(id, 1, { servers: 2 })
    const each = line(1, [delay('x', 1), pool('a'), queue('b', 0.5), pool('c'), delay('y', 1)])
    expectTail(each, 'jobs.p', (t) =>
      sum([4, 4, 1].map((ways, waits) => (ways / 9) * erlangTail(5 + waits, 1, t))),
    )
  })

  test('a tree is a mixture of its branches, and a jump is met exactly', () => {
    const stations = [queue('a', 0.5), queue('b', 2 / 3), wire('w', 3)]
    const tree = openModel(1, stations, 'in>a a>b:0.5 a>w:0.1 a>out b>out w>out')
    const late = (t) => Math.min(1, Math.exp(3 - t))
    expectTail(tree, 'jobs.p', (t) => 0.5 * erlangTail(2, 1, t) + 0.1 * late(t) + 0.4 * Math.exp(-t))
    const either = openModel(1, [wire('x', 1), wire('y', 7)], 'in>x:0.9 in>y x>out y>out')
    expect(['p90', 'p90.1'].map((field) => exactly(either, `jobs.${field}`))).toEqual([1, 7])
  })

  test('a branch that loses jobs counts for less among those that complete', () => {
    const each = openModel(2, [queue('a', 1, { capacity: 1 }), wire('w', 9)], 'in>a in>w a>out w>out')
    expectClose(exactly(each, 'jobs.doneWithin(1s)'), 0.25 * (1 - Math.exp(-1)))
    expectClose(exactly(each, 'jobs.p25'), Math.log(4))
  })

  test('another class can carry a job’s influence round the path', () => {
    const stations = ['p', 'q', 'r'].map((id) => queue(id, 0.2))
    const withB = (toR) =>
      model(
        classes('a', 'b'),
        [...sources({ a: 1, b: 1 }), ...stations, sink],
        [
          ...['in-a>p', 'in-b>p', 'p>q', 'q>out', 'r>out']
            .map((route) => route.split('>'))
            .map(([from, to]) => ({ from, to })),
          { from: 'p', to: 'r', probabilityByClass: { a: 0, b: toR } },
          { from: 'q', to: 'r', probabilityByClass: { a: 1, b: 0 } },
        ],
      )
    expect(exactly(withB(0), 'a.p95')).toBeTypeOf('number')
    expect(exactly(withB(0.5), 'a.p95')).toBeUndefined()
  })
})

describe('closed classes', () => {
  test('each finds the queue as it would be without one of its jobs', () => {
    const users = {
      id: 'users',
      kind: 'delay',
      think: true,
      serviceByClass: { a: { mean: 3 }, b: { mean: 1 } },
    }
    const both = ['a', 'b'].map((id) => ({ id, kind: 'closed', population: 1, reference: 'users' }))
    const each = model(both, [users, queue('q', 1)], 'users>q q>users')
    for (const [id, busy] of Object.entries({ a: 1 / 2, b: 1 / 4 })) {
      expectClose(exactly(each, `q.${id}.waitProbability`), busy)
      expectTail(each, `q.${id}.waitP`, (t) => busy * Math.exp(-t))
      expectTail(each, `${id}.p`, (t) => (1 - busy) * Math.exp(-t) + busy * erlangTail(2, 1, t))
    }
  })

  test('a metric gets its distribution where the rest are too costly', () => {
    // Two equal queues share the other 29,999 jobs evenly.
    const each = ring(30_000, [queue('a', 1), queue('b', 1)])
    expectClose(exactly(each, 'a.startedWithin(3000s)'), 3001 / 30_000)
    expect(ask(each, ['a.p95']).result.stations.b).not.toHaveProperty('waitingTimeVariance')
  })
})

test('a station’s means by class', () => {
  // Pollaczek and Khinchine: the wait is (0.2·2 + 0.1·18)/(2·0.5).
  const each = twoClasses({ a: 0.2, b: 0.1 }, { serviceByClass: { a: { mean: 1 }, b: { mean: 3 } } })
  const expected = {
    utilization: 0.3,
    throughput: 0.1,
    waitingTime: 2.2,
    responseTime: 5.2,
    jobs: 0.52,
    waitingJobs: 0.22,
    waitProbability: 0.5,
    lossProbability: 0,
    residenceTime: 5.2,
    visits: 1,
    demand: 3,
  }
  for (const [field, value] of Object.entries(expected))
    expectClose(exactly(each, `q.b.${field}`), value, 1e-9, field)
})
