import { expect, test } from 'vitest'
import { check, staff, withStaffing } from '../../src-shared/index.js'
import { constant } from '../support/features.js'
import { delay, line, queue } from '../support/models.js'
import { desk, overTime } from '../support/timelines.js'

const LEVEL = 'desk.startedWithin(20s)>=80%'
const CALLS = [60, 120, 180, 150, 90].map((calls) => calls / 1800)
const serversOf = ({ steps }) => steps.map(({ servers }) => servers)

test.each([
  ['patience', desk(CALLS, 1800, 180, { patience: { mean: 150 } }), [LEVEL]],
  ['short steps', desk([0.02, 0.1, 0.1, 0.02, 0.02], 120, 300), [LEVEL]],
  ['a night that repeats', desk([0, 0.05, 0.01], 900, 180, {}, { repeats: true }), ['desk.waitingTime<=30s']],
  ['a cap on occupancy', desk(CALLS, 1800, 180), [LEVEL, 'desk.utilization<=70%']],
])('with %s, the goals hold, and no step can spare a server', (_, model, goals) => {
  const found = staff(model, { station: 'desk', goals })
  const holdsWith = (steps) =>
    check(withStaffing(model, { ...found, steps }), goals).goals.every(({ met }) => met)
  expect([found.basis, holdsWith(found.steps)]).toEqual(['exact', true])
  found.steps.forEach((step, at) => {
    if (step.servers)
      expect(holdsWith(found.steps.with(at, { ...step, servers: step.servers - 1 })), `step ${at}`).toBe(
        false,
      )
  })
})

test('shrinkage, hours and cost are set beside a flat roster', () => {
  // 30% occupancy of 2 and 6.2 erlangs, in steps long enough to settle.
  const model = desk([2, 6.2], 7200, 1, { cost: 10 })
  const found = staff(model, { station: 'desk', goals: ['desk.utilization<=30%'], shrinkage: 0.3 })
  expect(found).toMatchObject({
    steps: [
      { start: 0, servers: 7, rostered: 10 },
      { start: 7200, servers: 21, rostered: 30 },
    ],
    serverHours: 56,
    rosteredHours: 80,
    cost: 800,
    flat: { servers: 21, serverHours: 84, cost: 1200 },
  })
})

test('without a timeline there is one step, by Erlang C', () => {
  // The textbook's 100 calls in half an hour, of three minutes each.
  expect(
    serversOf(staff(line(100 / 1800, [queue('desk', 180)]), { station: 'desk', goals: [LEVEL] })),
  ).toEqual([14])
})

test('a simulated network is staffed as its exact equal is', () => {
  const rates = [2, 8, 3]
  // No staffing comes near this limit, where a simulation could not tell.
  const goals = ['desk.waitProbability<=10%']
  const network = overTime(line(0, [queue('desk', 1), delay('after', 1, { service: constant(1) })]), rates, {
    step: 50,
  })
  const found = staff(network, { station: 'desk', goals, maxVisits: 5e5, timeLimit: 1e6 })
  expect(found.basis).toBe('simulated')
  expect(serversOf(found)).toEqual(serversOf(staff(desk(rates, 50, 1), { station: 'desk', goals })))
}, 120_000)

test('a goal that no staffing meets has a reason', () => {
  const found = staff(desk(CALLS, 1800, 180), { station: 'desk', goals: ['jobs.responseTime<=2min'] })
  expect(found.steps).toEqual([])
  expect(found.reason).toMatch(/out of reach at 00:00–00:30.*it is 3 min/)
})

test.each([
  [{ station: 'dsk', goals: [LEVEL] }, /no queue "dsk".*desk/],
  [{ station: 'desk' }, /nothing to meet/],
  [{ station: 'desk', goals: [LEVEL], shrinkage: 1 }, /shrinkage/],
])('bad options are refused: %j', (options, message) => {
  expect(() => staff(desk(CALLS, 1800, 180), options)).toThrow(message)
})
