// Verdicts on models that the formulas get wrong, but whose truth is known.
import { expect, test } from 'vitest'
import {
  cheapestServers,
  check,
  compare,
  headroom,
  rankUpgrades,
  seek,
  sweep,
} from '../../src-shared/index.js'
import { line, model, openModel, queue, sink, source } from '../support/models.js'
import { expectClose } from '../support/numbers.js'

const UNHURRIED = { timeLimit: 1e9, maxVisits: 3e6 }
const constant = (id, mean, more) =>
  queue(id, mean, { service: { mean, distribution: 'deterministic' }, ...more })

// In a line of constant times, jobs wait as they would at the slowest station alone (Friedman).
const constants = (rate) => line(rate, [constant('a', 0.8), constant('b', 0.9), constant('c', 1)])
const timeAt = (rate) => 2.7 + rate / (2 * (1 - rate))
const rateFor = (time) => (2 * (time - 2.7)) / (1 + 2 * (time - 2.7))

test('a goal that is not exact is judged by simulation, unless that is refused', () => {
  const goals = ['jobs.responseTime<=4.2s', 'jobs.responseTime<=3.6s']
  const [loose, tight] = check(constants(0.7), goals, UNHURRIED).goals
  expect([loose, tight]).toMatchObject(
    [true, false].map((met) => ({ met, basis: 'simulated', decided: true })),
  )
  expectClose(loose.value, timeAt(0.7), 0.02)
  expect(check(constants(0.7), goals, { simulate: false }).goals[0].basis).toBe('approximate')
})

test('what is exact stays so beside what is simulated, unless simulation is asked for', () => {
  const looping = openModel(0.25, [queue('a', 1)], 'in>a a>a a>out')
  const basesOf = (options) =>
    check(looping, ['jobs.responseTime<=5s', 'jobs.p95<=60s'], { ...UNHURRIED, ...options }).goals.map(
      ({ basis }) => basis,
    )
  expect(basesOf({})).toEqual(['exact', 'simulated'])
  expect(basesOf({ simulate: true })).toEqual(['simulated', 'simulated'])
})

test('a limit at the true value is too close to call, and says so', () => {
  const { goals, warnings } = check(constants(0.5), [`jobs.responseTime<=${timeAt(0.5)}`], {
    ...UNHURRIED,
    maxVisits: 3e5,
  })
  expect(goals[0].decided).toBe(false)
  expect(warnings[0].message).toContain('too close to call')
})

test('an overloaded model meets no goal, even where the formulas see no overload', () => {
  const clocked = model(
    [{ id: 'jobs', kind: 'open' }],
    [
      source(1, { interarrival: { distribution: 'deterministic' } }),
      constant('a', 0.9, { capacity: 1 }),
      queue('b', 1.2),
      sink,
    ],
    'in>a a>b b>out',
  )
  expect(check(clocked, ['jobs.responseTime<=1h', 'a.utilization<=100%'], UNHURRIED).goals).toMatchObject([
    { met: false, decided: true },
    { met: false, decided: true },
  ])
})

test('goal seek and the headroom find the true edge, on its safe side', () => {
  const conditions = ['jobs.responseTime<=3.7s']
  const found = seek(constants(0.3), { parameter: 'jobs.rate', find: 'max', conditions, ...UNHURRIED })
  expect(found).toMatchObject({ basis: 'simulated', decided: true })
  expect(found.value).toBeLessThanOrEqual(rateFor(3.7))
  expect(found.interval[1]).toBeGreaterThanOrEqual(rateFor(3.7))
  expectClose(found.value, rateFor(3.7), 0.04)
  expectClose(headroom(constants(0.3), conditions, UNHURRIED).factor, rateFor(3.7) / 0.3, 0.08)
})

test('a goal that the formulas put out of reach is found to be met', () => {
  // No job ever waits behind the first station, whose own wait is 2 s. The formulas expect waits there too.
  const stations = [constant('a', 1), ...['b', 'c', 'd'].map((id) => constant(id, 1))]
  const question = { parameter: 'd.servers', find: 'min', conditions: ['c.waitingTime<=1ms'], ...UNHURRIED }
  expect(seek(line(0.8, stations), { ...question, simulate: false }).value).toBeNull()
  expect(seek(line(0.8, stations), question)).toMatchObject({ value: 1, decided: true })
})

test('advice buys no server that only the formulas want', () => {
  const goals = ['jobs.responseTime<=3.9s']
  const model = line(0.6, [constant('a', 1), constant('b', 1), constant('c', 1)])
  expect(cheapestServers(model, goals, { simulate: false }).cost).toBeGreaterThan(3)
  expect(cheapestServers(model, goals, UNHURRIED)).toMatchObject({
    cost: 3,
    basis: 'simulated',
    proven: false,
  })
})

test('advice buys the server that the formulas overlook', () => {
  // M/M/1's p95 is ln 20 / (μ − λ), 5.99 s here, and a second station adds 1 ms. With two servers it is below 3.3 s.
  const model = openModel(0.5, [queue('a', 1), queue('b', 0.0005)], 'in>a a>b b>b b>out')
  expect(cheapestServers(model, ['jobs.p95<=5s'], UNHURRIED).servers).toEqual({ a: 2, b: 1 })
})

test('upgrades, scenarios and sweeps are simulated too', () => {
  const { now, upgrades } = rankUpgrades(constants(0.6), UNHURRIED)
  expectClose(now.responseTime, timeAt(0.6), 0.02)
  const faster = upgrades.find(({ set }) => set['a.speed'])
  expectClose(faster.responseTime, timeAt(0.6) - 0.4, 0.02)

  const planned = {
    ...constants(0.5),
    goals: ['jobs.responseTime<=3.6s'],
    scenarios: [{ name: 's', set: { 'jobs.rate': 0.7 } }],
  }
  expect(compare(planned, UNHURRIED).scenarios.map(({ goals: [{ met, basis }] }) => [met, basis])).toEqual([
    [true, 'simulated'],
    [false, 'simulated'],
  ])
  const { points } = sweep(planned, {
    parameter: 'jobs.rate',
    values: [0.2, 0.7],
    simulate: true,
    precision: 0.01,
    ...UNHURRIED,
  })
  for (const { value, result } of points) expectClose(result.classes.jobs.responseTime, timeAt(value), 0.02)
})

test('a limit that an exact goal sets is found exactly, beside a goal that is simulated', () => {
  const looping = openModel(0.1, [queue('a', 1)], 'in>a a>a a>out')
  const found = headroom(looping, ['jobs.p95<=100s', 'a.utilization<=50%'], UNHURRIED)
  expect(found).toMatchObject({ factor: 2.5, goal: 'a.utilization<=50%', decided: true })
})
