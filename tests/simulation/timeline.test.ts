import fc from 'fast-check'
import { expect, test } from 'vitest'
import { orFault } from '../../src-shared/base/problems.js'
import { timeline } from '../../src-shared/index.js'
import { constant, featureModels, fixed, withRegions, withTimeout } from '../support/features.js'
import { delay, line, queue, ring } from '../support/models.js'
import { expectClose, insaneNumbers } from '../support/numbers.js'
import { desk, overTime } from '../support/timelines.js'

const simulated = (model, options = {}) =>
  timeline(model, { simulate: true, maxVisits: 6e5, timeLimit: 1e6, ...options })

/** Rare figures, such as a backlog in a quiet step, need more replications than the means ask for. */
const THOROUGH = { precision: 0.002, maxVisits: 3e6 }

/** Each interval, made half as wide again, must hold the exact figure. */
function expectAgreement(exact, { steps, intervals }, read) {
  exact.steps.forEach((step, at) => {
    const [truth, value, [low, high]] = [step, steps[at], intervals.steps[at]].map(read)
    expect(Math.abs(value - truth), `${read} in step ${at}`).toBeLessThanOrEqual(0.9 * (high - low) + 1e-9)
    expect(high - low).toBeLessThanOrEqual(0.25 * truth + 0.02)
  })
}

test.each([false, true])('the simulator agrees with the forward equations (repeats: %s)', (repeats) => {
  const model = desk(
    [3, 6, 1, 4],
    8,
    1,
    { staffing: [5, 4, 0, 3], waitingRoom: 8, patience: { mean: 6 } },
    { repeats },
  )
  const goals = ['desk.startedWithin(2s)>=0%', 'desk.waitP90>=0s']
  const [exact, run] = [timeline(model, { goals }), simulated(model, { goals, ...THOROUGH })]
  for (const field of [
    'jobs',
    'waitingJobs',
    'utilization',
    'throughput',
    'backlog',
    'waitingTime',
    'responseTime',
    'lossProbability',
    'abandonProbability',
    'waitProbability',
  ])
    expectAgreement(exact, run, ({ stations }) => stations.desk[field])
  expectAgreement(exact, run, ({ classes }) => classes.jobs.percentiles.p95)
  expectAgreement(exact, run, ({ classes }) => classes.jobs.lossProbability)
  expectAgreement(exact, run, ({ metrics }) => metrics['desk.startedWithin(2s)'])
  expectAgreement(exact, run, ({ metrics }) => metrics['desk.waitP90'])
  expectClose(run.backlogs[0].clearsAt, exact.backlogs[0].clearsAt, 0.03)
  // A closed station with jobs waiting is not empty.
  expectClose(run.steps[2].stations.desk.idleProbability, exact.steps[2].stations.desk.idleProbability, 0.25)
})

test('a region around a delay is a pool of servers', () => {
  const rates = [1, 4, 1]
  const pooled = withRegions(line(0, [delay('work', 1)]), { id: 'pool', nodes: ['work'], limit: 3 })
  const [exact, run] = [
    timeline(desk(rates, 15, 1, { servers: 3 })),
    simulated(overTime(pooled, rates, { step: 15 }), THOROUGH),
  ]
  for (const field of ['waitingTime', 'responseTime', 'waitingJobs', 'backlog'])
    expectAgreement(exact, run, ({ stations, regions }) => (regions?.pool ?? stations.desk)[field])
  expectClose(run.backlogs[0].clearsAt, exact.backlogs[0].clearsAt, 0.03)
})

test('a job counts for the step in which it arrived, however late it ends', () => {
  const { steps, overall } = simulated(
    overTime(line(0, [fixed('road', 25), fixed('gate', 1)]), [2, 0], { step: 10 }),
    { maxVisits: 5e4 },
  )
  expect(steps.map(({ classes }) => classes.jobs.responseTime)).toEqual([expect.closeTo(26, 9), null])
  expectClose(steps[1].stations.road.jobs, 20, 0.05)
  expect(overall.classes.jobs.throughput).toBe(0)
})

test('shared servers slow down at once when some go off duty', () => {
  // With exponential times, the jobs present are those of a queue in which nobody finishes on overtime.
  const model = desk([3, 3], 500, 1, { discipline: 'ps', staffing: [6, 4] })
  const [, second] = simulated(model).steps
  expectClose(second.stations.desk.utilization, 0.75, 0.02)
  expectClose(second.stations.desk.jobs, 3 + 81 / 53, 0.06)
})

test('a station that is closed for a while blocks those before it without a deadlock', () => {
  const stations = [queue('a', 0.1), queue('b', 0.1, { staffing: [0, 2], waitingRoom: 1, whenFull: 'block' })]
  const { steps, overall } = simulated(overTime(line(0, stations), [1, 1], { step: 20 }), { maxVisits: 1e5 })
  expectClose(steps[0].stations.a.backlog, 18, 0.05)
  expectClose(overall.classes.jobs.throughput, 1, 0.03)
})

test('a closed class follows its servers', () => {
  const model = {
    ...ring(50, [delay('users', 1, { think: true }), queue('cpu', 1, { staffing: [2, 4] })]),
    timeline: { step: 500 },
  }
  const throughputs = simulated(model, { maxVisits: 2e5 }).steps.map(({ classes }) => classes.jobs.throughput)
  expect(throughputs).toEqual([expect.closeTo(2, 1), expect.closeTo(4, 1)])
})

test('a retry storm outlives its burst, unless time-outs cancel the work', () => {
  const burst = (cancels) => withTimeout(desk([6, 15, 6, 6], 100, 0.1), { after: 10, retries: 2, cancels })
  const lastLoss = (cancels) =>
    simulated(burst(cancels), { maxVisits: 1e5 }).steps[3].classes.jobs.lossProbability
  expect(lastLoss(false)).toBeGreaterThan(0.99)
  expect(simulated(burst(false), { maxVisits: 1e5 }).steps[0].classes.jobs.lossProbability).toBe(0)
  expect(lastLoss(true)).toBeLessThan(lastLoss(false))
})

test('a simulated day that never catches up is saturated, and one that just does is not', () => {
  const day = (rates) =>
    simulated(desk(rates, 50, 1, { service: constant(1) }, { repeats: true }), { maxVisits: 2e6 }).status
  expect([day([1.6, 0.5]), day([1.6, 0.3])]).toEqual(['saturated', 'solved'])
})

test('a loss that was never seen does not decide a goal on a rarer one', () => {
  const { goals } = simulated(desk([1], 10, 0.1, { capacity: 30 }), {
    goals: ['desk.lossProbability<=1e-9'],
    maxVisits: 5e4,
  })
  expect(goals[0]).toMatchObject({ value: 0, met: true, decided: false })
})

test('without simulating, an overload is carried on as a fluid, and is labelled approximate', () => {
  const model = desk([50, 150, 50, 50], 100, 0.01, { service: constant(0.01) })
  const { exact, seed, steps, backlogs } = timeline(model, { simulate: false })
  expect([exact, seed]).toEqual([false, undefined])
  expectClose(steps[0].stations.desk.waitingTime, 0.005)
  expectClose(steps[1].stations.desk.waitingTime, 25, 0.01)
  expectClose(backlogs[0].clearsAt, 300)
})

test('a day of a billion jobs is estimated, with a warning', () => {
  const { method, warnings } = timeline(
    desk([1e4, 2e4], 43_200, 0.001, { servers: 30, service: constant(0.001) }),
  )
  expect([method, warnings[0].message]).toEqual([
    'Steady state of each step',
    expect.stringContaining('Too many jobs'),
  ])
})

test('every feature goes through a timeline without an insane number', () => {
  let solved = 0
  const law = fc.property(featureModels(), fc.boolean(), (each, simulate) => {
    const nodes = each.nodes.map((node) =>
      node.kind === 'source'
        ? { ...node, rates: [node.rate, 3 * node.rate, 0] }
        : node.kind === 'queue' && !node.capacity && !node.speedups
          ? { ...node, staffing: [2, 0, 1] }
          : node,
    )
    const { value } = orFault(() =>
      timeline({ ...each, nodes, timeline: { step: 20 } }, { simulate, maxVisits: 1e4 }),
    )
    solved += Number(!!value)
    expect(insaneNumbers(value)).toEqual([])
  })
  fc.assert(law, { seed: 2, numRuns: 30 })
  expect(solved).toBeGreaterThan(15)
})
