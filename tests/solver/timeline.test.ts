import fc from 'fast-check'
import { expect, test } from 'vitest'
import { check, headroom, setParameters, solve, timeline } from '../../src-shared/index.js'
import { problemsOf } from '../support/models.js'
import { expectClose, insaneNumbers, sum } from '../support/numbers.js'
import { bruteForce, desk } from '../support/timelines.js'

const atDesk = ({ steps }) => steps.map(({ stations }) => stations.desk)

test('changing staff, overtime, a closed step, patience and a waiting room agree with brute force', () => {
  const queue = { rates: [2.5, 1, 3, 1.5], staffing: [3, 0, 2, 1], step: 2, room: 3, abandonRate: 1 }
  const model = desk(queue.rates, 2, 1, { staffing: queue.staffing, waitingRoom: 3, patience: { mean: 1 } })
  const result = timeline(model, { goals: ['desk.startedWithin(800ms)>=0%'] })
  expect(result.exact).toBe(true)
  bruteForce(queue, 0.8).forEach(({ startedWithin, ...means }, step) => {
    const { stations, metrics } = result.steps[step]
    expect(metrics['desk.startedWithin(800ms)'], `step ${step}`).toBeCloseTo(startedWithin, 4)
    for (const [field, value] of Object.entries(means))
      expect(stations.desk[field], `${field} ${step}`).toBeCloseTo(value, 4)
  })
})

test('with ample servers, the jobs present follow the closed form of M(t)/M/∞', () => {
  const [first, second] = atDesk(timeline(desk([10, 0], 3, 2, { servers: 100 })))
  const filled = 1 - Math.exp(-1.5)
  expectClose(first.jobs, 20 * (1 - filled / 1.5), 1e-8)
  expectClose(second.jobs, (20 * filled * filled) / 1.5, 1e-8)
  expectClose(first.percentiles.p95, 2 * Math.log(20), 1e-6)
  expect(second.responseTime).toBeNull()
})

test('a flat day that repeats is the steady state of M/M/1', () => {
  for (const { jobs, waitingTime, percentiles } of atDesk(
    timeline(desk([0.8, 0.8], 5, 1, {}, { repeats: true })),
  )) {
    expectClose(jobs, 4, 1e-5)
    expectClose(waitingTime, 4, 1e-5)
    expectClose(percentiles.p99, 5 * Math.log(100), 1e-5)
  }
})

test('a backlog clears in the time of a busy period for each job that waits', () => {
  const { backlogs, steps, status } = timeline(desk([3, ...Array(9).fill(0.5)], 100, 1))
  expect(status).toBe('solved')
  expect(backlogs).toMatchObject([{ id: 'desk', start: 0, end: 100, jobs: steps[0].stations.desk.backlog }])
  expectClose(backlogs[0].jobs, 200, 0.01)
  expectClose(backlogs[0].clearsAt - 100, backlogs[0].jobs / 0.5, 1e-5)
})

test('only a day that repeats and never catches up is saturated', () => {
  const day = (rates, more) => timeline(desk(rates, 10, 1, more, { repeats: true }))
  expect(day([1.5, 0.3]).status).toBe('solved')
  expect(day([1.5, 0.6], { patience: { mean: 5 } }).status).toBe('solved')
  const saturated = day([1.5, 0.6])
  expect(saturated.status).toBe('saturated')
  expect(atDesk(saturated)).toMatchObject([{ utilization: 1.5, waitingTime: null }, { utilization: 0.6 }])
})

test('every job is served, lost or gone, and Little’s law holds over a round', () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 0, max: 6 }), fc.integer({ min: 0, max: 4 })), {
    minLength: 1,
    maxLength: 4,
  })
  const law = fc.property(
    steps,
    fc.constantFrom(0.3, 2, 15),
    fc.constantFrom(undefined, 0, 2),
    (each, step, waitingRoom) => {
      const [rates, staffing] = [
        [2, ...each.map(([rate]) => rate)],
        [2, ...each.map(([, servers]) => servers)],
      ]
      const result = timeline(
        desk(rates, step, 1, { staffing, waitingRoom, patience: { mean: 2 } }, { repeats: true }),
      )
      const {
        arrivalRate,
        throughput,
        waitingJobs,
        abandonProbability,
        lossProbability = 0,
      } = result.overall.stations.desk
      expect(insaneNumbers(result)).toEqual([])
      expectClose(arrivalRate, sum(rates) / rates.length)
      expect(throughput).toBeCloseTo(arrivalRate * (1 - abandonProbability - lossProbability), 4)
      expect(arrivalRate * abandonProbability).toBeCloseTo(waitingJobs / 2, 4)
    },
  )
  fc.assert(law, { seed: 1, numRuns: 25 })
})

const RUSH = desk(
  [20, 40, 66, 40, 20].map((hourly) => hourly / 3600),
  3600,
  300,
  { servers: 5 },
  { start: '08:00' },
)

test('a goal must hold in every step, and names the worst', () => {
  const [missed, met] = check(RUSH, ['desk.waitingTime<=1min', 'desk.waitingTime<=7min']).goals
  expect(missed).toMatchObject({ met: false, basis: 'exact', worstStep: 2, missedSteps: [2, 3] })
  // From the forward equations, integrated independently.
  expectClose(missed.value, 386.37, 1e-4)
  expect(met).toMatchObject({ met: true, missedSteps: [] })
  expect(() => check(RUSH, ['jobs.throughputMax>=1/s'])).toThrow(/steady state/)
})

test('a step in which nobody comes misses no goal', () => {
  expect(check(desk([0, 0.1], 10, 1), ['desk.startedWithin(5s)>=90%']).goals[0].met).toBe(true)
})

test('the headroom is the factor at which some step first misses', () => {
  const goals = ['desk.waitingTime<=10min']
  const { factor } = headroom(RUSH, goals)
  const isMet = (by) => check(setParameters(RUSH, { 'jobs.rate': (by * 66) / 3600 }), goals).goals[0].met
  expect([isMet(factor * 0.9999), isMet(factor * 1.001)]).toEqual([true, false])
})

test('solve takes the busiest step, and says so', () => {
  const { stations, warnings } = solve(RUSH)
  expectClose(stations.desk.utilization, 1.1)
  expect(warnings.map(({ message }) => message).join()).toContain('busiest step, 10:00–11:00')
})

test.each([
  [desk([1, -1], 10, 1), /-1 in step 2/],
  [desk([1, 1, 1], 10, 1, { staffing: [2, 2] }), /2 steps, but the timeline has 3/],
  [desk([1, 1], 10, 1, { staffing: [2, 1.5] }), /1.5 in step 2/],
  [desk([1], 0, 1), /step must/],
])('a faulty timeline is named: %#', (model, message) => {
  expect(
    problemsOf(model)
      .map((problem) => problem.message)
      .join(),
  ).toMatch(message)
})

test('jobs may not be left for ever', () => {
  expect(() => timeline(desk([1, 0], 10, 1, { staffing: [2, 0] }))).toThrow(/no server in the last step/)
})

test('a step of millions of events at full load follows reflected Brownian motion', () => {
  // The mean is √(2σ²t/π) − ½ with σ² = 2λ, and its mean over the step has two thirds of the root.
  const [{ jobs, backlog }] = atDesk(timeline(desk([1], 1e6, 1)))
  const root = Math.sqrt((4 * 1e6) / Math.PI)
  expectClose(jobs, (2 / 3) * root - 0.5, 1e-5)
  expectClose(backlog + 1, root - 0.5, 1e-5)
})

test('a long step is the same as its short parts', () => {
  for (const more of [{}, { waitingRoom: 100 }, { patience: { mean: 2000 } }]) {
    const inParts = (parts) => {
      const rates = [3.1, 2.8].flatMap((rate) => Array(parts).fill(rate))
      return timeline(desk(rates, 900 / parts, 1, { servers: 3, ...more })).overall.stations.desk
    }
    const [whole, parts] = [inParts(1), inParts(2)]
    for (const field of ['jobs', 'backlog', 'waitingTime']) expectClose(whole[field], parts[field], 1e-6)
  }
})
