// No verdict calls a load safe unless a run that starts in a retry storm recovers.
import { expect, test } from 'vitest'
import {
  cheapestServers,
  check,
  compare,
  headroom,
  rankUpgrades,
  seek,
  solve,
  staff,
} from '../../src-shared/index.js'
import { networkOf } from '../../src-shared/network/network.js'
import { sweepSeries } from '../../src-shared/planning/sweep.js'
import { contentsOf } from '../../src-shared/report/contents.js'
import { recommendationOf } from '../../src-shared/report/recommendation.js'
import { stormIn } from '../../src-shared/simulation/storm.js'
import { withRegions, withTimeout } from '../support/features.js'
import { delay, line, openModel, queue } from '../support/models.js'

const UNHURRIED = { timeLimit: 1e9, maxVisits: 3e5, precision: 0.05 }
const RETRIES = { after: 5, retries: 3 }
const CANCELS = { ...RETRIES, cancels: true }
const server = (rate, timeout, more, ...later) =>
  withTimeout(line(rate, [queue('a', 0.1, more), ...later]), timeout)
/** Only this share of the attempts go to the server, so in a storm a job makes p + p² + p³ + p⁴ visits to it. */
const branch = (rate, share) =>
  withTimeout(openModel(rate, [queue('a', 0.1), delay('b', 0.01)], `in>a:${share} in>b a>out b>out`), RETRIES)

test.each([
  ['four attempts at 120%', server(3, RETRIES), 'a'],
  ['four attempts at 96%', server(2.4, RETRIES), undefined],
  ['a long time-out at 20,000 jobs a second', server(2e4, { after: 60, retries: 1 }, { servers: 3000 }), 'a'],
  ['a shared server at 120%', server(3, RETRIES, { discipline: 'ps' }), 'a'],
  ['a branch at 112%', branch(12, 0.5), 'a'],
  ['a branch at 84%, though four attempts would be 180%', branch(9, 0.5), undefined],
  ['a short waiting room', server(6, RETRIES, { capacity: 10 }), undefined],
  ['a waiting room that is longer than the time-out', server(6, RETRIES, { capacity: 200 }), 'a'],
  ['cancelling at the last station', server(8, CANCELS), undefined],
  ['cancelling before a later station', server(7.5, CANCELS, {}, delay('api', 1)), 'a'],
  ['the same at a light load', server(3, CANCELS, {}, delay('api', 1)), undefined],
  [
    'a region at 120%',
    withRegions(withTimeout(line(0.6, [delay('b', 1)]), { after: 20, retries: 3 }), {
      id: 'pool',
      nodes: ['b'],
      limit: 2,
    }),
    'pool',
  ],
])('whether a storm lasts, with %s', (_, model, at) => {
  expect(stormIn(networkOf(model), Infinity)).toEqual(at && { at, decided: true })
})

test('a storm that there was no time to try is not ruled out', () => {
  expect(stormIn(networkOf(server(8, CANCELS)), 0)).toEqual({ at: 'a', decided: false })
})

test('the warning follows the run, and offers cancelling only where it helps', () => {
  const warningOf = (model) => String(solve(model).warnings.map(({ message }) => message))
  expect(warningOf(server(3, RETRIES))).toMatch(/collapse.*cancel/)
  expect(warningOf(server(3, RETRIES, {}, delay('api', 1)))).toMatch(/collapse(?!.*cancel)/)
  expect(warningOf(branch(9, 0.5))).toBe('')
})

test('a day that repeats must recover too, and is staffed so that it does', () => {
  const steady = server(3, RETRIES)
  const dayOf = (rates, repeats) => ({
    ...steady,
    nodes: steady.nodes.with(0, { ...steady.nodes[0], rate: undefined, rates }),
    timeline: { step: 20, repeats },
    goals: ['jobs.responseTime<=1s'],
  })
  const isMet = (day) => check(day, undefined, UNHURRIED).goals[0].met
  expect([dayOf([2, 4], true), dayOf([1, 3], true), dayOf([2, 4], false)].map(isMet)).toEqual([
    false,
    true,
    true,
  ])
  // A storm brings 1.2 servers' worth of work on average, so one step needs a second server.
  const { steps } = staff(dayOf([2, 4], true), { station: 'a', ...UNHURRIED })
  expect(steps[0].servers + steps[1].servers).toBe(3)
})

test('every question gives the same limit', () => {
  // Four attempts of 100 ms fill the server at 2.5/s. At 3/s it is 30% busy, and no calm run ever times out.
  const model = {
    ...server(3, RETRIES),
    goals: ['jobs.lossProbability<=5%'],
    scenarios: [{ name: 'Less', set: { 'jobs.rate': 2 } }],
  }
  expect(solve(model).status).toBe('solved')
  const { goals, warnings } = check(model, undefined, UNHURRIED)
  expect(goals).toMatchObject([{ value: 0, met: false, decided: true, collapses: true }])
  expect(warnings[0].message).toContain('retry storm')

  const sweep = { parameter: 'jobs.rate', values: [2, 3], metrics: ['jobs.responseTime'] }
  const limits = [
    seek(model, { parameter: 'jobs.rate', find: 'max', ...UNHURRIED }).value,
    3 * headroom(model, undefined, UNHURRIED).factor,
    3 * headroom(model, [], UNHURRIED).factor,
    sweepSeries(model, sweep).collapsing[0][0] - 0.001,
  ]
  for (const limit of limits) expect([limit > 2.4, limit < 2.5]).toEqual([true, true])
  expect(compare(model, UNHURRIED).scenarios.map(({ goals: [{ met }] }) => met)).toEqual([false, true])
  expect(cheapestServers(model, undefined, UNHURRIED).servers).toEqual({ a: 2 })
  expect(rankUpgrades(model, UNHURRIED).now.collapses).toBe(true)
  const withoutGoals = contentsOf({ ...server(3, RETRIES) }, UNHURRIED)
  expect(recommendationOf(withoutGoals)).toMatchObject({
    kind: 'relieve',
    change: { set: { 'a.servers': 2 } },
  })
})
