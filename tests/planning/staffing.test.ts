import { expect, test } from 'vitest'
import { staff, timeline, withStaffing } from '../../src-shared/index.js'
import { rosteredFor } from '../../src-shared/planning/staffing/staff.js'
import { constant } from '../support/features.js'
import { delay, line, queue } from '../support/models.js'
import { desk, overTime } from '../support/timelines.js'

const LEVEL = 'desk.startedWithin(20s)>=80%'
const CALLS = [60, 120, 180, 150, 90].map((calls) => calls / 1800)
const BRIEF = { maxVisits: 1e5, timeLimit: 1e6 }
const serversOf = ({ steps }) => steps.map(({ servers }) => servers)

test.each([
  ['patience', desk(CALLS, 1800, 180, { patience: { mean: 150 } }), [LEVEL]],
  ['short steps', desk([0.02, 0.1, 0.1, 0.02, 0.02], 120, 300), [LEVEL]],
  ['a night that repeats', desk([0, 0.05, 0.01], 900, 180, {}, { repeats: true }), ['desk.waitingTime<=30s']],
  ['a cap on occupancy', desk(CALLS, 1800, 180), [LEVEL, 'desk.utilization<=70%']],
])('with %s, the goals hold, and no step can spare a server', (_, model, goals) => {
  const found = staff(model, { station: 'desk', goals })
  const holdsWith = (steps) => {
    const day = timeline(withStaffing(model, { ...found, steps }), { goals })
    const isDeserted = ({ stations }) => !stations.desk.servers && stations.desk.waitingJobs > 1e-6
    return day.goals.every(({ met }) => met) && !day.steps.some(isDeserted)
  }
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

test.each([
  [0, 0.3, 0],
  [1, 0, 1],
  [1, 0.01, 2],
  [10, 0.2, 13],
  [10, 0.1, 12],
  [7, 0.3, 10],
  [21, 0.3, 30],
])('%i on duty with a shrinkage of %f takes %i rostered', (servers, shrinkage, rostered) => {
  expect(rosteredFor(servers, shrinkage)).toBe(rostered)
})

test.each([{}, { patience: { mean: 600 } }])('nobody is left waiting with no one on duty: %j', (more) => {
  const calls = [0, 40, 90, 120, 80, 30, 0, 0].map((count) => count / 1800)
  const model = desk(calls, 1800, 300, more)
  const found = staff(model, { station: 'desk', goals: [LEVEL] })
  const closed = timeline(withStaffing(model, found)).steps.filter(({ stations }) => !stations.desk.servers)
  expect(serversOf(found)[0]).toBe(0)
  expect(serversOf(found)[6]).toBeGreaterThan(0)
  for (const { stations } of closed) expect(stations.desk.waitingJobs).toBeLessThan(1e-5)
})

test('servers go to the steps in which the jobs are served', () => {
  // Four erlangs reach the desk three steps after they set off. By Erlang C, 6 servers keep their wait to 0.14 s, and 5 to 0.55 s.
  const road = delay('road', 300, { service: constant(300) })
  const model = overTime(line(0, [road, queue('desk', 1)]), [4, 0, 0, 0, 0], { step: 100 })
  const found = staff(model, { station: 'desk', goals: ['jobs.responseTime<=301.25s'], ...BRIEF })
  expect(serversOf(found)).toEqual([0, 0, 0, 6, 1])
})
