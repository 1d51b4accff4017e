import { expect, test } from 'vitest'
import { check, headroom, seek, setParameters, solve } from '../../src-shared/index.js'
import { ladder, Search } from '../../src-shared/planning/search.js'
import { SATURATED_MISS } from '../../src-shared/planning/trial.js'
import { delay, line, openModel, queue, reference, ring } from '../support/models.js'
import { expectClose } from '../support/numbers.js'

const disks = reference('open-cpu-two-disks')
const least = (model, parameter, ...conditions) => seek(model, { parameter, find: 'min', conditions })
const most = (model, parameter, ...conditions) => seek(model, { parameter, find: 'max', conditions })

test('the router needs a speed of 1.3 for 20 ms, from any start', () => {
  for (const speed of [1e-4, 0.5, 1, 900])
    expect(
      least(
        setParameters(reference('mm1-router'), { 'server.speed': speed }),
        'server.speed',
        'jobs.responseTime<=20ms',
      ).value,
    ).toBe(1.3)
})

test('the database needs a capacity of 8 for under 1% loss', () => {
  expect(least(reference('mm1k-database'), 'server.capacity', 'server.lossProbability<1%').value).toBe(8)
})

test('twice the speed gives 1/70 s, and with twice the load 0.025 s', () => {
  const time = (set) => solve(setParameters(reference('mm1-database'), set)).classes.jobs.responseTime
  expectClose(time({ 'server.speed': 2 }), 1 / 70)
  expectClose(time({ 'server.speed': 2, 'jobs.rate': 60 }), 0.025)
})

test('one queue for two servers beats two queues', () => {
  expectClose(solve(line(1.6, [queue('a', 1, { servers: 2 })])).classes.jobs.responseTime, 25 / 9)
  expectClose(
    solve(openModel(1.6, [queue('a', 1), queue('b', 1)], 'in>a in>b a>out b>out')).classes.jobs.responseTime,
    5,
  )
})

test('a continuous answer is within 1e-6 and on the right side, percentiles included', () => {
  const { value, result } = most(line(0, [queue('a', 0.3)]), 'jobs.rate', 'jobs.p95<7s')
  expectClose(value, 1 / 0.3 - Math.log(20) / 7, 1e-6)
  expect(result.classes.jobs.percentiles.p95).toBeLessThan(7)
})

test('a narrow window just below saturation is found from either side', () => {
  for (const rate of [0.1, 50]) {
    const model = line(rate, [queue('a', 1)])
    const conditions = ['jobs.throughput>=0.99', 'jobs.responseTime<=125s']
    expectClose(least(model, 'jobs.rate', ...conditions).value, 0.99, 1e-6)
    expectClose(most(model, 'jobs.rate', ...conditions).value, 0.992, 1e-6)
  }
})

test('whole numbers agree with counting', () => {
  const users = ring(1, [delay('users', 10, { think: true }), queue('a', 0.3, { servers: 2 })])
  const { value } = most(users, 'jobs.population', 'jobs.responseTime<=2s')
  const meets = (population) =>
    check(setParameters(users, { 'jobs.population': population }), ['jobs.responseTime<=2s']).goals[0].met
  expect([meets(value), meets(value + 1)]).toEqual([true, false])
  expect(least(line(5000, [queue('a', 1)]), 'a.servers', 'a.utilization<80%').value).toBe(6251)
})

test('a probability is sought with its siblings taking the rest', () => {
  const split = openModel(1, [queue('a', 1), queue('b', 1)], 'in>a:0.5 in>b:0.5 a>out b>out')
  expect(most(split, 'in->a.probability', 'a.utilization<=70%').value).toBe(0.7)
})

test.each([
  [
    () => least(disks, 'cpu.speed', 'jobs.responseTime<=2s'),
    'even with an infinitely fast cpu, disk1 and disk2 take 2.25 s',
  ],
  [
    () => least(setParameters(disks, { 'in.rate': 2.8 }), 'cpu.servers', 'jobs.responseTime<=9s'),
    'disk1 stays saturated',
  ],
  [() => most(disks, 'jobs.rate', 'jobs.throughput>=2', 'cpu.utilization<50%'), 'all at once'],
  [() => most(disks, 'cpu.speed', 'jobs.responseTime<=9s'), 'no greatest value'],
  [() => least(disks, 'cpu.speed', 'disk1.utilization<50%'), 'stays at 75%'],
])('a goal out of reach says why: %#', (run, words) => {
  expect(run()).toMatchObject({ value: null, reason: expect.stringContaining(words) })
})

test.each([
  [() => least(disks, 'cpu.sevrers', 'jobs.jobs<1'), '"cpu.servers"'],
  [() => least(disks, 'cpu.servers', 'jobs.responsetme<1'), '"jobs.responseTime"'],
  [() => least(disks, 'cpu.servers', 'cpu.utilization<70'), 'Write 70% or 0.7'],
  [() => least(disks, 'cpu.servers', 'jobs.jobs=1'), 'not a condition'],
  [() => least(disks, 'cpu.servers', 'jobs.responseTime<5%'), 'not a time'],
  [() => check(disks, ['jobs.p100<9s']), 'p100'],
])('a bad question is refused with what would do: %#', (run, words) => {
  expect(run).toThrow(words)
})

test('a value on its limit meets <= and not <', () => {
  expect(
    check(disks, ['cpu.utilization<=80%', 'cpu.utilization<80%', 'jobs.jobs>=8.5']).goals.map(
      ({ met }) => met,
    ),
  ).toEqual([true, false, true])
})

test('headroom ends at the first goal or at saturation, and gives the months', () => {
  expect(headroom(disks)).toMatchObject({ factor: expect.closeTo(1.25, 6), saturates: 'cpu' })
  const planned = { ...disks, growth: 0.02, goals: ['jobs.responseTime<60s', 'disk1.utilization<=90%'] }
  expect(headroom(planned)).toEqual({
    factor: 1.2,
    goal: 'disk1.utilization<=90%',
    months: Math.log(1.2) / Math.log1p(0.02),
  })
  expect(headroom(disks, ['cpu.utilization<=40%']).factor).toBe(0.5)
  expect(headroom(disks, ['jobs.responseTime<1s']).factor).toBe(0)
  expect(headroom(ring(4, [queue('a', 1)]), ['jobs.responseTime<=10s']).factor).toBe(2.5)
})

test('a search does not crawl along an overload that barely changes', () => {
  const axis = { start: 1, below: ladder(1, 1e-12, false), above: ladder(1, 1e12, false), isWhole: false }
  let trials = 0
  const overloaded = (value) => {
    trials++
    return { isGood: false, isStable: false, miss: SATURATED_MISS + Math.log(2 + value) }
  }
  expect(new Search(axis, 'max', overloaded).extreme().good).toBeUndefined()
  expect(trials).toBeLessThan(60)
})
