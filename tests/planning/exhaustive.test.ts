// Goal seek against scans of every value.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { cheapestServers, rankUpgrades, seek, setParameters, solve, sweep } from '../../src-shared/index.js'
import { delay, line, openModel, queue, ring } from '../support/models.js'
import { expectClose } from '../support/numbers.js'

const ends = (model, parameter, conditions) =>
  ['min', 'max'].map((find) => seek(model, { parameter, find, conditions }).value)
const upTo = (last) => Array.from({ length: last }, (_, at) => at + 1)
const between = (min, max) => fc.integer({ min, max })

test('both ends of a range of splits are found, however narrow it is', () => {
  const agrees = (load, slower, start, slack) => {
    const [fast, slow] = [1, 10 / slower]
    const rate = ((fast + slow) * load) / 1000
    const timeAt = (p) =>
      p * rate < fast && (1 - p) * rate < slow
        ? p / (fast - p * rate) + (1 - p) / (slow - (1 - p) * rate)
        : Infinity
    const splits = [0, ...upTo(100_000).map((step) => step / 100_000)]
    const limit = splits.reduce((least, p) => Math.min(least, timeAt(p)), Infinity) * (1 + 10 ** -slack)
    const good = splits.filter((p) => timeAt(p) <= limit)
    const model = openModel(
      rate,
      [queue('a', 1), queue('b', 1 / slow)],
      `in>a:${start / 10} in>b a>out b>out`,
    )
    const [least, most] = ends(model, 'in->a.probability', [`jobs.responseTime<=${limit}`])
    expect(least).toBeCloseTo(good[0], 4)
    expect(most).toBeCloseTo(good.at(-1), 4)
  }
  fc.assert(fc.property(between(300, 998), between(10, 60), between(0, 10), between(1, 5), agrees), {
    seed: 11,
    numRuns: 25,
  })
})

test('the populations around a peak in throughput are those of a scan, from any start', () => {
  const agrees = (peak, floor, think, start, nearness) => {
    const speedups = upTo(3 * peak).map((n) => (n <= peak ? n : Math.max(floor / 10, peak - (n - peak) / 2)))
    const model = ring(start, [delay('users', think, { think: true }), queue('db', 0.5, { speedups })])
    const { points } = sweep(model, { parameter: 'jobs.population', from: 1, to: 600, step: 1 })
    const throughputs = points.map(({ result }) => result.classes.jobs.throughput)
    const [top, last] = [Math.max(...throughputs), throughputs.at(-1)]
    const limit = top - (top - last) / 2 ** nearness
    fc.pre(top > 1.01 * last)
    const good = upTo(600).filter((n) => throughputs[n - 1] >= limit)
    expect(ends(model, 'jobs.population', [`jobs.throughput>=${limit}`])).toEqual([good[0], good.at(-1)])
  }
  fc.assert(
    fc.property(between(2, 12), between(5, 20), between(1, 9), between(1, 2000), between(1, 12), agrees),
    {
      seed: 12,
      numRuns: 25,
    },
  )
})

test('of two ranges that meet the goal, the far one is found too', () => {
  const speedups = [1, 2, 3, 3, 1, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 4]
  const model = ring(40, [delay('users', 1, { think: true }), queue('db', 1, { speedups })])
  const throughputAt = (n) => solve(setParameters(model, { 'jobs.population': n })).classes.jobs.throughput
  const good = upTo(40).filter((n) => throughputAt(n) >= 1.3)
  expect(good.length).toBeLessThan(41 - good[0])
  expect(ends(model, 'jobs.population', ['jobs.throughput>=1.3'])[0]).toBe(good[0])
})

const erlangB = (load, servers) => upTo(servers).reduce((loss, n) => (load * loss) / (n + load * loss), 1)

test.each([3, 30, 300])('a loss system with a load of %i gets the lines of Erlang’s B formula', (load) => {
  const model = line(load, [queue('a', 1, { servers: 2, capacity: 2 })])
  const conditions = ['jobs.lossProbability<=1%']
  const lines = upTo(400).find((servers) => erlangB(load, servers) <= 0.01)
  const { value, set } = seek(model, { parameter: 'a.servers', find: 'min', conditions })
  expect([value, cheapestServers(model, conditions).servers.a]).toEqual([lines, lines])
  expectClose(solve(setParameters(model, set)).classes.jobs.lossProbability, erlangB(load, lines))
})

test('sweeps and advice raise the capacity with the servers too', () => {
  const model = line(3, [queue('a', 1, { servers: 2, capacity: 2 })])
  const [{ result }] = sweep(model, { parameter: 'a.servers', values: [5] }).points
  expectClose(result.classes.jobs.lossProbability, erlangB(3, 5))
  const upgrade = rankUpgrades(model).upgrades.find(({ change }) => change === 'server')
  expect(upgrade.set).toEqual({ 'a.servers': 3, 'a.capacity': 3 })
  expectClose(upgrade.throughput, 3 * (1 - erlangB(3, 3)))
})
