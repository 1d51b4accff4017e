import { describe, expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { steadyState } from '../support/markov.js'
import { delay, line, model, openModel, queue, ring, sink, source } from '../support/models.js'
import { expectClose, expectTree, sum } from '../support/numbers.js'

const shaped = (id, mean, shape, more) => queue(id, mean, { service: { mean, ...shape }, ...more })
const alone = (rate, station) => solve(line(rate, [station]), { distributions: true }).stations[station.id]
const CHANCES = { p50: 0.5, p90: 0.9, p95: 0.95, p99: 0.99 }

function expectPercentiles(percentiles, cdf) {
  for (const [name, chance] of Object.entries(CHANCES))
    expectClose(cdf(percentiles[name]), chance, 1e-8, name)
}

function erlangCdf(phases, rate, t) {
  let [term, beyond] = [Math.exp(-rate * t), 0]
  for (let j = 0; j < phases; term *= (rate * t) / ++j) beyond += term
  return 1 - beyond
}

describe('finite buffers', () => {
  test('at a load of exactly 1, every number of jobs is equally likely', () => {
    const station = alone(4, queue('q', 0.25, { capacity: 1e6 }))
    expectTree(station, { jobs: 5e5, lossProbability: 1 / 1_000_001, idleProbability: 1 / 1_000_001 })
  })

  test('a load of a billion keeps its throughput and its tiny idle chance', () => {
    expectTree(alone(1e9, queue('q', 1, { capacity: 1 })), {
      throughput: 1e9 / (1e9 + 1),
      idleProbability: 1 / (1e9 + 1),
    })
  })

  test('an admitted job that finds n others takes n + 1 services', () => {
    const found = [1, 0.8, 0.64, 0.512].map((weight) => weight / 2.952)
    const station = alone(0.8, queue('q', 1, { capacity: 4 }))
    expectPercentiles(station.percentiles, (t) =>
      sum(found.map((chance, n) => chance * erlangCdf(n + 1, 1, t))),
    )
    const [mean, square] = [(n) => n, (n) => n * (n + 1)].map((moment) =>
      sum(found.map((chance, n) => chance * moment(n))),
    )
    expectClose(station.waitingTimeVariance, square - mean ** 2)
  })

  test('a long buffer gives the figures of none', () => {
    const { jobsDistribution, ...unbounded } = alone(2.4, queue('q', 1, { servers: 3 }))
    const bounded = alone(2.4, queue('q', 1, { servers: 3, capacity: 400 }))
    expectTree(bounded, unbounded)
    expectClose(bounded.jobsDistribution[9], jobsDistribution[9])
  })

  test('with no waiting room the shape does not matter', () => {
    const result = solve(
      line(2, [shaped('q', 1, { distribution: 'deterministic' }, { servers: 2, capacity: 2 })]),
    )
    expectTree(result, { exact: true, classes: { jobs: { lossProbability: 0.4, percentiles: { p99: 1 } } } })
  })
})

test('100,000 servers follow Erlang’s recursion', () => {
  let blocking = 1
  for (let n = 1; n <= 1e5; n++) blocking = (99_800 * blocking) / (n + 99_800 * blocking)
  const waiting = blocking / (1 - 0.998 * (1 - blocking))
  expectTree(alone(99_800, queue('q', 1, { servers: 1e5 })), {
    waitProbability: waiting,
    waitingTime: waiting / 200,
  })
  expectTree(alone(99_800, queue('q', 1, { servers: 1e5, capacity: 1e5 })), { lossProbability: blocking })
})

test('a pool whose wait and service have the same mean has no singularity', () => {
  expectPercentiles(
    alone(1, queue('q', 1, { servers: 2 })).percentiles,
    (t) => 1 - Math.exp(-t) * (1 + t / 3),
  )
})

test('a delay holds a Poisson number of jobs, and takes its own service time', () => {
  const station = alone(2, delay('d', 1.5, { service: { mean: 1.5, distribution: 'erlang', phases: 40 } }))
  expectTree(station, { idleProbability: Math.exp(-3), waitProbability: 0 })
  expectClose(station.jobsDistribution[2], 4.5 * Math.exp(-3))
  expectPercentiles(station.percentiles, (t) => erlangCdf(40, 40 / 1.5, t))
  const skewed = alone(
    2,
    delay('d', 1, { service: { mean: Math.exp(0.5), distribution: 'lognormal', scv: Math.E - 1 } }),
  )
  expectTree(skewed.percentiles, { p50: 1, p95: Math.exp(1.6448536269514722) })
})

describe('M/G/1', () => {
  const SHAPES = [
    { distribution: 'deterministic' },
    { distribution: 'erlang', phases: 7 },
    { distribution: 'hyperexponential', p: 0.8 },
    { distribution: 'coxian', phaseMeans: [1, 4, 2], continue: [0.3, 0.5] },
    { distribution: 'lognormal', scv: 0.5 },
  ]

  test.each(SHAPES)(
    'the chances of n jobs have the mean and the spread that the formulas give: $distribution',
    (shape) => {
      const { jobsDistribution, jobs, waitingTime, waitingTimeVariance } = alone(0.7, shaped('q', 1, shape))
      const meanOf = (value) => sum(jobsDistribution.map((chance, n) => chance * value(n)))
      expectClose(
        meanOf(() => 1),
        1,
      )
      expectClose(
        meanOf((n) => n),
        jobs,
      )
      // Those waiting are the arrivals during one wait.
      expectClose(
        meanOf((n) => Math.max(0, n - 1) * (n - 2)),
        0.49 * (waitingTimeVariance + waitingTime ** 2),
        1e-7,
      )
    },
  )

  test('Erlang service matches the chain of its phases', () => {
    const mean = steadyState(0, (phases) => [
      [phases + 3, phases < 300 ? 0.6 : 0],
      [phases - 1, phases && 3],
    ])
    const station = alone(0.6, shaped('q', 1, { distribution: 'erlang', phases: 3 }))
    expectClose(
      station.jobsDistribution[4],
      mean((phases) => Math.ceil(phases / 3) === 4),
    )
    expectPercentiles(station.percentiles, (t) => mean((phases) => erlangCdf(phases + 3, 3, t)))
  })

  test.each(SHAPES.slice(0, 4))('near saturation the time is exponential: $distribution', (shape) => {
    const { percentiles, responseTime } = alone(1 - 1e-8, shaped('q', 1, shape))
    expectClose(percentiles.p99, responseTime * Math.log(100), 1e-6)
  })

  test('a thousand phases are nearly a constant', () => {
    const [sharp, constant] = [{ distribution: 'erlang', phases: 1000 }, SHAPES[0]].map((shape) =>
      alone(0.9, shaped('q', 1, shape)),
    )
    for (const name of Object.keys(CHANCES))
      expectClose(sharp.percentiles[name], constant.percentiles[name], 2e-3)
    expect(alone(0.05, shaped('q', 1, SHAPES[0])).percentiles.p90).toBe(1)
  })

  test('processor sharing does not depend on the shape, and a general shape gives no percentiles', () => {
    const shape = { distribution: 'general', scv: 9 }
    expectTree(solve(line(0.8, [shaped('q', 1, shape, { discipline: 'ps' })])), {
      exact: true,
      stations: { q: { responseTime: 5 } },
    })
    const station = alone(0.8, shaped('q', 1, shape))
    for (const field of ['percentiles', 'waitingTimeVariance', 'jobsDistribution'])
      expect(station).not.toHaveProperty(field)
  })

  test('classes with their own times in one FCFS queue are a hyperexponential mixture', () => {
    const classes = ['a', 'b'].map((id) => ({ id, kind: 'open' }))
    const station = { id: 'q', kind: 'queue', serviceByClass: { a: { mean: 0.625 }, b: { mean: 2.5 } } }
    const sources = [source(0.56, { class: 'a' }), source(0.14, { id: 'more', class: 'b' })]
    const result = solve(model(classes, [...sources, station, sink], 'in>q more>q q>out'))
    const { waitingTime, waitingTimeVariance, percentiles } = alone(0.7, shaped('q', 1, SHAPES[2]))
    expectTree(result, {
      exact: true,
      stations: { q: { waitingTimeVariance, percentiles } },
      classes: { b: { responseTime: waitingTime + 2.5 } },
    })
    // A state is the class in service and the jobs that wait, whose classes are drawn as they start.
    const [means, shares] = [
      [0.625, 2.5],
      [0.8, 0.2],
    ]
    const starts = (waiting, rate) => shares.map((share, c) => [[c, waiting], share * rate])
    const mean = steadyState([], ([c, waiting]) => {
      if (c === undefined) return starts(0, 0.7)
      const ends = waiting ? starts(waiting - 1, 1 / means[c]) : [[[], 1 / means[c]]]
      return [[[c, waiting + 1], waiting < 120 ? 0.7 : 0], ...ends]
    })
    // In steps of the rate 1.6, a short job takes one step and a long one ends at each with the chance 1/4.
    const long = (steps) => {
      let inService = 0
      return steps.map((_, j) => (inService = 0.75 * inService + 0.25 * (steps[j - 1] ?? 0)))
    }
    const short = (steps) => [0, ...steps.slice(0, -1)]
    const either = (steps) => long(steps).map((chance, j) => 0.2 * chance + 0.8 * (steps[j - 1] ?? 0))
    const own = long(Array.from({ length: 150 }, (_, j) => Number(j === 0)))
    const behind = [[short(own)], [long(own)]]
    for (const list of behind) while (list.length <= 120) list.push(either(list.at(-1)))
    expectPercentiles(result.classes.b.percentiles, (t) => {
      const done = own.map((_, j) => erlangCdf(j, 1.6, t))
      return mean(([c, waiting]) => sum((behind[c]?.[waiting] ?? own).map((chance, j) => chance * done[j])))
    })
  })
})

test('speed-ups of 1, 2, 3 are three servers', () => {
  const [pool, sped] = [{ servers: 3 }, { speedups: [1, 2, 3] }].map((more) =>
    alone(2.5, queue('q', 1, more)),
  )
  expectTree(sped, { jobs: pool.jobs, utilization: 1 - pool.idleProbability })
})

describe('end-to-end percentiles', () => {
  test('in a line of M/M/1 queues the times are independent', () => {
    const equal = solve(
      line(
        1,
        ['a', 'b', 'c'].map((id) => queue(id, 0.5)),
      ),
    )
    expectPercentiles(equal.classes.jobs.percentiles, (t) => erlangCdf(3, 1, t))
    const unlike = solve(line(1, [queue('a', 0.5), queue('b', 1e-5)]))
    expectPercentiles(unlike.classes.jobs.percentiles, (t) => 1 - (99_999 / 99_998) * Math.exp(-t))
  })

  test('two users at one queue: the other is there with the chance S/(S + Z)', () => {
    const { percentiles } = solve(ring(2, [delay('users', 3, { think: true }), queue('q', 1)])).classes.jobs
    expectPercentiles(percentiles, (t) => 0.75 * erlangCdf(1, 1, t) + 0.25 * erlangCdf(2, 1, t))
  })

  test.each([
    ['feedback', openModel(1, [queue('a', 0.1)], 'in>a a>a a>out')],
    [
      'a way round',
      openModel(
        1,
        ['a', 'b', 'c'].map((id) => queue(id, 0.1)),
        'in>a a>b a>c b>c c>out',
      ),
    ],
    ['a random delay between queues', line(1, [queue('a', 0.1), delay('d', 1), queue('c', 0.1)])],
    ['a pool in the line', line(1, [queue('a', 0.1), queue('b', 0.1, { servers: 2 }), queue('c', 0.1)])],
  ])('they are left out with %s', (_, each) => {
    expect(solve(each).classes.jobs).not.toHaveProperty('percentiles')
  })
})
