import { describe, expect, test } from 'vitest'
import { check, seek, setParameters, solve } from '../../src-shared/index.js'
import { constant, expectSimulated, open, sourceOf } from '../support/features.js'
import { steadyState } from '../support/markov.js'
import { delay, line, model, openModel, queue, sink, source } from '../support/models.js'
import { expectClose, insaneNumbers, sum } from '../support/numbers.js'
import { simulate } from '../support/simulation.js'

function exactly(each) {
  const result = solve(each)
  expect(result.exact).toBe(true)
  expect(insaneNumbers(result)).toEqual([])
  return result
}

const valueOf = (each, metric) => check(each, [`${metric} >= 0`], { simulate: false }).goals[0]

describe('patience', () => {
  const centre = (rate, servers, patience, more = {}) =>
    line(rate, [queue('a', 1, { servers, patience: { mean: patience }, ...more })])

  test('with a patience as long as the service, the jobs present are Poisson, at 100,000 servers too', () => {
    for (const servers of [1, 40, 100_000]) {
      const { stations, classes } = exactly(centre(1.1 * servers, servers, 1))
      expectClose(stations.a.jobs, 1.1 * servers, 1e-9)
      expectClose(classes.jobs.jobs, 1.1 * servers, 1e-9)
    }
  })

  test('with a waiting room, it is the chain written out by hand', () => {
    const mean = steadyState([0], ([n]) => [
      [[n + 1], n < 5 ? 3 : 0],
      [[n - 1], Math.min(n, 2) + Math.max(0, n - 2) / 0.7],
    ])
    const { stations, classes } = exactly(centre(3, 2, 0.7, { waitingRoom: 3 }))
    const [full, waiting] = [mean(([n]) => Number(n === 5)), mean(([n]) => Math.max(0, n - 2))]
    expectClose(stations.a.lossProbability, full, 1e-8)
    expectClose(stations.a.waitingJobs, waiting, 1e-8)
    expectClose(stations.a.abandonProbability, waiting / 0.7 / 3, 1e-8)
    expectClose(classes.jobs.lossProbability, full + waiting / 0.7 / 3, 1e-8)
  })

  test('with one place to wait, a served job’s wait is exponential at the rate μ + θ', () => {
    // P(0) : P(1) : P(2) = 1 : 2 : 4/3, and a third of those that wait are served.
    const goal = valueOf(centre(2, 1, 0.5, { waitingRoom: 1 }), 'a.startedWithin(0.4s)')
    expect(goal.basis).toBe('exact')
    expectClose(goal.value, (1 + (2 / 3) * (1 - Math.exp(-3 * 0.4))) / (13 / 3), 1e-10)
  })

  test('every figure agrees with simulation, between two delays', () => {
    const each = line(3.3, [
      delay('menu', 0.5),
      queue('a', 1, { servers: 3, patience: { mean: 2 } }),
      delay('wrap', 1),
    ])
    const fields = [
      'waitingTime',
      'responseTime',
      'waitingJobs',
      'waitProbability',
      'abandonProbability',
      'waitP90',
      'p90',
      'startedWithin(0.5s)',
      'waitingTimeVariance',
    ]
    const names = [
      ...fields.map((field) => `a.${field}`),
      'menu.jobs',
      'wrap.jobs',
      'jobs.jobs',
      'jobs.responseTime',
      'jobs.p95',
      'jobs.doneWithin(3s)',
    ]
    const goals = names.map((name) => valueOf(each, name))
    expect(goals.filter(({ basis }) => basis !== 'exact')).toEqual([])
    expectSimulated(each, Object.fromEntries(names.map((name, at) => [name, goals[at].value])))
  })

  test('it is simulated where the formula does not hold', () => {
    const after = line(1, [queue('first', 0.5), queue('a', 1, { patience: { mean: 1 } })])
    for (const each of [
      after,
      centre(1, 1, 1, { discipline: 'lcfs' }),
      centre(1, 1, 1, { patience: constant(1) }),
    ])
      expect(() => solve(each, { method: 'exact' })).toThrow(/no exact method/)
  })

  test('another shape of service is estimated by Erlang A, and no percentile is called exact', () => {
    const { exact, method, stations } = solve(
      centre(3, 3, 1, { service: { mean: 1, distribution: 'lognormal', scv: 2 } }),
    )
    expect([exact, method, stations.a.percentiles]).toEqual([false, 'Erlang A', undefined])
    // As for exponential service, the jobs present are Poisson with a mean of 3: E[(N − 3)⁺]/3 abandon.
    expectClose(stations.a.abandonProbability, 4.5 * Math.exp(-3), 1e-10)
  })

  test('a waiting room follows the servers in a search', () => {
    // Erlang's B formula gives 1.3% for 17 lines under 10 erlangs, and 0.7% for 18.
    const lines = line(10, [queue('a', 1, { waitingRoom: 0 })])
    const found = seek(lines, {
      parameter: 'a.servers',
      find: 'min',
      conditions: ['jobs.lossProbability <= 1%'],
    })
    expect(found.value).toBe(18)
    expect(setParameters(lines, { 'a.capacity': 3 }).nodes[1]).not.toHaveProperty('waitingRoom')
  })
})

describe('priorities', () => {
  const lanes = (priorities, more, rates = [0.3, 0.4]) =>
    model(
      [open('high', { priority: 2 }), open('low')],
      [sourceOf('high', rates[0]), sourceOf('low', rates[1]), queue('a', 1, { priorities, ...more }), sink],
      'high-in>a low-in>a a>out',
    )

  test.each(['preemptive', 'non-preemptive'])(
    '%s, at two servers, they are the chain written out by hand',
    (rule) => {
      const rates = [0.4, 0.3]
      const mean = steadyState([0, 0, 0], ([high, low, lowServed]) => {
        const settled = (h, l, kept) => [h, l, Math.min(l, Math.max(rule === 'preemptive' ? 0 : kept, 2 - h))]
        const room = Number(high + low < 24)
        return [
          [settled(high + 1, low, lowServed), room * rates[0]],
          [settled(high, low + 1, lowServed), room * rates[1]],
          [settled(high - 1, low, lowServed), Math.min(high, 2 - lowServed)],
          [settled(high, low - 1, lowServed - 1), lowServed],
        ]
      })
      const { classes } = exactly(lanes(rule, { servers: 2 }, rates))
      expectClose(
        classes.high.jobs,
        mean(([high]) => high),
        1e-7,
      )
      expectClose(
        classes.low.jobs,
        mean(([, low]) => low),
        1e-7,
      )
    },
  )

  test.each(['preemptive', 'non-preemptive'])('%s, with other shapes, they agree with simulation', (rule) => {
    const each = lanes(rule, {
      serviceByClass: { high: { mean: 0.5, distribution: 'erlang', phases: 2 }, low: constant(1.3) },
    })
    const names = [
      'high.responseTime',
      'low.responseTime',
      'a.waitingTime',
      'a.low.waitingTime',
      'a.high.waitProbability',
    ]
    expectSimulated(each, Object.fromEntries(names.map((name) => [name, valueOf(each, name).value])))
  })

  test.each(['fcfs', 'lcfs', 'random'])(
    'with a buffer and in %s order, the Markov chain has them',
    (discipline) => {
      const mean = steadyState([0, 0, 0], ([high, low, isLowServed]) => {
        const room = Number(high + low < 4)
        return [
          [[high + 1, low, isLowServed], room * 0.3],
          [[high, low + 1, high + low ? isLowServed : 1], room * 0.4],
          [[high - 1, low, Number(high === 1 && low > 0)], high && !isLowServed ? 1 : 0],
          [[high, low - 1, Number(high === 0 && low > 1)], isLowServed / 2],
        ]
      })
      const more = { capacity: 4, discipline, serviceByClass: { low: { mean: 2 } } }
      const { classes, method } = exactly(lanes('non-preemptive', more))
      expect(method).toBe('Markov chain')
      expectClose(
        classes.high.jobs,
        mean(([high]) => high),
        1e-8,
      )
      expectClose(
        classes.low.jobs,
        mean(([, low]) => low),
        1e-8,
      )
      expect(classes.high.percentiles).toBeUndefined()
      expect(() => solve(lanes('preemptive', more), { method: 'exact' })).toThrow(/no exact method/)
    },
  )

  test('without pre-emption they conserve work: Σ ρW is what it is in order of arrival', () => {
    const times = { serviceByClass: { high: { mean: 2 }, low: constant(0.5) } }
    const weighted = ({ classes }) =>
      0.6 * (classes.high.responseTime - 2) + 0.2 * (classes.low.responseTime - 0.5)
    expectClose(
      weighted(exactly(lanes('non-preemptive', times))),
      weighted(exactly(lanes(undefined, times))),
      1e-12,
    )
  })

  test.each(['preemptive', 'non-preemptive'])('%s, in M/G/m they are estimated within a tenth', (rule) => {
    const each = lanes(rule, { servers: 2, serviceByClass: { high: { mean: 2 }, low: constant(2) } })
    const [solved, simulated] = [solve(each), simulate(each, { maxVisits: 200_000 })]
    expect([solved.exact, solved.method]).toEqual([false, 'Cobham’s formula'])
    for (const id of ['high', 'low'])
      expectClose(solved.classes[id].responseTime, simulated.classes[id].responseTime, 0.1)
  })

  test('priorities that nothing heeds are warned of', () => {
    expect(solve(lanes(undefined)).warnings[0].message).toMatch(/priorities have no effect/)
  })
})

describe('batches', () => {
  const batched = (batch, station) => ({
    ...line(0.2, [station]),
    nodes: [source(0.2, { batch }), station, sink],
  })

  test('M[X]/M/1 is the chain written out by hand', () => {
    const sizes = [0.5, 0, 0.5]
    const mean = steadyState([0], ([n]) => [
      ...sizes.map((share, at) => [[n + at + 1], n < 150 ? 0.2 * share : 0]),
      [[n - 1], Math.min(n, 1)],
    ])
    const { classes, stations } = exactly(batched(sizes, queue('a', 1)))
    expectClose(classes.jobs.throughput, 0.4, 1e-12)
    expectClose(
      stations.a.jobs,
      mean(([n]) => n),
      1e-7,
    )
  })

  test('M[X]/D/1 agrees with simulation', () => {
    const each = batched(3, queue('a', 1, { service: constant(1) }))
    // A batch is one job of 3 s in M/D/1 at 60%, and one job of its own is ahead on average.
    expectClose(exactly(each).stations.a.waitingTime, (0.6 * 3) / (2 * 0.4) + 1, 1e-12)
    expectSimulated(each, { 'a.waitingTime': 3.25, 'a.waitProbability': 1 - 0.4 / 3, 'jobs.throughput': 0.6 })
  })

  test('a batch that is split among queues is simulated', () => {
    const split = openModel(0.2, [queue('a', 1), queue('b', 1)], 'in>a in>b a>out b>out')
    split.nodes[0].batch = 4
    expect(() => solve(split, { method: 'exact' })).toThrow(/batches/)
  })
})

test('measured times have their own moments, whatever their scale', () => {
  const values = [1, 1, 2, 8]
  const each = line(0.5, [queue('a', 1, { service: { mean: 1, distribution: 'empirical', values } })])
  const square = sum(values.map((value) => (value / 3) ** 2)) / 4
  expectClose(exactly(each).stations.a.waitingTime, (0.5 * square) / (2 * 0.5), 1e-12)
  expectSimulated(each, { 'a.waitingTime': square / 2 })
})
