import fc from 'fast-check'
import { expect, test } from 'vitest'
import { setParameters, solve } from '../../src-shared/index.js'
import { delay, queue, reference, ring } from '../support/models.js'
import { expectClose, insaneNumbers, sum } from '../support/numbers.js'

/** Sums the product form over every state, in logarithms. */
function enumerate(stations, population) {
  const rate = (station, n) =>
    station.kind === 'delay'
      ? n
      : (station.speedups?.at(Math.min(n, station.speedups.length) - 1) ?? Math.min(n, station.servers))
  const logWeights = stations.map((station) => {
    const logs = [0]
    for (let n = 1; n <= population; n++)
      logs.push(logs[n - 1] + Math.log(station.service.mean / rate(station, n)))
    return logs
  })
  const states = []
  const place = (counts, left) => {
    if (counts.length === stations.length - 1) states.push([...counts, left])
    else for (let n = 0; n <= left; n++) place([...counts, n], left - n)
  }
  place([], population)
  const logs = states.map((state) => sum(state.map((n, k) => logWeights[k][n])))
  const top = logs.reduce((x, y) => Math.max(x, y))
  const mean = (of) =>
    sum(states.map((state, s) => of(state) * Math.exp(logs[s] - top))) /
    sum(logs.map((log) => Math.exp(log - top)))
  return {
    throughput: mean(([n]) => (n ? rate(stations[0], n) / stations[0].service.mean : 0)),
    jobs: stations.map((_, k) => mean((state) => state[k])),
  }
}

function expectProductForm(stations, population) {
  const result = solve(ring(population, stations))
  const known = enumerate(stations, population)
  expectClose(result.classes.jobs.throughput, known.throughput)
  stations.forEach(({ id }, k) => expectClose(result.stations[id].jobs, known.jobs[k]))
}

const time = fc.integer({ min: 1, max: 5000 }).map((ms) => ms / 1000)
const station = fc.oneof(
  time.map((mean) => delay('', mean)),
  fc.tuple(time, fc.integer({ min: 1, max: 12 })).map(([mean, servers]) => queue('', mean, { servers })),
)

test('random rings match the product form summed over every state', () => {
  const stations = fc
    .array(station, { minLength: 1, maxLength: 4 })
    .map((list) => list.map((each, k) => ({ ...each, id: `s${k}` })))
  fc.assert(fc.property(stations, fc.integer({ min: 1, max: 22 }), expectProductForm), {
    seed: 1,
    numRuns: 300,
  })
})

test.each([150, 400, 700])('wide pools match it with %i jobs', (population) => {
  expectProductForm(
    [delay('a', 1), queue('b', 2, { servers: 200 }), queue('c', 1.5, { servers: 150 })],
    population,
  )
})

test('a million jobs leave the other stations as open queues fed by the bottleneck', () => {
  const result = solve(setParameters(reference('closed-pools-500'), { 'jobs.population': 1e6 }))
  expectClose(result.classes.jobs.throughput, 20)
  expectClose(result.stations.lock.jobs, 4)
  expectClose(result.stations.db.jobs, 7.070943257636)
  expectClose(result.stations.app.jobs, 1e6 - 24 - 7.070943257636, 1e-12)
})

test('equal pools share a million jobs equally', () => {
  const result = solve(
    ring(
      1e6,
      ['a', 'b', 'c'].map((id) => queue(id, 1, { servers: 8 })),
    ),
  )
  for (const id of ['a', 'b', 'c']) expectClose(result.stations[id].jobs, 1e6 / 3)
  expect(result.bottlenecks).toEqual(['a', 'b', 'c'])
})

test('a pool with a server for every job is a delay', () => {
  const result = solve(ring(50_000, [delay('a', 3), queue('b', 1, { servers: 100_000 })]))
  expectClose(result.classes.jobs.throughput, 12_500)
  expect(result.stations.b.waitingTime).toBe(0)
  expect(insaneNumbers(result)).toEqual([])
})
