import fc from 'fast-check'
import { expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { delay, line, model, queue, ring } from '../support/models.js'
import { expectClose, sum } from '../support/numbers.js'

test('speed-ups beyond the capacity change nothing', () => {
  const rising = [1, 1.8, 2.4, 2.8, 3]
  const builds = [
    (db) => ring(40, [delay('users', 1, { think: true }), db]),
    (db) => line(25, [queue('web', 0.01), { ...db, whenFull: 'block' }]),
    (db) => line(50, [db]),
  ]
  for (const build of builds) {
    const solved = (speedups) => solve(build(queue('db', 0.1, { speedups, capacity: 5 })))
    for (const beyond of [0.1, 50]) expect(solved([...rising, beyond])).toEqual(solved(rising))
  }
})

const logFactorial = (n) => sum(Array.from({ length: n }, (_, at) => Math.log(at + 1)))

/** The normalising constant of two classes on two stations, summed state by state in logarithms. */
function logConstant(stations, [first, second]) {
  const logWeight = ({ demands, rateAt }, i, j) =>
    logFactorial(i + j) -
    logFactorial(i) -
    logFactorial(j) +
    i * Math.log(demands[0]) +
    j * Math.log(demands[1]) -
    sum(Array.from({ length: i + j }, (_, at) => Math.log(rateAt(at + 1))))
  const logs = []
  for (let i = 0; i <= first; i++)
    for (let j = 0; j <= second; j++)
      logs.push(logWeight(stations[0], i, j) + logWeight(stations[1], first - i, second - j))
  const top = Math.max(...logs)
  return top + Math.log(sum(logs.map((log) => Math.exp(log - top))))
}

test('two classes are solved exactly however extreme their slow-downs and demands', () => {
  const demand = fc.integer({ min: -60, max: 10 }).map((power) => 10 ** (power / 10))
  const demands = fc.tuple(demand, demand)
  const population = fc.integer({ min: 1, max: 25 })
  const agrees = (pooled, slowed, populations, decay) => {
    const speedups = Array.from({ length: 30 }, (_, at) => (decay / 100) ** at)
    const classes = populations.map((jobs, c) => ({
      id: `c${c}`,
      kind: 'closed',
      population: jobs,
      visits: { pool: pooled[c], slow: slowed[c] },
    }))
    const nodes = [queue('pool', 1, { servers: 2 }), queue('slow', 1, { speedups })]
    const stations = [
      { demands: pooled, rateAt: (n) => Math.min(n, 2) },
      { demands: slowed, rateAt: (n) => speedups[Math.min(n, 30) - 1] },
    ]
    const result = solve(model(classes, nodes), { method: 'exact' })
    populations.forEach((jobs, c) =>
      expectClose(
        result.classes[`c${c}`].throughput,
        Math.exp(logConstant(stations, populations.with(c, jobs - 1)) - logConstant(stations, populations)),
      ),
    )
  }
  fc.assert(
    fc.property(
      demands,
      demands,
      fc.tuple(population, population),
      fc.integer({ min: 50, max: 120 }),
      agrees,
    ),
    {
      seed: 13,
      numRuns: 200,
    },
  )
})
